"""Short terms for plans, sites and settings, which many sentences share."""

from trauma_exp._problem.flying_hours import ALWAYS, DAYLIGHT
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.sites import Sites
from trauma_exp._reports.wording.phrases import counted, named

_HOURS = {ALWAYS: "day and night", DAYLIGHT: "in daylight only"}
ROADS_CREDIT = "Roads © OpenStreetMap contributors (ODbL)"


def plan_size(plan: Plan) -> str:
    return f"{counted(len(plan.centers), 'center')} and {counted(plan.fleet, 'helicopter')}"


def names_of(sites: Sites) -> dict[str, str]:
    """By id, as a sentence shows them."""
    return dict(zip(sites.ids, map(named, sites.names), strict=True))


def exact_percent(share: float) -> str:
    return f"{min(100 * share, 99.999) if share < 1 else 100:.3f}%"


def hours_in_words(hours: str) -> str:
    """To follow the word "fly"."""
    return _HOURS.get(hours) or f"from {hours.replace('-', ' to ')}"


def floors_in_words(problem: Problem) -> str:
    """Empty if there are none."""
    floors = []
    if share := problem.region_floor:
        floors.append(f"every region must have {100 * share:g}% of its patients in time")
    if volume := problem.min_center_patients_per_year:
        floors.append(f"every center that is not fixed must get {volume:,g} patients a year")
    return ", and ".join(floors)
