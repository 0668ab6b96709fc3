"""Writing a comparison's files."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from trauma_exp._reports.comparison.pooled import PooledRuns, pool
from trauma_exp._reports.comparison.table import comparison_table
from trauma_exp._support.atomic import write_text
from trauma_exp._support.csv_writer import write_csv


def write_comparison(
    results: Sequence[Mapping[str, Any]],
    folder: Path,
    *,
    failures: Sequence[tuple[str, str]] = (),
    command: str | None = None,
    draw: bool = True,
) -> list[str]:
    """Write `comparison.csv`, then `figures/` and `comparison.html`, and return warnings.

    `results` are the contents of `result.json` files, oldest first. `failures` are the names and
    causes of jobs that gave no result.
    """
    if not results:
        return ["No run finished, so there is nothing to compare."]
    pooled = pool(results)
    folder.mkdir(parents=True, exist_ok=True)
    write_csv(folder / "comparison.csv", comparison_table(pooled))
    warnings = list(pooled.warnings)
    if draw:
        try:
            _draw(pooled, folder, failures, command)
        except Exception as error:  # the numbers are safe, and their warnings must get out
            warnings.append(f"comparison.csv is complete, but drawing it failed: {error!r}")
    return warnings


def _draw(
    pooled: PooledRuns, folder: Path, failures: Sequence[tuple[str, str]], command: str | None
) -> None:
    # Imported here, so that a CSV alone does not wait for matplotlib.
    from trauma_exp._reports.comparison.figures.save import save_figures
    from trauma_exp._reports.comparison.page import comparison_page

    pictures = save_figures(pooled, folder / "figures")
    write_text(folder / "comparison.html", comparison_page(pooled, pictures, failures, command))
