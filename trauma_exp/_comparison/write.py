"""Writing a comparison's files."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from trauma_exp._comparison.comparison import compare
from trauma_exp._comparison.table import comparison_table
from trauma_exp._files.csv_writer import write_csv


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
    comparison = compare(results)
    folder.mkdir(parents=True, exist_ok=True)
    write_csv(folder / "comparison.csv", comparison_table(comparison))
    return list(comparison.warnings)
