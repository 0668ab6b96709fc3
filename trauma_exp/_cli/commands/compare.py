"""Write a page and a CSV that compare finished runs."""

import time
from argparse import ArgumentParser, Namespace
from pathlib import Path

from trauma_exp._cli import terminal
from trauma_exp._cli.commands.options import add_store, existing_store, path
from trauma_exp._cli.tracking.queries import finished_results
from trauma_exp._reports.comparison.comparison import (
    PAGE_FILE,
    TABLE_FILE,
    comparison_of,
    results_in,
    write_comparison,
)
from trauma_exp._support.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folders", nargs="*", type=path, help="read these instead of MLflow")
    add_store(parser)
    parser.add_argument("--filter", default="", help="as in MLflow: \"params.instance = 'jan1'\"")
    parser.add_argument("--baseline", help="the method or label that gains are measured from")
    parser.add_argument("--out", type=path, help="default: a new folder in ./comparisons")


def run(options: Namespace) -> None:
    out = options.out or Path("comparisons", time.strftime("%Y-%m-%d/%H-%M-%S"))
    if (out / TABLE_FILE).exists():
        raise InputError(f"{out} holds a comparison already; choose another folder with --out.")
    if options.folders:
        results = results_in(options.folders)
    elif not (results := finished_results(store := existing_store(options), options.filter)):
        raise InputError(
            f"{store.shown} has no such finished run; check --experiment and --filter."
        )
    comparison = comparison_of(results, baseline=options.baseline)
    for warning in comparison.warnings:
        terminal.warn(warning)
    write_comparison(comparison, out, terminal.warn)
    terminal.say(f"Compared {len(results)} runs: {out / PAGE_FILE}")
