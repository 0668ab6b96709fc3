"""A job of a sweep, in whichever process the launcher has put it."""

import os
import threading
import time
from dataclasses import replace
from functools import cache

import psutil
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig

from trauma_exp._cli import summary, unread
from trauma_exp._cli.job import Job, describe
from trauma_exp._cli.launch import Launch, Report
from trauma_exp._cli.tracking.record import FAILED, RUNNING
from trauma_exp._cli.tracking.store import quiet_mlflow
from trauma_exp._support.errors import InputError

_LOOK_EVERY_S = 0.5


def run_in_sweep(launch: Launch, config: DictConfig) -> None:
    """Raises nothing but an interruption: the ledger gets the rest."""
    assert launch.ledger is not None
    quiet_mlflow()
    if launch.parent:
        end_with(launch.parent)
    hydra = HydraConfig.get()
    number = hydra.job.num
    earlier = Report.read(launch.ledger, number)
    if earlier and earlier.status != RUNNING:
        return  # launched again, since another job took its workers down
    report = Report(" ".join(hydra.overrides.task), RUNNING)
    report.write(launch.ledger, number)
    try:
        unread.warn_of_keys(config, launch.id)
        job = Job.of(launch, config, number)
        if job.config["question"]:
            raise InputError("This study is a chain of runs, and cannot be swept; run it alone.")
        with job.refusal_logged():
            request = job.request()
        report = replace(report, name=request.name, folder=str(job.folder))
        report.write(launch.ledger, number)
        report = job.run(request)
    except Exception as error:
        report = replace(report, status=FAILED, error=describe(error))
    report.write(launch.ledger, number)
    summary.job_line(report, after_details=launch.talks)


@cache
def end_with(parent: int) -> None:
    """A parent that is killed outright cannot end its workers, so they watch it."""

    def watch() -> None:
        try:
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_LOOK_EVERY_S)
        except psutil.NoSuchProcess:
            pass
        os._exit(1)

    if parent != os.getpid():
        threading.Thread(target=watch, daemon=True).start()
