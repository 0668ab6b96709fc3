"""A planner's study from the command line: one job, with a logged run for each step."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from omegaconf import DictConfig

from trauma_exp._cli import summary, terminal
from trauma_exp._cli.folders import locked, warn_of_other_runs
from trauma_exp._cli.job import Job
from trauma_exp._cli.launch import JobOutcome, Launch
from trauma_exp._cli.request import Request
from trauma_exp._cli.tracking import helper
from trauma_exp._cli.tracking.passwords import without_secrets
from trauma_exp._cli.tracking.tracker import prepare
from trauma_exp._inputs.load import TODAY
from trauma_exp._methods.results.result import Result
from trauma_exp._methods.scoring import Yardstick, scored
from trauma_exp._methods.studies.runner import Order, Runner
from trauma_exp._optimize.ceiling.ceiling import REACH
from trauma_exp._problem.case import Case, problem_settings_of, with_same_data
from trauma_exp._problem.instance import tables_of
from trauma_exp._problem.plan import Plan
from trauma_exp._reports.case_file import CASE_FILE, write_case
from trauma_exp._reports.studies.briefing import PAGE_FILE, Briefing
from trauma_exp._reports.studies.questions import Question, question_named
from trauma_exp._reports.studies.write import (
    TABLE_FILE,
    measured_on,
    notices,
    write_study,
)
from trauma_exp._support.errors import InputError
from trauma_exp._support.threads import interruptibly


def run_question(launch: Launch, config: DictConfig) -> None:
    """Carry out the study that the config names, write its page and print its answer."""
    job = Job.of(launch, config)
    with job.refusal_leaves_nothing(), locked(job.folder, many_runs=True):
        _answer(job, question_named(str(config.question)))


def _answer(job: Job, question: Question) -> None:
    config = job.config
    problem, lists = question.split(config["problem"], bool(config["instance"].get("no_fly")))
    if (job.folder / TABLE_FILE).exists() and not (config["overwrite"] or config["resume"]):
        raise InputError(
            f"{job.folder} holds an earlier study. Choose another hydra.run.dir, "
            "or set resume=true or overwrite=true."
        )
    plan = config["plan"] or (TODAY if question.needs_today else None)
    single = config | {"problem": problem, "plan": plan}
    request = interruptibly(lambda: Request.of(single, job.launch))  # the study checks each step
    case = request.settings.posed(request.case)
    steps = _LoggedSteps(job, request, question.outputs(job.folder, case))
    runner = Runner(case, request.settings, lists, steps.run, config["sensitivity"])
    summary.heading(name := f"{case.name} · study {question.name}", case, solves=False)
    try:
        briefing = question.answer(runner)
    except KeyboardInterrupt:
        terminal.say("To go on, add resume=true to the same command.")
        raise
    with terminal.working("writing the page"):
        helper.wait_for_all()  # the page links to the steps' reports
        write_study(case, briefing, job.folder, without_secrets(job.command), config["draw"])
    _tell(briefing, case)
    terminal.say(f"Page: {terminal.short(job.folder / PAGE_FILE)}")
    warn_of_other_runs(job.folder, [outcome.folder for outcome in steps.outcomes])
    files = question.outputs(job.folder, case)
    job.conclude(steps.outcomes or [job.log_study(name, request, briefing.figures, files)])


class _LoggedSteps:
    """Makes each run that a study orders a job, in a folder of the order's name."""

    def __init__(self, job: Job, request: Request, outdated: list[Path]) -> None:
        self.job, self.request = job, request
        self.outdated = outdated  # an earlier study's files, whose steps may now change
        self.outcomes: list[JobOutcome] = []

    def run(self, order: Order) -> Result:
        job, request = self.job, self._request(order)
        if not self.outcomes:
            prepare(job.store)
            for file in self.outdated:
                file.unlink(missing_ok=True)
        quiet = replace(job.launch, verbose=False, has_many_jobs=True)
        folder = job.folder / order.name
        config = self._stored(request, folder)
        step = Job(quiet, config, folder, job.overrides, len(self.outcomes))
        with terminal.working(f"step {order.name}"):
            outcome = step.run(request)
            if config is job.config:  # so `explore` could not read the step's case again
                write_case(order.case, folder / CASE_FILE)
        summary.job_line(outcome, after_details=False)
        self.outcomes.append(outcome)
        assert outcome.result is not None
        # A resumed step has only its stored figures, so each plan is scored again.
        plan, settings = Plan(**outcome.result["plan"]), order.settings
        return scored(order.case, plan, Yardstick(settings.simulation, REACH), settings.seed)

    def _request(self, order: Order) -> Request:
        problem = dict(problem_settings_of(order.case))
        config = {**self.request.config, "problem": problem, "question": None}
        if "solver" not in order.settings.method.chosen:
            config |= {"method": "evaluate", "solver": None}
        inputs = self.request.inputs
        return Request(config, order.case, order.settings, inputs, order.start, order.name)

    def _stored(self, request: Request, folder: Path) -> dict[str, Any]:
        """Return the config that repeats the step, or the study's if no settings give its case."""
        by_settings = with_same_data(self.request.case, **request.config["problem"]).instance
        if tables_of(request.case.instance).fingerprint != tables_of(by_settings).fingerprint:
            return self.job.config
        if "solver" in request.method.chosen:
            return dict(request.config)
        # With a file in place of today's plan, the sites are read otherwise and the budget moves.
        if by_settings.centers.level.any() or by_settings.problem.extra_budget is not None:
            is_today = request.case.today == self.request.case.today
            return dict(request.config) if is_today else self.job.config
        home, plan = self.job.launch.folder, folder / "plan.json"
        movable = plan.relative_to(home) if plan.is_relative_to(home) else plan
        return {**request.config, "plan": str(movable)}


def _tell(briefing: Briefing, case: Case) -> None:
    terminal.say()
    terminal.say(briefing.headline, "bold")
    for number, step in enumerate(briefing.steps, 1):
        terminal.say(f"  {number}. {step}")
    for paragraph in briefing.answer:
        terminal.say(paragraph)
    terminal.say(f"{briefing.measured or measured_on(case)} {briefing.advice}".strip(), "dim")
    for notice in notices(case, briefing):
        terminal.warn(notice)
