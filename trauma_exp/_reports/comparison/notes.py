"""The notes on calls and seeds that the page and the figures share."""

from collections.abc import Sequence

from trauma_exp._reports.comparison.groups import Group, MethodRuns
from trauma_exp._reports.comparison.runs import Run, Sample
from trauma_exp._reports.wording.phrases import listed, span

_MANY_METHODS = 3


def denominator(runs: Sequence[Run], sample: Sample) -> str:
    """Say how many calls and days r is a share of."""
    scores = [score for run in runs if (score := run.score(sample))]
    calls, days = (span((s[f"{noun}s"] for s in scores), noun) for noun in ("call", "day"))
    return f"{calls} on {days}"


def samples_note(runs: Sequence[Run]) -> str:
    planned = f"the calls that a plan was made for ({denominator(runs, Sample.IN_SAMPLE)})"
    if not any(run.score(Sample.HELD_OUT) for run in runs):
        return (
            f"No calls were held out, so the figures are in-sample: they are measured on {planned}."
        )
    unseen = f"calls that no method saw ({denominator(runs, Sample.HELD_OUT)})"
    return f"In-sample: {planned}. Held-out: {unseen}."


def synthetic_note(runs: Sequence[Run]) -> str:
    names = [run.instance.label for run in runs if run.content["synthetic"]]
    if len(names) == len(runs):
        return "The calls are synthetic."
    return f"The calls of {listed(names)} are synthetic." if names else ""


def shared_note(departures: Sequence[str]) -> str:
    return f"Every method ran with {' '.join(departures)}." if departures else ""


def intervals_note(group: Group) -> str:
    """Say what the group's intervals take as their sample."""
    if group.is_case:
        return "The interval is Student's over seeds, so it holds for this instance only."
    return "The interval is Student's over each instance's mean difference."


def many_methods_note(methods: int) -> str:
    """Warn that among many intervals some leave out zero by chance."""
    if methods < _MANY_METHODS:
        return ""
    chance = min(5 * (methods - 1), 100)
    return (
        f"{methods} methods are compared at once, and no interval is widened for that. If none "
        f"differed, the chance that one still looks clear of the baseline could be up to {chance}%."
    )


def provenance(departures: Sequence[str], runs: Sequence[Run]) -> str:
    """Repeat the shared settings and the synthetic calls, as a figure travels without its page."""
    return f"{shared_note(departures)} {synthetic_note(runs)}".strip()


def spread_note(departures: Sequence[str], rows: Sequence[MethodRuns], shape: str) -> str:
    """Write the note under a figure of means, whose spread over seeds is drawn as that shape."""
    runs, seeds = [run for row in rows for run in row.runs], [len(row.by_seed) for row in rows]
    marks = "Each mark is one seed, so there is no spread."
    if max(seeds) > 1:
        reach = f"its {shape} runs from the worst seed to the best"
        marks = f"Each mark is the mean of {span(seeds, 'seed')}; {reach}."
    return f"{marks} {samples_note(runs)} {provenance(departures, runs)}"
