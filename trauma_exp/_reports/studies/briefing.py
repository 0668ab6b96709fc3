"""What a study's page says, and the phrases that the three studies share."""

from collections.abc import Sequence
from dataclasses import dataclass

from trauma_exp._methods.studies.study import Gain, Stage
from trauma_exp._reports.wording.changes import changes_in_words
from trauma_exp._reports.wording.phrases import counted, per_hundred, points


@dataclass(frozen=True)
class Line:
    """A stage as a row of the page's table."""

    stage: Stage
    label: str
    details: Sequence[str] = ()
    gains: Sequence[Gain | None] = ()  # one for each of the section's columns


@dataclass(frozen=True)
class Section:
    heading: str
    paragraphs: Sequence[str]
    columns: Sequence[str]  # what each gain is against
    lines: Sequence[Line]


@dataclass(frozen=True)
class Curve:
    """r against one setting, as a figure draws it."""

    title: str
    x_label: str
    series: dict[str, list[tuple[float, Stage]]]
    today: Stage | None = None  # drawn as a level


@dataclass(frozen=True)
class Briefing:
    question: str
    headline: str
    answer: Sequence[str]  # paragraphs, which the terminal prints too
    sections: Sequence[Section]
    steps: Sequence[str] = ()  # a list under the headline
    advice: str = ""  # on settings: for whoever ran it, and not for the page's readers
    curve: Curve | None = None
    mapped: Stage | None = None  # whose map the page shows


def gain_of(stage: Stage, before: Stage) -> Gain:
    return Gain.of(stage.quoted, before.quoted)


def in_hundred(stage: Stage) -> str:
    return per_hundred(stage.quoted.r)


def more_or_fewer(stage: Stage, before: Stage) -> str:
    """Such as "2.1 more in 100 (95% interval 1.8 to 2.4; about 3,900 patients a year)"."""
    gain, instance = gain_of(stage, before), stage.quoted.instance
    if not gain.mean:
        return "no more and no fewer"
    remarks = []
    if gain.interval:
        # In the direction that the words give, so that "5 fewer" has "4.8 to 5.2".
        ends = sorted(end if gain.mean > 0 else -end for end in gain.interval)
        low, high = (points(end).lstrip("+") for end in ends)
        remarks.append(f"95% interval {low} to {high}{', so it may be chance' * (ends[0] <= 0)}")
    if gain.is_clear and not stage.case.synthetic:  # whose count says nothing of real patients
        a_year = abs(gain.mean) * len(instance.calls) / instance.days * 365
        remarks.append(f"about {counted(round(float(f'{a_year:.2g}')), 'patient')} a year")
    size = f"{100 * abs(gain.mean):.1f}" if abs(gain.mean) >= 0.0005 else "under 0.1"
    amount = f"{size} {'more' if gain.mean > 0 else 'fewer'} in 100"
    return f"{amount} ({'; '.join(remarks)})" if remarks else amount


def changes_between(before: Stage, after: Stage) -> list[str]:
    return changes_in_words(after.case.instance, before.plan, after.plan)


def capitalized(words: str) -> str:
    return words[:1].upper() + words[1:]
