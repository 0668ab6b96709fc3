"""What the terminal shows of a run and of a sweep."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from rich import box
from rich.table import Table

from trauma_exp._cli.launch import JobOutcome
from trauma_exp._cli.terminal import plain, say, show, warn
from trauma_exp._cli.tracking.record import FAILED, FINISHED, KILLED
from trauma_exp._methods.progress import Progress
from trauma_exp._methods.results.evaluation import Evaluation
from trauma_exp._methods.results.findings import exact_share
from trauma_exp._methods.results.gain import Gain
from trauma_exp._methods.results.iteration import Iteration
from trauma_exp._methods.results.metrics import max_gap
from trauma_exp._methods.results.result import Result, Score, changes_of
from trauma_exp._problem.case import Case
from trauma_exp._problem.instance import tables_of
from trauma_exp._problem.problem import CURVE, IN_TIME_GOAL, MINUTES
from trauma_exp._reports.wording import gains
from trauma_exp._reports.wording.changes import changes_in_words
from trauma_exp._reports.wording.headline import caution, days_of, headline
from trauma_exp._reports.wording.phrases import counted, listed
from trauma_exp._reports.wording.remarks import remarks, unmet_limits
from trauma_exp._reports.wording.terms import exact_percent, names_of, plan_size

_MOST_LISTED = 20
_GOALS_KEYS = {MINUTES: "mean_minutes", CURVE: "value"}
_STATUS_WORDS = {FINISHED: "finished", FAILED: "failed", KILLED: "interrupted"}


class TerminalProgress(Progress):
    def __init__(self, status: Callable[[str], None]) -> None:
        self._status = status

    def working(self, on: str) -> None:
        self._status(on)

    def iteration(self, number: int, iteration: Iteration) -> None:
        line = f"  {number:>2}  r {iteration.r:.3f}  {iteration.seconds:5.1f} s"
        for name, form in ("objective", ",.1f"), ("bound", ",.1f"), ("gap", ".1%"):
            if (figure := getattr(iteration, name)) is not None:
                line += f"  {name} {figure:{form}}"
        if iteration.status and iteration.status.endswith("_limit"):
            line += f"  stopped by the {iteration.status.replace('_', ' ')}"
        say(f"{line}  {iteration.label}".rstrip())

    def simulated(self, evaluations: Sequence[Evaluation]) -> None:
        days = "in-sample", "held out"
        figures = (f"{each.r:.3f} {name}" for each, name in zip(evaluations, days, strict=False))
        say(f"r = {', and '.join(figures)}.", "bold")
        self._status("working out the ceiling")


def heading(name: str, case: Case, solves: bool) -> None:
    """Say what is about to be run, and on what."""
    instance, problem = case.instance, case.instance.problem
    say()
    say(name, "bold")
    for note in filter(None, (case.synthetic, *case.notes)):
        say(note, "dim")
    for warning in case.warnings:
        warn(warning)
    line = f"{len(instance.calls):,} calls on {counted(instance.days, 'day')}"
    if solves:
        centers, heliports = (
            int((~s.external).sum()) for s in (instance.centers, instance.heliports)
        )
        line += f"; up to {problem.centers} of {counted(centers, 'center')}"
        line += f", and {counted(problem.helicopters, 'helicopter')}"
        line += f" at {counted(heliports, 'heliport')}"
    say(f"{line}.")
    if solves and (regions := tables_of(instance).demand().regions).on_grid:
        groups = counted(len(regions.patients), "cell")
        if regions.pattern.any():
            groups = f"{len(regions.patients):,} groups by cell and heliports on duty"
        say(
            f"The program sees them on a {problem.grid_km:g} km grid (problem.grid_km), in "
            f"{groups}; the simulation uses each call's position."
        )


def warnings(result: Result, since: Case | None) -> None:
    """Warn of unmet limits, and of what the run has added to the warnings of `since`."""
    for warning in result.case.warnings[len(since.warnings) if since else 0 :]:
        warn(warning)
    for sentence in unmet_limits(result):
        warn(sentence)


def answer(result: Result) -> None:
    """Show a run's plan, its figures and the remarks on it."""
    lines = Table.grid(padding=(0, 2))
    lines.add_column(no_wrap=True, style="bold")
    rows = {
        "Answer": f"{headline(result)}, of {days_of(result, result.quoted)}. "
        + caution(result.case.instance),
        **_plan_rows(result),
        "Stopped": result.stop_reason,
        "In-sample": _score(result.in_sample),
    }
    rows["Held-out"] = (
        _score(result.holdout)
        if result.holdout
        else "no days were held out, so r is in-sample and may flatter the plan"
    )
    if today := result.quoted.today:
        gain = gains.effect(Gain.of(result.quoted.evaluation, today))
        rows["Against today"] = f"Today's plan has {gains.level_in_words(today)}; this plan {gain}."
    rows["Outcomes"] = ", ".join(
        f"{name} {n:,}" for name, n in result.in_sample.evaluation.counts.items()
    )
    if (exact := exact_share(result.in_sample.evaluation)) is not None:
        rows["Exactly"] = f"{exact_percent(exact)} of the places' weight; r is of a sample of calls"
    for name, text in rows.items():
        lines.add_row(name, plain(text))
    found = remarks(result)
    if found and result.holdout:
        lines.add_row("", plain("Simulated figures below are of the held-out days.", "dim"))
    for name, text in found.items():
        lines.add_row(name, plain(text))
    show(lines)


