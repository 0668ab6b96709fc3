"""The content of `comparison.csv`. Its columns are a promise: add to them, and rename none."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from trauma_exp._methods.plugins.plugin import ROLES
from trauma_exp._methods.results.gain import Gain
from trauma_exp._reports.comparison.groups import Group, MethodRuns
from trauma_exp._reports.comparison.pooled import PooledRuns
from trauma_exp._reports.comparison.runs import Sample
from trauma_exp._reports.comparison.statistics import mean_gain

_Columns = dict[str, Any]
_PREFIXES = {Sample.IN_SAMPLE: "", Sample.HELD_OUT: "holdout_"}


def comparison_table(pooled: PooledRuns) -> pd.DataFrame:
    """Make a row for each case and method, then one for each method over all instances."""
    return pd.DataFrame(
        _record(pooled, group, row) for group in pooled.groups for row in group.rows.values()
    )


def _record(pooled: PooledRuns, group: Group, row: MethodRuns) -> _Columns:
    baseline, instance = group.rows.get(pooled.baseline), group.instances[0]
    plan_files = (run.content.get("plan_file") for run in row.runs)
    metrics = {name: row.metric(name) for name in pooled.metrics}
    return {
        "instance": group.name,
        "setting": group.differing or None,
        "method": row.method.label,
        "synthetic": any(run.content["synthetic"] for run in row.runs),
        "instances": len(group.instances),
        "seeds": len(row.by_seed),
        "baseline": pooled.baseline.label,
        "paired_seeds": row.paired_seeds(baseline),
        **_on_both_days(_of_r, group, row, baseline),
        "iterations_mean": row.iterations,
        "seconds_mean": row.seconds,
        **{role: row.runs[0].content["choices"].get(role) for role in ROLES},
        "shared_departures": " ".join(pooled.shared) or None,
        # As text, since a capacity may be "unlimited".
        **{
            f"problem_{key}": None if value is None else str(value)
            for key, value in group.problem.items()
        },
        "fingerprint": instance.fingerprint if group.is_case else None,
        "holdout_fingerprint": instance.holdout_fingerprint if group.is_case else None,
        "variant": row.method.variant,
        "plan_file": " ".join(dict.fromkeys(filter(None, plan_files))) or None,
        "interval_over": f"{group.sampled}s",
        "measure": group.measure.key,
        **_on_both_days(_by_the_goal, group, row, baseline),
        **{f"metric_{name}": own and own.mean for name, own in metrics.items()},
    }


def _on_both_days(columns: Callable[..., _Columns], *about: Any) -> _Columns:
    return {
        prefix + name: value
        for sample, prefix in _PREFIXES.items()
        for name, value in columns(sample, *about).items()
    }


def _of_r(sample: Sample, group: Group, row: MethodRuns, baseline: MethodRuns | None) -> _Columns:
    spread = row.spread(sample, "r")
    return {
        **{f"r_{name}": spread and getattr(spread, name) for name in ("mean", "sd", "min", "max")},
        "ceiling": group.ceiling(sample),
        **_with_ends("difference", mean_gain(row.differences(baseline, sample, "r"))),
    }


def _by_the_goal(
    sample: Sample, _: Group, row: MethodRuns, baseline: MethodRuns | None
) -> _Columns:
    spreads = {name: row.spread(sample, name) for name in ("expected_r", "mean_minutes", "value")}
    gain = row.gain(baseline, sample)
    record = row.record(baseline, sample) if gain else (None, None, None)
    return {
        **{f"{name}_mean": spread and spread.mean for name, spread in spreads.items()},
        **_with_ends("gain", gain),
        **dict(zip(("wins", "ties", "losses"), record, strict=True)),
    }


def _with_ends(name: str, gain: Gain | None) -> _Columns:
    low, high = gain.interval if gain and gain.interval else (None, None)
    return {name: gain and gain.mean, f"{name}_low": low, f"{name}_high": high}
