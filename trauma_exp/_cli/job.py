"""One run: check it, solve it, write its files, and log it."""

import shlex
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

import yaml
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf

from trauma_exp._cli import PROGRAM, summary, terminal
from trauma_exp._cli.arguments import as_typed
from trauma_exp._cli.closing import not_logged, ui_command
from trauma_exp._cli.launch import JobOutcome, Launch
from trauma_exp._cli.request import Request, params_of
from trauma_exp._cli.settings import completed
from trauma_exp._cli.tracking import helper
from trauma_exp._cli.tracking.passwords import without_secrets
from trauma_exp._cli.tracking.queries import finished_results
from trauma_exp._cli.tracking.record import (
    CONFIG_FILE,
    FAILED,
    FINISHED,
    KILLED,
    RECORD_FILE,
    RunRecord,
)
from trauma_exp._cli.tracking.store import Store, StoreError
from trauma_exp._cli.tracking.tracker import Tracker, prepare
from trauma_exp._methods.progress import Progress
from trauma_exp._methods.results.iteration import Iteration
from trauma_exp._methods.results.result import Result, evaluations_of
from trauma_exp._reports.save import check_folder, write_data, write_drawings
from trauma_exp._support.atomic import write_text
from trauma_exp._support.errors import InputError
from trauma_exp._support.threads import interruptibly

_NOT_REPEATED = ("resume=", "overwrite=", "objective=", "mlflow.tracking_uri=")
_MOST_CALLS_SENT = 250_000  # to the helper, which would hold a copy of their tables


