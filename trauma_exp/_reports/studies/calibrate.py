"""What `study=calibrate` says: the fitted settings, and how well they match trips never seen."""

from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from trauma_exp._methods.results.observed import Agreement
from trauma_exp._methods.studies.calibrate import (
    FEWEST_DRIVES,
    FEWEST_FLIGHTS,
    Calibration,
    FittedSetting,
)
from trauma_exp._reports.drawing.observed import observed_chart
from trauma_exp._reports.studies.briefing import PAGE_FILE, Briefing
from trauma_exp._reports.style.figure import figure_style
from trauma_exp._reports.style.picture import save_chart
from trauma_exp._reports.wording import observed
from trauma_exp._reports.wording.phrases import counted, listed

FITTED_FILE = "fitted.yaml"
_FEW_TESTED = 400  # with fewer, luck alone moves a share by more than 5 points


def calibration_briefing(found: Calibration) -> Briefing:
    """Word the fit, with the held-out trips as its test if there are any."""
    tested, fitted_on = found.holdout or found.in_sample, counted(found.fitted_on, "trip")
    assert tested.worst is not None
    which = "held-out trips" if found.holdout else "the trips that it was fitted on"
    gap = max(100 * abs(tested.worst.gap), 0.1)
    test = f"tested on {len(tested.trips):,} of other days" if found.holdout else "not tested"
    return Briefing(
        stages=(),
        question="How long do real trips take?",
        headline=f"The fitted model is within {gap:.1f} points of {which}",
        answer=[*map(observed.side_by_side, tested.bands[0]), *_worst_band(tested)],
        steps=[f"{each.key}={each.value:g} ({_interval(each)})" for each in found.settings],
        measured=f"Fitted on {fitted_on} of the days planned for, and {test}. "
        + " ".join(observed.which_trips(found.in_sample.trips)),
        advice=f"To plan with these settings, add world=FOLDER/{FITTED_FILE} to any run.",
        notices=_notices(found, tested),
        tables={"study": _table(found)},
        pages={PAGE_FILE: "calibrate.html"},
        values=partial(_page_values, found, tested),
        files={FITTED_FILE: _fitted_yaml(found)},
        figures=_figures(found),
    )


def _interval(setting: FittedSetting) -> str:
    return f"95% interval {setting.low:.3g} to {setting.high:.3g}"


def _worst_band(tested: Agreement) -> list[str]:
    """Name the band of distance that fits worst, which the shares of all trips can hide."""
    enough = [each for band in tested.bands[1:] for each in band if each.trips >= FEWEST_DRIVES]
    return [
        f"By distance it is furthest off at {each.distance}, by {100 * abs(each.gap):.1f} points "
        f"within {each.within_min:g} minutes ({counted(each.trips, 'trip')})."
        for each in sorted(enough, key=lambda each: abs(each.gap))[-1:]
    ]


def _notices(found: Calibration, tested: Agreement) -> list[str]:
    trips = found.in_sample.trips
    notices = [observed.misfit(tested)] + [
        f"{each.key} is poorly determined: "
        + (
            "it is at the end of its range"
            if each.is_at_bound
            else f"its {_interval(each)} is wide"
        )
        + ". More trips would help, short and long ones alike."
        for each in found.settings
        if each.is_poorly_determined
    ]
    if found.holdout is None:
        advice = "" if found.case.holdout else " Add instance.holdout_share=0.3."
        notices.append(f"No observed trips were held out, so the fit is not tested.{advice}")
    elif len(tested.trips) < _FEW_TESTED:
        luck = 100 * 0.98 / len(tested.trips) ** 0.5
        notices.append(
            f"With {counted(len(tested.trips), 'held-out trip')}, luck alone can move an observed "
            f"share by {luck:.0f} points."
        )
    if 0 < (flights := int(trips.flown.sum())) < FEWEST_FLIGHTS:
        notices.append(
            f"problem.scene_min is not fitted: that takes {FEWEST_FLIGHTS} flights, and the log "
            f"has {flights}."
        )
    if roadless := int((~trips.flown & (trips.length == float("inf"))).sum()):
        notices.append(
            f"The fit leaves out {counted(roadless, 'drive')} with no road to the hospital, which "
            "the model counts as never arriving."
        )
    return list(filter(None, notices + observed.left_out(trips)))


def _sets_of_days(found: Calibration) -> dict[str, Agreement]:
    both = {"holdout": found.holdout, "in_sample": found.in_sample}
    return {days: agreement for days, agreement in both.items() if agreement}


def _table(found: Calibration) -> pd.DataFrame:
    """Make a row for each set of days, distance and number of minutes."""
    fitted = {each.key.replace(".", "_"): each.value for each in found.settings}
    return pd.DataFrame(
        {"days": days, **asdict(shares), "calls_without_time": agreement.trips.without_time}
        | fitted
        for days, agreement in _sets_of_days(found).items()
        for band in agreement.bands
        for shares in band
    )


def _figures(found: Calibration) -> dict[str, float]:
    """Return the fitted values, and how far the model's shares are from the observed at worst."""
    figures = {f"fitted.{each.key.partition('.')[2]}": each.value for each in found.settings}
    for prefix, agreement in ("", found.in_sample), ("holdout.", found.holdout):
        if agreement and agreement.worst:
            figures[f"{prefix}observed_gap"] = abs(float(agreement.worst.gap))
    return figures | {"fitted.trips": found.fitted_on}


def _fitted_yaml(found: Calibration) -> str:
    """Write the settings as a file of the config group `world`."""
    content: dict[str, Any] = {"defaults": [{"override /dispatch": "fastest"}]}
    for each in found.settings:
        section, _, name = each.key.partition(".")
        content.setdefault(section, {})[name] = each.value
    lines = ["@package _global_", f"Fitted on {counted(found.fitted_on, 'observed trip')}."]
    if loose := [each.key for each in found.settings if each.is_poorly_determined]:
        lines.append(f"Poorly determined: {listed(loose)}.")
    return "".join(f"# {line}\n" for line in lines) + yaml.safe_dump(content, sort_keys=False)


def _page_values(found: Calibration, tested: Agreement, folder: Path, draw: bool) -> dict[str, Any]:
    days = "held out of the fit" if found.holdout else "that the model was fitted on"
    note = f"{counted(len(tested.trips), 'observed trip')} of the days {days}."
    note += " The calls are synthetic." * bool(found.case.synthetic)
    with figure_style():
        picture = save_chart(observed_chart("study", tested, note), folder)
    return {"picture": picture, "agreements": _sets_of_days(found), "observed": observed}
