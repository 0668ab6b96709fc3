"""Surveys kept on disk under a digest of their inputs. Trouble with the cache never stops a run."""

import hashlib
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import numpy as np
from filelock import FileLock, Timeout

from trauma_exp._inputs.maps.osm_file import Say
from trauma_exp._inputs.maps.survey import Survey
from trauma_exp._problem import geometry
from trauma_exp._support.atomic import writing
from trauma_exp._support.cache import VARIABLE, cache_folder

_MOST_BYTES = 2e9
_DAMAGE = (OSError, ValueError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)


def key_of(*inputs: object) -> str:
    """Hash the inputs with the code that surveys, so that no release reads another's answer."""
    digest = hashlib.sha256()
    for source in [*sorted(Path(__file__).parent.glob("*.py")), Path(geometry.__file__)]:
        digest.update(source.read_bytes())
    for value in inputs:
        content = value.tobytes() if isinstance(value, np.ndarray) else repr(value).encode()
        digest.update(hashlib.sha256(content).digest())
    return digest.hexdigest()[:32]


def cached(key: str, work_out: Callable[[], Survey], say: Say) -> tuple[Survey, tuple[str, ...]]:
    """Read the survey, or work it out and keep it. Of parallel jobs, only one does the work.

    A warning comes with it if it could not be kept.
    """
    folder = cache_folder()
    file = folder / "roads" / f"{key}.npz"
    if survey := _read(file):
        return survey, ()
    with _alone_with(file, say):
        if survey := _read(file):
            return survey, ()
        survey = work_out()
        try:
            _write(file, survey)
        except OSError as error:
            return survey, (
                f"The drives cannot be kept in {folder} ({error.strerror}), so every run routes "
                f"again. Set the environment variable {VARIABLE} to a folder that you can write.",
            )
    _make_room(file)
    return survey, ()


@contextmanager
def _alone_with(file: Path, say: Say) -> Iterator[None]:
    """Hold the entry's lock, which the system frees if a job dies. Without locks, just go on."""
    with ExitStack() as held:
        with suppress(OSError, NotImplementedError):
            # Private, because the drives tell where patients were.
            file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            lock = FileLock(file.with_suffix(".lock"))
            try:
                held.enter_context(lock.acquire(timeout=0))
            except Timeout:
                say("Waiting for another run, which is routing on the same map")
                held.enter_context(lock.acquire())
        yield


def _read(file: Path) -> Survey | None:
    """Return None if the entry is missing or damaged, which the archive's checksums tell."""
    try:
        with zipfile.ZipFile(file) as archive:
            if archive.testzip():
                return None
        with np.load(file, allow_pickle=False) as stored:
            arrays = [stored[name] for name in Survey._fields]
    except _DAMAGE:
        return None
    with suppress(OSError):
        os.utime(file)
    return Survey._make(array if array.ndim else array.item() for array in arrays)


def _write(file: Path, survey: Survey) -> None:
    # As `np.savez_compressed`, at a level of compression that takes a fraction of its time.
    with (
        writing(file) as draft,
        zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for name, value in survey._asdict().items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, value, allow_pickle=False)


def _make_room(newest: Path) -> None:
    """Delete the surveys that were used longest ago, until the rest are within the limit."""
    with suppress(OSError):
        kept = 0
        surveys = newest.parent.glob("[0-9a-f]" * len(newest.stem) + ".npz")
        for file in sorted(surveys, key=lambda file: -file.stat().st_mtime):
            kept += file.stat().st_size
            if kept > _MOST_BYTES and file != newest:
                file.unlink()
