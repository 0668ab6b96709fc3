"""Long native calls run in daemon threads, so that Ctrl-C need not wait for them.

Work in such a thread runs in slices, and asks `stop_requested` between them.
"""

import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextvars import ContextVar, copy_context
from typing import TypeVar

T = TypeVar("T")
_NAME = "trauma_exp.native"
_GRACE_S = 0.5  # for stopped work to end its slice
_stops: ContextVar[tuple[threading.Event, ...]] = ContextVar("stops", default=())


def side_by_side(*works: Callable[[], T]) -> list[T]:
    """Return the works' results. If one fails or the caller is interrupted, all are stopped."""
    if stop_requested():
        raise KeyboardInterrupt
    stop = threading.Event()
    futures = [_start(work, stop) for work in works]
    try:
        results = [_finish(future) for future in futures]
    except BaseException:
        stop.set()
        wait(futures, timeout=_GRACE_S)
        raise
    if stop_requested():
        raise KeyboardInterrupt  # they were cut short, so their results are no answer
    return results


def interruptibly(work: Callable[[], T]) -> T:
    return side_by_side(work)[0]


def stop_requested() -> bool:
    """Say whether nobody waits for this thread's work any more."""
    return any(stop.is_set() for stop in _stops.get())


def any_running() -> bool:
    return any(thread.name == _NAME for thread in threading.enumerate())


def _start(work: Callable[[], T], stop: threading.Event) -> Future[T]:
    """Start the work. A thread pool would join its threads at exit, which is the wait we avoid."""
    future: Future[T] = Future()

    def run() -> None:
        _stops.set((*_stops.get(), stop))
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=copy_context().run, args=[run], name=_NAME, daemon=True).start()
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
