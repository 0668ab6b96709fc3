"""One run: check it, solve it, write its files, and log it."""

import shlex
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import yaml
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf

from trauma_exp._cli import summary, terminal
from trauma_exp._cli.commands import PROGRAM
from trauma_exp._cli.launch import Launch, Report
from trauma_exp._cli.request import Request, params_of
from trauma_exp._cli.tracking.log import CONFIG_FILE, finish_run, start_run
from trauma_exp._cli.tracking.queries import end_running, finished_results
from trauma_exp._cli.tracking.record import FAILED, FINISHED, KILLED, RUNNING, RunRecord
from trauma_exp._cli.tracking.store import DEFAULT_EXPERIMENT, Store, StoreError, without_password
from trauma_exp._methods.progress import Progress
from trauma_exp._methods.results.result import Result
from trauma_exp._methods.run import run
from trauma_exp._reports.save import check_folder, write_data, write_drawings
from trauma_exp._support.atomic import write_text
from trauma_exp._support.errors import InputError
from trauma_exp._support.threads import interruptibly


def run_single(launch: Launch, config: DictConfig) -> None:
    job = _Job(launch, config)
    request = job.request()
    job.store.experiment_id()  # a store that is down stops the run before it starts
    report = job.run(request)
    if report.resumed:
        return
    terminal.say(f"Files: {terminal.short(job.folder)}")
    if not report.logged:
        raise StoreError(not_logged(job.folder))
    terminal.say(f"MLflow UI: {ui_command(job.store, launch.folder)}")


def run_in_sweep(launch: Launch, config: DictConfig) -> None:
    """Raises nothing but an interruption: the ledger gets the rest."""
    assert launch.ledger is not None
    number = HydraConfig.get().job.num
    earlier = Report.read(launch.ledger, number)
    if earlier and earlier.status != RUNNING:
        return  # launched again, since another job took its workers down
    report = Report(" ".join(_overrides()), RUNNING)
    report.write(launch.ledger, number)
    try:
        job = _Job(launch, config, number)
        with job.refusal_logged(report.name):
            request = job.request()
        report = replace(report, name=request.name, folder=str(job.folder))
        report.write(launch.ledger, number)
        report = job.run(request)
    except Exception as error:
        report = replace(report, status=FAILED, error=_describe(error))
    report.write(launch.ledger, number)
    summary.job_line(report, after_details=launch.talks)


def store_of(config: DictConfig, launch: Launch) -> Store:
    return Store.find(config.mlflow.tracking_uri, str(config.mlflow.experiment), launch.folder)


def ui_command(store: Store, folder: Path) -> str:
    words = [*PROGRAM.split(), "ui"]
    if store.uri != Store.find(None, store.experiment, folder).uri:
        words += ["--store", store.shown]
    if store.experiment != DEFAULT_EXPERIMENT:
        words += ["--experiment", store.experiment]
    return shlex.join(words)


def not_logged(folder: Path) -> str:
    where = shlex.quote(terminal.short(folder))
    return f"The results are on disk, but not all in MLflow. To log them: {PROGRAM} log {where}"


