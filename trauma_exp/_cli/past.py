"""Read a past run from its folder, wherever that and the user's files are by now."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

from trauma_exp._cli.cases import case_of, file_hash
from trauma_exp._cli.launch import Launch
from trauma_exp._cli.settings import completed
from trauma_exp._cli.tracking.record import CONFIG_FILE, RECORD_FILE, RunRecord
from trauma_exp._cli.tracking.store import DEFAULT_FILE
from trauma_exp._methods.plugins.discovery import USER_FOLDER
from trauma_exp._problem.case import Case
from trauma_exp._support.errors import InputError


@dataclass(frozen=True)
class PastRun:
    folder: Path
    record: RunRecord
    config: dict[str, Any]  # with the defaults of settings that are newer than the run

    @classmethod
    def read(cls, folder: Path) -> "PastRun":
        if not ((folder / RECORD_FILE).is_file() and (folder / CONFIG_FILE).is_file()):
            inner = min(folder.glob(f"*/{RECORD_FILE}"), default=None)
            advice = f"name one run, such as {inner.parent}" if inner else "name a run's folder"
            raise InputError(f"{folder} lacks {RECORD_FILE} or {CONFIG_FILE}; {advice}.")
        try:
            config = completed(yaml.safe_load((folder / CONFIG_FILE).read_text(encoding="utf-8")))
        except (yaml.YAMLError, ValueError, TypeError, KeyError, AttributeError):
            raise InputError(f"{folder / CONFIG_FILE} is no config of a run; restore it.") from None
        record = RunRecord.read(folder)
        if config["question"]:
            raise InputError(
                f"{folder} holds a run that only its study can set up. Choose another run, or "
                f"run the study again: {record.command}"
            )
        return cls(folder.resolve(), record, config)

    @cached_property
    def home(self) -> Path:
        """Return the folder that its relative paths start from: the likeliest with the files."""
        candidates = [home for home in self.record.homes(self.folder) if home.is_dir()]
        names = list(self._relative_inputs())

        def fitness(home: Path) -> tuple[int, bool]:
            is_users = any((home / name).exists() for name in (USER_FOLDER, DEFAULT_FILE))
            return sum((home / name).is_file() for name in names), is_users

        return max(candidates, key=fitness)

    @property
    def plugin_folders(self) -> tuple[Path, ...]:
        """The folders that a run from its home has now, and those that this run had."""
        then = [self.record.moved(Path(folder), self.home) for folder in self.record.plugin_folders]
        return tuple(dict.fromkeys([*Launch.new(self.home).plugin_folders, *then]))

    def changed_inputs(self) -> list[str]:
        """Return a sentence for each file that has changed. The first release recorded none."""
        now = {self.record.moved(Path(old), self.home): h for old, h in self.record.inputs.items()}
        return [
            f"{file} has changed since the run." if file.is_file() else f"{file} is gone."
            for file, digest in now.items()
            if not file.is_file() or file_hash(file) != digest
        ]

    def case(self) -> Case:
        return case_of(self.config, self.home)

    def _relative_inputs(self) -> Iterator[str]:
        if self.record.inputs:
            yield from (str(self.record.moved(Path(file), Path())) for file in self.record.inputs)
        else:
            named = [self.config["plan"], *self.config["instance"].values()]
            yield from (name for name in named if isinstance(name, str))
