"""A second process for MLflow, whose import takes longer than many a run, and for pictures.

A thread would not do, since that work holds Python's lock. Tasks run one at a time, in order.
With no helper they run here and now, so their callers need not know which it is.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from typing import Any, TypeVar

T = TypeVar("T")
_helpers: list[Callable[[bytes], Future[Any]]] = []  # one, while it is there
_offered: list[Future[Any]] = []  # the latest


def do(work: Callable[..., T], *arguments: Any) -> Future[T]:
    """The function and its arguments must be ones that pickle."""
    if _helpers:
        return _helpers[0](pickle.dumps(partial(work, *arguments), pickle.HIGHEST_PROTOCOL))
    done: Future[T] = Future()
    try:
        done.set_result(work(*arguments))
    except Exception as error:
        done.set_exception(error)
    return done


def share(work: Callable[..., None], *arguments: Any) -> None:
    """Long work, which is done here while the helper is still at the last. So none piles up."""
    if _helpers and all(task.done() for task in _offered):
        with suppress(pickle.PicklingError, TypeError, AttributeError):
            _offered[:] = [do(work, *arguments)]
            return
    work(*arguments)


def catch_up() -> None:
    """Wait for all that was asked so far."""
    do(int).result()


@contextmanager
def helper() -> Iterator[None]:
    """The block does not end before its tasks do."""
    if "mlflow" in sys.modules:  # there is nothing left to gain
        yield
        return
    # In a session of its own, so that after Ctrl-C it is there to mark the run. It ends when
    # its input does, which is when this process does, however that comes about.
    process = subprocess.Popen(
        [sys.executable, "-P", "-c", f"import {__name__} as aside; aside._serve()"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
    )
    try:
        with ThreadPoolExecutor(1) as queue:
            _helpers.append(lambda task: queue.submit(_ask, process, task))
            yield
    finally:
        _helpers.clear()
        process.kill()
        with suppress(OSError):
            process.communicate()


def _ask(process: Any, task: bytes) -> Any:
    try:
        process.stdin.write(task)
        process.stdin.flush()
        value, error = pickle.load(process.stdout)
    except (OSError, EOFError):
        return pickle.loads(task)()  # the helper was killed
    if error:
        raise error
    return value


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing printed is taken for an answer
    gc.disable()  # imports make many objects and no garbage
    import_module("mlflow.store.tracking.sqlalchemy_store")
    gc.freeze()
    gc.set_threshold(50_000)
    gc.enable()
    answer: tuple[Any, Exception | None]
    with suppress(EOFError, BrokenPipeError):
        while task := pickle.load(sys.stdin.buffer):
            try:
                answer = task(), None
            except Exception as error:
                answer = None, error
            answers.write(pickle.dumps(answer))
            answers.flush()
    os._exit(0)
