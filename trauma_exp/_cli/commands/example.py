"""Write Korea's sites, its network of 2019 and two months of synthetic calls, as files."""

from argparse import ArgumentParser, Namespace

from trauma_exp._cli import terminal
from trauma_exp._cli.commands.options import path
from trauma_exp._inputs.korea.example import write_example


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=path)


def run(options: Namespace) -> None:
    names = write_example(options.folder)
    terminal.say(f"Wrote {', '.join(names)} to {options.folder}. The calls are synthetic.")
