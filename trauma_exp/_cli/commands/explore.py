"""Try changes to a run's plan on a map, in the browser. The page is served on loopback only."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from trauma_exp._cli import terminal
from trauma_exp._cli.commands.options import path
from trauma_exp._cli.past import PastRun
from trauma_exp._cli.tracking.record import RECORD_FILE
from trauma_exp._methods.plugins.discovery import USER_FOLDER
from trauma_exp._methods.plugins.registry import Registry, built_in_registry
from trauma_exp._methods.results.saved import RESULT_FILE, SavedResult, read_result
from trauma_exp._methods.run import RunSettings
from trauma_exp._problem.case import Case, sized_to
from trauma_exp._problem.dispatch_rule import PAPER, DispatchRule
from trauma_exp._problem.instance import tables_of
from trauma_exp._reports.case_file import CASE_FILE, read_case
from trauma_exp._reports.explore.explorer import Explorer
from trauma_exp._reports.explore.server import LOOPBACK, server_of
from trauma_exp._support.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=path, help=f"of one run, with its {RESULT_FILE}")
    parser.add_argument("--port", type=int, default=0, help="default: any that is free")


def run(options: Namespace) -> None:
    with terminal.working("reading the run's input"):
        explorer = explorer_of(options.folder)
        server = server_of(explorer, options.port)
    for warning in explorer.warnings:
        terminal.warn(warning)
    terminal.say(f"Exploring {explorer.case.name}; Ctrl-C ends it. In your browser, open")
    terminal.say(f"http://{LOOPBACK}:{server.port}/")
    server.serve_forever()


def explorer_of(folder: Path) -> Explorer:
    """Open a run on the very calls, sites and dispatch rule that it had, or refuse it."""
    saved = read_result(folder)
    past = None if (saved.folder / CASE_FILE).is_file() else _past_run(saved.folder)
    changed = past.changed_inputs() if past else []
    case = _read_again(past, changed) if past else read_case(saved.folder / CASE_FILE)
    if not _has_same_data(case, saved):
        causes = " ".join(["The input is no longer what this run had.", *changed])
        raise InputError(f"{causes} {_advice(saved.folder)}")
    warnings = [
        f"{what} The calls' times and all positions are still the run's." for what in changed
    ]
    settings = _with_its_rule(saved, past, tables_of(case.instance).dispatch, warnings.append)
    explorer = Explorer(case, saved.plan, saved.folder.resolve(), warnings, settings)
    if (r := explorer.of_run.r) != saved.r:
        explorer.warnings.append(f"The run's plan had r = {saved.r:.4f}, and now has {r:.4f}.")
    return explorer


def _with_its_rule(
    saved: SavedResult, past: PastRun | None, kept: DispatchRule, warn: Callable[[str], None]
) -> RunSettings:
    """Find the run's dispatch plugin again. A function from Python leaves only its twin behind."""
    name, registry = saved.choices.get("dispatch", PAPER), built_in_registry()
    about = saved.plugins.get(f"dispatch/{name}", {})
    if not kept.is_built_in or name not in registry.plugins["dispatch"]:
        registry = Registry(past.plugin_folders if past else None)
    plugin, rule = (
        registry.plugins["dispatch"].get(name),
        {"name": name, **about.get("settings", {})},
    )
    if not kept.is_built_in and (plugin is None or plugin.origin.is_built_in):
        warn(
            f"The run's dispatch rule, {name}, is not in its folder, so these figures are under "
            f"its built-in twin, {kept.twin}. To explore under the rule itself, put it in "
            f"{USER_FOLDER}/dispatch/{name}.py where you start explore."
        )
        saving = {"min_saving_min": kept.min_saving_min} if kept.carries_the_late else {}
        rule = {"name": kept.twin, **saving}
    elif plugin is None:
        raise InputError(f"The run's dispatch rule, {name}, is gone; restore its plugin.")
    elif not plugin.origin.is_built_in and plugin.code_hash != about["code_hash"]:
        warn(f"The dispatch rule {name} has changed since the run.")
    return RunSettings.of("evaluate", registry=registry, dispatch=rule)


def _past_run(folder: Path) -> PastRun:
    if not (folder / RECORD_FILE).is_file():
        raise InputError(
            f"{folder} has neither {CASE_FILE} nor {RECORD_FILE}, so its input is unknown. "
            "Save the result again, or make the run from the command line."
        )
    return PastRun.read(folder)


def _read_again(past: PastRun, changed: list[str]) -> Case:
    try:
        return past.case()
    except InputError as error:
        causes = " ".join(changed or [str(error)])
        raise InputError(
            f"The run's input can no longer be read. {causes} {_advice(past.folder)}"
        ) from None


def _advice(folder: Path) -> str:
    return f"Restore the input, or make a new run: method=evaluate plan={folder / 'plan.json'}"


def _has_same_data(case: Case, saved: SavedResult) -> bool:
    cases = [case]
    with suppress(InputError):  # an evaluated plan was scored under site limits that it meets
        cases.append(sized_to(case, saved.plan))
    then = saved.fingerprint, saved.holdout and saved.holdout.fingerprint
    return any(then == _fingerprints(each) for each in cases)


def _fingerprints(case: Case) -> tuple[str, str | None]:
    held_out = tables_of(case.holdout).fingerprint if case.holdout else None
    return tables_of(case.instance).fingerprint, held_out
