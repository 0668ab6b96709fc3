"""Where to put trauma centers and air ambulances, so that the most patients reach care in time.

The names below are the whole public API, with `trauma_exp.hookspecs`. Each is imported on first
use, so that loading plugins for `--help` pulls in no solver and no compiler.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from trauma_exp._inputs.load import load
    from trauma_exp._methods.check import check_plugin
    from trauma_exp._methods.results.evaluation import Evaluation
    from trauma_exp._methods.results.iteration import Iteration
    from trauma_exp._methods.results.result import Result
    from trauma_exp._methods.results.saved import read_result
    from trauma_exp._methods.run import evaluate, solve, toolkit_for
    from trauma_exp._methods.toolkit import Toolkit
    from trauma_exp._optimize.program.plan_model import PlanModel
    from trauma_exp._optimize.program.routes import Routes
    from trauma_exp._optimize.program.solution import Solution
    from trauma_exp._problem.busy import BusyFractions
    from trauma_exp._problem.case import Case
    from trauma_exp._problem.instance import Instance
    from trauma_exp._problem.plan import Plan
    from trauma_exp._reports.comparison.comparison import Comparison, compare
    from trauma_exp._reports.save import save
    from trauma_exp._reports.studies.study import Study, study
    from trauma_exp._support.errors import InputError, PluginError
    from trauma_exp.hookspecs import hookimpl

_HOMES = {
    "BusyFractions": "_problem.busy",
    "Case": "_problem.case",
    "Comparison": "_reports.comparison.comparison",
    "Evaluation": "_methods.results.evaluation",
    "InputError": "_support.errors",
    "Instance": "_problem.instance",
    "Iteration": "_methods.results.iteration",
    "Plan": "_problem.plan",
    "PlanModel": "_optimize.program.plan_model",
    "PluginError": "_support.errors",
    "Result": "_methods.results.result",
    "Routes": "_optimize.program.routes",
    "Solution": "_optimize.program.solution",
    "Study": "_reports.studies.study",
    "Toolkit": "_methods.toolkit",
    "check_plugin": "_methods.check",
    "compare": "_reports.comparison.comparison",
    "evaluate": "_methods.run",
    "hookimpl": "hookspecs",
    "load": "_inputs.load",
    "read_result": "_methods.results.saved",
    "save": "_reports.save",
    "solve": "_methods.run",
    "study": "_reports.studies.study",
    "toolkit_for": "_methods.run",
}

__all__ = [
    "BusyFractions",
    "Case",
    "Comparison",
    "Evaluation",
    "InputError",
    "Instance",
    "Iteration",
    "Plan",
    "PlanModel",
    "PluginError",
    "Result",
    "Routes",
    "Solution",
    "Study",
    "Toolkit",
    "check_plugin",
    "compare",
    "evaluate",
    "hookimpl",
    "load",
    "read_result",
    "save",
    "solve",
    "study",
    "toolkit_for",
]

if not _TYPE_CHECKING:  # or type checkers would accept any name

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'trauma_exp' has no attribute {name!r}")
        return getattr(_import_module(f"trauma_exp.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
