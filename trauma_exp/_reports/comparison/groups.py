"""Methods side by side on one case, or on all the instances of one problem setting."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import TypeVar

from trauma_exp._methods.results.gain import Gain
from trauma_exp._reports.comparison.cases import ComparedInstance, ProblemSetting
from trauma_exp._reports.comparison.methods import ComparedMethod
from trauma_exp._reports.comparison.runs import Run, Sample
from trauma_exp._reports.comparison.statistics import BySeed, SeedSpread, mean_gain

ALL_INSTANCES = "all instances"
_Item = TypeVar("_Item")
_Key = TypeVar("_Key")


@dataclass(frozen=True, eq=False)
class MethodRuns:
    """One method's runs in a group. Each seed has one run on each of the group's instances."""

    method: ComparedMethod
    by_seed: Mapping[int, Sequence[Run]]

    @cached_property
    def runs(self) -> list[Run]:
        return [run for runs in self.by_seed.values() for run in runs]

    @property
    def iterations(self) -> float:
        return fmean(len(run.iterations) for run in self.runs)

    @property
    def seconds(self) -> float:
        return fmean(run.content["seconds"] for run in self.runs)

    def metric(self, name: str) -> SeedSpread | None:
        """Sum up a plugin's own figure, over the seeds that logged it on every instance."""
        means = {
            seed: fmean(run.metrics[name] for run in runs)
            for seed, runs in self.by_seed.items()
            if all(name in run.metrics for run in runs)
        }
        return SeedSpread.of(means) if means else None

    def r(self, sample: Sample) -> BySeed:
        """Return each seed's mean r over the instances, or nothing if one lacks such calls."""
        return self._each_seed(sample, "r")

    def spread(self, sample: Sample) -> SeedSpread | None:
        r = self.r(sample)
        return SeedSpread.of(r) if r else None

    def ceiling(self, sample: Sample) -> float | None:
        return min(self._each_seed(sample, "ceiling").values(), default=None)

    def differences(self, other: "MethodRuns | None", sample: Sample) -> list[float]:
        """Return this method's r less the other's, for each seed that both have."""
        if other is None or other is self:
            return []
        ours, theirs = self.r(sample), other.r(sample)
        # Rounded, or means of equal patients in another order would differ clearly, by 1e-16.
        return [round(ours[seed] - theirs[seed], 12) for seed in ours if seed in theirs]

    def gain(self, other: "MethodRuns | None", sample: Sample) -> Gain | None:
        return mean_gain(self.differences(other, sample))

    def _each_seed(self, sample: Sample, figure: str) -> BySeed:
        if not all(run.score(sample) for run in self.runs):
            return {}
        return {
            seed: fmean(run.score(sample)[figure] for run in runs)
            for seed, runs in self.by_seed.items()
        }


@dataclass(frozen=True, eq=False)
class Group:
    """The methods that met on these instances, under one setting."""

    instances: tuple[ComparedInstance, ...]
    setting: ProblemSetting
    rows: Mapping[ComparedMethod, MethodRuns]

    @classmethod
    def of(cls, runs: Sequence[Run], methods: Sequence[ComparedMethod]) -> "Group":
        """Group runs of one setting. A method's seed counts only if it ran on every instance."""
        instances = tuple(dict.fromkeys(run.instance for run in runs))
        by_method, rows = grouped(runs, lambda run: run.method), {}
        for method in methods:
            by_seed = grouped(by_method.get(method, []), lambda run: run.seed)
            whole = {seed: some for seed, some in by_seed.items() if len(some) == len(instances)}
            if whole:
                rows[method] = MethodRuns(method, whole)
        return cls(instances, runs[0].setting, rows)

    @property
    def is_case(self) -> bool:
        return len(self.instances) == 1

    @property
    def name(self) -> str:
        return self.instances[0].label if self.is_case else ALL_INSTANCES

    @property
    def label(self) -> str:
        return f"{self.name}, {self.setting.label}" if self.setting.label else self.name

    @property
    def runs(self) -> list[Run]:
        return [run for row in self.rows.values() for run in row.runs]

    @property
    def samples(self) -> list[Sample]:
        held_out = all(instance.holdout_fingerprint for instance in self.instances)
        return list(Sample) if held_out else [Sample.IN_SAMPLE]

    def ceiling(self, sample: Sample) -> float | None:
        """Return the lowest ceiling on r that any method's runs proved."""
        ceilings = [row.ceiling(sample) for row in self.rows.values()]
        return min((ceiling for ceiling in ceilings if ceiling is not None), default=None)

    def winner(self, sample: Sample) -> MethodRuns | None:
        return winner(self.rows.values(), sample)


def ranked(rows: Iterable[MethodRuns], sample: Sample) -> dict[MethodRuns, float]:
    """Return each row's mean r, the highest first."""
    means = {row: spread.mean for row in rows if (spread := row.spread(sample))}
    return dict(sorted(means.items(), key=lambda item: -item[1]))


def winner(rows: Iterable[MethodRuns], sample: Sample) -> MethodRuns | None:
    """Return the row with the highest mean r, if its lead over every other is clear."""
    leader, *others = ranked(rows, sample)
    leads = [leader.gain(other, sample) for other in others]
    is_clear = all(lead and lead.is_clear and lead.mean > 0 for lead in leads)
    return leader if leads and is_clear else None


def grouped(items: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    """Sort the items into lists by their key, in the order in which the keys first occur."""
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)
