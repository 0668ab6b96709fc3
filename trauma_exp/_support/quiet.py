"""Silence native code that prints whatever it is told."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_STDOUT = 1


@contextmanager
def native_output_hidden() -> Iterator[None]:
    sys.stdout.flush()
    kept = os.dup(_STDOUT)
    with open(os.devnull, "w") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), _STDOUT)
    try:
        yield
    finally:
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)  # or C's buffer would be printed later
        os.dup2(kept, _STDOUT)
        os.close(kept)
