"""A launcher around Hydra's, so that one job's failure or death costs no other."""

import os
import shutil
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from hydra.core.plugins import Plugins
from hydra.core.utils import JobReturn, JobStatus
from hydra.types import HydraContext
from omegaconf import DictConfig

from trauma_exp._cli import summary, terminal
from trauma_exp._cli.closing import not_logged, ui_command
from trauma_exp._cli.folders import warn_of_other_runs
from trauma_exp._cli.launch import JobOutcome, Launch
from trauma_exp._cli.processes import end_with
from trauma_exp._cli.sweeping import tuning
from trauma_exp._cli.sweeping.batch import choices_by, fit_settings_to_plugins, launcher_named_by
from trauma_exp._cli.sweeping.copies import warn_of_copies
from trauma_exp._cli.sweeping.names import told_apart
from trauma_exp._cli.sweeping.worker import run_in_sweep
from trauma_exp._cli.tracking import helper
from trauma_exp._cli.tracking.queries import end_running
from trauma_exp._cli.tracking.record import (
    FAILED,
    FINISHED,
    KILLED,
    RECORD_FILE,
    RUNNING,
    RunRecord,
)
from trauma_exp._cli.tracking.store import Store, StoreError
from trauma_exp._cli.tracking.tracker import prepare
from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._support.errors import InputError

Jobs = dict[int, Sequence[str]]  # overrides by job number


