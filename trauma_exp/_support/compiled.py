"""How we compile kernels: on first use, kept on disk, and with the GIL released."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def compiled(function: Kernel) -> Kernel:
    """A kernel that works only on the arrays it is given.

    With numba's runtime off it cannot allocate, and so need not count references to every array
    that crosses a call. That halves both the time to run and the time to compile.
    """
    try:
        return cast(Kernel, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        # Neither the package's folder nor the user's cache is writable: compile in each process.
        return cast(Kernel, numba.njit(**_OPTIONS)(function))


def inlined(function: Kernel) -> Kernel:
    """A part of a kernel's innermost loop, which is compiled into its caller."""
    return cast(Kernel, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))
