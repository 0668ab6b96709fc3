"""The best plan with one, two, three … changes to today's."""

from trauma_exp._methods.studies.runner import TODAY, Runner, Stage
from trauma_exp._problem.case import Case
from trauma_exp._problem.limits import Limits
from trauma_exp._support.errors import InputError

_MOST_STEPS = 200


def next_steps(runner: Runner) -> list[Stage]:
    """Return a stage for today's plan, and then one for each number of changes."""
    today, most = runner.case.today, runner.case.instance.problem.max_changes
    if today is None or not most:
        raise InputError("study=next_steps needs plan=FILE, and a problem.max_changes above 0.")
    runner.check(runner.case)
    counts = runner.lists.get("max_changes") or range(_fewest_changes(runner.case), most + 1)
    if len(counts) > _MOST_STEPS:
        raise InputError(
            f"study=next_steps makes a run for each number of changes, and problem.max_changes "
            f"asks for {len(counts):,}. Give at most {_MOST_STEPS}, or a list such as 1,5,20."
        )
    cases = {count: runner.case.with_problem(max_changes=count) for count in counts}
    runner.check(*cases.values())
    stages = [runner.evaluate(TODAY, runner.case, today)]
    for count, case in cases.items():
        stages.append(
            runner.solve(f"changes-{count}", case, *dict.fromkeys([stages[0], stages[-1]]))
        )
    return stages


def _fewest_changes(case: Case) -> int:
    """Count the changes that every plan needs, since today's may lack some fixed sites."""
    limits = Limits.of(case.instance)
    return max(1, limits.changes(limits.lower))
