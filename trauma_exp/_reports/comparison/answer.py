"""Which method wins where, in words. A lead that may be chance is never called a win."""

from collections.abc import Sequence

from trauma_exp._reports.comparison.groups import Group, MethodRuns, grouped, ranked
from trauma_exp._reports.comparison.methods import ComparedMethod
from trauma_exp._reports.comparison.pooled import PooledRuns
from trauma_exp._reports.comparison.runs import Sample
from trauma_exp._reports.comparison.statistics import MOST_PAIRS, mean_gain, pairs_to_tell
from trauma_exp._reports.wording import gains
from trauma_exp._reports.wording.phrases import counted, listed, per_hundred

_MOST_SETTINGS_IN_WORDS = 4


def headline(pooled: PooledRuns) -> str:
    """Name the winner, going by held-out calls if two methods met on any."""
    for sample in reversed(pooled.samples):
        if contests := _contests(pooled.cases, sample):
            return _verdict(pooled, contests, sample)
    if len(pooled.methods) > 1:
        return "No two methods ran on the same case"
    return f"{_quoted(pooled.baseline)} on {counted(len(pooled.cases), _unit(pooled))}"


def answer(pooled: PooledRuns, sample: Sample) -> list[str]:
    """Return the paragraphs that stand under the headline."""
    cases = [case for case in pooled.cases if sample in case.samples]
    contests = _contests(cases, sample)
    if not contests:
        return [_extremes(cases, sample)]
    wins = [
        f"{f'{_quoted(winner)} is' if winner else 'No method is'} clearly ahead on "
        f"{_places(won, contests, pooled) if winner else _any_of(won, contests, pooled)}."
        for winner, won in _wins(contests, sample).items()
    ]
    summaries = _contests(pooled.summaries, sample)
    if not 0 < len(summaries) <= _MOST_SETTINGS_IN_WORDS:
        return [*wins, _extremes(cases, sample)]
    return [*wins, *(_lead(group, pooled.baseline, sample) for group in summaries)]


def _verdict(pooled: PooledRuns, contests: Sequence[Group], sample: Sample) -> str:
    """With one problem setting, judge over all its instances. With several, count the cases won."""
    overall = _contests(pooled.summaries, sample)
    winner, won = next(iter(_wins(contests, sample).items()))
    if len(overall) == 1 and (best := overall[0].winner(sample)):
        won = _wins(contests, sample).get(best.method, [])
        is_most = 2 * len(won) > len(contests)
        where = f"on {_share_of(won, contests, pooled)}" if is_most else _where(overall[0])
        return f"{_quoted(best.method)} has the highest mean {sample.value} r {where}"
    if len(overall) != 1 and winner:
        where = _share_of(won, contests, pooled)
        return f"{_quoted(winner)} has the highest mean {sample.value} r on {where}"
    undecided = "No clear winner"
    if len(overall) != 1:
        return undecided
    leader, *others = ranked(overall[0].rows.values(), sample)
    leads = [leader.differences(row, sample) for row in others]
    doubts = [lead for lead in leads if (gain := mean_gain(lead)) and not gain.is_clear]
    if not doubts:
        return undecided
    return f"{undecided}: {_remedy(max(doubts, key=lambda d: pairs_to_tell(d) or MOST_PAIRS))}"


def _contests(groups: Sequence[Group], sample: Sample) -> list[Group]:
    return [group for group in groups if len(group.rows) > 1 and sample in group.samples]


def _wins(contests: Sequence[Group], sample: Sample) -> dict[ComparedMethod | None, list[Group]]:
    """Return the cases that each method wins, the most first. Those that none wins come last."""
    wins = grouped(contests, lambda case: row.method if (row := case.winner(sample)) else None)
    return dict(sorted(wins.items(), key=lambda item: (item[0] is None, -len(item[1]))))


def _quoted(method: ComparedMethod) -> str:
    return f"“{method.label}”"


def _unit(pooled: PooledRuns) -> str:
    return "case" if pooled.cases[0].setting.varied else "instance"


def _where(group: Group) -> str:
    return f"{'on' if group.is_case else 'over'} {group.label}"


def _share_of(won: Sequence[Group], contests: Sequence[Group], pooled: PooledRuns) -> str:
    if len(contests) == 1:
        return won[0].label
    unit = _unit(pooled)
    share = f"{len(won)} of {counted(len(contests), unit)}"
    if len(won) == len(contests):
        share = f"all {counted(len(won), unit)}" if len(won) > 2 else f"both {unit}s"
    return share if len(contests) == len(pooled.cases) else f"{share} compared"


def _places(won: Sequence[Group], contests: Sequence[Group], pooled: PooledRuns) -> str:
    if len(won) == len(contests):
        return _share_of(won, contests, pooled)
    return listed(case.label for case in won)


def _any_of(undecided: Sequence[Group], contests: Sequence[Group], pooled: PooledRuns) -> str:
    if len(undecided) == len(contests) > 1:
        return f"any single {_unit(pooled)}"
    return listed(case.label for case in undecided)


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


def _lead(group: Group, baseline: ComparedMethod, sample: Sample) -> str:
    """Set the highest mean against the next, the strongest rule of thumb, and the baseline."""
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


def _margin(leader: MethodRuns, rival: MethodRuns, role: str, sample: Sample) -> str:
    differences, name = leader.differences(rival, sample), f"{_quoted(rival.method)}{role}"
    if not (gain := mean_gain(differences)):
        return f"no seed in common with {name}"
    certainty = "one seed, so no interval"
    if gain.interval:
        doubt = "" if gain.is_clear else f", so it may be chance; {_remedy(differences)}"
        certainty = f"{gains.interval(gain)}, {len(differences)} seeds{doubt}"
    return f"{gains.signed(gain)} points against {name} ({certainty})"


def _remedy(differences: Sequence[float]) -> str:
    """Say what it would take to tell two methods apart."""
    if len(differences) == 1:
        return "one seed cannot tell; try seed=0,1,2,3,4"
    if not any(differences):
        return "they tie on every seed"
    if seeds := pairs_to_tell(differences):
        return f"about {seeds:,} seeds would tell"
    return f"even {MOST_PAIRS:,} seeds would hardly tell"
