"""Where to put trauma centers and air ambulances, so that the most patients reach care in time.

The names below are the whole public API, with `trauma_exp.hookspecs`. Each is imported on first
use, so that loading plugins for `--help` pulls in no solver and no compiler.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from trauma_exp._inputs.load import load as load
    from trauma_exp._methods.check import check_plugin as check_plugin
    from trauma_exp._methods.results.evaluation import Evaluation as Evaluation
    from trauma_exp._methods.results.iteration import Iteration as Iteration
    from trauma_exp._methods.results.result import Result as Result
    from trauma_exp._methods.results.saved import read_result as read_result
    from trauma_exp._methods.run import evaluate as evaluate
    from trauma_exp._methods.run import solve as solve
    from trauma_exp._methods.run import toolkit_for as toolkit_for
    from trauma_exp._methods.toolkit import Toolkit as Toolkit
    from trauma_exp._optimize.program.plan_model import PlanModel as PlanModel
    from trauma_exp._optimize.program.routes import Routes as Routes
    from trauma_exp._optimize.program.solution import Solution as Solution
    from trauma_exp._problem.busy import BusyFractions as BusyFractions
    from trauma_exp._problem.case import Case as Case
    from trauma_exp._problem.instance import Instance as Instance
    from trauma_exp._problem.plan import Plan as Plan
    from trauma_exp._problem.simulation.dispatch import Call as Call
    from trauma_exp._problem.simulation.dispatch import Helicopter as Helicopter
    from trauma_exp._problem.simulation.dispatch import NoTrip as NoTrip
    from trauma_exp._problem.simulation.dispatch import OpenCenter as OpenCenter
    from trauma_exp._problem.simulation.dispatch import Trip as Trip
    from trauma_exp._reports.comparison.comparison import Comparison as Comparison
    from trauma_exp._reports.comparison.comparison import compare as compare
    from trauma_exp._reports.save import save as save
    from trauma_exp._reports.studies.study import Study as Study
    from trauma_exp._reports.studies.study import study as study
    from trauma_exp._support.errors import InputError as InputError
    from trauma_exp._support.errors import PluginError as PluginError
    from trauma_exp.hookspecs import hookimpl as hookimpl

_HOMES = {
    "BusyFractions": "_problem.busy",
    "Call": "_problem.simulation.dispatch",
    "Case": "_problem.case",
    "Comparison": "_reports.comparison.comparison",
    "Evaluation": "_methods.results.evaluation",
    "Helicopter": "_problem.simulation.dispatch",
    "InputError": "_support.errors",
    "Instance": "_problem.instance",
    "Iteration": "_methods.results.iteration",
    "NoTrip": "_problem.simulation.dispatch",
    "OpenCenter": "_problem.simulation.dispatch",
    "Plan": "_problem.plan",
    "PlanModel": "_optimize.program.plan_model",
    "PluginError": "_support.errors",
    "Result": "_methods.results.result",
    "Routes": "_optimize.program.routes",
    "Solution": "_optimize.program.solution",
    "Study": "_reports.studies.study",
    "Toolkit": "_methods.toolkit",
    "Trip": "_problem.simulation.dispatch",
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

if not _TYPE_CHECKING:  # or type checkers would accept any name
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'trauma_exp' has no attribute {name!r}")
        return getattr(_import_module(f"trauma_exp.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
