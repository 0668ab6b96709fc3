"""Reading back the JSON files that runs leave."""

import json
from pathlib import Path
from typing import Any

from trauma_exp._support.errors import InputError


def read_stored(file: Path, newest_format: int) -> dict[str, Any]:
    """Return the file's content, unless it is damaged, not ours, or of a newer format."""
    try:
        content = json.loads(file.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise InputError(f"{file} cannot be read: {error}. Restore it or move it away.") from None
    version = content.get("format") if isinstance(content, dict) else None
    if not isinstance(version, int):
        raise InputError(f"{file} was not written by trauma-exp; move it away.")
    if version > newest_format:
        raise InputError(f"{file} has format {version}, which is newer; upgrade trauma-exp.")
    return content


def run_files(folder: Path, name: str) -> list[Path]:
    """Find each run's file of that name, at any depth, in the order of the jobs."""

    def in_job_order(file: Path) -> list[str]:
        return [part.zfill(9) if part.isdigit() else part for part in file.parts]

    # MLflow's own copies are no runs of their own.
    files = (file for file in folder.rglob(name) if file.parent.name != "artifacts")
    return sorted(files, key=in_job_order)