class _Job:
    def __init__(self, launch: Launch, config: DictConfig, number: int = 0) -> None:
        self.launch, self.number = launch, number
        self.config = cast(dict[str, Any], OmegaConf.to_container(config, resolve=True))
        self.folder = Path(HydraConfig.get().runtime.output_dir)
        self.store = store_of(config, launch)

    def request(self) -> Request:
        try:
            with terminal.working("reading the input", self.launch.talks):
                return interruptibly(lambda: Request.of(self.config, self.launch))
        except InputError:
            if self.launch.ledger is None and Path.cwd() != self.folder:
                with suppress(OSError):
                    self.folder.rmdir()  # only if it is empty
            raise

    @contextmanager
    def refusal_logged(self, name: str) -> Iterator[None]:
        """In a sweep, a job with bad input is a failed run like any other."""
        try:
            yield
        except InputError as error:
            if not any(self.folder.iterdir()):
                record = self._record(name, params_of(self.config), {})
                self._end(record, FAILED, str(error))
            raise

    def run(self, request: Request) -> Report:
        if self.config["resume"] and (earlier := self._finished_before(request)):
            if self.launch.talks:
                terminal.say(f"{request.name}: finished before, with r = {earlier['r']:.3f}.")
            return Report(request.name, FINISHED, result=earlier, resumed=True)
        is_leftover = (
            not (self.folder / "result.json").exists() and (self.folder / "run.json").exists()
        )
        check_folder(self.folder, request.case, self.config["overwrite"] or is_leftover)
        record = self._record(request.name, request.params(), request.tags())
        try:
            with suppress(StoreError):  # tried again at the end
                start_run(self.store, record)
                record.write(self.folder)
            result = interruptibly(lambda: self._solve(request, record.command))
            record.end(self.folder, FINISHED)
        except KeyboardInterrupt:
            self._end(record, KILLED, "interrupted")
            raise
        except Exception as error:
            self._end(record, FAILED, _describe(error))
            raise
        self._log(record)
        return Report(
            request.name, FINISHED, str(self.folder), result.to_dict(), logged=record.logged
        )

    def _solve(self, request: Request, command: str) -> Result:
        config, talks = self.config, self.launch.talks
        if talks:
            summary.heading(request.name, request.case, solves="solver" in request.method.chosen)
        with terminal.working("starting", talks) as status:
            progress = summary.TerminalProgress(status) if talks else Progress()
            arguments = request.case, request.method, request.mip, config["seed"]
            result = run(*arguments, config["simulation"], progress)
            progress.working("writing the files")
            write_data(result, self.folder)
            if config["draw"]:
                progress.working("drawing")
                write_drawings(result, self.folder, command, terminal.warn)
        summary.warnings(result, since=request.case if talks else None)
        if talks:
            summary.answer(result)
        return result

    def _finished_before(self, request: Request) -> dict[str, Any] | None:
        same = f"tags.job_key = '{request.key()}'"
        with suppress(StoreError):  # then it is run again
            end_running(self.store, same, KILLED, "its process died", only_dead=True)
            return next(filter(request.has_same_plugins, finished_results(self.store, same)), None)
        return None

    def _record(self, name: str, params: dict[str, Any], tags: dict[str, str]) -> RunRecord:
        record = RunRecord(
            name=name,
            command=shlex.join([*PROGRAM.split(), *_overrides()]),
            params=params,
            tags=tags | {"sweep": self.launch.id, "job": str(self.number)},
            tracking_uri=without_password(self.store.uri),
            experiment=self.store.experiment,
        )
        resolved = yaml.safe_dump(self.config, allow_unicode=True, sort_keys=False)
        write_text(self.folder / CONFIG_FILE, without_password(resolved))
        record.write(self.folder)
        return record

    def _end(self, record: RunRecord, status: str, error: str) -> None:
        record.end(self.folder, status, error)
        self._log(record)

    def _log(self, record: RunRecord) -> None:
        try:
            finish_run(self.store, record, self.folder)
        except StoreError as error:
            terminal.warn(str(error))
        except KeyboardInterrupt:
            with suppress(StoreError):
                mine = f"tags.sweep = '{self.launch.id}' and tags.job = '{self.number}'"
                end_running(self.store, mine, KILLED, "interrupted while it was logged")
            raise


def _overrides() -> list[str]:
    """This job's, as a command that runs it alone."""
    overrides = cast(list[str], OmegaConf.to_container(HydraConfig.get().overrides.task))
    not_repeated = ("study=", "resume=", "overwrite=", "mlflow.tracking_uri=")
    return [word.removeprefix("++") for word in overrides if not word.startswith(not_repeated)]


def _describe(error: Exception) -> str:
    if isinstance(error, InputError | OSError):
        return str(error)
    return "".join(traceback.format_exception(error)).rstrip()
