"""Measure the parts named, or all, and print each as a Markdown table."""

import os
import platform
from argparse import ArgumentParser

import psutil

from experiments.benchmark import commands, kernels, published, roads, targets, waiting

PARTS = {
    "solve": kernels.solve,
    "covering": kernels.covering,
    "published": published.published,
    "candidates": published.many_candidates,
    "replay": kernels.replay,
    "waiting": waiting.waiting,
    "sweep": commands.sweep,
    "hardest": targets.hardest,
    "ceiling": targets.ceilings,
    "operations": targets.operations,
    "roads": roads.roads,
    "calls": commands.more_calls,
    "sites": commands.more_sites,
}


def main() -> None:
    parser = ArgumentParser("python -m experiments.benchmark", description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    names = parser.parse_args().parts or list(PARTS)
    for name in set(names) - PARTS.keys():
        parser.error(f"there is no part {name!r}; choose from {', '.join(PARTS)}")
    memory_gb = psutil.virtual_memory().total / 2**30
    print(f"{platform.machine()}, {os.cpu_count()} cores, {memory_gb:.0f} GB", end=", ")
    print(f"Python {platform.python_version()}")
    for name in names:
        print(f"\n{name}\n")
        for number, row in enumerate(PARTS[name]()):
            print(f"| {' | '.join(row)} |", flush=True)
            if number == 0:
                print("|---" * len(row) + "|")


if __name__ == "__main__":
    main()
