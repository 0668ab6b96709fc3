"""Surveys kept on disk under a digest of their inputs. Trouble with the cache never stops a run."""

import hashlib
import os
import time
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
# No run can find another release's entries, and they tell where patients were, so they must go.
_LONGEST_UNUSED_S = 60 * 86_400
_LONGEST_SURVEY_S = 86_400  # an older lock or draft was left by a job that is over
# It is taken on import, since an upgrade may replace the files under a running notebook.
_SOURCES = [*sorted(Path(__file__).parent.glob("*.py")), Path(geometry.__file__)]
_DIGEST_OF_CODE = hashlib.sha256(b"".join(source.read_bytes() for source in _SOURCES))
_DAMAGE = (OSError, ValueError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)


def key_of(*inputs: object) -> str:
    """Hash the inputs with the code that surveys, so that no release reads another's answer."""
    digest = _DIGEST_OF_CODE.copy()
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
        _clear_out(file)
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
    _clear_out(file)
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


def _clear_out(in_use: Path) -> None:
    """Delete what is stale, and then the surveys used longest ago if the cache is too large."""
    key, now, kept = "[0-9a-f]" * len(in_use.stem), time.time(), 0
    with suppress(OSError):
        for file in [*in_use.parent.glob(f"{key}.lock"), *in_use.parent.glob(f".*.{key}.npz")]:
            if now - file.stat().st_mtime > _LONGEST_SURVEY_S:
                file.unlink()
    with suppress(OSError):
        surveys = {file: file.stat() for file in in_use.parent.glob(f"{key}.npz")}
        for file, status in sorted(surveys.items(), key=lambda item: -item[1].st_mtime):
            kept += status.st_size
            if file != in_use and (kept > _MOST_BYTES or now - status.st_mtime > _LONGEST_UNUSED_S):
                file.unlink()
