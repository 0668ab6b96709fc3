"""Where to put trauma centers and air ambulances, so that the most patients reach care in time.

The names below are the whole public API, with `trauma_exp.hookspecs`. Each is imported on first
use, so that loading plugins for `--help` pulls in no solver and no compiler.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from trauma_exp._engine.check import check_plugin
    from trauma_exp._engine.run import evaluate, solve
    from trauma_exp._engine.toolkit import Toolkit
    from trauma_exp._instance.busy import BusyFractions
    from trauma_exp._instance.case import Case
    from trauma_exp._instance.instance import Instance
    from trauma_exp._model.errors import InputError, PluginError
    from trauma_exp._model.plan import Plan
    from trauma_exp._output.save import save
    from trauma_exp._program.solution import Solution
    from trauma_exp._results.evaluation import Evaluation
    from trauma_exp._results.iteration import Iteration
    from trauma_exp._results.result import Result
    from trauma_exp._scenarios.load import load
    from trauma_exp.hookspecs import hookimpl

_HOMES = {
    "BusyFractions": "_instance.busy",
    "Case": "_instance.case",
    "Evaluation": "_results.evaluation",
    "InputError": "_model.errors",
    "Instance": "_instance.instance",
    "Iteration": "_results.iteration",
    "Plan": "_model.plan",
    "PluginError": "_model.errors",
    "Result": "_results.result",
    "Solution": "_program.solution",
    "Toolkit": "_engine.toolkit",
    "check_plugin": "_engine.check",
    "evaluate": "_engine.run",
    "hookimpl": "hookspecs",
    "load": "_scenarios.load",
    "save": "_output.save",
    "solve": "_engine.run",
}

__all__ = [
    "BusyFractions",
    "Case",
    "Evaluation",
    "InputError",
    "Instance",
    "Iteration",
    "Plan",
    "PluginError",
    "Result",
    "Solution",
    "Toolkit",
    "check_plugin",
    "evaluate",
    "hookimpl",
    "load",
    "save",
    "solve",
]

if not _TYPE_CHECKING:  # or type checkers would accept any name

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'trauma_exp' has no attribute {name!r}")
        return getattr(_import_module(f"trauma_exp.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
