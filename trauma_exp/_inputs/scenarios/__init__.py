"""The built-in scenarios. Each is a folder here with a `scenario.toml` and three tables.

`scenario.py` says what the record holds, and docs/background/data.md credits the tables' sources.
`random_region.py` makes countries up.
"""

import tomllib
from pathlib import Path

from trauma_exp._inputs.scenarios.random_region import RANDOM, random_case
from trauma_exp._inputs.scenarios.scenario import Scenario
from trauma_exp._problem.case import Case

SCENARIOS = {
    file.parent.name: Scenario(folder=file.parent, **tomllib.loads(file.read_text("utf-8")))
    for file in sorted(Path(__file__).parent.glob("*/scenario.toml"))
}
BY_INSTANCE = {name: each for each in SCENARIOS.values() for name in (*each.days, each.half_year)}
NETWORKS = {each.network: each.folder / "today.json" for each in SCENARIOS.values() if each.network}
OF_THE_PAPER = BY_INSTANCE["half_year"]
INSTANCES = (*BY_INSTANCE, RANDOM)
REGIONS = "regions"  # in a sweep, it stands for all of `sample_of_regions`

_RANDOM_REGIONS = 20


def built_in_case(instance: str, seed: int) -> Case:
    """Make one of the `INSTANCES`. Only a random region depends on the seed."""
    return random_case(seed) if instance == RANDOM else BY_INSTANCE[instance].case(instance)


def sample_of_regions(seed: int) -> list[tuple[str, int]]:
    """List each real region's half year and the random regions, each with its `instance.seed`.

    Another seed gives other random regions.
    """
    real = [(scenario.half_year, seed) for scenario in SCENARIOS.values()]
    return real + [(RANDOM, seed * _RANDOM_REGIONS + n) for n in range(_RANDOM_REGIONS)]


def network_of(instance: str) -> str | None:
    """Give the name by which `plan=` knows a built-in instance's real network, if it has one."""
    return BY_INSTANCE[instance].network if instance in BY_INSTANCE else None
