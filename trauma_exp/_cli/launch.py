"""What a job needs from the command that started it, and what it reports back."""

import json
import uuid
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from trauma_exp._methods.plugins.discovery import user_folders
from trauma_exp._support.atomic import write_json


@dataclass(frozen=True)
class Launch:
    """What a command tells its jobs. The values are plain, so that they reach any worker."""

    folder: Path  # where the user ran from
    plugin_folders: tuple[Path, ...]
    id: str
    flags: tuple[str, ...] = ()  # those that say where the configs are
    outcomes_folder: Path | None = None  # in a sweep, where each job leaves its `JobOutcome`
    has_many_jobs: bool = False
    verbose: bool = True  # false where several jobs share the terminal
    parent: int | None = None  # the process that workers on its machine must not outlive

    @classmethod
    def new(cls, folder: Path, flags: tuple[str, ...] = ()) -> "Launch":
        return cls(folder, user_folders(folder), uuid.uuid4().hex[:12], flags)


@dataclass(frozen=True)
class JobOutcome:
    """How a job ended. A sweep keeps it on disk, where it outlives a worker that dies."""

    name: str
    status: str
    folder: str | None = None
    result: dict[str, Any] | None = None
    error: str | None = None
    resumed: bool = False

    def write(self, outcomes_folder: Path, number: int) -> None:
        write_json(outcomes_folder / f"{number}.json", asdict(self))

    @classmethod
    def read(cls, outcomes_folder: Path, number: int) -> "JobOutcome | None":
        file = outcomes_folder / f"{number}.json"
        return cls(**json.loads(file.read_text(encoding="utf-8"))) if file.exists() else None
