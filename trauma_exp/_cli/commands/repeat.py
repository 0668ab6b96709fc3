"""Do a past run again, with the settings in its folder, and say whether the answer is the same."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from trauma_exp._cli import terminal
from trauma_exp._cli.commands.options import path
from trauma_exp._cli.job import Job
from trauma_exp._cli.launch import Launch
from trauma_exp._cli.past import PastRun
from trauma_exp._cli.request import Request
from trauma_exp._cli.tracking.record import versions
from trauma_exp._cli.tracking.store import Store
from trauma_exp._methods.results.stored import read_result_file
from trauma_exp._problem.plan import Plan


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=path, help="of one run")
    parser.add_argument("--out", type=path, help="default: a new folder in ./outputs")
    parser.add_argument("--store", help="default: the run's mlflow.tracking_uri")


def run(options: Namespace) -> None:
    past = PastRun.read(options.folder)
    for change in past.changed_inputs():
        terminal.warn(change)
    job = _job_like(past, options)
    start, step = past.record.start, past.record.params.get("step", "")
    request = replace(job.request(), start=Plan(**start) if start else None, step=step)
    file = past.folder / "result.json"
    before = read_result_file(file) if file.exists() else None
    now = job.run_alone(request).result
    if before and now:
        terminal.say(_verdict(before, now, past, request))


def _job_like(past: PastRun, options: Namespace) -> Job:
    launch = replace(Launch.new(past.home), plugin_folders=past.plugin_folders)
    # It logs where a new run would from here, though its inputs may be elsewhere.
    mlflow = past.config["mlflow"] | ({"tracking_uri": options.store} if options.store else {})
    config = past.config | {"resume": False, "overwrite": False, "mlflow": mlflow}
    out = options.out or Path(f"outputs/{datetime.now():%Y-%m-%d/%H-%M-%S}-{launch.id[:4]}")
    job = Job(launch, config, out.resolve(), overrides=())
    job.command = past.record.command
    job.store = Store.of(mlflow, Path.cwd())
    return job


def _verdict(before: dict[str, Any], now: dict[str, Any], past: PastRun, request: Request) -> str:
    if (before["plan"], before["r"]) == (now["plan"], now["r"]):
        return f"The same plan and r as in {terminal.short(past.folder)}."
    changes = {
        "the data": before["fingerprint"] != now["fingerprint"] or past.changed_inputs(),
        "a plugin's code": not request.has_same_plugins(before),
        "a version": past.record.versions != versions() or past.record.folder is None,
    }
    causes = ", ".join(what for what, has_changed in changes.items() if has_changed)
    why = f"Changed since: {causes}." if causes else "A time limit can do that."
    return f"Not the same answer: r was {before['r']:.3f}, and is {now['r']:.3f}. {why}"
