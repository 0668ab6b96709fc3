"""A second process for MLflow, whose import takes longer than many a run, and for pictures.

A thread would not do, since that work holds Python's lock. Tasks run one at a time, in order.
With no helper they run here and now, so their callers need not know which it is.
"""

import gc
import multiprocessing
import os
import pickle
import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from typing import Any, TypeVar

from trauma_exp._cli.processes import end_with, environment

T = TypeVar("T")
_queues: list[Callable[[bytes], Future[Any]]] = []  # one, while the helper runs
_long_tasks: list[Future[Any]] = []  # the latest


def submit(work: Callable[..., T], *arguments: Any) -> Future[T]:
    """Have the helper call a function. It and its arguments are pickled as they are now."""
    if _queues:
        return _queues[0](pickle.dumps(partial(work, *arguments), pickle.HIGHEST_PROTOCOL))
    done: Future[T] = Future()
    try:
        done.set_result(work(*arguments))
    except Exception as error:
        done.set_exception(error)
    return done


def submit_if_idle(work: Callable[..., None], *arguments: Any) -> None:
    """Give long work to the helper, or do it here while that is at the last, so none piles up."""
    if _queues and all(task.done() for task in _long_tasks):
        with suppress(pickle.PicklingError, TypeError, AttributeError):
            _long_tasks[:] = [submit(work, *arguments)]
            return
    work(*arguments)


def wait_for_all() -> None:
    """Wait for every task that was submitted so far."""
    submit(int).result()


@contextmanager
def running() -> Iterator[None]:
    """Run the helper within a block, which does not end before its tasks do."""
    if "mlflow" in sys.modules:  # there is nothing left to gain
        yield
        return
    # A user's folder must shadow no module, and a killed command needs no word on semaphores.
    with environment({"PYTHONSAFEPATH": "1", "PYTHONWARNINGS": "ignore:resource_tracker"}):
        pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
        # It inherits deafness to Ctrl-C, so that it is there to mark the run afterward.
        on_ctrl_c = signal.signal(signal.SIGINT, signal.SIG_IGN)
        pool.submit(_get_ready, os.getpid())
        signal.signal(signal.SIGINT, on_ctrl_c)
    process = multiprocessing.active_children()[-1]
    with pool:
        try:
            with ThreadPoolExecutor(1) as queue:
                _queues.append(lambda task: queue.submit(_call_in, pool, task))
                yield
        finally:
            _queues.clear()
            process.kill()  # a refused command does not wait for the import


def _call_in(pool: ProcessPoolExecutor, task: bytes) -> Any:
    try:
        return pool.submit(_call, task).result()
    except BrokenExecutor:  # the helper was killed
        return _call(task)


def _call(task: bytes) -> Any:
    return pickle.loads(task)()


def _get_ready(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.setsid()  # so that a signal to the whole command spares it
    end_with(parent)
    gc.disable()  # imports make many objects and no garbage
    import_module("mlflow.store.tracking.sqlalchemy_store")
    gc.freeze()
    gc.set_threshold(50_000)
    gc.enable()
