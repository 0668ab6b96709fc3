"""Short terms for plans, sites and settings, which many sentences share."""

from trauma_exp._problem.flying_hours import ALWAYS, DAYLIGHT
from trauma_exp._problem.ground import GroundTravel
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.sites import Sites
from trauma_exp._reports.wording.phrases import counted, named

_HOURS = {ALWAYS: "day and night", DAYLIGHT: "in daylight only"}
ROADS_CREDIT = "Roads © OpenStreetMap contributors (ODbL)"


def plan_size(plan: Plan) -> str:
    return f"{counted(len(plan.centers), 'center')} and {counted(plan.fleet, 'helicopter')}"


def names_of(sites: Sites) -> dict[str, str]:
    """Return each site's name by its id, as a sentence shows it."""
    return dict(zip(sites.ids, map(named, sites.names), strict=True))


def exact_percent(share: float) -> str:
    """Word a share that is exact, and so has more digits than a simulated one."""
    return f"{min(100 * share, 99.999) if share < 1 else 100:.3f}%"


def hours_in_words(hours: str) -> str:
    """Return the flying hours as words that can follow "fly"."""
    return _HOURS.get(hours) or f"from {hours.replace('-', ' to ')}"


def floors_in_words(problem: Problem) -> str:
    """Return what the floors demand, or nothing if none is set."""
    floors = []
    if share := problem.region_floor:
        floors.append(f"every region must have {100 * share:g}% of its patients in time")
    if volume := problem.min_center_patients_per_year:
        floors.append(f"every center that is not fixed must get {volume:,g} patients a year")
    return ", and ".join(floors)


def ground_reach(ground: GroundTravel) -> str:
    """Return the longest ground trip that is in time, as in "30 km" or "40 min"."""
    return f"{max(round(ground.limit, 6), 0):g} {ground.unit}"
