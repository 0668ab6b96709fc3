"""The files of a run's folder. This imports little, since a run checks its folder first."""

from pathlib import Path

from trauma_exp._problem.case import Case, input_files_of
from trauma_exp._support.errors import InputError

DRAWINGS = ("map.png", "report.html")
FILES = (
    *("plan.json", "plan.geojson", "patients.csv", "by_region.csv", "by_center.csv"),
    *("by_heliport.csv", "result.xlsx", "result.json", *DRAWINGS),
)


def check_folder(folder: Path, case: Case, overwrite: bool) -> None:
    """Refuse a folder where a run would replace an input or, unasked, an earlier result."""
    for file in filter(Path.is_file, (folder, *folder.parents)):
        raise InputError(f"{file} is a file, so it cannot hold a result. Choose a folder.")
    for file in filter(Path.exists, (folder / name for name in FILES)):
        if any(source.exists() and file.samefile(source) for source in input_files_of(case)):
            raise InputError(
                f"{file} is an input, and the run would replace it. Choose another folder."
            )
        if not overwrite:
            raise InputError(
                f"{file} is there already. Choose another folder, or set overwrite=true."
            )
