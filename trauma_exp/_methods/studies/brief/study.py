"""The runs of a brief, and all that it finds."""

from dataclasses import dataclass
from functools import partial

from trauma_exp._methods.results.changes import SiteChange, single_changes
from trauma_exp._methods.results.evaluation import simulate
from trauma_exp._methods.scoring import simulated
from trauma_exp._methods.studies.brief.access import Access, access_of
from trauma_exp._methods.studies.brief.options import Addition, Closure, closures, shortlist
from trauma_exp._methods.studies.brief.sensitivity import Trial, trial, variations
from trauma_exp._methods.studies.runner import TODAY, Runner, Stage
from trauma_exp._methods.studies.steps import Step, steps_between
from trauma_exp._problem.case import Case
from trauma_exp._problem.limits import breach_of_limits
from trauma_exp._problem.plan import Plan
from trauma_exp._support.errors import InputError

ADVICE = "advice"


@dataclass(frozen=True)
class Brief:
    """What the study found.

    Attributes:
        today: Today's network.
        advice: The network with the changes that are advised.
        steps: Those changes, the most useful first.
        shortlist: Every single addition to today's network, the best first.
        closures: The loss of each of our centers and bases, the worst first.
        as_assumed: The advice against its rivals, under the user's own assumptions.
        trials: The same under each other assumption.
        access: The residents in reach, if there is a table of them.
        is_planned_on_drawn_days: Whether the solver saw other calls than the given ones.
    """

    today: Stage
    advice: Stage
    steps: list[Step]
    shortlist: list[Addition]
    closures: list[Closure]
    as_assumed: Trial
    trials: list[Trial]
    access: Access | None
    is_planned_on_drawn_days: bool


def brief(runner: Runner) -> Brief:
    """Find the best few changes to today's network, and weigh them every way."""
    case = runner.case
    if case.today is None or not case.instance.problem.max_changes:
        raise InputError("study=brief needs today's network, and a problem.max_changes above 0.")
    runner.check(case)
    worlds = variations(case, runner.sensitivity)
    today = runner.evaluate(TODAY, case, case.today)
    advice = runner.solve(ADVICE, case, today, mend=partial(_without_idle_changes, case))
    start = simulated(case, case.today)
    steps, additions = steps_between(start, advice.result), shortlist(start)
    question = advice.plan, [step.change for step in steps], [each.change for each in additions]
    # Each world is let go once it has been tried, since its tables may be large.
    trials = []
    while worlds:
        assumption, world = worlds.pop(0)
        trials.append(trial(assumption, world, *question))
    as_assumed, access = trial(None, case, *question), access_of(case, advice.plan)
    is_drawn = runner.settings.method.choices()["demand"] != "log"
    losses = closures(start)
    return Brief(today, advice, steps, additions, losses, as_assumed, trials, access, is_drawn)


def _without_idle_changes(case: Case, plan: Plan) -> Plan:
    """Undo each closing, and then each whole change, that gains nothing on the real calls.

    A solver is free to close what does no harm, and drawn days may favor a change by chance. A
    minister should be asked for neither.
    """
    instance, today = case.instance, case.today
    assert today is not None

    def standing(of: Plan) -> tuple[float, ...]:
        return simulate(instance, of, "compiled").rank[:2]

    changes = single_changes(instance, today, plan)
    undoings = [SiteChange(c.kind, None, c.source) for c in changes if c.source]
    undoings += [SiteChange(c.kind, c.target, c.source) for c in changes if c.target]
    for undoing in undoings:
        other = undoing.applied_to(plan)
        if not breach_of_limits(instance, other) and standing(other) >= standing(plan):
            return _without_idle_changes(case, other)
    return plan
