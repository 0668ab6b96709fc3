"""Which method wins where, in words."""

from collections.abc import Sequence

from trauma_exp._reports.comparison.comparison import Comparison
from trauma_exp._reports.comparison.groups import Group, grouped, ranked
from trauma_exp._reports.comparison.methods import Contender
from trauma_exp._reports.comparison.runs import Sample
from trauma_exp._reports.comparison.statistics import Difference
from trauma_exp._reports.style.phrases import counted, listed, per_hundred, points

_MOST_SETTINGS_IN_WORDS = 4


def headline(comparison: Comparison) -> str:
    """By held-out calls, if methods met on any."""
    for sample in reversed(comparison.samples):
        if contests := _contests(comparison.cases, sample):
            winners, won = next(iter(_wins(contests, sample).items()))
            where = _share_of(won, contests, comparison)
            return f"{_have(winners)} the highest mean {sample.value} r on {where}"
    if len(comparison.methods) > 1:
        return "No two methods ran on the same case"
    return f"{_quoted(comparison.baseline)} on {counted(len(comparison.cases), _unit(comparison))}"


def answer(comparison: Comparison, sample: Sample) -> list[str]:
    cases = [case for case in comparison.cases if sample in case.samples]
    contests = _contests(cases, sample)
    if not contests:
        return [_extremes(cases, sample)]
    wins = [
        f"{_have(winners)} the highest mean r on {_places(won, contests, comparison)}."
        for winners, won in _wins(contests, sample).items()
    ]
    summaries = _contests(comparison.summaries, sample)
    if not 0 < len(summaries) <= _MOST_SETTINGS_IN_WORDS:
        return [*wins, _extremes(cases, sample)]
    return [*wins, *(_lead(group, comparison.baseline, sample) for group in summaries)]


def _contests(groups: Sequence[Group], sample: Sample) -> list[Group]:
    return [group for group in groups if len(group.rows) > 1 and sample in group.samples]


def _wins(contests: Sequence[Group], sample: Sample) -> dict[tuple[Contender, ...], list[Group]]:
    """The cases that each method, or each tie of methods, leads. The most come first."""
    wins = grouped(contests, lambda case: tuple(row.method for row in case.leaders(sample)))
    return dict(sorted(wins.items(), key=lambda item: -len(item[1])))


def _quoted(method: Contender) -> str:
    return f"“{method.label}”"


def _have(winners: Sequence[Contender]) -> str:
    return f"{listed(map(_quoted, winners))} {'tie for' if winners[1:] else 'has'}"


def _unit(comparison: Comparison) -> str:
    return "case" if comparison.cases[0].setting.varied else "instance"


def _share_of(won: Sequence[Group], contests: Sequence[Group], comparison: Comparison) -> str:
    if len(contests) == 1:
        return won[0].label
    unit = _unit(comparison)
    share = f"{len(won)} of {counted(len(contests), unit)}"
    if len(won) == len(contests):
        share = f"all {counted(len(won), unit)}" if len(won) > 2 else f"both {unit}s"
    return share if len(contests) == len(comparison.cases) else f"{share} compared"


def _places(won: Sequence[Group], contests: Sequence[Group], comparison: Comparison) -> str:
    if len(won) == len(contests):
        return _share_of(won, contests, comparison)
    return listed(case.label for case in won)


def _extremes(cases: Sequence[Group], sample: Sample) -> str:
    means = [
        (spread.mean, f"{per_hundred(spread.mean)}% ({_quoted(row.method)} on {case.label})")
        for case in cases
        for row in case.rows.values()
        if (spread := row.spread(sample))
    ]
    if len(means) == 1:
        return f"Mean r is {means[0][1]}."
    return f"Mean r ranges from {min(means)[1]} to {max(means)[1]}."


def _lead(group: Group, baseline: Contender, sample: Sample) -> str:
    """The leader against the baseline, or against the runner-up if the baseline leads or is out."""
    means = ranked(group.rows.values(), sample)
    leader, *others = means
    rival = next((row for row in others if row.method == baseline), others[0])
    lead = (
        f"{'On' if group.is_case else 'Over'} {group.label}, {_quoted(leader.method)} brings "
        f"{per_hundred(means[leader])}% of patients to a center in time"
    )
    difference = leader.difference(rival, sample)
    if difference is None:
        return f"{lead}; it has no seed in common with {_quoted(rival.method)}."
    margin = f"{points(difference.mean)} points against {_quoted(rival.method)}"
    return f"{lead}: {margin} ({_certainty(difference)})."


def _certainty(difference: Difference) -> str:
    if difference.interval is None:
        return "one seed, so no interval"
    low, high = map(points, difference.interval)
    interval = f"95% interval {low} to {high}, {difference.pairs} seeds"
    return interval if difference.is_clear else f"{interval}, so it may be chance"
