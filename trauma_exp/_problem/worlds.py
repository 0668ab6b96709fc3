"""A world is a set of assumptions about trips, which one word chooses."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from trauma_exp._problem.dispatch_rule import FASTEST, PAPER


@dataclass(frozen=True)
class World:
    """Defaults that a user's own settings win over. `conf/world/` repeats them for Hydra."""

    name: str
    dispatch: str
    problem: Mapping[str, Any] = field(default_factory=dict)
    without_drives: Mapping[str, Any] = field(default_factory=dict)  # where roads have no minutes
    sources: str = ""  # sentences that say what it rests on, and its limits

    def under(self, given: Mapping[str, Any], has_drives: bool) -> dict[str, Any]:
        """Return the `problem.*` settings, with this world's for those that are not given."""
        own = {**self.problem, **({} if has_drives else self.without_drives)}
        return {**given, **{name: own[name] for name in own if given.get(name) is None}}


PAPERS_WORLD = World("paper", PAPER)
OBSERVED_WORLD = World(
    "observed",
    FASTEST,
    {"scene_min": 20.4, "trip_spread": 0.47},
    {"ground_overhead_min": 29.6, "ground_speed_kmh": 40},
    "The observed world takes the minutes of a ground trip, and the spread of trips, from a fit "
    "to US fatal crashes of 2013 and 2014 (NHTSA FARS); a map's or a table's own drives stand. Its "
    "helicopter scene time is the US mean (Carr et al. 2006). Only 24% of those crashes have both "
    "times, all were fatal, and the file names neither the hospital nor the vehicle. Most trips "
    "were short, so long drives may be quicker than this, and your region may differ.",
)
# A `world=FILE` is this world, with the file's settings.
FITTED_WORLD = World("fitted", FASTEST)
WORLDS = {world.name: world for world in (PAPERS_WORLD, OBSERVED_WORLD, FITTED_WORLD)}
