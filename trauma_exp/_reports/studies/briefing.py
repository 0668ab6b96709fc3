"""What a study's page says, and the phrases that the studies share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from trauma_exp._methods.results.gain import Gain
from trauma_exp._methods.studies.runner import Stage
from trauma_exp._reports.wording import gains
from trauma_exp._reports.wording.changes import changes_in_words
from trauma_exp._reports.wording.terms import plan_size

PAGE_FILE = "study.html"


@dataclass(frozen=True)
class Line:
    """A stage as a row of the page's table."""

    stage: Stage
    label: str
    details: Sequence[str] = ()
    gains: Sequence[Gain | None] = ()  # one for each of the section's columns


@dataclass(frozen=True)
class Section:
    """A table of the page, under its heading and a few paragraphs."""

    heading: str
    paragraphs: Sequence[str]
    columns: Sequence[str]  # what each gain is against
    lines: Sequence[Line]


@dataclass(frozen=True)
class Curve:
    """The stages' figure against one setting, as a figure draws it."""

    title: str
    x_label: str
    series: dict[str, list[tuple[float, Stage]]]
    today: Stage | None = None  # drawn as a level


@dataclass(frozen=True)
class Briefing:
    """All that a study's page and the terminal say."""

    stages: Sequence[Stage]
    question: str
    headline: str
    answer: Sequence[str]  # paragraphs, which the terminal prints too
    sections: Sequence[Section] = ()
    steps: Sequence[str] = ()  # a list under the headline
    advice: str = ""  # on settings: for whoever ran it, and not for the page's readers
    curve: Curve | None = None
    mapped: Stage | None = None  # whose map the page shows
    # The rest is for a study with pages of its own.
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # by their CSV files' stems
    pages: Mapping[str, str] = field(default_factory=lambda: {PAGE_FILE: "study.html"})  # templates
    values: Callable[[Path, bool], Mapping[str, Any]] | None = None  # given the folder and `draw`
    files: Mapping[str, str] = field(default_factory=dict)  # the text of others, by their names
    notices: Sequence[str] | None = None  # in place of the usual ones
    measured: str = ""  # in place of the usual sentence on the days that were measured
    figures: Mapping[str, float] = field(default_factory=dict)  # for MLflow, if it has no stages


def gain_of(stage: Stage, before: Stage) -> Gain:
    """Return what the stage gains over the other, on the days that the page quotes."""
    return Gain.of(stage.quoted, before.quoted)


def more_or_fewer(stage: Stage, before: Stage) -> str:
    """Word what the stage gains over the other, with its interval."""
    return gains.more_or_fewer(gain_of(stage, before), stage.case)


def effect(stage: Stage, before: Stage) -> str:
    """Word the same gain with a verb."""
    return gains.effect(gain_of(stage, before), stage.case)


def size_of(stage: Stage) -> str:
    """Word how many centers and helicopters the stage's plan has."""
    return plan_size(stage.plan, stage.case.instance)


def changes_between(before: Stage, after: Stage) -> list[str]:
    """Word the way from the one stage's plan to the other's."""
    return changes_in_words(after.case.instance, before.plan, after.plan)
