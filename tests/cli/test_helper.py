"""The second process, in an interpreter of its own: this one has imported MLflow already."""

import subprocess
import sys

import psutil
import pytest

pytestmark = pytest.mark.slow

START = """
import os, signal, psutil
from trauma_exp._cli.tracking import helper
with helper.running():
    other = helper.submit(os.getpid).result()
    assert other != os.getpid()
"""


def run(statements):
    script = START + "".join(f"    {line}\n" for line in statements)
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)


def test_it_outlives_ctrl_c_and_its_tasks_outlive_it():
    done = run(
        [
            "os.kill(other, signal.SIGINT)",
            "assert helper.submit(os.getpid).result() == other",
            "assert isinstance(helper.submit(int, 'x').exception(), ValueError)",
            "psutil.Process(other).kill()",
            "for n in range(3): helper.submit(print, n)",
        ]
    )
    assert (done.returncode, done.stdout.split(), done.stderr) == (0, ["0", "1", "2"], "")


def test_it_ends_quietly_with_a_command_that_is_killed():
    done = run(["print(other, flush=True)", "psutil.Process().kill()"])
    assert done.stderr == ""  # which is at its end only when every process has closed it
    pid = int(done.stdout)
    assert not psutil.pid_exists(pid) or psutil.Process(pid).status() != psutil.STATUS_SLEEPING


def test_the_answer_waits_for_none_of_the_slow_imports(here):
    script = """
import os, sys
from trauma_exp._cli import main, summary
def stop(*_):
    print("slow:", sorted({"pandas", "mlflow", "matplotlib", "mip"} & set(sys.modules)), flush=True)
    os._exit(0)
summary.TerminalProgress.simulated = stop
main.main()
"""
    command = [sys.executable, "-c", script, "method=evaluate", "plan=korea_2019"]
    assert "slow: []" in subprocess.run(command, capture_output=True, text=True).stdout
