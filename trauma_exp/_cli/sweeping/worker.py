"""Run one job of a sweep, in whichever process the launcher has put it."""

from dataclasses import replace

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig

from trauma_exp._cli import ignored, summary
from trauma_exp._cli.job import Job, describe
from trauma_exp._cli.launch import JobOutcome, Launch
from trauma_exp._cli.processes import end_with, print_any_text
from trauma_exp._cli.tracking.record import FAILED, RUNNING
from trauma_exp._cli.tracking.store import quiet_mlflow
from trauma_exp._support.errors import InputError


def run_in_sweep(launch: Launch, config: DictConfig) -> None:
    """Run a job and write down how it ended. Only an interruption is raised."""
    assert launch.outcomes_folder is not None
    quiet_mlflow()
    print_any_text()
    if launch.parent:
        end_with(launch.parent)
    hydra = HydraConfig.get()
    number = hydra.job.num
    earlier = JobOutcome.read(launch.outcomes_folder, number)
    if earlier and earlier.status != RUNNING:
        return  # launched again, since another job took its workers down
    outcome = JobOutcome(" ".join(hydra.overrides.task), RUNNING)
    outcome.write(launch.outcomes_folder, number)
    try:
        ignored.warn_of_keys(config, launch.id)
        job = Job.of(launch, config, number)
        if job.config["question"]:
            raise InputError("This study is a chain of runs, and cannot be swept; run it alone.")
        with job.refusal_logged():
            request = job.request()
        outcome = replace(outcome, name=request.name, folder=str(job.folder))
        outcome.write(launch.outcomes_folder, number)
        outcome = job.run(request)
    except Exception as error:
        outcome = replace(outcome, status=FAILED, error=describe(error))
    outcome.write(launch.outcomes_folder, number)
    summary.job_line(outcome, after_details=launch.verbose)
