"""Is the default search long enough? `python -m experiments.search_effort`

Prints, for each instance, the mean r of default searches beside that of one far longer. Where
that would take over `--seconds`, it is cut to fit, and the table says how much longer it was.
"""

from argparse import ArgumentParser
from statistics import mean

import trauma_exp
from trauma_exp._inputs.scenarios import BY_INSTANCE, RANDOM


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", default=[*BY_INSTANCE, RANDOM])
    parser.add_argument("--times", type=int, default=50, help="how much longer")
    parser.add_argument("--seconds", type=float, default=180, help="about the most for a long one")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    print("| instance | calls | default r | times as long | longer r | points behind |")
    print("|---|--:|--:|--:|--:|--:|")
    shortfalls = []
    for name in options.instances:
        case = trauma_exp.load(name)
        usual = [trauma_exp.solve(case, "search", seed=seed) for seed in range(options.seeds)]
        fitting = int(options.seconds / min(result.seconds for result in usual))
        times = max(1, min(options.times, fitting))
        steps = times * usual[0].plugins["solver/search"]["settings"]["steps"]
        longer = trauma_exp.solve(case, "search", seed=options.seeds, solver={"steps": steps})
        r = mean(result.r for result in usual)
        shortfalls.append(100 * (longer.r - r))
        figures = f"{r:.4f} | {times} | {longer.r:.4f} | {shortfalls[-1]:.2f}"
        print(f"| {name} | {len(case.instance.calls):,} | {figures} |", flush=True)
    print(f"\nOn average {mean(shortfalls):.2f} points behind.")


if __name__ == "__main__":
    main()
