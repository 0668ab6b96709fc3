"""A launcher around Hydra's, so that one job's failure or death costs no other."""

import shlex
import shutil
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, cast

from hydra._internal.callbacks import Callbacks
from hydra.core.plugins import Plugins
from hydra.core.utils import JobReturn, JobStatus, configure_log
from hydra.plugins.launcher import Launcher
from hydra.types import HydraContext
from omegaconf import DictConfig, OmegaConf

from trauma_exp._cli import summary, terminal
from trauma_exp._cli.batch import fit_settings_to_plugins
from trauma_exp._cli.commands import PROGRAM
from trauma_exp._cli.job import not_logged, run_in_sweep, store_of, ui_command
from trauma_exp._cli.launch import Launch, Report
from trauma_exp._cli.tracking.queries import end_running
from trauma_exp._cli.tracking.record import (
    FAILED,
    FINISHED,
    KILLED,
    RECORD_FILE,
    RUNNING,
    RunRecord,
)
from trauma_exp._cli.tracking.store import StoreError, without_password
from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._support.errors import InputError

Jobs = dict[int, Sequence[str]]  # overrides by job number


def run_sweep(
    launch: Launch, registry: Registry, config: DictConfig, loader: Any, arguments: list[str]
) -> int:
    """Hydra's `multirun`, with a `Sweep` between its sweeper and its launcher.

    Returns the exit code.
    """
    configure_log(config.hydra.hydra_logging, config.hydra.verbose)
    sweep, callbacks = Sweep(launch, registry, config, arguments), Callbacks(config)
    callbacks.on_multirun_start(config=config, config_name=config.hydra.job.config_name)
    sweeper = Plugins.instance().instantiate_sweeper(
        hydra_context=HydraContext(loader, callbacks),
        task_function=partial(run_in_sweep, sweep.started),
        config=config,
    )
    holder: Any = getattr(sweeper, "sweeper", sweeper)  # Optuna's, for one, wraps another
    sweep.launcher, holder.launcher = holder.launcher, sweep
    sweeper.sweep(cast(list[str], OmegaConf.to_container(config.hydra.overrides.task)))
    callbacks.on_multirun_end(config=config, config_name=config.hydra.job.config_name)
    return sweep.conclude()


