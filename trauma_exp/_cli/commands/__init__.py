"""The commands other than a run or a sweep.

Each is a row of `COMMANDS`, and a module of that name here with `add_arguments(parser)` and
`run(options)`. Only the chosen one is imported.
"""

from argparse import ArgumentParser
from importlib import import_module

from trauma_exp._cli import PROGRAM

# What `--help` shows of each: its arguments, and what it does.
COMMANDS = {
    "ui": ("", "open the MLflow UI on this folder's runs"),
    "compare": ("", "compare runs that are in MLflow, or in folders"),
    "repeat": ("RUN_FOLDER", "do a past run again, with the settings in its folder"),
    "log": ("FOLDER", "send MLflow the runs that it missed"),
    "example": ("FOLDER", "write a case file and its tables, to try case=FOLDER"),
    "explore": ("RUN_FOLDER", "try your own changes to a run's plan, in the browser"),
    "roads": ("MAP", "write the minutes by car from places to centers"),
}


def run_command(arguments: list[str]) -> None:
    """The first argument names the command."""
    command = import_module(f"{__name__}.{arguments[0]}")
    parser = ArgumentParser(f"{PROGRAM} {arguments[0]}", description=command.__doc__)
    command.add_arguments(parser)
    command.run(parser.parse_args(arguments[1:]))
