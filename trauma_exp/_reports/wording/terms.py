"""Short terms for plans, sites and settings, which many sentences share."""

from collections import Counter

from trauma_exp._problem.flying_hours import ALWAYS, DAYLIGHT
from trauma_exp._problem.ground import GroundTravel
from trauma_exp._problem.instance import Instance, own_counts
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.problem import CURVE, IN_TIME_GOAL, MINUTES, Problem
from trauma_exp._problem.ranking import places_decide
from trauma_exp._problem.sites import Sites
from trauma_exp._reports.wording.phrases import counted, named
from trauma_exp._support.kept import kept

_HOURS = {ALWAYS: "day and night", DAYLIGHT: "in daylight only"}
_AIMS = {
    IN_TIME_GOAL: "the most patients in time",
    MINUTES: "the fewest minutes to care",
    CURVE: "the highest value on your curve",
}
ROADS_CREDIT = "Roads © OpenStreetMap contributors (ODbL)"


def plan_size(plan: Plan, instance: Instance | None = None) -> str:
    """Count a plan's centers and helicopters. Given the instance, the neighbors' are set apart."""
    centers, fleet = own_counts(instance, plan) if instance else (len(plan.centers), plan.fleet)
    theirs = {"center": len(plan.centers) - centers, "helicopter": plan.fleet - fleet}
    size = f"{counted(centers, 'center')} and {counted(fleet, 'helicopter')}"
    neighbors = " and ".join(counted(count, noun) for noun, count in theirs.items() if count)
    return f"{size} (and {neighbors} of the neighbors')" if neighbors else size


@kept
def distinct_names(sites: Sites) -> list[str]:
    """Return each site's name, followed by its id where another site has the same name."""
    times = Counter(name.casefold() for name in sites.names)
    return [
        name if times[name.casefold()] == 1 else f"{name} ({site})"
        for site, name in zip(sites.ids, sites.names, strict=True)
    ]


@kept
def names_of(sites: Sites) -> dict[str, str]:
    """Return each site's name by its id, as a sentence shows it."""
    return dict(zip(sites.ids, map(named, distinct_names(sites)), strict=True))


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
    return f"{max(round(ground.limit, 1 if ground.has_minutes else 6), 0):g} {ground.unit}"


def aim_in_words(instance: Instance) -> str:
    """Name what plans are chosen for, as in "the most patients in time"."""
    aim, air_value = _AIMS[instance.problem.goal], instance.problem.air_value
    if places_decide(instance):
        aim += ", by the places' exact weights"
    return aim + f", with one who is flown counting {air_value:g}" * (air_value != 1)
