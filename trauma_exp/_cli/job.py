"""One run: check it, solve it, write its files, and log it."""

import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, nullcontext, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf

from trauma_exp._cli import PROGRAM, summary, terminal
from trauma_exp._cli.arguments import as_typed
from trauma_exp._cli.closing import not_logged, ui_command
from trauma_exp._cli.folders import clear_run, locked
from trauma_exp._cli.launch import JobOutcome, Launch
from trauma_exp._cli.request import Request, params_of
from trauma_exp._cli.resume import copies_in_store, copy_run, finished_in, is_same_result
from trauma_exp._cli.settings import completed
from trauma_exp._cli.tracking import helper
from trauma_exp._cli.tracking.passwords import without_secrets
from trauma_exp._cli.tracking.queries import DIED, log_if_missing
from trauma_exp._cli.tracking.record import (
    CONFIG_FILE,
    FAILED,
    FINISHED,
    KILLED,
    RECORD_FILE,
    RUNNING,
    RunRecord,
)
from trauma_exp._cli.tracking.store import Store, StoreError
from trauma_exp._cli.tracking.tracker import Tracker, prepare
from trauma_exp._methods.progress import Progress
from trauma_exp._methods.results.evaluation import Evaluation
from trauma_exp._methods.results.iteration import Iteration
from trauma_exp._methods.results.result import Result, evaluations_of
from trauma_exp._methods.results.saved import RESULT_FILE
from trauma_exp._problem.case import Case
from trauma_exp._reports.run_folder import check_folder
from trauma_exp._support import shell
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
        self.command = shell.join([*PROGRAM.split(), *launch.flags, *overrides])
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
        with locked(self.folder):
            earlier = self._earlier_run()
            # A sweep launches a job again if another job has taken its worker down.
            is_again = earlier is not None and self._own_tags.items() <= earlier.tags.items()
            resumes = self.config["resume"] or is_again
            if resumes and (stored := self._resume(request, earlier)):
                if self.launch.verbose:
                    terminal.say(f"{request.name}: finished before, with r = {stored['r']:.3f}.")
                return JobOutcome(request.name, FINISHED, str(self.folder), stored, resumed=True)
            self._make_room(request, is_again or self._is_kept_elsewhere(earlier))
            tracker = self._start(request.name, request.params(), request)
            try:
                result = self._solve(request, tracker)
                self._deliver(result, request.case)
            except KeyboardInterrupt:
                tracker.end(KILLED, "interrupted")
                raise
            except Exception as error:
                tracker.end(FAILED, describe(error))
                raise
            tracker.end(FINISHED)
        return JobOutcome(request.name, FINISHED, str(self.folder), result.to_dict())

    def log_study(
        self, name: str, request: Request, figures: Mapping[str, float], files: Sequence[Path]
    ) -> JobOutcome:
        """Log a finished study that has no steps as one run, with its figures and its files."""
        prepare(self.store)
        params = request.params() | {"variant": f"study {self.config['question']}"}
        own = {"figures": dict(figures), "files": [file.name for file in files]}
        self._start(name, params, request, **own).end(FINISHED)
        return JobOutcome(name, FINISHED, str(self.folder), dict(figures))

    def conclude(self, outcomes: Sequence[JobOutcome]) -> None:
        """Wait for MLflow, and say where the results are."""
        terminal.say(f"Files: {terminal.short(self.folder)}")
        if advice := not_logged(outcomes, self.folder):
            raise StoreError(advice)
        terminal.say(f"MLflow UI: {ui_command(self.store, self.launch.folder)}")

    def _earlier_run(self) -> RunRecord | None:
        """Return the record of the run that is in the folder, once MLflow has had its chance."""
        if not (self.folder / RECORD_FILE).exists():
            return None
        helper.wait_for_all()  # opening the store may mend this very record
        with suppress(InputError):  # a damaged record is as good as none
            record = RunRecord.read(self.folder)
            if record.status == RUNNING:  # its process is gone, or it would hold the lock
                record.end(self.folder, KILLED, DIED)
            if not record.logged and (self.config["resume"] or self.config["overwrite"]):
                helper.submit(log_if_missing, self.store, self.folder).exception()
            return RunRecord.read(self.folder)
        return None

    def _is_kept_elsewhere(self, earlier: RunRecord | None) -> bool:
        """Say whether replacing that run loses nothing: it has no result, or MLflow has it."""
        if not (self.folder / RESULT_FILE).exists():
            return (self.folder / RECORD_FILE).exists()
        return self.config["resume"] and earlier is not None and earlier.logged

    def _make_room(self, request: Request, may_replace: bool) -> None:
        check_folder(self.folder, request.case, self.config["overwrite"] or may_replace)
        clear_run(self.folder)

    def _resume(self, request: Request, earlier: RunRecord | None) -> dict[str, Any] | None:
        """Return the job's result from before, with both the folder and MLflow holding it."""
        if result := finished_in(self.folder, request):
            helper.submit(log_if_missing, self.store, self.folder)
            return result
        with closing(copies_in_store(self.store, request)) as copies:
            for copy in copies:
                if result := finished_in(copy, request):
                    is_spare = self._is_kept_elsewhere(earlier) or is_same_result(copy, self.folder)
                    self._make_room(request, is_spare)
                    self._write_config()
                    record = replace(RunRecord.read(copy), logged=True, **self._places(request))
                    record.write(self.folder)
                    copy_run(copy, self.folder)
                    return result
        return None

    def _solve(self, request: Request, tracker: Tracker) -> Result:
        verbose, solves = self.launch.verbose, "solver" in request.method.chosen
        if verbose:
            summary.heading(request.name, request.case, solves)
        # Only a user's plugin can want the run, and for that it must be waited for.
        has_hooks = any(not c.plugin.origin.is_built_in for c in request.method.chosen.values())
        has_hooks |= solves and request.method.registry.has_users_plugins  # a solver may call any
        with (
            tracker.open_to_hooks() if has_hooks else nullcontext(),
            terminal.working("starting", verbose) as status,
        ):
            shown = summary.TerminalProgress(status) if verbose else Progress()
            progress = _NotifyingProgress(shown, tracker.offer_again)
            return interruptibly(lambda: request.answer(progress, self.folder))

    def _deliver(self, result: Result, case: Case) -> None:
        """Print the answer first, since the user waits for it, and then write and draw it."""
        verbose = self.launch.verbose
        try:
            summary.warnings(result, since=case if verbose else None)
            if verbose:
                summary.answer(result)
        finally:  # a closed terminal does not cost the result
            with terminal.working("writing the files", verbose):
                from trauma_exp._reports.save import write_data  # pandas is slow to import

                write_data(result, self.folder)
        if self.config["draw"]:
            with terminal.working("drawing", verbose):
                self._draw(result)

    def _draw(self, result: Result) -> None:
        """Draw in the helper process if another job is waiting, and otherwise here."""
        from trauma_exp._reports.save import write_drawings

        drawing = result, self.folder, without_secrets(self.command), terminal.warn
        calls = sum(len(each.instance.calls) for each in evaluations_of(result))
        if self.launch.has_many_jobs and calls <= _MOST_CALLS_SENT:
            helper.submit_if_idle(write_drawings, *drawing)
        else:
            write_drawings(*drawing)

    def _start(
        self, name: str, params: dict[str, Any], request: Request | None = None, **more: Any
    ) -> Tracker:
        record = RunRecord(
            name=name,
            command=without_secrets(self.command),
            params=params,
            tags=(request.tags() if request else {}) | self._own_tags,
            start=request.start.to_dict() if request and request.start else None,
            **self._places(request),
            **more,
        )
        self._write_config()
        return Tracker(self.store, record, self.folder)

    @property
    def _own_tags(self) -> dict[str, str]:
        return {"sweep": self.launch.id, "job": str(self.number)}

    def _places(self, request: Request | None) -> dict[str, Any]:
        """Return the fields of a record that say where its store, folders and inputs are."""
        return {
            "tracking_uri": self.store.masked_uri,
            "experiment": self.store.experiment,
            "folder": str(self.folder),
            "launch_folder": str(self.launch.folder),
            "plugin_folders": [str(path) for path in self.launch.plugin_folders if path.is_dir()],
            "inputs": dict(request.inputs) if request else {},
        }

    def _write_config(self) -> None:
        text = yaml.safe_dump(self.config, allow_unicode=True, sort_keys=False, width=10**6)
        write_text(self.folder / CONFIG_FILE, without_secrets(text))


class _NotifyingProgress(Progress):
    def __init__(self, shown: Progress, after_iteration: Callable[[], None]) -> None:
        self._shown, self._after_iteration = shown, after_iteration

    def working(self, on: str) -> None:
        self._shown.working(on)

    def iteration(self, number: int, iteration: Iteration) -> None:
        self._shown.iteration(number, iteration)
        self._after_iteration()

    def simulated(self, evaluations: Sequence[Evaluation]) -> None:
        self._shown.simulated(evaluations)


def describe(error: Exception) -> str:
    """Return an error's message, with its traceback unless the message says it all."""
    is_ours = isinstance(error, InputError | OSError)
    text = str(error) if is_ours else "".join(traceback.format_exception(error)).rstrip()
    return without_secrets(text)
