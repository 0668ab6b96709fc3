"""Kernels are compiled on first use, are kept on disk, and run with the GIL released."""

import hashlib
import inspect
from collections.abc import Callable, Iterator
from contextlib import suppress
from enum import EnumMeta
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar, cast, get_origin

import numba
import numpy as np
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import overload

Kernel = TypeVar("Kernel", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def compiled(function: Kernel) -> Kernel:
    """Make a kernel, which works only on the arrays that it is given.

    With numba's runtime off it cannot allocate, and so need not count references to every array
    that crosses a call. That halves both the time to run and the time to compile.
    """
    kernel: Any = numba.njit(**_OPTIONS)(function)
    compile_for = kernel.compile

    def compile_first(signature: Any) -> Any:
        # The digest waits until now, when all that the kernel names has been defined.
        with global_compiler_lock:
            if vars(kernel).pop("compile", None):
                function.__qualname__ += f"_{digest_of(kernel)}"  # it names the file in the cache
                with suppress(RuntimeError):  # no folder is writable, so each process compiles
                    kernel.enable_caching()
        return compile_for(signature)

    kernel.compile = compile_first
    return cast(Kernel, kernel)


def inlined(function: Kernel) -> Kernel:
    """Make a part of a kernel's innermost loop, which is compiled into its caller."""
    return cast(Kernel, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def chosen_by_type(field: str, kernels: dict[type, Callable[..., Any]]) -> Callable[..., Any]:
    """Make a function that calls the kernel for the type of a field of its first argument.

    Other kernels can call it too. They choose when they are compiled, so they compile only one.
    """

    def call(*arguments: Any) -> Any:
        return kernels[type(getattr(arguments[0], field))](*arguments)

    def for_types(*arguments: Any) -> Callable[..., Any]:
        first = arguments[0]
        kernel = kernels[first.types[first.fields.index(field)].instance_class]
        return lambda *arguments: kernel(*arguments)

    overload(call, jit_options={**_OPTIONS, "forceinline": True}, strict=False)(for_types)
    vars(call)["kernels"] = list(kernels.values())
    return call


def digest_of(kernel: Callable[..., Any]) -> str:
    """Hash all that compiling freezes: code, constants, callees and the fields of named tuples.

    numba watches only a kernel's own file, so after an edit elsewhere it would run stale code.
    """
    return hashlib.sha256("\n".join(_frozen_in(kernel, set())).encode()).hexdigest()[:12]


def _frozen_in(thing: Any, seen: set[Any]) -> Iterator[str]:
    if isinstance(thing, np.ndarray):
        yield repr((thing.dtype, thing.tolist()))
    elif isinstance(thing, tuple | list):
        for part in thing:
            yield from _frozen_in(part, seen)
    elif isinstance(thing, CodeType):
        yield repr((thing.co_code, thing.co_names, thing.co_argcount))
        yield from _frozen_in(thing.co_consts, seen)
    elif isinstance(thing, ModuleType):
        yield thing.__name__
    elif not callable(thing):
        yield repr(thing)
    elif thing not in seen:
        seen.add(thing)
        yield from _frozen_in(_parts_of(thing), seen)


def _parts_of(thing: Any) -> list[Any]:
    """List what a kernel or a class is made of. Anything else is known by its name."""
    if isinstance(function := getattr(thing, "py_func", None), FunctionType):
        code, known = function.__code__, function.__globals__
        constants = tuple(None if c is function.__doc__ else c for c in code.co_consts)
        named = [known[name] for name in code.co_names if name in known]
        modules = [vars(each) for each in named if isinstance(each, ModuleType)]
        named += [module[name] for module in modules for name in code.co_names if name in module]
        return [
            repr(sorted(thing.targetoptions.items())),
            code.replace(co_consts=constants),
            function.__defaults__,
            named,
            [cell.cell_contents for cell in function.__closure__ or ()],
            list(inspect.get_annotations(function).values()),
        ]
    if isinstance(thing, FunctionType) and "kernels" in vars(thing):
        return vars(thing)["kernels"]
    if isinstance(thing, EnumMeta):
        return list(thing)
    if hasattr(thing := get_origin(thing) or thing, "_fields"):
        return [thing._fields, list(inspect.get_annotations(thing).values())]
    return [getattr(thing, "__name__", "")]
