"""Update rule × initial ρ: the paper's two open problems, crossed."""

from collections.abc import Mapping
from dataclasses import dataclass

from trauma_exp._methods.method import DEFAULT_METHOD, preset
from trauma_exp._reports.comparison.groups import Group, MethodRuns, grouped
from trauma_exp._reports.comparison.methods import ComparedMethod
from trauma_exp._reports.comparison.pooled import PooledRuns

_ROLES = ("update_rule", "initial_rho")
USUAL_CELL = tuple(preset(DEFAULT_METHOD)[role] for role in _ROLES)


@dataclass(frozen=True)
class RuleGrid:
    """A table of methods that differ only in their update rule and their initial ρ."""

    group: Group
    family: str  # what the cells' methods have in common
    cells: Mapping[tuple[str | None, ...], MethodRuns]  # by update rule and initial ρ

    @property
    def update_rules(self) -> list[str | None]:
        return self._names(0)

    @property
    def initial_rhos(self) -> list[str | None]:
        return self._names(1)

    @property
    def reference(self) -> MethodRuns | None:
        return self.cells.get(USUAL_CELL)

    def _names(self, axis: int) -> list[str | None]:
        names = dict.fromkeys(cell[axis] for cell in self.cells)
        return sorted(names, key=lambda name: name != USUAL_CELL[axis])


def grids(pooled: PooledRuns) -> list[RuleGrid]:
    """Make a grid for each setting and each family of methods in which both roles vary."""
    found = [
        RuleGrid(group, family, {_cell(row.method): row for row in rows})
        for group in pooled.summaries
        for family, rows in grouped(group.rows.values(), lambda row: _family(row.method)).items()
        if family
    ]
    return [grid for grid in found if len(grid.update_rules) > 1 and len(grid.initial_rhos) > 1]


def _family(method: ComparedMethod) -> str | None:
    """Name the method without its two roles, or return None if it lacks one of them."""
    others = [word for word in method.departures if not word.startswith(_ROLES)]
    return " ".join([method.preset, *others]) if method.choices.keys() >= set(_ROLES) else None


def _cell(method: ComparedMethod) -> tuple[str, str]:
    rule, start = (_variant(method, role) for role in _ROLES)
    return f"{rule} ({method.version})" if method.version else rule, start


def _variant(method: ComparedMethod, role: str) -> str:
    """Name the role's plugin, with those of its settings that were changed."""
    prefix = f"{role}."
    settings = [word.removeprefix(prefix) for word in method.departures if word.startswith(prefix)]
    return " ".join([method.choices[role], *settings])