def job_line(report: JobOutcome, after_details: bool) -> None:
    """Say in one line how a job of a sweep ended."""
    if report.error:
        say(f"failed: {report.name}: {report.error.splitlines()[-1]}", "red")
    elif report.result and not after_details:
        verb = "resumed" if report.resumed else "finished"
        key = _goal_key(report.result)
        say(f"{verb}: {report.name}: {key} {report.result[key]:.3f}")


def table(reports: Sequence[JobOutcome]) -> None:
    """Show a row for each job of a sweep, and then why any failed."""
    runs = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    runs.add_column("run", overflow="fold")
    runs.add_column("status")
    results = [report.result for report in reports if report.result]
    goal_keys = sorted({_goal_key(result) for result in results} - {"r"})
    headers = [*goal_keys, "r", "held-out r", "max gap", "iter", "sec"]
    headers += ["exact share"] * any(result["exact_share"] is not None for result in results)
    for header in headers:
        runs.add_column(header, justify="right", no_wrap=True)
    for report in reports:
        status = "resumed" if report.resumed else _STATUS_WORDS.get(report.status, report.status)
        figures = _figures(report.result, goal_keys) if report.result else []
        runs.add_row(plain(report.name), status, *figures, style="" if report.result else "red")
    show(runs)
    if results:
        say(
            "r: the share in time by the model, on the days planned for. ±: 95% on held-out days.",
            "dim",
        )
    if goal_keys:
        say(f"{listed(goal_keys)}: on the held-out days, where a run has them.", "dim")
    for notice in {result["synthetic"] for result in results} - {None}:
        say(notice, "dim")
    causes: dict[str, list[str]] = {}
    for report in reports:
        if report.status == FAILED and report.error:
            causes.setdefault(report.error, []).append(report.name)
    for cause, names in causes.items():
        say(f"Failed: {'; '.join(names)}", "bold red")
        say(cause)


def _goal_key(result: Mapping[str, Any]) -> str:
    """Return the key of result.json that holds the figure which pages lead with."""
    problem = result["problem"]
    return _GOALS_KEYS.get(problem["goal"]) or ("expected_r" if problem["trip_spread"] else "r")


def _figures(result: Mapping[str, Any], goal_keys: Sequence[str]) -> list[str]:
    holdout, gap, held = result["holdout"], max_gap(result), "none"
    if holdout:
        low, high = holdout["interval"] or (None, None)
        held = f"{holdout['r']:.3f}" + ("" if low is None else f" ±{(high - low) / 2:.3f}")
    of_goals = [(holdout or result)[key] for key in goal_keys]
    return [
        *("" if figure is None else f"{figure:.3f}" for figure in of_goals),
        f"{result['r']:.3f}",
        held,
        "" if gap is None else f"{gap:.1%}",
        str(len(result["iterations"])),
        f"{result['seconds']:.1f}",
        *([] if result["exact_share"] is None else [exact_percent(result["exact_share"])]),
    ]


def _plan_rows(result: Result) -> dict[str, str]:
    """Lead with what changes. Every site is named only where nothing is known of today."""
    instance, plan, today = result.case.instance, result.plan, result.case.today
    if today:
        steps = changes_in_words(instance, today, plan, result.quoted.evaluation)
        return {
            "Changes": _first_few(steps, "\n", "report.html"),
            "Plan": plan_size(plan, instance),
        }
    center, heliport = names_of(instance.centers), names_of(instance.heliports)
    new = changes.opened if (changes := changes_of(result)) else ()
    centers = [
        center[j] + " (new)" * (j in new) for j in sorted(plan.centers, key=lambda j: j not in new)
    ]
    return {
        "Centers": _first_few(centers),
        "Helicopters": _first_few([f"{n} at {heliport[h]}" for h, n in plan.helicopters.items()]),
    }


def _first_few(entries: list[str], joint: str = "; ", file: str = "result.xlsx") -> str:
    if len(entries) > _MOST_LISTED + 1:
        entries = [*entries[:_MOST_LISTED], f"and {len(entries) - _MOST_LISTED:,} more, in {file}"]
    return joint.join(entries) or "none"


def _score(score: Score) -> str:
    """Lead with the goal's figure where that is not r."""
    evaluation, problem = score.evaluation, score.evaluation.instance.problem
    text = f"r = {score.r:.3f}"
    if evaluation.interval:
        text += " (95%: {:.3f} to {:.3f})".format(*evaluation.interval)
    text += f" on {counted(evaluation.instance.days, 'day')}; no plan passes {score.ceiling:.3f}"
    if problem.trip_spread:
        text = f"expected_r = {evaluation.expected_r:.3f}; with no scatter, {text}"
    if problem.goal != IN_TIME_GOAL:
        text = f"{_GOALS_KEYS[problem.goal]} = {gains.level(evaluation)}; {text}"
    return text
