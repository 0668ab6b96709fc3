"""A plain function as a plugin, and a hash of code that has no file, as in a notebook's cell."""

import hashlib
import inspect
import re
import sys
from collections.abc import Callable, Iterator, Mapping, Set
from contextlib import suppress
from dataclasses import field, make_dataclass
from functools import partial
from pathlib import Path
from types import CodeType, MethodType, ModuleType
from typing import Any

import numpy as np

from trauma_exp import hookspecs
from trauma_exp._support.errors import suggest


def module_of(function: Callable[..., Any], hook: str) -> ModuleType:
    """Wrap a function in a module that has it as this hook. Raises ValueError if it does not fit.

    It gets the hook's arguments by name. Its other arguments need defaults, and are its settings
    where those are numbers, text or truth values. If it takes `settings`, they are instead the
    `Settings` beside it.
    """
    offered = inspect.signature(getattr(hookspecs, hook)).parameters
    wanted: list[str] = []
    defaults = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind == parameter.VAR_KEYWORD:
            wanted += offered
        elif parameter.kind == parameter.VAR_POSITIONAL:
            continue
        elif name in offered:
            wanted.append(name)
        elif parameter.default is parameter.empty:
            raise ValueError(f"asks {hook} for {name!r}, which it lacks. {suggest(name, offered)}")
        elif type(parameter.default) in (bool, int, float, str) and name != "name":
            defaults[name] = parameter.default

    def call(**given: Any) -> Any:
        own = vars(given["settings"]) if defaults else {}
        return function(**{name: given[name] for name in wanted}, **own)

    module = ModuleType(name_of(function), function.__doc__)
    vars(module).update({k: v for k, v in getattr(function, "__dict__", {}).items() if k.isupper()})
    vars(module)[hook] = call
    beside = getattr(_innermost(function), "__globals__", {})
    if "settings" in inspect.signature(function).parameters and "Settings" in beside:
        vars(module)["Settings"], defaults = beside["Settings"], {}
    elif defaults:  # a default of 1 must not refuse 1.5
        kinds = {name: Any if type(x) is int else type(x) for name, x in defaults.items()}
        fields = [(name, kinds[name], field(default=x)) for name, x in defaults.items()]
        vars(module)["Settings"] = make_dataclass("Settings", fields)
    return module


def name_of(function: Callable[..., Any]) -> str:
    """Return its own name. A lambda's, or a partial's, ends in its hash, to tell two apart."""
    inner = _innermost(function)
    own = getattr(inner, "__name__", type(inner).__name__)
    name = re.sub(r"[^A-Za-z0-9_]", "", own).lstrip("_0123456789") or "function"
    is_named = inspect.isfunction(function) and name == own.lstrip("_")
    return name if is_named else f"{name}_{hash_of(function)[:6]}"


def hash_of(code: Any) -> str:
    """Hash a function or a module: its bytecode, and the values and functions that it reads."""
    is_module = isinstance(code, ModuleType)
    home = code.__name__ if is_module else getattr(_innermost(code), "__module__", None)
    if is_module:  # a notebook's own module holds much else, which only its hooks can reach
        marked = {k: v for k, v in vars(code).items() if hasattr(v, "trauma_exp_impl")}
        code = [marked, vars(code).get("Settings")]
    return hashlib.sha256(repr(list(_parts(code, home, {}))).encode()).hexdigest()[:16]


def _innermost(function: Any) -> Any:
    return _innermost(function.func) if isinstance(function, partial) else function


def _parts(value: Any, home: str | None, seen: dict[int, Any]) -> Iterator[str]:
    """Describe a value alike in every process. Libraries' code is only named."""
    if value is None or isinstance(value, bool | int | float | str | bytes):
        yield repr(value)
    elif id(value) in seen:
        yield "again"
    elif (contents := _contents(value, home)) is None:
        name = getattr(value, "__qualname__", None) or getattr(value, "__name__", None)
        yield name if isinstance(name, str) else re.sub("0x[0-9a-fA-F]+", "", repr(value))
    else:
        yield f"{type(value).__name__} of {len(contents)}"
        seen[id(value)] = value  # kept, so that no other value takes its id
        for each in contents:
            yield from _parts(each, home, seen)


def _contents(value: Any, home: str | None) -> list[Any] | None:
    """Return what decides a value's behavior, or None if its name must do."""
    if isinstance(value, CodeType):
        return [value.co_code, *value.co_consts, *value.co_names, *value.co_varnames]
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, staticmethod | classmethod | property):
        return [value.fget if isinstance(value, property) else value.__func__]
    if isinstance(value, Mapping):
        return [each for item in value.items() for each in item]
    if isinstance(value, Set):
        return sorted(value, key=repr)
    if isinstance(value, list | tuple):
        return list(value)
    if hasattr(type(value), "__array__"):  # its repr would leave out the middle
        array = np.asarray(value)
        return [array.shape, repr(array.tolist()) if array.dtype == object else array.tobytes()]
    if isinstance(value, ModuleType):
        file = Path(getattr(value, "__file__", None) or "")
        return [file.read_bytes()] if file.is_file() and not _is_library(value.__name__) else None
    if (module := getattr(value, "__module__", "builtins")) != home and _is_library(module):
        return None
    if inspect.isfunction(value):
        names = list(_names(value.__code__))
        names += ["Settings"] if "settings" in value.__code__.co_varnames else []
        read = {n: value.__globals__[n] for n in names if n in value.__globals__}
        for name, cell in zip(value.__code__.co_freevars, value.__closure__ or (), strict=True):
            with suppress(ValueError):  # it has no value yet
                read[name] = cell.cell_contents
        return [value.__code__, value.__defaults__, value.__kwdefaults__, read]
    if isinstance(value, type):
        members = {k: v for k, v in vars(value).items() if k[:1] != "_" or inspect.isfunction(v)}
        # Python 3.14 keeps annotations in a function, which reads the class's line number.
        members.pop("__annotate_func__", None)
        return [members, value.__bases__]
    return [type(value), getattr(value, "__dict__", None) or repr(value).partition(" at 0x")[0]]


def _is_library(module: Any) -> bool:
    top = str(module).partition(".")[0]
    is_installed = "-packages" in (getattr(sys.modules.get(top), "__file__", None) or "")
    return is_installed or top == "trauma_exp" or top in sys.stdlib_module_names


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)
