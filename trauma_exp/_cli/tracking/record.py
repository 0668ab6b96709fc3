"""`run.json`: what a job was asked, on what, and how it ended."""

import os
import platform
import time
from dataclasses import asdict, dataclass, field, fields
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from trauma_exp._support.atomic import write_json
from trauma_exp._support.stored import read_stored

RECORD_FILE = "run.json"
FORMAT = 1
RUNNING, FINISHED, FAILED, KILLED = "RUNNING", "FINISHED", "FAILED", "KILLED"  # MLflow's words

_PACKAGES = (
    *("trauma-exp", "hydra-core", "omegaconf", "mip", "cbcbox", "highspy", "simpy", "pandas"),
    *("mlflow", "pluggy", "numpy", "numba", "scipy"),
)


@cache
def versions() -> dict[str, str]:
    found = {"python": platform.python_version()}
    for package in _PACKAGES:
        try:
            found[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            found[package] = "not installed"
    return found


def now_ms() -> int:
    return int(time.time() * 1000)


@dataclass(kw_only=True)
class RunRecord:
    format: int = FORMAT
    name: str
    status: str = RUNNING
    error: str | None = None
    command: str
    params: dict[str, Any]
    tags: dict[str, str]
    versions: dict[str, str] = field(default_factory=versions)
    started_ms: int = field(default_factory=now_ms)
    ended_ms: int | None = None
    process: str = field(default_factory=lambda: f"{os.getpid()}@{platform.node()}")
    tracking_uri: str  # without any password
    experiment: str
    run_id: str | None = None
    logged: bool = False

    @classmethod
    def read(cls, folder: Path) -> "RunRecord":
        content = read_stored(folder / RECORD_FILE, FORMAT)
        return cls(**{f.name: content[f.name] for f in fields(cls) if f.name in content})

    def write(self, folder: Path) -> None:
        write_json(folder / RECORD_FILE, asdict(self))

    def end(self, folder: Path, status: str, error: str | None = None) -> None:
        self.status, self.error, self.ended_ms = status, error, now_ms()
        self.write(folder)