class Sweep:
    """What a sweeper takes for its launcher. It hands the jobs on to the real one."""

    launcher: Launcher

    def __init__(
        self, launch: Launch, registry: Registry, config: DictConfig, arguments: list[str]
    ) -> None:
        self.registry = registry
        self.command = without_password(shlex.join([*PROGRAM.split(), *arguments]))
        self.folder = Path(config.hydra.sweep.dir).resolve()
        self.ledger = self.folder / f".jobs-{launch.id}"
        self.kind = config.hydra.launcher._target_
        self.started = replace(
            launch, ledger=self.ledger, talks=self.kind.endswith("BasicLauncher")
        )
        self.store = store_of(config, launch)
        self.jobs: Jobs = {}
        if (self.folder / "comparison.csv").exists() and not (config.overwrite or config.resume):
            raise InputError(
                f"{self.folder} holds an earlier sweep. Choose another hydra.sweep.dir, "
                "or set resume=true or overwrite=true."
            )

    def launch(
        self, job_overrides: Sequence[Sequence[str]], initial_job_idx: int
    ) -> list[JobReturn]:
        """What Hydra's sweepers call. Each job's value is its r, or NaN."""
        fitted = fit_settings_to_plugins(job_overrides, self.registry)
        number = {job: len(self.jobs) + n for n, job in enumerate(dict.fromkeys(fitted))}
        batch: Jobs = {n: job for job, n in number.items()}
        self.store.experiment_id()  # once, before any worker: creating it is a race
        self.ledger.mkdir(parents=True, exist_ok=True)
        self.jobs |= batch
        terminal.say(f"{len(batch)} runs, into {terminal.short(self.folder)}")
        try:
            self._launch_surviving(batch)
        except KeyboardInterrupt:
            self._give_up(batch, KILLED, "interrupted")
            summary.table(self._reports())
            terminal.say("To go on, add resume=true to the same command.")
            raise
        results = [self._report(number[job]).result for job in fitted]
        values = [result["r"] if result else float("nan") for result in results]
        return [JobReturn(status=JobStatus.COMPLETED, _return_value=value) for value in values]

    def conclude(self) -> int:
        """Print the table, write the comparison, and return the exit code."""
        reports = self._reports()
        shutil.rmtree(self.ledger, ignore_errors=True)
        summary.table(reports)
        if any(report.result for report in reports):
            self._compare(reports)
        if unlogged := not all(report.logged for report in reports):
            terminal.warn(not_logged(self.folder))
        terminal.say(f"MLflow UI: {ui_command(self.store, self.started.folder)}")
        return int(unlogged or any(report.status != FINISHED for report in reports))

    def _launch_surviving(self, batch: Jobs) -> None:
        """When a worker dies, joblib ends all that were running, and cannot say whose fault it
        was. So each of those runs again alone, and then the rest go on."""
        while (cause := self._try(batch)) is not None:
            suspects = {n: job for n, job in batch.items() if self._has_status(n, RUNNING)}
            if "joblib" not in self.kind or not suspects:
                self._give_up(batch, FAILED, cause)
                return
            for number, job in suspects.items():
                self._end_in_store(number, KILLED, "ended with a worker that died; run again")
                if (cause := self._try({number: job})) is not None:
                    self._give_up({number: job}, FAILED, cause)
        self._give_up(batch, FAILED, "it ended without a word")

    def _try(self, batch: Jobs) -> str | None:
        """Why the launcher gave up, if it did."""
        try:
            if "submitit" in self.kind:
                from trauma_exp._cli.cluster import launch_and_wait

                launch_and_wait(self.launcher, list(batch.values()), min(batch))
            else:
                self.launcher.launch(list(batch.values()), initial_job_idx=min(batch))
        except Exception as error:
            first_line = str(error).strip().partition("\n")[0].partition(". ")[0]
            return f"its worker was killed or never started ({type(error).__name__}: {first_line})"
        return None

    def _give_up(self, batch: Jobs, status: str, cause: str) -> None:
        for number, job in batch.items():
            report = Report.read(self.ledger, number)
            if report is None:
                waiting = "not started" if status == KILLED else status
                Report(" ".join(job), waiting, error=cause).write(self.ledger, number)
            elif report.status == RUNNING:
                replace(report, status=status, error=cause).write(self.ledger, number)
                self._end_in_store(number, status, cause)
                _end_on_disk(report, status, cause)

    def _end_in_store(self, number: int, status: str, cause: str) -> None:
        with suppress(StoreError):
            where = f"tags.sweep = '{self.started.id}' and tags.job = '{number}'"
            end_running(self.store, where, status, cause)

    def _compare(self, reports: list[Report]) -> None:
        from trauma_exp._reports.comparison.write import write_comparison

        results = [report.result for report in reports if report.result]
        failures = [(report.name, report.error) for report in reports if report.error]
        with terminal.working("comparing the runs"):
            warnings = write_comparison(
                results, self.folder, failures=failures, command=self.command
            )
        for warning in warnings:
            terminal.warn(warning)
        if (page := self.folder / "comparison.html").exists():
            terminal.say(f"Comparison: {terminal.short(page)}")

    def _has_status(self, number: int, status: str) -> bool:
        report = Report.read(self.ledger, number)
        return report is not None and report.status == status

    def _report(self, number: int) -> Report:
        report = Report.read(self.ledger, number)
        assert report is not None
        return report

    def _reports(self) -> list[Report]:
        return [self._report(number) for number in self.jobs]


def _end_on_disk(report: Report, status: str, cause: str) -> None:
    if report.folder and (Path(report.folder) / RECORD_FILE).exists():
        record = RunRecord.read(Path(report.folder))
        if record.status == RUNNING:
            record.end(Path(report.folder), status, cause)
