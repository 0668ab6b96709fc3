"""Sorting results into groups of methods that may be compared."""

from collections.abc import Sequence
from dataclasses import dataclass

from trauma_exp._methods.results.stored import migrated
from trauma_exp._reports.comparison.cases import (
    ComparedInstance,
    ResultDict,
    identify_instances,
    identify_settings,
)
from trauma_exp._reports.comparison.groups import Group, grouped
from trauma_exp._reports.comparison.measure import Measure, R
from trauma_exp._reports.comparison.methods import (
    ComparedMethod,
    choose_baseline,
    identify_methods,
)
from trauma_exp._reports.comparison.runs import Run, Sample, without_repeats


@dataclass(frozen=True)
class PooledRuns:
    """The runs of a comparison, grouped by case and by problem setting."""

    runs: Sequence[Run]
    instances: Sequence[ComparedInstance]
    methods: Sequence[ComparedMethod]  # the baseline first
    shared: Sequence[str]  # the departures that every method has
    cases: Sequence[Group]
    summaries: Sequence[Group]  # one a setting: over all its instances, or its only case
    warnings: Sequence[str]

    @property
    def baseline(self) -> ComparedMethod:
        return self.methods[0]

    @property
    def measure(self) -> Measure:
        """The one figure that all cases can share an axis in: their own if they agree, else r."""
        measures = {case.measure for case in self.cases}
        return measures.pop() if len(measures) == 1 else R

    @property
    def groups(self) -> list[Group]:
        return [*self.cases, *(group for group in self.summaries if not group.is_case)]

    @property
    def metrics(self) -> list[str]:
        """The names of the figures that plugins logged, in alphabetical order."""
        return sorted({name for run in self.runs for name in run.metrics})

    @property
    def samples(self) -> list[Sample]:
        return [sample for sample in Sample if any(sample in case.samples for case in self.cases)]

    def sums_up(self, group: Group) -> bool:
        """Say whether the group holds every instance of its setting, so that it names a winner."""
        return not group.is_case or sum(case.setting is group.setting for case in self.cases) == 1


def pool(results: Sequence[ResultDict], baseline: str | None = None) -> PooledRuns:
    """Group the contents of `result.json` files, which are given oldest first."""
    results = [migrated(dict(result)) for result in results]  # so that old runs pool with new
    each_instance, of_data = identify_instances(results)
    each_method, shared, of_methods = identify_methods(results)
    runs, of_repeats = without_repeats(
        list(
            map(Run, each_instance, identify_settings(results, each_instance), each_method, results)
        )
    )
    instances = list(dict.fromkeys(each_instance))
    methods = list(dict.fromkeys([choose_baseline(each_method, results, baseline), *each_method]))
    runs.sort(key=lambda run: (run.setting.order, instances.index(run.instance), run.seed))
    by_case = grouped(runs, lambda run: (run.setting, run.instance))
    by_setting = grouped(runs, lambda run: run.setting)
    summaries = [Group.of(some, methods) for some in by_setting.values()]
    return PooledRuns(
        runs=runs,
        instances=instances,
        methods=methods,
        shared=shared,
        cases=[Group.of(some, methods) for some in by_case.values()],
        summaries=[group for group in summaries if group.rows],
        warnings=[*of_data, *of_methods, *of_repeats],
    )
