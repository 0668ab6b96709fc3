"""The maximum-likelihood fit of trip times.

A trip's mean minutes are linear in the coefficients, m = fixed + terms · coefficients, and it takes
m times a lognormal factor of mean 1. So ln(minutes) is normal, with mean ln m − σ²/2 and variance
σ². Given σ, the best coefficients are those of least squares; given those, σ has a closed form.
"""

import math
from typing import NamedTuple

import numpy as np

from trauma_exp._support.arrays import Bools, Floats

_MOST_ROUNDS = 200
_LEAST_VARIANCE = 1e-12


class TripFit(NamedTuple):
    """The coefficients and the spread that make the trips likeliest, with their standard errors."""

    coefficients: Floats
    errors: Floats  # vast for a coefficient that the trips cannot tell from another
    is_at_bound: Bools
    spread: float
    log_spread_error: float  # of its logarithm, which is nearer to normal


def fit_trips(minutes: Floats, fixed: Floats, terms: Floats, bounds: Floats) -> TripFit:
    """Fit `terms[trip, k]` to observed minutes. `bounds[k]` is a coefficient's least and most."""
    from scipy.optimize import least_squares, lsq_linear

    log_minutes, variance = np.log(minutes), 0.0

    def mean_min(coefficients: Floats) -> Floats:
        return np.maximum(fixed + terms @ coefficients, 1e-9)

    def slopes(coefficients: Floats) -> Floats:
        return terms / mean_min(coefficients)[:, None]

    def misfit(coefficients: Floats) -> Floats:
        return np.log(mean_min(coefficients)) - variance / 2 - log_minutes

    limits = tuple(bounds.T)
    best = np.clip(lsq_linear(terms, minutes - fixed, limits).x, *limits)
    for _ in range(_MOST_ROUNDS):
        best = least_squares(misfit, best, slopes, limits, xtol=1e-12, ftol=1e-12).x
        mean_square = float(np.mean((log_minutes - np.log(mean_min(best))) ** 2))
        before, variance = variance, max(2 * (math.sqrt(1 + mean_square) - 1), _LEAST_VARIANCE)
        if abs(variance - before) < 1e-10:
            break
    *errors, variance_error = _standard_errors(slopes(best), variance)
    spread = math.sqrt(math.expm1(variance))
    is_at_bound = np.isclose(best[:, None], bounds, rtol=1e-4, atol=1e-4).any(axis=1)
    log_spread_error = variance_error * math.exp(variance) / (2 * spread**2)
    return TripFit(best, np.array(errors), is_at_bound, spread, log_spread_error)


def _standard_errors(slopes: Floats, variance: float) -> Floats:
    """Invert Fisher's information about the coefficients and, last, the variance."""
    of_mean = np.column_stack([slopes, np.full(len(slopes), -0.5)])
    information = of_mean.T @ of_mean / variance
    information[-1, -1] += len(slopes) / (2 * variance**2)
    scale = np.sqrt(np.maximum(np.diag(information), 1e-300))
    # The ridge makes the error of what cannot be told apart vast, where there would be no inverse.
    alike = information / np.outer(scale, scale) + 1e-12 * np.eye(len(scale))
    return np.sqrt(np.diag(np.linalg.inv(alike))) / scale
