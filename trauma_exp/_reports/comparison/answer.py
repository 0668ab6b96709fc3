"""Which method wins, in words. A lead that may be chance is never called a win.

Over several instances only their summary names a winner, since an interval on one instance covers
nothing but the luck of the seeds.
"""

from collections.abc import Sequence

from trauma_exp._reports.comparison.groups import Group, MethodRuns, grouped, ranked
from trauma_exp._reports.comparison.methods import ComparedMethod
from trauma_exp._reports.comparison.pooled import PooledRuns
from trauma_exp._reports.comparison.runs import Sample
from trauma_exp._reports.comparison.statistics import MOST_PAIRS, mean_gain, pairs_to_tell
from trauma_exp._reports.wording import gains
from trauma_exp._reports.wording.phrases import counted, listed

_MOST_SETTINGS_IN_WORDS = 4


def headline(pooled: PooledRuns) -> str:
    """Name the winner, going by held-out calls if two methods met on any."""
    for sample in reversed(pooled.samples):
        if contests := _contests(pooled.summaries, sample):
            return _verdict(contests, sample)
    if _contests(pooled.cases, Sample.IN_SAMPLE):
        return "No clear winner: no two methods both ran on every instance"
    if len(pooled.methods) > 1:
        return "No two methods ran on the same case"
    unit = "case" if pooled.cases[0].setting.varied else "instance"
    return f"{_quoted(pooled.baseline)} on {counted(len(pooled.cases), unit)}"


def answer(pooled: PooledRuns, sample: Sample) -> list[str]:
    """Return the paragraphs that stand under the headline."""
    contests = _contests(pooled.summaries, sample)
    wins = [
        f"{f'{_quoted(winner)} is' if winner else 'No method is'} clearly ahead {_where(*won)}."
        for winner, won in _wins(contests, sample).items()
    ]
    if not 0 < len(contests) <= _MOST_SETTINGS_IN_WORDS:
        return [*wins, *_extremes(pooled.cases, sample)]
    return [*wins, *(_lead(group, pooled.baseline, sample) for group in contests)]


def _verdict(contests: Sequence[Group], sample: Sample) -> str:
    """Name the method that wins under the most problem settings, or say what would tell."""
    winner, won = next(iter(_wins(contests, sample).items()))
    if winner:
        best = {group.measure.best(sample.value) for group in won}
        verb = f"has {best.pop()}" if len(best) == 1 else f"does best {sample.value}"
        where = f"under {len(won)} of {counted(len(contests), 'setting')}"
        return f"{_quoted(winner)} {verb} {_where(*won) if len(contests) == 1 else where}"
    leader, *others = ranked(contests[0].rows.values(), sample)
    leads = [leader.differences(row, sample) for row in others]
    doubts = [lead for lead in leads if (gain := mean_gain(lead)) and not gain.is_clear]
    if len(contests) > 1 or not doubts:
        return "No clear winner"
    hardest = max(doubts, key=lambda lead: pairs_to_tell(lead) or MOST_PAIRS)
    return f"No clear winner: {_remedy(hardest, contests[0].sampled)}"


def _contests(groups: Sequence[Group], sample: Sample) -> list[Group]:
    return [group for group in groups if len(group.rows) > 1 and sample in group.samples]


def _wins(contests: Sequence[Group], sample: Sample) -> dict[ComparedMethod | None, list[Group]]:
    """Return the groups that each method wins, the most first. Those that none wins come last."""
    wins = grouped(contests, lambda group: row.method if (row := group.winner(sample)) else None)
    return dict(sorted(wins.items(), key=lambda item: (item[0] is None, -len(item[1]))))


def _quoted(method: ComparedMethod) -> str:
    return f"“{method.label}”"


def _where(*groups: Group) -> str:
    """Word where a finding holds, as in "over 6 instances with capacity=25 and capacity=50"."""
    places = grouped(groups, lambda group: group.where)
    settings = {
        where: listed(group.setting.label for group in some) for where, some in places.items()
    }
    return "; ".join(f"{where} with {s}" if s else where for where, s in settings.items())


def _extremes(cases: Sequence[Group], sample: Sample) -> list[str]:
    """Give the range of the means, in a sentence for each measure."""
    sentences = []
    for measure, some in grouped(cases, lambda case: case.measure).items():
        means = sorted(
            (
                measure.scale * spread.mean,
                measure.in_words(spread.mean),
                row.method.label,
                case.label,
            )
            for case in some
            for row in case.rows.values()
            if (spread := row.spread(sample))
        )
        words = [f"{figure} (“{method}” on {case})" for _, figure, method, case in means]
        if len(words) == 1:
            sentences.append(f"{measure.mean_name} is {words[0]}.")
        elif words:
            sentences.append(f"{measure.mean_name} ranges from {words[0]} to {words[-1]}.")
    return sentences


def _lead(group: Group, baseline: ComparedMethod, sample: Sample) -> str:
    """Set the best mean against the next, the strongest rule of thumb, and the baseline."""
    means = ranked(group.rows.values(), sample)
    leader, *others = means
    roles = {others[0]: ", the runner-up" if others[1:] else ""}
    rules_of_thumb = [row for row in means if row.method.is_rule_of_thumb]
    if rules_of_thumb[1:] and rules_of_thumb[0] is not leader:
        roles[rules_of_thumb[0]] = ", the strongest method that chooses centers first"
    roles |= {row: "" for row in others if row.method == baseline and row not in roles}
    margins = (_margin(group, leader, rival, role, sample) for rival, role in roles.items())
    achieves = gains.unit(group.measure.goal).achieves.format(group.measure.shown(means[leader]))
    where = _where(group)
    return (
        f"{where[0].upper()}{where[1:]}, {_quoted(leader.method)} {achieves}: {'; '.join(margins)}."
    )


def _margin(group: Group, leader: MethodRuns, rival: MethodRuns, role: str, sample: Sample) -> str:
    differences, name = leader.differences(rival, sample), f"{_quoted(rival.method)}{role}"
    if not (gain := leader.gain(rival, sample)):
        return f"no seed in common with {name}"
    certainty = f"one {group.sampled}, so no interval"
    if gain.interval:
        won, _, lost = leader.record(rival, sample)
        size = counted(len(differences), group.sampled)
        size = size if group.is_case else f"ahead on {won} and behind on {lost} of {size}"
        remedy = _remedy(differences, group.sampled)
        doubt = "" if gain.is_clear else f", so it may be chance; {remedy}"
        certainty = f"{gains.interval(gain)}, {size}{doubt}"
    return f"{gains.signed(gain)} {group.measure.of_gains} against {name} ({certainty})"


def _remedy(differences: Sequence[float], sampled: str) -> str:
    """Say how many seeds, or instances, it would take to tell two methods apart."""
    if len(differences) == 1:
        return f"one {sampled} cannot tell; try seed=0,1,2,3,4"
    if not any(differences):
        return f"they tie on every {sampled}"
    if pairs := pairs_to_tell(differences):
        return f"about {pairs:,} {sampled}s would tell"
    return f"even {MOST_PAIRS:,} {sampled}s would hardly tell"
