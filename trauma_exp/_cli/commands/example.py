"""Write a built-in scenario's sites, its real network and two months of synthetic calls."""

from argparse import ArgumentParser, Namespace

from trauma_exp._cli import terminal
from trauma_exp._cli.commands.options import path
from trauma_exp._inputs.scenarios import OF_THE_PAPER
from trauma_exp._inputs.scenarios.example import write_example


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=path)


def run(options: Namespace) -> None:
    names = write_example(OF_THE_PAPER, options.folder)
    terminal.say(f"Wrote {', '.join(names)} to {options.folder}. The calls are synthetic.")
