"""`compare`, the `Comparison` that it returns, and the files that one writes."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from trauma_exp._methods.results.result import Result
from trauma_exp._methods.results.saved import RESULT_FILE, SavedResult, read_result
from trauma_exp._reports.comparison.answer import headline
from trauma_exp._reports.comparison.cases import ResultDict
from trauma_exp._reports.comparison.latex import comparison_tex
from trauma_exp._reports.comparison.pooled import PooledRuns, pool
from trauma_exp._reports.comparison.table import comparison_table
from trauma_exp._reports.style.page import for_notebook
from trauma_exp._reports.wording.phrases import counted, listed
from trauma_exp._support.atomic import write_text
from trauma_exp._support.csv_writer import write_csv
from trauma_exp._support.errors import InputError
from trauma_exp._support.settings import check_type, switch
from trauma_exp._support.stored import run_files

TABLE_FILE, TEX_FILE, PAGE_FILE = "comparison.csv", "comparison.tex", "comparison.html"
REPORT_FILE = "report.html"
_Folder = str | os.PathLike[str]
_Runs = Result | SavedResult | _Folder


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Runs side by side, as `compare` returns them. A notebook shows it as its page."""

    _pooled: PooledRuns
    _failures: Sequence[tuple[str, str]]
    _command: str | None

    @property
    def warnings(self) -> tuple[str, ...]:
        """A sentence for each set of runs that is shown apart or left out, with the reason."""
        return tuple(self._pooled.warnings)

    def table(self) -> pd.DataFrame:
        """Return the rows and columns of `comparison.csv`."""
        return comparison_table(self._pooled)

    def save(self, folder: _Folder, *, draw: bool = True, overwrite: bool = False) -> None:
        """Write `comparison.csv` and `.tex` into the folder; with `draw`, the page and figures."""
        check_type("folder", folder, str | os.PathLike, "a path")
        folder, draw = Path(folder).expanduser(), switch("draw", draw)
        if not switch("overwrite", overwrite) and (folder / TABLE_FILE).exists():
            raise InputError(
                f"{folder} holds a comparison already. Choose another folder, or set "
                "overwrite=True."
            )
        write_comparison(self, folder, warnings.warn, draw=draw)

    def __repr__(self) -> str:
        return f"<Comparison of {counted(len(self._pooled.runs), 'run')}: {headline(self._pooled)}>"

    def _repr_html_(self) -> str:
        return for_notebook(_draw(self, None))


def compare(runs: Iterable[_Runs] | _Runs, *, baseline: str | None = None) -> Comparison:
    """Set runs side by side: results, folders that hold saved runs at any depth, or some of each.

    Runs are pooled over seeds if their data, problem and method are the same. Of a run that is
    there twice, the later one counts. `baseline` names the method that gains are measured from.
    """
    check_type("baseline", baseline, str | None, "a method's name, as the table has it")
    comparison = comparison_of(results_in(runs), baseline=baseline)
    for warning in comparison.warnings:
        warnings.warn(warning, stacklevel=2)
    return comparison


def comparison_of(
    results: Sequence[ResultDict],
    *,
    failures: Sequence[tuple[str, str]] = (),
    command: str | None = None,
    baseline: str | None = None,
) -> Comparison:
    """Compare the contents of `result.json` files, which are given oldest first.

    `failures` are the names and causes of a sweep's jobs that gave no result. A result may
    have the key `report`, with the absolute path of its run's page.
    """
    return Comparison(pool(results, baseline), failures, command)


def results_in(runs: Iterable[_Runs] | _Runs) -> Sequence[ResultDict]:
    """Return the content of the `result.json` of each run that `compare` was given."""
    is_many = isinstance(runs, Iterable) and not isinstance(runs, str | bytes | Mapping)
    given: list[Any] = list(runs) if is_many else [runs]  # type: ignore[arg-type]
    found: dict[object, Result | SavedResult] = {}  # a folder may be named and lie in another too
    for run in given:
        check_type("A run", run, Result | SavedResult | str | os.PathLike, "a Result or a folder")
        if isinstance(run, Result | SavedResult):
            found[id(run)] = run
        elif not (run and (path := Path(run).expanduser()).exists()):
            raise InputError(f"There is no folder {os.fspath(run)!r}; name a folder of runs.")
        else:
            files = [path] if path.name == RESULT_FILE else run_files(path, RESULT_FILE)
            found |= {file.resolve(): read_result(file) for file in files}
    if not given:
        raise InputError("There is nothing to compare; give at least one result or folder.")
    if not found:
        folders = listed(map(str, given))
        raise InputError(f"There is no {RESULT_FILE} under {folders}; name a run's folder.")
    return [run.to_dict() | {"report": _report_of(run)} for run in found.values()]


def _report_of(run: Result | SavedResult) -> Path | None:
    report = run.folder / REPORT_FILE if isinstance(run, SavedResult) else None
    return report.resolve() if report and report.is_file() else None


def write_comparison(
    comparison: Comparison, folder: Path, warn: Callable[[str], None], *, draw: bool = True
) -> None:
    """Write the tables first, so that a failure in drawing costs only the page."""
    for file in filter(Path.is_file, (folder, *folder.parents)):
        raise InputError(f"{file} is a file, so it cannot hold a comparison. Choose a folder.")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / PAGE_FILE).unlink(missing_ok=True)  # an earlier page would pass for this table's
    write_csv(folder / TABLE_FILE, comparison.table())
    write_text(folder / TEX_FILE, comparison_tex(comparison._pooled))
    if draw:
        try:
            write_text(folder / PAGE_FILE, _draw(comparison, folder))
        except Exception as error:
            warn(f"{TABLE_FILE} is complete, but drawing it failed: {error!r}")


def _draw(comparison: Comparison, folder: Path | None) -> str:
    """Write the figures under the folder if there is one, and return the page."""
    # Imported here, so that a table alone does not wait for matplotlib.
    from trauma_exp._reports.comparison.figures.save import save_figures
    from trauma_exp._reports.comparison.page import comparison_page

    pictures = save_figures(comparison._pooled, folder and folder / "figures")
    return comparison_page(
        comparison._pooled, pictures, comparison._failures, comparison._command, folder
    )
