"""Long native calls run in daemon threads, so that Ctrl-C need not wait for them."""

import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

T = TypeVar("T")
_NAME = "trauma_exp.native"


def _start(work: Callable[[], T]) -> Future[T]:
    """Not a thread pool: that joins its threads at exit, which is the wait we avoid."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, name=_NAME, daemon=True).start()
    return future


def _finish(future: Future[T]) -> T:
    # Python handles a signal only when the main thread wakes, whichever thread it reached.
    while not future.done():
        wait([future], timeout=0.02)
        _take_back_ctrl_c()
    return future.result()


def _take_back_ctrl_c() -> None:
    """CBC installs a handler of its own, which swallows the signal."""
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, signal.getsignal(signal.SIGINT) or signal.SIG_DFL)


def side_by_side(*works: Callable[[], T]) -> list[T]:
    return [_finish(future) for future in [_start(work) for work in works]]


def interruptibly(work: Callable[[], T]) -> T:
    return _finish(_start(work))


def any_running() -> bool:
    return any(thread.name == _NAME for thread in threading.enumerate())
