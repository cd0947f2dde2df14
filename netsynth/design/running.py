"""Running tasks here, on this machine's cores, or on any executor."""

from __future__ import annotations

import signal
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import contextmanager

from netsynth.design.tasks import Found, Task
from netsynth.errors import InputError, ToolMissingError
from netsynth.numerics.progress import Progress

_MOST_WORKERS = 8


@contextmanager
def local_executor(jobs: int | None = None) -> Iterator[Executor]:
    """A process for each core. Loky's start without re-running the caller's script, unlike multiprocessing's."""
    import loky

    executor = loky.ProcessPoolExecutor(
        jobs or min(loky.cpu_count(), _MOST_WORKERS),
        initializer=signal.signal,
        initargs=(signal.SIGINT, signal.SIG_IGN),  # Ctrl-C is for the parent to handle
        env={"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
    )
    try:
        yield executor
    finally:
        executor.shutdown()


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """The Dask cluster whose scheduler is at this address. Its workers need netsynth installed."""
    try:
        from distributed import Client
    except ImportError:
        raise ToolMissingError('Dask was not found; install it with: pip install "dask[distributed]"') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)


def run(tasks: Sequence[Task], executor: Executor | None, progress: Progress | None) -> tuple[list[Found], bool]:
    """What the tasks found, in their own order, and whether Ctrl-C cut them short."""
    results: dict[int, list[Found]] = {}
    futures = {}
    total, done, interrupted = sum(task.networks for task in tasks), 0, False
    try:
        if executor:
            for i, task in enumerate(tasks):
                futures[executor.submit(task.run)] = i
            outcomes = ((futures[future], future.result()) for future in as_completed(futures))
        else:
            outcomes = ((i, task.run()) for i, task in enumerate(tasks))
        for i, found in outcomes:
            results[i] = found
            done += tasks[i].networks
            if progress:
                progress("networks", done, total)
    except KeyboardInterrupt:
        interrupted = True
    finally:
        for future in futures:
            future.cancel()
    return [found for i in sorted(results) for found in results[i]], interrupted
