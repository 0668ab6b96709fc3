"""The headcounts of residents in reach, and where patients are missed."""

from typing import NamedTuple

import numpy as np

from trauma_exp._methods.results.evaluation import Evaluation, chances_of
from trauma_exp._methods.studies.brief.access import Access
from trauma_exp._reports.wording.phrases import listed, named, per_hundred
from trauma_exp._support.arrays import Bools

_MOST_REGIONS = 3


class Headcount(NamedTuple):
    """The residents of one region, and how many of them are out of reach."""

    region: str
    residents: int
    today: int
    with_advice: int
    by_level: dict[int, int]


def headcounts(access: Access) -> list[Headcount]:
    """Count all residents, and then each region's, starting where the most are out of reach."""
    weight, region = access.residents.weight, access.residents.region

    def count(name: str, inside: Bools) -> Headcount:
        def beyond(in_reach: Bools) -> int:
            return round(weight[inside & ~in_reach].sum())

        by_level = {level: beyond(each) for level, each in access.in_reach_by_level.items()}
        today, advised = beyond(access.today.in_reach), beyond(access.in_reach_with_advice)
        return Headcount(name, round(weight[inside].sum()), today, advised, by_level)

    regions = []
    if region:
        codes = np.unique(region.codes)
        regions = [count(region.names[c] or "(no name)", region.codes == c) for c in codes]
    regions.sort(key=lambda each: (-each.today, -each.residents))
    return [count("All", np.ones(len(weight), bool)), *regions]


def together(name: str, parts: list[Headcount]) -> Headcount:
    """Add several regions up."""
    sums = (sum(getattr(part, key) for part in parts) for key in Headcount._fields[1:4])
    by_level = {level: sum(part.by_level[level] for part in parts) for level in parts[0].by_level}
    residents, today, with_advice = sums
    return Headcount(name, residents, today, with_advice, by_level)


def residents_in_words(everyone: Headcount) -> str:
    """Say how many residents are in reach today."""
    inside = everyone.residents - everyone.today
    return (
        f"Of {everyone.residents:,} residents, {inside:,} "
        f"({per_hundred(inside / everyone.residents)}%) live in reach of a trauma center, and "
        f"{everyone.today:,} do not. That count takes every trip to last its usual time, and "
        "every helicopter to be free and able to fly."
    )


def where_missed(evaluation: Evaluation) -> str:
    """Name the regions in which the most patients are missed, or nothing without regions."""
    if (region := evaluation.instance.calls.region) is None or len(set(region.codes)) < 2:
        return ""
    missed, calls = np.bincount(region.codes, 1 - chances_of(evaluation)), np.bincount(region.codes)
    worst = [
        f"{named(region.names[code])} ({missed[code]:,.0f} of {calls[code]:,})"
        for code in np.argsort(-missed, kind="stable")[:_MOST_REGIONS]
        if missed[code] >= 1
    ]
    where = f"the region{'s' * (len(worst) > 1)} {listed(worst)}"
    return f"The most patients miss the time limit in {where}." if worst else ""
