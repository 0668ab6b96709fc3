"""`study=operations` in words."""

from collections.abc import Iterator, Mapping, Sequence

from trauma_exp._methods.studies.operations import (
    EXTRA_HELICOPTER,
    IDEAL,
    NIGHT_BASE,
    NIGHTS,
    REPLANNED,
    WEATHER,
)
from trauma_exp._methods.studies.runner import TODAY, Stage
from trauma_exp._problem.instance import tables_of
from trauma_exp._reports.studies.briefing import (
    Briefing,
    Line,
    Section,
    changes_between,
    effect,
    gain_of,
    more_or_fewer,
    size_of,
)
from trauma_exp._reports.wording.gains import achieves, level_in_words
from trauma_exp._reports.wording.phrases import capitalized, counted, listed
from trauma_exp._reports.wording.terms import hours_in_words, names_of

_Stages = Mapping[str, Stage]  # by name


def operations_briefing(stages: Sequence[Stage]) -> Briefing:
    """Say what nights and weather cost, and what would win it back."""
    named = {stage.name: stage for stage in stages}
    ideal, real = named[IDEAL], named[REPLANNED]
    causes = listed(name for name in (NIGHTS, WEATHER) if name in named)
    sections = [_costs(named, causes)]
    if remedies := [named[name] for name in (EXTRA_HELICOPTER, NIGHT_BASE) if name in named]:
        sections.append(_remedies(remedies))
    return Briefing(
        stages=stages,
        question=f"What is lost to {causes}?",
        headline=f"With {causes}, the best plan {achieves(real.quoted)}; "
        f"if helicopters could always fly, {level_in_words(ideal.quoted)}",
        answer=[*_of_sizes(named), *_of_costs(named, causes), *_of_remedies(remedies)],
        sections=sections,
    )


def _weather(stage: Stage) -> str:
    instance = stage.case.instance
    if tables_of(instance).no_fly_log:
        return "the no-fly periods of the table"
    return (
        f"synthetic weather that stops flights {100 * instance.problem.no_fly_share:g}% of the time"
    )


def _of_sizes(named: _Stages) -> Iterator[str]:
    problem = named[REPLANNED].case.instance.problem
    freely = problem.max_changes is None
    size = f"That plan has {size_of(named[REPLANNED])}{', all placed afresh' * freely}."
    today = named.get(TODAY)
    yield f"{size} Today's network gives {level_in_words(today.quoted)}." if today else size


def _of_costs(named: _Stages, causes: str) -> Iterator[str]:
    if nights := named.get(NIGHTS):
        yield (
            "Take the best plan for helicopters that can always fly. Held to their flying hours, "
            f"it {effect(nights, named[IDEAL])}."
        )
    if weather := named.get(WEATHER):
        plan = "on top of that it" if nights else "a plan made for fair weather"
        yield f"With {_weather(weather)}, {plan} {effect(weather, weather.against[0])}."
    replanned, before = named[REPLANNED], named[REPLANNED].against[0]
    luck = " It fits the luck of its own days." * (gain_of(replanned, before).mean < 0)
    yield f"Against that, a plan made for {causes} {effect(replanned, before)}.{luck}"


def _costs(named: _Stages, causes: str) -> Section:
    ideal, replanned = named[IDEAL], named[REPLANNED]
    lines = [Line(ideal, "If helicopters could always fly", [size_of(ideal)], [None, None])]
    rows = {
        NIGHTS: ("The same plan, in the flying hours", []),
        WEATHER: ("The same plan, in bad weather" + " too" * (NIGHTS in named), []),
        REPLANNED: (
            f"A plan made for {causes}",
            changes_between(ideal, replanned) or ["no change"],
        ),
    }
    for name, (label, details) in rows.items():
        if stage := named.get(name):
            gains = [gain_of(stage, stage.against[0]), gain_of(stage, ideal)]
            lines.append(Line(stage, label, details, gains))
    return Section(f"The cost of {causes}", [], ["the row above", "the first row"], lines)


def _remedy(stage: Stage) -> str:
    """Word what the stage changes, as in "add a helicopter at Wonju, flying in daylight only"."""
    base = stage.against[0]
    heliports, hours = base.case.instance.heliports, tables_of(base.case.instance).roster.hours
    for site, was, now in zip(
        heliports.ids, hours, tables_of(stage.case.instance).roster.hours, strict=True
    ):
        name, before = names_of(heliports)[site], base.plan.helicopters.get(site, 0)
        if was != now:
            return f"keep {name} open day and night, with its {counted(before, 'helicopter')}"
        if stage.plan.helicopters.get(site, 0) > before:
            return f"add a helicopter at {name}, flying {hours_in_words(was)}"
    raise AssertionError(f"{stage.name} changes nothing")


def _base_in_words(base: Stage) -> str:
    return "today's network" if base.name == TODAY else "the new plan"


def _of_remedies(remedies: Sequence[Stage]) -> Iterator[str]:
    if not remedies:
        return
    base = remedies[0].against[0]
    for start, stage in zip(
        [f"To improve on {_base_in_words(base)},", "Or"], remedies, strict=False
    ):
        yield f"{start} {_remedy(stage)}: {more_or_fewer(stage, base)}."
    if len(remedies) == 2:
        lead = gain_of(remedies[1], remedies[0])
        if not lead.is_clear:
            yield "These days cannot tell which of the two is worth more."
            return
        options = [("one more helicopter", remedies[0]), ("one base open at night", remedies[1])]
        (worse, second), (better, first) = options if lead.mean > 0 else options[::-1]
        yield f"So {better} is worth more than {worse}: it {effect(first, second)}."


def _remedies(remedies: Sequence[Stage]) -> Section:
    base = remedies[0].against[0]
    label = _base_in_words(base)
    lines = [Line(base, capitalized(label), [size_of(base)], [None])]
    lines += [Line(s, capitalized(_remedy(s)), [], [gain_of(s, base)]) for s in remedies]
    how = (
        "Each is put where it helps most on the days planned for, and nothing else changes. "
        "What the two would cost is not counted."
    )
    return Section("One more helicopter, or one base open at night?", [how], [label], lines)
