"""Keep an output folder true to one command: lock it, and clear what an earlier one left."""

import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from trauma_exp._cli import terminal
from trauma_exp._cli.tracking import helper
from trauma_exp._cli.tracking.record import RECORD_FILE
from trauma_exp._methods.results.saved import RESULT_FILE
from trauma_exp._methods.run import MODELS_FOLDER
from trauma_exp._reports.case_file import CASE_FILE
from trauma_exp._reports.run_folder import FILES
from trauma_exp._support.atomic import drafts_in
from trauma_exp._support.errors import InputError

_held: set[Path] = set()  # the lock files of this process


@contextmanager
def locked(folder: Path, many_runs: bool = False) -> Iterator[None]:
    """Hold the folder of one run, or of a sweep or a study, and refuse it if another has it.

    The lock is the operating system's, so it ends with its process, however that ends. A run keeps
    its folder until the helper has drawn and logged it.
    """
    file = folder / (".runs.lock" if many_runs else ".run.lock")
    if file in _held:
        helper.wait_for_all()
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(file, timeout=0, thread_local=False)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            f"Another run is writing to {folder}. Wait for it to end, or choose another folder."
        ) from None
    except (OSError, NotImplementedError):
        pass  # some network file systems have no locks

    def release(_: object = None) -> None:
        if sys.platform == "win32":  # which removes no file that is open
            lock.release()
        with suppress(OSError):
            file.unlink()
        lock.release()
        _held.discard(file)

    _held.add(file)
    try:
        yield
    finally:
        if many_runs:
            release()
        else:
            helper.submit(int).add_done_callback(release)


def clear_run(folder: Path) -> None:
    """Remove an earlier run's files, so that none of them can pass for the next run's."""
    models = folder.glob(f"{MODELS_FOLDER}/*.lp") if (folder / RECORD_FILE).exists() else ()
    names = RESULT_FILE, *FILES, CASE_FILE  # the result goes first, since it vouches for the rest
    for file in *(folder / name for name in names), *models, *drafts_in(folder):
        file.unlink(missing_ok=True)


def warn_of_other_runs(folder: Path, ours: Collection[str | None]) -> None:
    """Name the runs that an earlier, larger sweep or study left beside this one's."""
    found = (file.parent for file in sorted(folder.glob(f"*/{RESULT_FILE}")))
    if others := [run.name for run in found if str(run) not in ours]:
        more = ", …" * (len(others) > 10)
        terminal.warn(
            f"{terminal.short(folder)} also holds runs that are no part of this answer: "
            f"{', '.join(others[:10])}{more}. Move or delete them."
        )
