"""Silence native code that prints whatever it is told."""

import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_STDOUT = 1
_lock = threading.Lock()
_real_stdout: list[int] = []  # once for each thread that hides it


@contextmanager
def native_output_hidden() -> Iterator[None]:
    """All threads share one stdout: the first to come hides it, and the last brings it back."""
    if sys.platform == "win32" and os.isatty(_STDOUT):
        yield  # there Python would fail to print to the console, in any thread, while it is hidden
        return
    with _lock:
        _real_stdout.append(_real_stdout[0] if _real_stdout else _hide())
    try:
        yield
    finally:
        with _lock:
            real = _real_stdout.pop()
            if not _real_stdout:
                _restore(real)


def _hide() -> int:
    sys.stdout.flush()
    real = os.dup(_STDOUT)
    with open(os.devnull, "w") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), _STDOUT)
    return real


def _restore(real: int) -> None:
    c_library = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
    c_library.fflush(None)  # or C's buffer would be printed later
    os.dup2(real, _STDOUT)
    os.close(real)
