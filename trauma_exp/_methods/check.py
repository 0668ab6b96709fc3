"""A check that plugin authors run in their own tests."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from trauma_exp._methods.plugins.discovery import file_origin, module_origin
from trauma_exp._methods.plugins.plugin import Chosen
from trauma_exp._methods.plugins.registry import built_in_registry, load_plugin
from trauma_exp._methods.results.evaluation import simulate
from trauma_exp._methods.run import RunSettings
from trauma_exp._problem.calls import Calls
from trauma_exp._problem.case import Case
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.sites import Centers, Heliports
from trauma_exp._support.errors import PluginError
from trauma_exp._support.settings import check_type


def check_plugin(plugin: ModuleType | str | os.PathLike[str], **settings: Any) -> None:
    """Run a plugin (its module, or its file) through its contract on tiny instances.

    Each of its roles must return what the hook promises, also with no helicopters and with site
    limits, and give the same answers twice from one seed. Raises `PluginError` if not.
    """
    kinds = ModuleType, str, os.PathLike
    check_type("plugin", plugin, kinds, "a module or its file (try a function in solve itself)")
    if isinstance(plugin, ModuleType):
        origin = module_origin(plugin)
    elif (path := Path(plugin).expanduser().resolve()).exists():
        origin = file_origin(path)
    else:
        raise PluginError(f"There is no {path}. Name a plugin's file or folder, or its module.")
    loaded = load_plugin(origin)
    usual = RunSettings.of(solver={"max_iterations": 4}, registry=built_in_registry())
    for role in loaded.roles:
        chosen = loaded.choose(role, settings)
        for description, instance in _tiny_instances():
            try:
                first, second = (_answers(instance, usual, chosen) for _ in range(2))
            except PluginError as error:
                raise PluginError(f"{error}\nThis was on {description}.") from error
            if first != second:
                raise chosen.fault(
                    "gave two answers for one seed. Draw random numbers from toolkit.rng, "
                    "and keep no state in the module."
                )


def _answers(instance: Instance, usual: RunSettings, chosen: Chosen) -> list[object]:
    """Run the paper's loop with this one plugin in its role, and return all that came of it."""
    method = replace(usual.method, chosen={**usual.method.chosen, chosen.role: chosen})
    if chosen.role == "dispatch":  # it may ask for ground minutes
        instance = replace(instance, problem=replace(instance.problem, ground_speed_kmh=60))
    toolkit = replace(usual, method=method).toolkit(Case(name="", instance=instance))
    answer = toolkit._solve_with(method.chosen["solver"])
    if chosen.role == "update_rule":
        toolkit.update_rho()  # even if its stop test ended the run at once
    if "figures" in chosen.plugin.hooks:
        chosen.call("figures", instance, evaluation=simulate(instance, answer[0]))
    steps = toolkit.history
    return [
        answer,
        toolkit.instance.calls.time.tobytes(),
        toolkit.simulate(answer[0]).counts,
        *((i.plan, i.workload.tobytes(), i.busy and i.busy.rho.tobytes()) for i in steps),
    ]


def _tiny_instances() -> Iterator[tuple[str, Instance]]:
    rng = np.random.default_rng(0)
    minutes = np.sort(rng.integers(0, 2 * 1440, 60)).astype("timedelta64[m]")
    centers = [(20, 20), (90, 30), (170, 20), (60, 100), (150, 110)]
    heliports = [(30, 60), (100, 60), (160, 70), (900, 900)]
    plain = Instance(
        problem=Problem(centers=2, helicopters=3, capacity=14),
        centers=Centers.of(list("ABCDE"), centers),
        heliports=Heliports.of(list("PQRS"), heliports),
        calls=Calls(np.datetime64("2020-01-01") + minutes, rng.random((60, 2)) * [200, 130]),
        days=2,
        planar=True,
    )
    yield "a tiny instance, with a heliport that reaches nobody", plain
    yield (
        "a tiny instance with a fixed center and limits on the heliports",
        replace(
            plain,
            centers=Centers.of(list("ABCDE"), centers, fixed=[0, 0, 0, 0, 1]),
            heliports=Heliports.of(list("PQRS"), heliports, None, [1, 0, 0, 0], [2, 0, 3, 3]),
        ),
    )
    yield (
        "a tiny instance with no helicopters and no heliports",
        replace(plain, problem=Problem(centers=2, helicopters=0), heliports=Heliports.of([], [])),
    )
