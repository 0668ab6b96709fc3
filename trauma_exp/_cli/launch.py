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
    """Plain values, so that it crosses to any worker."""

    folder: Path  # where the user ran from
    plugin_folders: tuple[Path, ...]
    id: str
    flags: tuple[str, ...] = ()  # those that say where the configs are
    ledger: Path | None = None  # in a sweep, where each job leaves its `Report`
    has_many_jobs: bool = False
    talks: bool = True  # false where several jobs share the terminal
    parent: int | None = None  # the process that workers on its machine must not outlive

    @classmethod
    def new(cls, folder: Path, flags: tuple[str, ...] = ()) -> "Launch":
        return cls(folder, user_folders(folder), uuid.uuid4().hex[:12], flags)


@dataclass(frozen=True)
class Report:
    """On disk, so that it outlives a worker or a launcher that dies."""

    name: str
    status: str
    folder: str | None = None
    result: dict[str, Any] | None = None
    error: str | None = None
    resumed: bool = False

    def write(self, ledger: Path, number: int) -> None:
        write_json(ledger / f"{number}.json", asdict(self))

    @classmethod
    def read(cls, ledger: Path, number: int) -> "Report | None":
        file = ledger / f"{number}.json"
        return cls(**json.loads(file.read_text(encoding="utf-8"))) if file.exists() else None
