"""`run.json`: what a job was asked, on what, and how it ended."""

import os
import platform
import re
import time
from dataclasses import asdict, dataclass, field, fields
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import psutil

from trauma_exp._support.atomic import write_json
from trauma_exp._support.stored import read_stored

RECORD_FILE, CONFIG_FILE = "run.json", "config.yaml"
FORMAT = 1
RUNNING, FINISHED, FAILED, KILLED = "RUNNING", "FINISHED", "FAILED", "KILLED"  # MLflow's words

_CLOCK_SLACK_S = 60  # a process that began after its run only has the same number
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


def has_died(process: str, started_ms: int) -> bool:
    """Say whether a run's `process` is gone, which can be known only on its own machine."""
    pid, _, host = process.partition("@")
    if host != platform.node() or not pid.isdigit():
        return False
    try:
        found = psutil.Process(int(pid))
        is_another = found.create_time() > started_ms / 1000 + _CLOCK_SLACK_S
        return is_another or found.status() == psutil.STATUS_ZOMBIE
    except psutil.Error as error:
        return isinstance(error, psutil.NoSuchProcess)


@dataclass(kw_only=True)
class RunRecord:
    """The content of `run.json`. With `result.json`, it is all that MLflow gets of a run."""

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
    # These say how to do it again. Runs of the first release lack them.
    folder: str | None = None  # where this file was written
    launch_folder: str | None = None  # where the user ran from
    plugin_folders: list[str] = field(default_factory=list)
    inputs: dict[str, str] = field(default_factory=dict)  # each file's SHA-256, by its path
    start: dict[str, Any] | None = None  # the plan that a study's step started from
    # A study that has no steps is a run itself, with these in place of a result.json.
    figures: dict[str, float] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)

    @classmethod
    def read(cls, folder: Path) -> "RunRecord":
        content = read_stored(folder / RECORD_FILE, FORMAT)
        return cls(**{f.name: content[f.name] for f in fields(cls) if f.name in content})

    def homes(self, folder: Path) -> list[Path]:
        """List where the user's folder may be, likeliest first, now that the run is in `folder`."""
        then = [self._old_home] if self._old_home else []
        if str(folder) == self.folder:
            return [*then, *folder.parents, Path.cwd()]
        return [*folder.parents, *then, Path.cwd()]

    def moved(self, path: Path, home: Path) -> Path:
        """Return where one of the run's paths is, if the user's folder is now `home`."""
        old = self._old_home
        return home / path.relative_to(old) if old and path.is_relative_to(old) else path

    @property
    def _old_home(self) -> Path | None:
        """The first release recorded only its store, which by default is there."""
        default_store = re.fullmatch(r"sqlite:///(/.*)/mlflow\.db", self.tracking_uri)
        old = self.launch_folder or (default_store and unquote(default_store[1]))
        return Path(old) if old else None

    def write(self, folder: Path) -> None:
        write_json(folder / RECORD_FILE, asdict(self))

    def end(self, folder: Path, status: str, error: str | None = None) -> None:
        """Write down how the run ended. One whose result is on disk has finished, come what may."""
        if (folder / "result.json").exists():
            status, error = FINISHED, None
        self.status, self.error, self.ended_ms = status, error, now_ms()
        self.write(folder)
