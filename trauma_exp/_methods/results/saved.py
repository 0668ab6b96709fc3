"""A run's figures, read back from its folder."""

from __future__ import annotations

import os
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from trauma_exp._methods.results import stored
from trauma_exp._methods.results.iteration import history_table
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.simulation.trips import Outcome
from trauma_exp._support.arrays import read_only
from trauma_exp._support.errors import InputError, suggest
from trauma_exp._support.settings import check_type

if TYPE_CHECKING:
    import pandas as pd

RESULT_FILE = "result.json"


@dataclass(frozen=True)
class SavedFigures:
    """One part of `result.json`, such as its `holdout`. Each key is an attribute."""

    _figures: dict[str, Any]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # copy and pickle ask before there are any figures
            raise AttributeError(name)
        if name not in self._figures:
            advice = suggest(name, self._figures)
            raise AttributeError(f"A saved result has no {name!r}. {advice}")
        return _as_in_a_result(name, self._figures[name])

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._figures]

    def __repr__(self) -> str:
        return f"<Saved figures: {', '.join(self._figures)}>"


@dataclass(frozen=True, repr=False)
class SavedResult(SavedFigures):
    """What `read_result` returns: a run's figures, under the names that `Result` has.

    It has `plan`, `r`, `in_sample`, `holdout`, `iterations`, `alternatives` and every other key of
    `result.json`. It has no `case` and no tables of patients, which are the folder's CSV files.

    Attributes:
        folder: Where it was read from.
    """

    folder: Path = field(compare=False)

    @property
    def in_sample(self) -> SavedFigures:
        """The figures of the days planned for."""
        return _saved_score(self._figures)

    @property
    def quoted(self) -> SavedFigures:
        """The figures that pages quote: those of the held-out days, if there are any."""
        return self.holdout or self.in_sample

    @property
    def metrics(self) -> dict[str, list[tuple[int, float]]]:
        """What plugins gave to `toolkit.log`: by name, pairs of (iteration, value)."""
        return {name: [*map(tuple, steps)] for name, steps in self.metric_steps.items()}

    def history(self) -> pd.DataFrame:
        """Return a row per iteration, as `Result.history` does."""
        return history_table(self.iterations)

    def to_dict(self) -> dict[str, Any]:
        """Return the content of `result.json`, in the newest format."""
        return deepcopy(self._figures)

    def __repr__(self) -> str:
        held = f", held-out r {self.holdout.r:.3f}" if self.holdout else " (in-sample)"
        return f"<Saved result of {self.method} on {self.instance}: r {self.r:.3f}{held}>"


def read_result(folder: str | os.PathLike[str]) -> SavedResult:
    """Read a run back from its folder, whether `save` or the command line wrote it."""
    check_type("folder", folder, str | os.PathLike, "a path")
    path = Path(folder).expanduser()
    file = path if path.is_file() else path / RESULT_FILE
    if not file.is_file():
        inside = min(path.glob(f"*/{RESULT_FILE}"), default=None)
        example = f", such as {inside.parent}" if inside else ""
        raise InputError(
            f"There is no {RESULT_FILE} in {path}; name one finished run's folder{example}."
        )
    saved = None
    try:
        saved = SavedResult(stored.read_result_file(file), file.parent)
        repr((saved, saved.plan, saved.in_sample))  # so that damage shows now, and not in use
    except (KeyError, TypeError, ValueError, AttributeError, InputError) as error:
        if saved is None and isinstance(error, InputError):  # it names the file already
            raise
        raise InputError(f"{file} is not a whole result of a run; restore it.") from None
    return saved


def _as_in_a_result(name: str, value: Any) -> Any:
    """Return a stored value as the type that it has in a `Result`."""
    if value is None:
        return None
    match name:
        case "plan" | "today_plan":
            return Plan(**value)
        case "holdout":
            return _saved_score(value)
        case "today" | "evaluation":
            return SavedFigures(value)
        case "iterations" | "alternatives":
            return tuple(map(SavedFigures, value))
        case "workload":
            return read_only(list(value.values()), float)
    return tuple(value) if name.endswith("interval") else deepcopy(value)


def _saved_score(score: dict[str, Any]) -> SavedFigures:
    """Return one set of days' figures, with those that a `Score` keeps in other places."""
    today = score["today"] or {}
    names = "gain", "gain_interval", "value_gain", "value_gain_interval"
    gains = {name: today.get(name) for name in names}
    figures = score | gains | {"counts": {outcome.name: score[outcome.name] for outcome in Outcome}}
    return SavedFigures(figures | {"evaluation": figures})