class Sweep:
    """Stands in for a sweeper's launcher, and hands the jobs on to the real one."""

    def __init__(
        self,
        launch: Launch,
        registry: Registry,
        config: DictConfig,
        context: HydraContext,
        command: str,
    ) -> None:
        self.registry, self.config, self.context, self.command = registry, config, context, command
        self.folder = Path(config.hydra.sweep.dir).resolve()
        self.outcomes_folder = self.folder / f".jobs-{launch.id}"
        self.started = replace(launch, outcomes_folder=self.outcomes_folder, has_many_jobs=True)
        self.choices_of = choices_by(context.config_loader, config)
        self.jobs: Jobs = {}

    def refuse_earlier_sweep(self) -> None:
        may_replace = self.config.get("overwrite") or self.config.get("resume")
        if (self.folder / "comparison.csv").exists() and not may_replace:
            raise InputError(
                f"{self.folder} holds an earlier sweep. Choose another hydra.sweep.dir, "
                "or set resume=true or overwrite=true."
            )

    def launch(
        self, job_overrides: Sequence[Sequence[str]], initial_job_idx: int
    ) -> list[JobReturn]:
        """Run a batch of jobs for Hydra's sweeper. Each job's value is its `objective`."""
        fitted = fit_settings_to_plugins(job_overrides, self.registry, self.choices_of)
        warn_of_copies(fitted, self.registry, self.choices_of)
        number = {job: len(self.jobs) + n for n, job in enumerate(dict.fromkeys(fitted))}
        batch: Jobs = {n: job for job, n in number.items()}
        if not self.jobs:
            self._set_up(fitted)
        self.jobs |= batch
        terminal.say(f"{len(batch)} runs, into {terminal.short(self.folder)}")
        try:
            self._launch_surviving(batch)
        except KeyboardInterrupt:
            self._give_up(batch, KILLED, "interrupted")
            summary.table(self.outcomes())
            terminal.say("To go on, add resume=true to the same command.")
            raise
        values = tuning.values_of(self.config, [self._outcome(number[job]) for job in fitted])
        return [JobReturn(status=JobStatus.COMPLETED, _return_value=value) for value in values]

    def outcomes(self) -> list[JobOutcome]:
        return [self._outcome(number) for number in self.jobs]

    def conclude(self) -> int:
        """Print the table, write the comparison, and return the exit code."""
        outcomes = self.outcomes()
        shutil.rmtree(self.outcomes_folder, ignore_errors=True)
        summary.table(told_apart(outcomes))
        if any(outcome.result for outcome in outcomes):
            self._compare(outcomes)
        warn_of_other_runs(self.folder, [outcome.folder for outcome in outcomes])
        if advice := not_logged(outcomes, self.folder):
            terminal.warn(advice)
        terminal.say(f"MLflow UI: {ui_command(self.store, self.started.folder)}")
        return int(bool(advice) or any(outcome.status != FINISHED for outcome in outcomes))

    def _set_up(self, jobs: Sequence[Sequence[str]]) -> None:
        """Make the launcher and open the store, as the first jobs' configs choose them."""
        configs = [self.choices_of(job) for job in jobs]
        self.config.hydra.launcher = launcher_named_by(configs, self.config)
        self.kind = self.config.hydra.launcher._target_
        is_serial = self.kind.endswith("BasicLauncher")
        is_here = self.kind.endswith(("JoblibLauncher", "LocalLauncher"))
        started = replace(self.started, verbose=is_serial, parent=os.getpid() if is_here else None)
        launcher: Any = Plugins.instance().instantiate_launcher(
            self.context, partial(run_in_sweep, started), self.config
        )
        if "joblib" in self.kind:  # for the workers that never get a job
            launcher.joblib["initializer"] = partial(end_with, os.getpid())
            # joblib replaces a worker that has grown, between two jobs, and nothing is lost.
            warnings.filterwarnings("ignore", "A worker stopped while some jobs", UserWarning)
        self.launcher = launcher
        self.store = Store.of(configs[0].get("mlflow", {}), started.folder)
        prepare(self.store, at_once=not is_serial)  # workers would race to create it
        for earlier in self.folder.glob(".jobs-*"):  # of a sweep that was killed
            shutil.rmtree(earlier, ignore_errors=True)
        for name in "comparison.csv", "comparison.html":  # they tell of runs that may now change
            (self.folder / name).unlink(missing_ok=True)
        self.outcomes_folder.mkdir(parents=True, exist_ok=True)

    def _launch_surviving(self, batch: Jobs) -> None:
        """Run the jobs, even if one kills its worker.

        Then joblib ends all that were running, and cannot say whose fault it was. So each of
        those runs again alone, and the rest go on.
        """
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
        """Launch the jobs, and return why the launcher gave up, if it did."""
        try:
            if "submitit" in self.kind:
                from trauma_exp._cli.sweeping.cluster import launch_and_wait

                launch_and_wait(self.launcher, list(batch.values()), min(batch))
            else:
                self.launcher.launch(list(batch.values()), initial_job_idx=min(batch))
        except Exception as error:
            first_line = str(error).strip().partition("\n")[0].partition(". ")[0]
            return f"its worker was killed or never started ({type(error).__name__}: {first_line})"
        return None

    def _give_up(self, batch: Jobs, status: str, cause: str) -> None:
        for number, job in batch.items():
            outcome = JobOutcome.read(self.outcomes_folder, number)
            if outcome is None:
                waiting = "not started" if status == KILLED else status
                JobOutcome(" ".join(job), waiting, error=cause).write(self.outcomes_folder, number)
            elif outcome.status == RUNNING:
                replace(outcome, status=status, error=cause).write(self.outcomes_folder, number)
                self._end_in_store(number, status, cause)
                _end_on_disk(outcome, status, cause)

    def _end_in_store(self, number: int, status: str, cause: str) -> None:
        with suppress(StoreError):
            where = f"tags.sweep = '{self.started.id}' and tags.job = '{number}'"
            helper.submit(end_running, self.store, where, status, cause).result()

    def _compare(self, outcomes: list[JobOutcome]) -> None:
        from trauma_exp._reports.comparison.comparison import (
            PAGE_FILE,
            REPORT_FILE,
            comparison_of,
            write_comparison,
        )

        draws = self.config.get("draw")  # the reports may still be on their way
        results = [
            outcome.result
            | {"report": Path(outcome.folder, REPORT_FILE).resolve() if draws else None}
            for outcome in outcomes
            if outcome.result and outcome.folder
        ]
        failures = [(outcome.name, outcome.error) for outcome in outcomes if outcome.error]
        comparison = comparison_of(results, failures=failures, command=self.command)
        for warning in comparison.warnings:
            terminal.warn(warning)
        with terminal.working("comparing the runs"):
            write_comparison(comparison, self.folder, terminal.warn)
        if (page := self.folder / PAGE_FILE).exists():
            terminal.say(f"Comparison: {terminal.short(page)}")

    def _has_status(self, number: int, status: str) -> bool:
        outcome = JobOutcome.read(self.outcomes_folder, number)
        return outcome is not None and outcome.status == status

    def _outcome(self, number: int) -> JobOutcome:
        outcome = JobOutcome.read(self.outcomes_folder, number)
        assert outcome is not None
        return outcome


def _end_on_disk(outcome: JobOutcome, status: str, cause: str) -> None:
    if outcome.folder and (Path(outcome.folder) / RECORD_FILE).exists():
        record = RunRecord.read(Path(outcome.folder))
        if record.status == RUNNING:
            record.end(Path(outcome.folder), status, cause)
