"""Find a job's result from before. A folder counts only if it holds all of that job's files."""

import shutil
from collections.abc import Generator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from trauma_exp._cli.request import Request
from trauma_exp._cli.tracking import helper
from trauma_exp._cli.tracking.queries import download_run, finished_ids
from trauma_exp._cli.tracking.record import CONFIG_FILE, FINISHED, RECORD_FILE, RunRecord
from trauma_exp._cli.tracking.store import Store, StoreError
from trauma_exp._methods.results.saved import RESULT_FILE
from trauma_exp._methods.results.stored import read_result_file
from trauma_exp._reports.run_folder import DRAWINGS, FILES
from trauma_exp._support.atomic import writing
from trauma_exp._support.errors import InputError


def finished_in(folder: Path, request: Request) -> dict[str, Any] | None:
    """Return the folder's result, if it is whole and has this request's settings, data and code."""
    wanted = {*FILES, CONFIG_FILE} - set(() if request.config["draw"] else DRAWINGS)
    with suppress(InputError):  # a damaged file is as good as none
        record, result = RunRecord.read(folder), read_result_file(folder / RESULT_FILE)
        is_same = record.tags.get("job_key") == request.key() and request.has_same_plugins(result)
        if is_same and record.status == FINISHED and all((folder / n).exists() for n in wanted):
            return result
    return None


def copies_in_store(store: Store, request: Request) -> Generator[Path, None, None]:
    """Yield a scratch folder with the files of each run with the request's key, newest first."""
    ids: list[str] = []
    with suppress(StoreError):  # then the job is run again
        ids = helper.submit(finished_ids, store, f"tags.job_key = '{request.key()}'").result()
    for run_id in reversed(ids):
        with TemporaryDirectory() as scratch:
            if not helper.submit(download_run, store, run_id, Path(scratch)).exception():
                yield Path(scratch)


def copy_run(source: Path, folder: Path) -> None:
    """Copy the files that a run made into a folder, the result last."""
    files = filter(Path.is_file, source.rglob("*"))
    made = (file for file in files if file.name not in (RECORD_FILE, CONFIG_FILE))
    for file in sorted(made, key=lambda file: file.name == RESULT_FILE):
        target = folder / file.relative_to(source)
        target.parent.mkdir(exist_ok=True)
        with writing(target) as draft:
            shutil.copyfile(file, draft)


def is_same_result(one: Path, other: Path) -> bool:
    """Say whether two folders hold the very same `result.json`."""
    files = one / RESULT_FILE, other / RESULT_FILE
    return all(map(Path.is_file, files)) and files[0].read_bytes() == files[1].read_bytes()
