"""How we compile kernels: on first use, kept on disk, and with the GIL released."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def compiled(function: Kernel) -> Kernel:
    """A kernel that works only on the arrays it is given.

    With numba's runtime off it cannot allocate, and so need not count references to every array
    that crosses a call. That halves both the time to run and the time to compile.
    """
    function.__qualname__ += f"_{_digest_of_all_kernels()}"  # it names the file in the cache
    try:
        return cast(Kernel, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        # Neither the package's folder nor the user's cache is writable: compile in each process.
        return cast(Kernel, numba.njit(**_OPTIONS)(function))


def inlined(function: Kernel) -> Kernel:
    """A part of a kernel's innermost loop, which is compiled into its caller."""
    return cast(Kernel, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


@cache
def _digest_of_all_kernels() -> str:
    """numba watches only a kernel's own file: after an update it would run stale callees."""
    sources = (file.read_bytes() for file in sorted(Path(__file__).parents[1].rglob("*.py")))
    with_kernels = b"".join(source for source in sources if __name__.encode() in source)
    return hashlib.sha256(with_kernels).hexdigest()[:8]
