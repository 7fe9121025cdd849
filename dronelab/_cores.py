"""Lend the other cores to one run. A task gives the same result wherever it is done.

This process works too, and does any task that no other has begun. So nothing waits while the other
processes start, and a short run is over before they do.
"""

import gc
import os
import signal
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from typing import Any, TypeVar

from dronelab.errors import warn

Result = TypeVar("Result")
Task = Callable[[], Result]
Outcome = tuple[Any, list[tuple[str, type[Warning]]]]  # a result, and the warnings on the way

OBJECTS_BETWEEN_COLLECTIONS = 50_000
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
_offer: ContextVar[Callable[[Task], Future] | None] = ContextVar("offer", default=None)


@contextmanager
def cores(jobs: int) -> Iterator[None]:
    """Inside, ``side_by_side`` has ``jobs`` processes, this one among them."""
    from dronelab._validate import whole_number  # it imports pandas, which --help does not need

    if whole_number(jobs, "jobs") == 1 or _offer.get():
        yield
        return
    from joblib.externals.loky import ProcessPoolExecutor

    processes = ProcessPoolExecutor(jobs - 1, timeout=300, initializer=_get_ready, env=ONE_THREAD)
    # Tasks queue for these threads, where they can still be taken back. Each serves one process.
    couriers = ThreadPoolExecutor(jobs - 1, initializer=_ignore_interrupts)

    def deliver(task: Task) -> Outcome:
        return processes.submit(with_warnings, task).result()

    for _ in range(jobs - 1):  # no real task is taken until a process has answered
        couriers.submit(deliver, os.getpid)
    token = _offer.set(lambda task: couriers.submit(deliver, task))
    try:
        yield
    finally:
        _offer.reset(token)
        couriers.shutdown(wait=False, cancel_futures=True)
        processes.shutdown(kill_workers=True)


def side_by_side(
    tasks: Iterable[Task[Result]], *, after_each: Callable[[], object] = lambda: None
) -> list[Result]:
    """The result of each task, in order. None may depend on another, or change its arguments.

    The last task is always done by this process, so only that one can share out work in its turn.
    """
    tasks, offer = list(tasks), _offer.get()
    if offer is None or len(tasks) < 2:
        results = []
        for task in tasks:
            results.append(task())
            after_each()
        return results

    offers = [offer(task) for task in tasks[:-1]]
    outcomes = {len(offers): with_warnings(tasks[-1])}
    after_each()
    for number in reversed(range(len(offers))):
        # What failed elsewhere is done again here: either it could not travel, or it fails in view.
        here = offers[number].cancel() or offers[number].exception()
        outcomes[number] = with_warnings(tasks[number]) if here else offers[number].result()
        after_each()
    return [replay(outcomes[number]) for number in range(len(tasks))]


def with_warnings(task: Task) -> Outcome:
    """A task's result, with its warnings held back so that they can travel with it."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        return task(), [(str(w.message), w.category) for w in caught]


def replay(outcome: Outcome) -> Any:
    """Give the warnings, and return the result."""
    result, warned = outcome
    for message, category in warned:
        warn(message, category)
    return result


@contextmanager
def fewer_collections() -> Iterator[None]:
    """By default Python looks for garbage so often that it takes a twelfth of a short run."""
    usual = gc.get_threshold()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _ignore_interrupts() -> None:
    """For this thread and the processes that it starts. Ctrl+C is the first process's to handle."""
    if hasattr(signal, "pthread_sigmask"):
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # now, because starting it unblocks the signal
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])


def _get_ready() -> None:
    from tqdm import tqdm

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Windows, where it cannot be blocked
    tqdm.set_lock(threading.RLock())  # its own would outlive this process, which is killed
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    import_module("dronelab.papers")
