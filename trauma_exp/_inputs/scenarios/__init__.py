"""The built-in scenarios. Each is a folder here with a `scenario.toml` and three tables.

`scenario.py` says what the record holds, and docs/background/data.md credits the tables' sources.
"""

import tomllib
from pathlib import Path

from trauma_exp._inputs.scenarios.scenario import Scenario

SCENARIOS = {
    file.parent.name: Scenario(folder=file.parent, **tomllib.loads(file.read_text("utf-8")))
    for file in sorted(Path(__file__).parent.glob("*/scenario.toml"))
}
BY_INSTANCE = {name: each for each in SCENARIOS.values() for name in (*each.days, each.half_year)}
NETWORKS = {each.network: each.folder / "today.json" for each in SCENARIOS.values() if each.network}
OF_THE_PAPER = BY_INSTANCE["half_year"]


def network_of(instance: str) -> str | None:
    """Give the name by which `plan=` knows a built-in instance's real network, if it has one."""
    return BY_INSTANCE[instance].network if instance in BY_INSTANCE else None
