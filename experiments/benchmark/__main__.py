"""Measure the parts named, or all, and print each as a Markdown table with its targets."""

import os
import platform
import time
from argparse import ArgumentParser
from collections.abc import Callable
from functools import partial

import psutil

from experiments.benchmark import commands, country, kernels, published, roads, targets, waiting
from experiments.benchmark.kernels import Table


def parts(full: bool) -> dict[str, Callable[[], Table]]:
    """Name the parts that run by default. With `full`, some of them measure more cases."""
    return {
        "country": partial(country.united_states, full),
        "small_logs": country.small_logs,
        "waiting": partial(waiting.waiting, full),
        "goals": targets.goals,
        "solve": partial(kernels.solve, full),
        "replay": kernels.replay,
        "covering": partial(kernels.covering, full),
        "published": partial(published.published, full),
        "ceiling": partial(targets.ceilings, full),
        "operations": targets.operations,
        "calls": partial(commands.more_calls, full),
        "sites": partial(commands.more_sites, full),
    }


LONG_PARTS: dict[str, Callable[[], Table]] = {
    "sweep": commands.sweep,
    "hardest": targets.hardest,
    "candidates": published.many_candidates,
    "roads": roads.roads,
}


def main() -> None:
    parser = ArgumentParser("python -m experiments.benchmark", description=__doc__)
    long_names = ", ".join(LONG_PARTS)
    parser.add_argument("parts", nargs="*", help=f"{', '.join(parts(False))}; long: {long_names}")
    parser.add_argument("--full", action="store_true", help="every case, and the long parts too")
    arguments = parser.parse_args()
    known = parts(arguments.full) | LONG_PARTS
    names = arguments.parts or list(known if arguments.full else parts(False))
    for name in set(names) - known.keys():
        parser.error(f"there is no part {name!r}; choose from {', '.join(known)}")
    memory_gb = psutil.virtual_memory().total / 2**30
    print(f"{platform.machine()}, {os.cpu_count()} cores, {memory_gb:.0f} GB", end=", ")
    print(f"Python {platform.python_version()}")
    for name in names:
        print(f"\n{name}\n")
        started = time.perf_counter()
        for number, row in enumerate(known[name]()):
            print(f"| {' | '.join(row)} |", flush=True)
            if number == 0:
                print("|---" * len(row) + "|")
        print(f"\nThis part took {time.perf_counter() - started:.0f} s.")


if __name__ == "__main__":
    main()
