"""Update rule × initial ρ: the paper's two open problems, crossed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from trauma_exp._reports.comparison.comparison import Comparison
from trauma_exp._reports.comparison.groups import Group, Row, grouped, winner
from trauma_exp._reports.comparison.methods import Contender
from trauma_exp._reports.comparison.runs import Sample

_ROLES = ("update_rule", "initial_rho")
_PAPERS_CELL = ("paper", "zero")


@dataclass(frozen=True)
class Grid:
    group: Group
    family: str  # what the cells' methods have in common
    cells: Mapping[tuple[str, str], Row]  # by update rule and initial ρ

    @property
    def update_rules(self) -> list[str]:
        return self._names(0)

    @property
    def initial_rhos(self) -> list[str]:
        return self._names(1)

    @property
    def reference(self) -> Row | None:
        return self.cells.get(_PAPERS_CELL)

    def winner(self, sample: Sample) -> Row | None:
        return winner(self.cells.values(), sample)

    def _names(self, axis: int) -> list[str]:
        names = dict.fromkeys(cell[axis] for cell in self.cells)
        return sorted(names, key=lambda name: name != _PAPERS_CELL[axis])


def grids(comparison: Comparison) -> list[Grid]:
    """One for each setting and each family of methods that varies both roles."""
    found = [
        Grid(group, family, {_cell(row.method): row for row in rows})
        for group in comparison.summaries
        for family, rows in _families(group).items()
    ]
    return [grid for grid in found if len(grid.update_rules) > 1 and len(grid.initial_rhos) > 1]


def _families(group: Group) -> Mapping[str, Sequence[Row]]:
    rows = [row for row in group.rows.values() if row.method.choices.keys() >= set(_ROLES)]
    return grouped(rows, lambda row: _family(row.method))


def _family(method: Contender) -> str:
    others = [word for word in method.departures if not word.startswith(_ROLES)]
    return " ".join([method.preset, *others])


def _cell(method: Contender) -> tuple[str, str]:
    rule, start = (_variant(method, role) for role in _ROLES)
    return f"{rule} ({method.version})" if method.version else rule, start


def _variant(method: Contender, role: str) -> str:
    """The role's plugin, and its own settings."""
    prefix = f"{role}."
    settings = [word.removeprefix(prefix) for word in method.departures if word.startswith(prefix)]
    return " ".join([method.choices[role], *settings])
