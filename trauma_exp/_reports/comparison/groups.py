"""Methods side by side on one case, or on all the instances of one problem setting."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean
from typing import Any, TypeVar

from trauma_exp._methods.results.gain import Gain
from trauma_exp._reports.comparison.cases import ComparedInstance, ProblemSetting, as_typed
from trauma_exp._reports.comparison.measure import Measure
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
    def measure(self) -> Measure:
        return self.runs[0].setting.measure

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

    def spread(self, sample: Sample, figure: str | None = None) -> SeedSpread | None:
        """Sum up each seed's mean over the instances. The figure is the measure, by default."""
        means = self._each_seed(sample, figure or self.measure.key)
        return SeedSpread.of(means) if means else None

    def ceiling(self, sample: Sample) -> float | None:
        return min(self._each_seed(sample, "ceiling").values(), default=None)

    def differences(
        self, other: "MethodRuns | None", sample: Sample, figure: str | None = None
    ) -> list[float]:
        """Return the sample of this method's figure less the other's.

        On one instance it has a member for each seed that both have. On several it has one for each
        instance: the mean over those seeds, or over each method's own if they share none.
        """
        figure = figure or self.measure.key
        if other is None or other is self:
            return []
        ours, theirs = self._by_instance(sample, figure), other._by_instance(sample, figure)
        found: list[float] = []
        for instance in (instance for instance in ours if instance in theirs):
            a, b = ours[instance], theirs[instance]
            paired = [a[seed] - b[seed] for seed in a if seed in b]
            over_seeds = fmean(paired) if paired else fmean(a.values()) - fmean(b.values())
            found += paired if len(ours) == 1 else [over_seeds]
        # Rounded, or means of equal patients in another order would differ clearly, by 1e-16.
        return [round(difference, 12) for difference in found]

    def gain(self, other: "MethodRuns | None", sample: Sample) -> Gain | None:
        gain = mean_gain(self.differences(other, sample))
        return gain and replace(gain, goal=self.measure.goal)

    def record(self, other: "MethodRuns | None", sample: Sample) -> tuple[int, int, int]:
        """Count the members of that sample on which this method wins, ties and loses."""
        differences = self.differences(other, sample)
        return (
            sum(d > 0 for d in differences),
            differences.count(0),
            sum(d < 0 for d in differences),
        )

    def paired_seeds(self, other: "MethodRuns | None") -> int:
        """Count the seeds that both methods have, on the instance that has the fewest."""
        if other is None or other is self:
            return 0
        ours, theirs = (row._by_instance(Sample.IN_SAMPLE, "r") for row in (self, other))
        return min(len(ours[instance].keys() & theirs[instance]) for instance in ours)

    def _by_instance(self, sample: Sample, figure: str) -> dict[ComparedInstance, BySeed]:
        if not self._has(sample, figure):
            return {}
        by_instance = grouped(self.runs, lambda run: run.instance).items()
        return {
            at: {run.seed: run.score(sample)[figure] for run in runs} for at, runs in by_instance
        }

    def _has(self, sample: Sample, figure: str) -> bool:
        return all(run.score(sample).get(figure) is not None for run in self.runs)

    def _each_seed(self, sample: Sample, figure: str) -> BySeed:
        if not self._has(sample, figure):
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
        """Group runs of one setting. A method counts only if it ran on every instance."""
        instances = tuple(dict.fromkeys(run.instance for run in runs))
        by_method, rows = grouped(runs, lambda run: run.method), {}
        for method in methods:
            if whole := _rounds(by_method.get(method, []), len(instances)):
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
        return f"{self.name}, {self.differing}" if self.differing else self.name

    @property
    def problem(self) -> Mapping[str, Any]:
        """The problem settings that all its runs have."""
        own = self.runs[0].content["problem"] if self.is_case else {}
        return {**own, **self.setting.problem}

    @property
    def differing(self) -> str:
        """Those of them that some other group lacks, as they are typed."""
        return as_typed(self.problem, self.setting.varied + self.setting.own * self.is_case)

    @property
    def where(self) -> str:
        return f"on {self.name}" if self.is_case else f"over {len(self.instances)} instances"

    @property
    def sampled(self) -> str:
        """What its intervals take as the sample."""
        return "seed" if self.is_case else "instance"

    @property
    def measure(self) -> Measure:
        return self.setting.measure

    @property
    def runs(self) -> list[Run]:
        return [run for row in self.rows.values() for run in row.runs]

    @property
    def samples(self) -> list[Sample]:
        held_out = all(instance.holdout_fingerprint for instance in self.instances)
        return list(Sample) if held_out else [Sample.IN_SAMPLE]

    def ceiling(self, sample: Sample) -> float | None:
        """Return the lowest ceiling on r that was proved, under the kindest dispatch rule."""
        lowest: dict[str | None, float] = {}
        for row in self.rows.values():
            if (ceiling := row.ceiling(sample)) is not None:
                rule = row.method.choices.get("dispatch")
                lowest[rule] = min(ceiling, lowest.get(rule, ceiling))
        return max(lowest.values(), default=None)

    def winner(self, sample: Sample) -> MethodRuns | None:
        return winner(self.rows.values(), sample)


def _rounds(runs: Sequence[Run], instances: int) -> dict[int, Sequence[Run]]:
    """Keep the seeds that ran on every instance. If none did, take each instance's in turn."""
    by_seed = grouped(runs, lambda run: run.seed)
    by_instance = grouped(runs, lambda run: run.instance).values()
    whole: dict[int, Sequence[Run]] = {s: rs for s, rs in by_seed.items() if len(rs) == instances}
    if whole or len(by_instance) < instances:
        return whole
    return dict(enumerate(zip(*by_instance, strict=False)))


def ranked(rows: Iterable[MethodRuns], sample: Sample) -> dict[MethodRuns, float]:
    """Return each row's mean of the measure, the best first."""
    means = {row: spread.mean for row in rows if (spread := row.spread(sample))}
    return dict(sorted(means.items(), key=lambda item: -item[1]))


def winner(rows: Iterable[MethodRuns], sample: Sample) -> MethodRuns | None:
    """Return the row with the best mean, if its lead over every other is clear."""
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
