"""Try changes to a run's plan on a map, in the browser. The page is served on loopback only."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from trauma_exp._cli import terminal
from trauma_exp._cli.commands.options import path
from trauma_exp._cli.past import PastRun
from trauma_exp._cli.tracking.record import RECORD_FILE
from trauma_exp._methods.results.saved import RESULT_FILE, SavedResult, read_result
from trauma_exp._problem.case import Case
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
    """Open a run on the very calls and sites that it had, or refuse it."""
    saved = read_result(folder)
    case_file = saved.folder / CASE_FILE
    is_kept = case_file.is_file()
    case, changed = (read_case(case_file), []) if is_kept else _read_input_again(saved.folder)
    if not _has_same_data(case, saved):
        causes = " ".join(["The input is no longer what this run had.", *changed])
        raise InputError(f"{causes} {_advice(saved.folder)}")
    warnings = [
        f"{what} The calls' times and all positions are still the run's." for what in changed
    ]
    explorer = Explorer(case, saved.plan, saved.folder.resolve(), warnings)
    if (r := explorer.of_run.r) != saved.r:
        explorer.warnings.append(f"The run's plan had r = {saved.r:.4f}, and now has {r:.4f}.")
    return explorer


def _read_input_again(folder: Path) -> tuple[Case, list[str]]:
    """Return the case of a command-line run, and a sentence for each file that has changed."""
    if not (folder / RECORD_FILE).is_file():
        raise InputError(
            f"{folder} has neither {CASE_FILE} nor {RECORD_FILE}, so its input is unknown. "
            "Save the result again, or make the run from the command line."
        )
    past = PastRun.read(folder)
    changed = past.changed_inputs()
    try:
        return past.case(), changed
    except InputError as error:
        causes = " ".join(changed or [str(error)])
        raise InputError(
            f"The run's input can no longer be read. {causes} {_advice(folder)}"
        ) from None


def _advice(folder: Path) -> str:
    return f"Restore the input, or make a new run: method=evaluate plan={folder / 'plan.json'}"


def _has_same_data(case: Case, saved: SavedResult) -> bool:
    then = saved.fingerprint, saved.holdout and saved.holdout.fingerprint
    return then == (
        tables_of(case.instance).fingerprint,
        case.holdout and tables_of(case.holdout).fingerprint,
    )
