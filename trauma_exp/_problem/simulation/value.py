"""What a patient's trip is worth: one function of its minutes, chosen by `problem.goal`."""

import math

import numpy as np

from trauma_exp._problem.problem import CURVE, IN_TIME_GOAL, MINUTES, Problem
from trauma_exp._problem.simulation.trips import Trips
from trauma_exp._support.arrays import Bools, Floats


def patient_values(problem: Problem, trips: Trips) -> Floats:
    """Return the value of each patient. Their mean is the value of the plan."""
    if problem.goal == IN_TIME_GOAL:
        value = patient_chances(problem, trips)
    else:
        value = value_of_minutes(problem, patient_minutes(problem, trips), trips.in_time)
    return value * np.where(trips.flown & trips.got_bed, problem.air_value, 1.0)


def patient_chances(problem: Problem, trips: Trips) -> Floats:
    """Return each patient's chance of being in time, which is 1 or 0 where there is no spread."""
    if not problem.trip_spread:
        return trips.in_time.astype(float)
    minutes = patient_minutes(problem, trips)
    return trips.got_bed * chance_within(problem.time_limit_min, minutes, problem.trip_spread)


def patient_minutes(problem: Problem, trips: Trips) -> Floats:
    """Return each patient's minutes. One who reaches no bed counts as the longest trip."""
    return np.where(trips.got_bed, trips.trip_min, problem.longest_trip_min)


def value_of_minutes(problem: Problem, minutes: Floats, in_time: Bools) -> Floats:
    """Return the value of trips that end at a bed, before `air_value`."""
    if problem.goal == MINUTES:
        return -minutes
    if problem.goal == CURVE:
        return np.interp(minutes, *np.transpose(problem.curve or ()))
    if problem.trip_spread:
        return chance_within(problem.time_limit_min, minutes, problem.trip_spread)
    return in_time.astype(float)


def chance_within(limit_min: float, minutes: Floats, spread: float) -> Floats:
    """Return the chance that trips of these mean minutes take at most `limit_min`.

    A trip takes its minutes times a lognormal factor of mean 1, with `spread` (above 0) as its
    standard deviation.
    """
    from scipy.special import ndtr

    sigma = log_sigma(spread)
    with np.errstate(divide="ignore"):
        return ndtr((np.log(limit_min / minutes) + sigma**2 / 2) / sigma)


def log_sigma(spread: float) -> float:
    """Return the standard deviation of the logarithm of that factor."""
    return math.sqrt(math.log1p(spread**2)) if spread > 1e-8 else spread


def only_counts_patients(problem: Problem) -> bool:
    """Say whether a patient is simply in time or not, however many minutes the trip takes."""
    return problem.goal == IN_TIME_GOAL and not problem.trip_spread
