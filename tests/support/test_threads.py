"""The Python API leaves the process as it found it."""

import os
import signal
import threading
import time

import pytest

from trauma_exp._support.quiet import native_output_hidden
from trauma_exp._support.threads import interruptibly, side_by_side, stop_requested


def until_stopped(stopped):
    for _ in range(2000):
        if stop_requested():
            stopped.set()
            return
        time.sleep(0.005)


def test_ctrl_c_stops_work_in_threads_started_by_threads():
    stopped = threading.Event()

    def press_ctrl_c_and_work():
        time.sleep(0.05)
        os.kill(os.getpid(), signal.SIGINT)
        until_stopped(stopped)

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            interruptibly(lambda: interruptibly(press_ctrl_c_and_work))
    finally:
        signal.signal(signal.SIGINT, handler)
    assert stopped.wait(10)
    assert interruptibly(stop_requested) is False


def test_work_that_fails_stops_the_work_beside_it():
    stopped = threading.Event()
    with pytest.raises(ZeroDivisionError):
        side_by_side(lambda: 1 / 0, lambda: until_stopped(stopped))
    assert stopped.wait(10)


def test_stdout_comes_back_when_two_threads_hide_it_and_leave_in_the_order_they_came(capfd):
    first, second = native_output_hidden(), native_output_hidden()
    first.__enter__(), second.__enter__()
    first.__exit__(None, None, None)
    os.write(1, b"hidden")
    second.__exit__(None, None, None)
    os.write(1, b"shown")
    assert capfd.readouterr().out == "shown"
