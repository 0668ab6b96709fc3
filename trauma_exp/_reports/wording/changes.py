"""The way from one plan to another, in words."""

from collections import Counter

from trauma_exp._methods.results.changes import SiteChange, single_changes
from trauma_exp._methods.results.evaluation import Evaluation
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.plan import Plan
from trauma_exp._reports.wording.phrases import counted
from trauma_exp._reports.wording.terms import names_of


def changes_in_words(
    instance: Instance, before: Plan, after: Plan, simulated: Evaluation | None = None
) -> list[str]:
    """Return the steps between two plans, such as "upgrade Mercy from level 4 to 2".

    Given the later plan `simulated`, a step also says how many patients a year its site would get.
    """
    steps = Counter(single_changes(instance, before, after))
    # Calls that are drawn from places come at a made-up rate.
    a_year = _patients_a_year(simulated) if simulated and not tables_of(instance).places else {}
    return [
        (_of_center(instance, step) if step.kind == "center" else _of_base(instance, step, count))
        + _its_patients(step, a_year.get((step.kind, step.target)))
        for step, count in steps.items()
    ]


def _of_center(instance: Instance, step: SiteChange) -> str:
    centers, name = instance.centers, names_of(instance.centers)
    has_levels = centers.level.any()
    if step.target is None:  # where there are levels, the hospital itself goes on working
        return f"close {'the trauma center at ' if has_levels else ''}{name[str(step.source)]}"
    level, words = centers.level[centers.ids.index(step.target)], f"open {name[step.target]}"
    if has_levels and ((wanted := instance.problem.center_level) < level or not level):
        rise = f"from level {level} to {wanted}" if level else f"to level {wanted}"
        words = f"upgrade {name[step.target]} {rise}"
    return f"{words} in place of {name[step.source]}" if step.source else words


def _of_base(instance: Instance, step: SiteChange, count: int) -> str:
    source, target = (names_of(instance.heliports).get(site or "") for site in step[1:])
    some = "a helicopter" if count == 1 else f"{count:,} helicopters"
    if source and target:
        return f"move {some} from {source} to {target}"
    return f"add {some} at {target}" if target else f"take {some} away from {source}"


def _patients_a_year(simulated: Evaluation) -> dict[tuple[str, str | None], float]:
    """Return the patients that each center admits and each heliport flies, by kind and id."""
    tables = {
        "center": simulated.by_center()[["id", "patients_per_day"]],
        "heliport": simulated.by_heliport()[["id", "missions_per_day"]],
    }
    return {
        (kind, site): 365 * a_day for kind, table in tables.items() for site, a_day in table.values
    }


def _its_patients(step: SiteChange, a_year: float | None) -> str:
    if a_year is None:
        return ""
    patients = f"about {counted(round(a_year), 'patient')}" if a_year >= 0.5 else "under 1 patient"
    subject = "it would get" if step.kind == "center" else "that base would fly"
    return f" ({subject} {patients} a year)"
