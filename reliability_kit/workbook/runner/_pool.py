"""Many jobs at once, on this machine or on a Dask cluster, with progress and a clean stop."""

import gc
import os
import signal
import sys
import threading
import uuid
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager
from functools import partial
from typing import Any

from tqdm import tqdm

from ..._errors import DataError
from .._protocol import BETWEEN_COLLECTIONS
from ._job import Job, Outcome, cores
from ._process import Kernels
from ._progress import Progress
from ._run import Produced, produce, publish

_TURN_SECONDS = 0.0002
Submit = Callable[[Job], Future[Produced]]
# On a Dask worker: the stop signal of each batch that it serves.
_remote_stops: defaultdict[str, threading.Event] = defaultdict(threading.Event)


def run_jobs(
    jobs: Sequence[Job], workers: int = 1, scheduler: str | None = None, *, sections: bool = False
) -> list[Outcome]:
    """Run the jobs, putting each one's files in place as it ends; outcomes keep their order."""
    stop = threading.Event()
    progress = Progress(jobs, sections)
    outcomes: dict[str, Outcome] = {}
    workers = min(workers, len(jobs)) or 1
    pool = _cluster(scheduler, stop) if scheduler else _local(workers, stop, progress)
    with _stop_on_signals(stop), _tuned(), pool as submit, closing(progress):
        pending = {submit(job): job for job in jobs}
        while pending:
            for future in wait(pending, timeout=0.2, return_when=FIRST_COMPLETED).done:
                job = pending.pop(future)
                outcome = outcomes[job.name] = _collect(job, future, stop)
                progress.end(job)
                if outcome.ok:
                    tqdm.write(f"[{len(outcomes)}/{len(jobs)}] {job.output('.html')}")
                elif outcome.message:
                    tqdm.write(f"{job.name}: {outcome.message}", file=sys.stderr)
            if pending:
                progress.show()
    return [outcomes[job.name] for job in jobs]


def _collect(job: Job, future: Future[Produced], stop: threading.Event) -> Outcome:
    try:
        outcome, files = future.result()
    except Exception as error:  # a cluster can lose a worker
        if stop.is_set():
            return Outcome(job, "interrupted")
        return Outcome(job, "failed", f"{type(error).__name__}: {error}")
    return publish(Outcome(job, outcome.status, outcome.message), files)


@contextmanager
def _tuned() -> Iterator[None]:
    """Seldom search for garbage, and never keep a kernel waiting while another thread writes."""
    usual, turn = gc.get_threshold(), sys.getswitchinterval()
    gc.set_threshold(BETWEEN_COLLECTIONS)
    sys.setswitchinterval(_TURN_SECONDS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
        sys.setswitchinterval(turn)


@contextmanager
def _stop_on_signals(stop: threading.Event) -> Iterator[None]:
    """Turn Ctrl-C and termination into a request to stop, so that no write is cut short."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    numbers = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n)]
    # A signal that the caller ignores, as nohup does, stays ignored.
    heeded = [number for number in numbers if signal.getsignal(number) != signal.SIG_IGN]
    before = {number: signal.signal(number, lambda *_: stop.set()) for number in heeded}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def _local(workers: int, stop: threading.Event, progress: Progress) -> Iterator[Submit]:
    """Kernels are processes of their own; the threads here wait on them, and make the files."""
    # matplotlib cannot be imported under a backend that it does not know. Kernels ignore it.
    spare_core = workers == 1 and cores() > 1 and os.getenv("MPLBACKEND", "agg").lower() == "agg"
    with closing(Kernels()) as kernels, ThreadPoolExecutor(workers) as threads:
        try:
            yield lambda job: threads.submit(
                produce, job, stop, partial(progress.reach, job), kernels, spare_core
            )
        finally:
            stop.set()


@contextmanager
def _cluster(address: str, stop: threading.Event) -> Iterator[Submit]:
    try:
        from distributed import Client
    except ImportError:
        raise DataError(
            "--scheduler needs Dask. Install it with: pip install distributed"
        ) from None
    try:
        client: Any = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise DataError(f"No Dask scheduler answers at {address}: {error}") from None
    if not client.nthreads():
        print(f"{address} has no workers yet; the runs wait for one.", file=sys.stderr)
    batch = uuid.uuid4().hex
    executor = client.get_executor(pure=False)
    submitting = threading.Lock()

    def submit(job: Job) -> Future[Produced]:
        with submitting:
            if not stop.is_set():
                return executor.submit(_produce_remote, job, batch)
        skipped: Future[Produced] = Future()
        skipped.set_result((Outcome(job, "interrupted"), {}))
        return skipped

    def relay_stop() -> None:
        stop.wait()
        try:
            client.run(_stop_remote, batch, on_error="ignore")
        finally:
            with submitting:
                executor.shutdown(wait=False)

    relay = threading.Thread(target=relay_stop, daemon=True)
    relay.start()
    try:
        yield submit
    finally:
        stop.set()
        relay.join(timeout=10)
        client.close()


def _produce_remote(job: Job, batch: str) -> Produced:
    return produce(job, _remote_stops[batch])


def _stop_remote(batch: str) -> None:
    _remote_stops[batch].set()