class Job:
    """A config and the folder for its result. `overrides` are the words that run it alone."""

    def __init__(
        self,
        launch: Launch,
        config: dict[str, Any],
        folder: Path,
        overrides: Sequence[str],
        number: int = 0,
    ) -> None:
        self.launch, self.config, self.folder, self.number = launch, config, folder, number
        self.overrides = list(overrides)
        self.command = shlex.join([*PROGRAM.split(), *launch.flags, *overrides])
        self.store = Store.of(config["mlflow"], launch.folder)

    @classmethod
    def of(cls, launch: Launch, config: DictConfig, number: int = 0) -> "Job":
        """Return the job that Hydra is running now."""
        hydra: Any = HydraConfig.get()
        resolved: Any = OmegaConf.to_container(config, resolve=True)
        typed: Any = OmegaConf.to_container(hydra.overrides.task)
        # A sweep's study has given each job its own values, and would start the sweep again.
        left_out = _NOT_REPEATED if config.get("question") else (*_NOT_REPEATED, "study=")
        overrides = [as_typed(word) for word in typed if not word.startswith(left_out)]
        return cls(launch, completed(resolved), Path(hydra.runtime.output_dir), overrides, number)

    def request(self) -> Request:
        with self.refusal_leaves_nothing():
            return interruptibly(lambda: Request.of(self.config, self.launch).checked())

    @contextmanager
    def refusal_leaves_nothing(self) -> Iterator[None]:
        """Remove the folder that Hydra has made already, if the input is refused."""
        try:
            yield
        except InputError:
            if self.launch.outcomes_folder is None and Path.cwd() != self.folder:
                with suppress(OSError):
                    self.folder.rmdir()  # only if it is empty
            raise

    @contextmanager
    def refusal_logged(self) -> Iterator[None]:
        """In a sweep, a job with bad input is a failed run like any other."""
        try:
            yield
        except InputError as error:
            if not any(self.folder.iterdir()):
                tracker = self._start(" ".join(self.overrides), params_of(self.config))
                tracker.end(FAILED, describe(error))
            raise

    def run_alone(self, request: Request) -> JobOutcome:
        prepare(self.store)
        outcome = self.run(request)
        self.conclude([outcome])
        return outcome

    def run(self, request: Request) -> JobOutcome:
        """Run it. Call `prepare` before a command's first job, and `conclude` after its last."""
        if self.config["resume"] and (earlier := self._finished_before(request)):
            if self.launch.verbose:
                terminal.say(f"{request.name}: finished before, with r = {earlier['r']:.3f}.")
            return JobOutcome(request.name, FINISHED, result=earlier, resumed=True)
        has = {name: (self.folder / name).exists() for name in ("result.json", RECORD_FILE)}
        is_leftover = has[RECORD_FILE] and not has["result.json"]
        check_folder(self.folder, request.case, self.config["overwrite"] or is_leftover)
        tracker = self._start(request.name, request.params(), request)
        try:
            # Only a user's plugin can want the run, and for that it must be waited for.
            has_hooks = request.method.registry.has_users_plugins
            with tracker.open_to_hooks() if has_hooks else nullcontext():
                result = interruptibly(lambda: self._solve(request, tracker))
        except KeyboardInterrupt:
            tracker.end(KILLED, "interrupted")
            raise
        except Exception as error:
            tracker.end(FAILED, describe(error))
            raise
        tracker.end(FINISHED)
        return JobOutcome(request.name, FINISHED, str(self.folder), result.to_dict())

    def conclude(self, outcomes: Sequence[JobOutcome]) -> None:
        """Wait for MLflow, and say where the results are."""
        if all(outcome.resumed for outcome in outcomes):
            return
        terminal.say(f"Files: {terminal.short(self.folder)}")
        if advice := not_logged(outcomes, self.folder):
            raise StoreError(advice)
        terminal.say(f"MLflow UI: {ui_command(self.store, self.launch.folder)}")

    def _solve(self, request: Request, tracker: Tracker) -> Result:
        config, verbose = self.config, self.launch.verbose
        if verbose:
            summary.heading(request.name, request.case, solves="solver" in request.method.chosen)
        with terminal.working("starting", verbose) as status:
            shown = summary.TerminalProgress(status) if verbose else Progress()
            progress = _NotifyingProgress(shown, tracker.offer_again)
            result = request.answer(progress, self.folder)
            progress.working("writing the files")
            write_data(result, self.folder)
            if config["draw"]:
                progress.working("drawing")
                self._draw(result)
        summary.warnings(result, since=request.case if verbose else None)
        if verbose:
            summary.answer(result)
        return result

    def _draw(self, result: Result) -> None:
        """Draw in the helper process if another job is waiting, and otherwise here."""
        drawing = result, self.folder, without_secrets(self.command), terminal.warn
        calls = sum(len(each.instance.calls) for each in evaluations_of(result))
        if self.launch.has_many_jobs and calls <= _MOST_CALLS_SENT:
            helper.submit_if_idle(write_drawings, *drawing)
        else:
            write_drawings(*drawing)

    def _finished_before(self, request: Request) -> dict[str, Any] | None:
        with suppress(StoreError):  # then it is run again
            same = helper.submit(finished_results, self.store, f"tags.job_key = '{request.key()}'")
            return next(filter(request.has_same_plugins, same.result()), None)
        return None

    def _start(self, name: str, params: dict[str, Any], request: Request | None = None) -> Tracker:
        ours = {"sweep": self.launch.id, "job": str(self.number)}
        record = RunRecord(
            name=name,
            command=without_secrets(self.command),
            params=params,
            tags=(request.tags() if request else {}) | ours,
            tracking_uri=self.store.masked_uri,
            experiment=self.store.experiment,
            folder=str(self.folder),
            launch_folder=str(self.launch.folder),
            plugin_folders=[str(path) for path in self.launch.plugin_folders if path.is_dir()],
            inputs=dict(request.inputs) if request else {},
            start=request.start.to_dict() if request and request.start else None,
        )
        self.folder.mkdir(parents=True, exist_ok=True)
        text = yaml.safe_dump(self.config, allow_unicode=True, sort_keys=False, width=10**6)
        write_text(self.folder / CONFIG_FILE, without_secrets(text))
        return Tracker(self.store, record, self.folder)


class _NotifyingProgress(Progress):
    def __init__(self, shown: Progress, after_iteration: Callable[[], None]) -> None:
        self._shown, self._after_iteration = shown, after_iteration

    def working(self, on: str) -> None:
        self._shown.working(on)

    def iteration(self, number: int, iteration: Iteration) -> None:
        self._shown.iteration(number, iteration)
        self._after_iteration()


def describe(error: Exception) -> str:
    """Return an error's message, with its traceback unless the message says it all."""
    is_ours = isinstance(error, InputError | OSError)
    text = str(error) if is_ours else "".join(traceback.format_exception(error)).rstrip()
    return without_secrets(text)
