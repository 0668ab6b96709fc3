"""Does planning on drawn days help with a short log? `python -m experiments.short_logs`

Prints the held-out r of `search` under `demand=log` and `demand=smoothed`. With no arguments, the
logs are Korea's five single days. With `--calls`, a CSV file of one year with a column `time`, they
are six stretches of that year, each tested on the rest of it, with no limit on capacity.

The last two columns split what the plan made on the log loses. They are its in-sample r, and its
held-out r once each held-out day is thinned to the volume planned for.
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

import trauma_exp
from trauma_exp._inputs.scenarios import SCENARIOS


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    for table in "calls", "centers", "heliports":
        parser.add_argument(f"--{table}", metavar="FILE")
    parser.add_argument("--months", type=int, choices=(1, 2), default=1, help="of each stretch")
    parser.add_argument("--budgets", type=int, nargs=2, default=(10, 7), help="centers, fleet")
    parser.add_argument("--seeds", type=int, default=1)
    options = parser.parse_args()
    cases = _stretches(options) if options.calls else map(trauma_exp.load, SCENARIOS["korea"].days)
    print("| log | calls | `log` | `smoothed` | gain | in-sample | at like volume |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    rows = []
    for case in cases:
        rows.append(np.mean([_figures(case, seed) for seed in range(options.seeds)], axis=0))
        _print_row(f"{case.name} | {len(case.instance.calls):,}", rows[-1])
    _print_row("mean |", np.mean(rows, axis=0))


def _stretches(options: Namespace) -> Iterator[trauma_exp.Case]:
    calls = pd.read_csv(options.calls)
    month = pd.to_datetime(calls["time"]).dt.month
    centers, helicopters = options.budgets
    for first in range(1, 13, 2):
        is_planned = month.between(first, first + options.months - 1)
        yield trauma_exp.load(
            label=f"from month {first}",
            calls=calls[is_planned],
            holdout_calls=calls[~is_planned],
            centers=options.centers,
            heliports=options.heliports,
            problem={"centers": centers, "helicopters": helicopters, "capacity": "unlimited"},
        )


def _figures(case: trauma_exp.Case, seed: int) -> list[float]:
    log, smoothed = (
        trauma_exp.solve(case, "search", seed=seed, demand=demand, ceiling="reach")
        for demand in ("log", "smoothed")
    )
    held_out = log.quoted.r, smoothed.quoted.r
    return [*held_out, held_out[1] - held_out[0], log.r, _r_at_like_volume(case, log.plan)]


def _r_at_like_volume(case: trauma_exp.Case, plan: trauma_exp.Plan) -> float:
    """Score the plan on the held-out days, less a random part of those that are busier."""
    assert case.holdout
    calls, most = case.holdout.calls, len(case.instance.calls) / case.instance.days
    lots = pd.Series(np.random.default_rng(0).random(len(calls)))
    is_kept = (lots.groupby(calls.day).rank() <= most).to_numpy()
    thinned = replace(case.holdout, calls=calls[is_kept])
    return trauma_exp.evaluate(replace(case, holdout=thinned), plan).quoted.r


def _print_row(name: str, figures: np.ndarray) -> None:
    print(f"| {name} | {' | '.join(f'{100 * each:.1f}' for each in figures)} |", flush=True)


if __name__ == "__main__":
    main()
