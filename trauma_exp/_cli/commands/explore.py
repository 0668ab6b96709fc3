"""Try changes to a run's plan on a map, in the browser. The page is served on loopback only."""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from trauma_exp._cli import terminal
from trauma_exp._cli.commands.options import path
from trauma_exp._cli.past import PastRun
from trauma_exp._methods.results.stored import read_result
from trauma_exp._problem.case import Case
from trauma_exp._problem.instance import tables_of
from trauma_exp._problem.plan import Plan
from trauma_exp._reports.explore.explorer import Explorer
from trauma_exp._reports.explore.server import LOOPBACK, server_of
from trauma_exp._support.errors import InputError

_RESULT = "result.json"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=path, help=f"of one run: the one that holds its {_RESULT}")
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
    """Open a run on the very calls and sites that it had, or refuse it."""
    stored, past = _stored_result(folder), PastRun.read(folder)
    changed = past.changed_inputs()
    advice = f"Restore the input, or make a new run: method=evaluate plan={folder / 'plan.json'}"
    try:
        case = past.case()
    except InputError as error:
        causes = " ".join(changed or [str(error)])
        raise InputError(f"The run's input can no longer be read. {causes} {advice}") from None
    if not _has_same_data(case, stored):
        causes = " ".join(["The input is no longer what this run had.", *changed])
        raise InputError(f"{causes} {advice}")
    warnings = [
        f"{what} The calls' times and all positions are still the run's." for what in changed
    ]
    explorer = Explorer(case, Plan(**stored["plan"]), folder.resolve(), warnings)
    if (r := explorer.of_run.r) != stored["r"]:
        explorer.warnings.append(f"The run's plan had r = {stored['r']:.4f}, and now has {r:.4f}.")
    return explorer


def _stored_result(folder: Path) -> dict[str, Any]:
    if (folder / _RESULT).is_file():
        if not (folder / "run.json").is_file():
            raise InputError(
                f"{folder} was saved from Python, so it does not say what its input was. "
                "Make the run from the command line."
            )
        return read_result(folder / _RESULT)
    inside = next(iter(sorted(folder.glob(f"*/{_RESULT}"))), None)
    example = f", such as {inside.parent}" if inside else ""
    raise InputError(f"There is no {_RESULT} in {folder}; name one finished run's folder{example}.")


def _has_same_data(case: Case, stored: Mapping[str, Any]) -> bool:
    then = stored["fingerprint"], stored["holdout"] and stored["holdout"]["fingerprint"]
    return then == (
        tables_of(case.instance).fingerprint,
        case.holdout and tables_of(case.holdout).fingerprint,
    )
