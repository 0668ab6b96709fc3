"""The content of `comparison.csv`. Its columns are a promise: add to them, and rename none."""

from typing import Any

import pandas as pd

from trauma_exp._methods.plugins.plugin import ROLES
from trauma_exp._reports.comparison.groups import Group, MethodRuns
from trauma_exp._reports.comparison.pooled import PooledRuns
from trauma_exp._reports.comparison.runs import Sample

_PREFIXES = {Sample.IN_SAMPLE: "", Sample.HELD_OUT: "holdout_"}


def comparison_table(pooled: PooledRuns) -> pd.DataFrame:
    """Make a row for each case and method, then one for each method over all instances."""
    return pd.DataFrame(
        _record(pooled, group, row) for group in pooled.groups for row in group.rows.values()
    )


def _record(pooled: PooledRuns, group: Group, row: MethodRuns) -> dict[str, Any]:
    baseline, instance = group.rows.get(pooled.baseline), group.instances[0]
    scores = {
        prefix + name: value
        for sample, prefix in _PREFIXES.items()
        for name, value in _scores(group, row, baseline, sample).items()
    }
    metrics = {name: row.metric(name) for name in pooled.metrics}
    return {
        "instance": group.name,
        "setting": group.setting.label or None,
        "method": row.method.label,
        "synthetic": any(run.content["synthetic"] for run in row.runs),
        "instances": len(group.instances),
        "seeds": len(row.by_seed),
        "baseline": pooled.baseline.label,
        "paired_seeds": len(row.differences(baseline, Sample.IN_SAMPLE)),
        **scores,
        "iterations_mean": row.iterations,
        "seconds_mean": row.seconds,
        **{role: row.method.choices.get(role) for role in ROLES},
        "shared_departures": " ".join(pooled.shared) or None,
        # As text, since a capacity may be "unlimited".
        **{
            f"problem_{key}": None if value is None else str(value)
            for key, value in group.setting.problem.items()
        },
        "fingerprint": instance.fingerprint if group.is_case else None,
        "holdout_fingerprint": instance.holdout_fingerprint if group.is_case else None,
        **{f"metric_{name}": own and own.mean for name, own in metrics.items()},
    }


def _scores(
    group: Group, row: MethodRuns, baseline: MethodRuns | None, sample: Sample
) -> dict[str, Any]:
    spread, difference = row.spread(sample), row.gain(baseline, sample)
    low, high = difference.interval if difference and difference.interval else (None, None)
    return {
        **{f"r_{name}": spread and getattr(spread, name) for name in ("mean", "sd", "min", "max")},
        "ceiling": group.ceiling(sample),
        "difference": difference and difference.mean,
        "difference_low": low,
        "difference_high": high,
    }
