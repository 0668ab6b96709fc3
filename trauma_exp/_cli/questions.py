"""A study that is one job with a run for each step: next_steps, frontier or operations."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

from omegaconf import DictConfig

from trauma_exp._cli import summary, terminal
from trauma_exp._cli.job import Job
from trauma_exp._cli.launch import Launch, Report
from trauma_exp._cli.request import Request
from trauma_exp._cli.tracking import aside
from trauma_exp._cli.tracking.passwords import without_secrets
from trauma_exp._cli.tracking.tracker import prepare
from trauma_exp._inputs import scenarios
from trauma_exp._methods.studies.frontier import frontier
from trauma_exp._methods.studies.next_steps import next_steps
from trauma_exp._methods.studies.operations import operations
from trauma_exp._methods.studies.study import Order, Stage, Study
from trauma_exp._problem.case import Case, problem_settings_of
from trauma_exp._problem.instance import tables_of
from trauma_exp._problem.plan import Plan
from trauma_exp._reports.studies.briefing import Briefing
from trauma_exp._reports.studies.frontier import brief_frontier
from trauma_exp._reports.studies.next_steps import brief_next_steps
from trauma_exp._reports.studies.operations import brief_operations
from trauma_exp._reports.studies.write import (
    PAGE_FILE,
    TABLE_FILE,
    measured_on,
    notices,
    write_study,
)
from trauma_exp._support.errors import InputError, suggest
from trauma_exp._support.threads import interruptibly

_ASSUMED_NO_FLY_SHARE = 0.2


class _Question(NamedTuple):
    ask: Callable[[Study], list[Stage]]
    brief: Callable[[Sequence[Stage]], Briefing]
    takes_lists: tuple[str, ...] = ()  # of these problem settings


_QUESTIONS = {
    "next_steps": _Question(next_steps, brief_next_steps, ("max_changes",)),
    "frontier": _Question(frontier, brief_frontier, ("budget", "centers", "helicopters")),
    "operations": _Question(operations, brief_operations),
}


def run_question(launch: Launch, config: DictConfig) -> None:
    job = Job.of(launch, config)
    with job.refusal_leaves_nothing():
        _answer(job, str(config.question))


def _answer(job: Job, name: str) -> None:
    if name not in _QUESTIONS:
        raise InputError(f"There is no question {name!r}. {suggest(name, _QUESTIONS)}")
    question, lists = _QUESTIONS[name], _lists(job.config["problem"], name)
    _refuse_earlier_study(job)
    single = _with_single_values(job.config, lists)
    request = interruptibly(lambda: Request.of(single, job.launch))  # the study checks each step
    if "solver" not in request.method.chosen:
        raise InputError(f"study={name} makes plans, so it needs a method other than evaluate.")
    summary.heading(f"{request.case.name} · study {name}", request.case, solves=False)
    runs = _Runs(job, request)
    try:
        stages = question.ask(Study(request.case, runs.make, runs.check, lists))
    except KeyboardInterrupt:
        terminal.say("To go on, add resume=true to the same command.")
        raise
    briefing = question.brief(stages)
    with terminal.working("writing the page"):
        aside.catch_up()  # it shows the steps' pictures
        write_study(request.case, stages, briefing, job.folder, without_secrets(job.command))
    _tell(briefing, request.case, stages)
    terminal.say(f"Page: {terminal.short(job.folder / PAGE_FILE)}")
    job.conclude(runs.reports)


class _Runs:
    """Makes each run that a study orders a job, in a folder of the order's name."""

    def __init__(self, job: Job, request: Request) -> None:
        self.job, self.request = job, request
        self.reports: list[Report] = []

    def check(self, case: Case) -> None:
        replace(self.request, case=case).checked()

    def make(self, order: Order) -> Plan:
        job, request = self.job, self._request(order)
        if not self.reports:
            prepare(job.store)
        quiet = replace(job.launch, talks=False, has_many_jobs=True)
        folder = job.folder / order.name
        step = Job(quiet, self._stored(request, folder), folder, job.overrides, len(self.reports))
        with terminal.working(f"step {order.name}"):
            report = step.run(request)
        summary.job_line(report, after_details=False)
        self.reports.append(report)
        assert report.result is not None
        return Plan(**report.result["plan"])

    def _request(self, order: Order) -> Request:
        base = self.request
        config = {**base.config, "problem": dict(problem_settings_of(order.case)), "question": None}
        request = replace(base, config=config, case=order.case, start=order.start, step=order.name)
        if order.solves:
            return request
        return replace(
            request,
            config=config | {"method": "evaluate", "solver": None},
            case=replace(order.case, today=order.start),
            settings=replace(base.settings, method=base.method.without_solver()),
        )

    def _stored(self, request: Request, folder: Path) -> dict[str, Any]:
        """The config that repeats the step; the whole study's, where no setting gives its world."""
        if (
            tables_of(request.case.instance).fingerprint
            != tables_of(self.request.case.instance).fingerprint
        ):
            return self.job.config
        if "solver" in request.method.chosen:
            return dict(request.config)
        home, plan = self.job.launch.folder, folder / "plan.json"
        movable = plan.relative_to(home) if plan.is_relative_to(home) else plan
        return {**request.config, "plan": str(movable)}


def _lists(problem: dict[str, Any], name: str) -> dict[str, list[Any]]:
    """The settings that were given as lists, each ascending."""
    lists = {key: value for key, value in problem.items() if isinstance(value, list)}
    for key, values in lists.items():
        if key not in _QUESTIONS[name].takes_lists:
            raise InputError(f"study={name} takes a single value for problem.{key}.")
        if not values or not all(isinstance(value, Real) for value in values):
            raise InputError(f"problem.{key} is {values}; give numbers, as in problem.{key}=2,4,6.")
    return {key: sorted(set(values)) for key, values in lists.items()}


def _with_single_values(config: dict[str, Any], lists: dict[str, list[Any]]) -> dict[str, Any]:
    """What the case is loaded with: the largest of each list, and the defaults that depend."""
    problem = config["problem"] | {key: values[-1] for key, values in lists.items()}
    if problem["no_fly_share"] is None:
        problem["no_fly_share"] = 0 if config["instance"].get("no_fly") else _ASSUMED_NO_FLY_SHARE
    plan = config["plan"]
    if config["question"] == "next_steps" and plan is None:
        plan = scenarios.network_of(config["instance"]["name"])
        if plan is None:
            raise InputError("study=next_steps starts from today's network; give plan=FILE.")
    return config | {"problem": problem, "plan": plan}


def _refuse_earlier_study(job: Job) -> None:
    if (job.folder / TABLE_FILE).exists() and not (job.config["overwrite"] or job.config["resume"]):
        raise InputError(
            f"{job.folder} holds an earlier study. Choose another hydra.run.dir, "
            "or set resume=true or overwrite=true."
        )


def _tell(briefing: Briefing, case: Case, stages: Sequence[Stage]) -> None:
    terminal.say()
    terminal.say(briefing.headline, "bold")
    for number, step in enumerate(briefing.steps, 1):
        terminal.say(f"  {number}. {step}")
    for paragraph in briefing.answer:
        terminal.say(paragraph)
    terminal.say(f"{measured_on(case)} {briefing.advice}".strip(), "dim")
    for notice in notices(case, stages):
        terminal.warn(notice)
