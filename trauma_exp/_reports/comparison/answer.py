"""Which method wins where, in words. A lead that may be chance is never called a win."""

from collections.abc import Sequence

from trauma_exp._reports.comparison.comparison import Comparison
from trauma_exp._reports.comparison.groups import Group, Row, grouped, ranked
from trauma_exp._reports.comparison.methods import Contender
from trauma_exp._reports.comparison.runs import Sample
from trauma_exp._reports.comparison.statistics import MOST_SEEDS, Difference
from trauma_exp._reports.wording.phrases import counted, listed, per_hundred, points

_MOST_SETTINGS_IN_WORDS = 4


def headline(comparison: Comparison) -> str:
    """By held-out calls, if methods met on any."""
    for sample in reversed(comparison.samples):
        if contests := _contests(comparison.cases, sample):
            return _verdict(comparison, contests, sample)
    if len(comparison.methods) > 1:
        return "No two methods ran on the same case"
    return f"{_quoted(comparison.baseline)} on {counted(len(comparison.cases), _unit(comparison))}"


def answer(comparison: Comparison, sample: Sample) -> list[str]:
    """The paragraphs under the headline."""
    cases = [case for case in comparison.cases if sample in case.samples]
    contests = _contests(cases, sample)
    if not contests:
        return [_extremes(cases, sample)]
    wins = [
        f"{f'{_quoted(winner)} is' if winner else 'No method is'} clearly ahead on "
        f"{_places(won, contests, comparison) if winner else _any_of(won, contests, comparison)}."
        for winner, won in _wins(contests, sample).items()
    ]
    summaries = _contests(comparison.summaries, sample)
    if not 0 < len(summaries) <= _MOST_SETTINGS_IN_WORDS:
        return [*wins, _extremes(cases, sample)]
    return [*wins, *(_lead(group, comparison.baseline, sample) for group in summaries)]


def _verdict(comparison: Comparison, contests: Sequence[Group], sample: Sample) -> str:
    """Of one setting, the verdict over all its instances counts; of several, that of each case."""
    overall = _contests(comparison.summaries, sample)
    winner, won = next(iter(_wins(contests, sample).items()))
    if len(overall) == 1 and (best := overall[0].winner(sample)):
        won = _wins(contests, sample).get(best.method, [])
        is_most = 2 * len(won) > len(contests)
        where = f"on {_share_of(won, contests, comparison)}" if is_most else _where(overall[0])
        return f"{_quoted(best.method)} has the highest mean {sample.value} r {where}"
    if len(overall) != 1 and winner:
        where = _share_of(won, contests, comparison)
        return f"{_quoted(winner)} has the highest mean {sample.value} r on {where}"
    undecided = "No clear winner"
    if len(overall) != 1:
        return undecided
    leader, *others = ranked(overall[0].rows.values(), sample)
    doubts = [d for row in others if (d := leader.difference(row, sample)) and not d.is_clear]
    if not doubts:
        return undecided
    return f"{undecided}: {_remedy(max(doubts, key=lambda d: d.seeds_to_tell or MOST_SEEDS))}"


def _contests(groups: Sequence[Group], sample: Sample) -> list[Group]:
    return [group for group in groups if len(group.rows) > 1 and sample in group.samples]


def _wins(contests: Sequence[Group], sample: Sample) -> dict[Contender | None, list[Group]]:
    """The cases that each method wins, the most first; and last, those that none does."""
    wins = grouped(contests, lambda case: row.method if (row := case.winner(sample)) else None)
    return dict(sorted(wins.items(), key=lambda item: (item[0] is None, -len(item[1]))))


def _quoted(method: Contender) -> str:
    return f"“{method.label}”"


def _unit(comparison: Comparison) -> str:
    return "case" if comparison.cases[0].setting.varied else "instance"


def _where(group: Group) -> str:
    return f"{'on' if group.is_case else 'over'} {group.label}"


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


def _any_of(open_: Sequence[Group], contests: Sequence[Group], comparison: Comparison) -> str:
    if len(open_) == len(contests) > 1:
        return f"any single {_unit(comparison)}"
    return listed(case.label for case in open_)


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
    """The highest mean against the next, the strongest rule of thumb, and the reference."""
    means = ranked(group.rows.values(), sample)
    leader, *others = means
    roles = {others[0]: ", the runner-up" if others[1:] else ""}
    rules_of_thumb = [row for row in means if row.method.is_rule_of_thumb]
    if rules_of_thumb[1:] and rules_of_thumb[0] is not leader:
        roles[rules_of_thumb[0]] = ", the strongest method that chooses centers first"
    roles |= {row: "" for row in others if row.method == baseline and row not in roles}
    margins = "; ".join(_margin(leader, rival, role, sample) for rival, role in roles.items())
    where = _where(group)
    return (
        f"{where[0].upper()}{where[1:]}, {_quoted(leader.method)} brings "
        f"{per_hundred(means[leader])}% of patients to a center in time: {margins}."
    )


def _margin(leader: Row, rival: Row, role: str, sample: Sample) -> str:
    difference, name = leader.difference(rival, sample), f"{_quoted(rival.method)}{role}"
    if difference is None:
        return f"no seed in common with {name}"
    return f"{points(difference.mean)} points against {name} ({_certainty(difference)})"


def _certainty(difference: Difference) -> str:
    if difference.interval is None:
        return "one seed, so no interval"
    low, high = map(points, difference.interval)
    interval = f"95% interval {low} to {high}, {difference.pairs} seeds"
    return (
        interval
        if difference.is_clear
        else f"{interval}, so it may be chance; {_remedy(difference)}"
    )


def _remedy(difference: Difference) -> str:
    if difference.interval is None:
        return "one seed cannot tell; try seed=0,1,2,3,4"
    if difference.interval == (0, 0):
        return "they tie on every seed"
    if seeds := difference.seeds_to_tell:
        return f"about {seeds:,} seeds would tell"
    return f"even {MOST_SEEDS:,} seeds would hardly tell"
