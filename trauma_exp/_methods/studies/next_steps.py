"""The best plan with one, two, three … changes to today's."""

from trauma_exp._methods.studies.study import TODAY, Stage, Study
from trauma_exp._problem.case import Case
from trauma_exp._problem.limits import Limits
from trauma_exp._support.errors import InputError


def next_steps(study: Study) -> list[Stage]:
    """Today's plan, then a stage for each number of changes: against today and the one before."""
    today, most = study.case.today, study.case.instance.problem.max_changes
    if today is None or not most:
        raise InputError("study=next_steps needs plan=FILE, and a problem.max_changes above 0.")
    study.check(study.case)
    counts = study.lists.get("max_changes") or range(_fewest_changes(study.case), most + 1)
    cases = {count: study.case.with_problem(max_changes=count) for count in counts}
    for case in cases.values():
        study.check(case)
    stages = [study.evaluate(TODAY, study.case, today)]
    for count, case in cases.items():
        stages.append(
            study.solve(f"changes-{count}", case, *dict.fromkeys([stages[0], stages[-1]]))
        )
    return stages


def _fewest_changes(case: Case) -> int:
    """Fixed sites that today's plan lacks are changes too."""
    limits = Limits.of(case.instance)
    return max(1, limits.changes(limits.lower))
