"""A plan's figures beside those of the run's own, as the page shows them."""

from trauma_exp._methods.results.evaluation import Evaluation
from trauma_exp._methods.results.gain import Gain, quoted_values
from trauma_exp._methods.results.result import Result, gain_over
from trauma_exp._problem.problem import IN_TIME_GOAL
from trauma_exp._reports.drawing.charts import Json
from trauma_exp._reports.wording import gains
from trauma_exp._reports.wording.changes import changes_in_words
from trauma_exp._reports.wording.phrases import counted
from trauma_exp._reports.wording.remarks import cost_in_words, mean_by_region, unmet_limits
from trauma_exp._reports.wording.terms import aim_in_words, plan_size

_MOST_REGIONS = 100


def figures_of(tried: Result, of_run: Result) -> Json:
    """Return what the page shows of a plan. Both results are of the same case."""
    case, plan, quoted = tried.case, tried.plan, tried.quoted.evaluation
    days = counted(quoted.instance.days, "held-out day" if case.holdout else "day")
    patients = counted(len(quoted.instance.calls), "patient")
    gain, before = gain_over(tried, of_run), of_run.quoted.evaluation
    against = (
        f"{gains.with_interval(gain)} against the run's plan, which has {gains.level(before)}."
    )
    return {
        "r": tried.r,
        "holdout_r": tried.holdout and tried.holdout.r,
        "share": gains.level(quoted),
        "gain": gain.mean,
        "against": "This is the run's plan." if plan == of_run.plan else against,
        "about": [
            f"{plan_size(plan, case.instance)}; {patients} on {days}.",
            *(
                [_planned_for(tried.in_sample.evaluation, of_run.in_sample.evaluation)]
                if case.holdout
                else []
            ),
            cost_in_words(case.instance, plan),
        ],
        "unmet": unmet_limits(tried),
        "changes": changes_in_words(case.instance, of_run.plan, plan, quoted),
        "regions": _regions(quoted, before) if quoted.instance.calls.region else [],
    }


def what_it_gained(before: Result, after: Result) -> Json:
    """Say what a change was chosen for, and what it does on the held-out days."""
    old, new = before.in_sample.evaluation, after.in_sample.evaluation
    made = "; ".join(changes_in_words(before.case.instance, before.plan, after.plan))
    days = f"the {counted(new.instance.days, 'day')} planned for"
    said = (
        f"The best change found, now made: {made}. {_aim(old, new)} On {days}, {_moves(old, new)}."
    )
    fell = gain_over(after, before).mean < 0
    if before.holdout and after.holdout:
        held_out = _moves(before.holdout.evaluation, after.holdout.evaluation)
        said += f" On the held-out days, which played no part in the choice, {held_out}."
        if fell and Gain.of(new, old).mean > 0:
            said += " So it may only fit the luck of the days planned for; Undo takes it back."
    return {"plan": after.plan.to_dict(), "said": said, "fell": fell}


def _aim(old: Evaluation, new: Evaluation) -> str:
    """Name the first part of the ranking in which the new plan is the better."""
    if closer := new.rank.over_floors - old.rank.over_floors:
        return f"It comes {counted(closer, 'patient')} closer to the floors, which come first."
    if new.rank.value > old.rank.value:
        return f"It was chosen for {aim_in_words(new.instance)}."
    spared = new.rank.not_flown - old.rank.not_flown
    return f"It does as well, with {counted(spared, 'flight')} less."


def _moves(old: Evaluation, new: Evaluation) -> str:
    gain, first, last = Gain.of(new, old), gains.level(old), gains.level(new)
    if first == last:
        return f"the figure stays at {last}"
    verb = "rose" if gains.figure(new) > gains.figure(old) else "fell"
    return f"the figure {verb} from {first} to {last}: {gains.more_or_fewer(gain)}"


def _planned_for(tried: Evaluation, of_run: Evaluation) -> str:
    change = "" if tried.plan == of_run.plan else f" ({gains.signed(Gain.of(tried, of_run))})"
    return f"On the days planned for: {gains.level_in_words(tried)}{change}."


def _regions(tried: Evaluation, of_run: Evaluation) -> list[Json]:
    """Return a row for each region or, of very many, for those that change most.

    Those that the run's plan serves worst come first, so that rows stay where they are.
    """
    goal = tried.instance.problem.goal
    now, before = (mean_by_region(each, quoted_values(each)) for each in (tried, of_run))
    table = tried.by_region().assign(now=now, before=before, gain=now - before)
    table = table.sort_values(["before", "region"])
    shown = table["gain"].abs().rank(method="first", ascending=False) <= _MOST_REGIONS
    return [
        {
            "name": row["region"],
            "patients": f"{row['calls']:,}",
            "share": gains.shown(row["now"], goal) + "%" * (goal == IN_TIME_GOAL),
            "change": change if change[0] != "0" else "",
            "gain": row["gain"],
        }
        for row in table[shown].to_dict("records")
        for change in [gains.signed(Gain(row["gain"], goal=goal))]
    ]
