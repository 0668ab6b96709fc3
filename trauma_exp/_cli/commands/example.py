"""Write a case file, with a built-in region's real sites and two months of synthetic calls."""

from argparse import ArgumentParser, Namespace

from trauma_exp._cli import PROGRAM, terminal
from trauma_exp._cli.case_file import CASE_FILE
from trauma_exp._cli.commands.options import path
from trauma_exp._inputs.scenarios import OF_THE_PAPER, SCENARIOS
from trauma_exp._inputs.scenarios.example import write_example
from trauma_exp._support.shell import quote


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=path)
    usual = OF_THE_PAPER.folder.name
    parser.add_argument("--region", choices=SCENARIOS, default=usual, help=f"by default, {usual}")


def run(options: Namespace) -> None:
    scenario = SCENARIOS[options.region]
    names = write_example(scenario, options.folder / CASE_FILE)
    terminal.say(f"Wrote {', '.join(names)} to {options.folder}. {scenario.notice}")
    terminal.say(f"To plan for it: {PROGRAM} {quote(f'case={options.folder}')}")
