"""Builds stations on a Dask cluster. Inputs and outputs travel with the tasks, so no disk is shared."""

import time
from collections.abc import Generator, Iterable
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any

from floodbook.errors import InputError
from floodbook.site.caching import fingerprints
from floodbook.site.execution.tasks import Built, Order, build_station, failure

CONNECT_SECONDS = 10
# Long enough for a batch system to start or replace a worker.
WORKER_SECONDS = 300
# Results wait on the workers until they are fetched, so only this many are asked for at once.
_IN_FLIGHT = 500
_SAME_VERSIONS = "Install the same Floodbook, Python and libraries on every worker as here."


def run_on_cluster(address: str, orders: Iterable[Order]) -> Generator[tuple[Order, Built], None, None]:
    """Each order with what was built, as they finish. Dask repeats the work of a lost worker."""
    try:
        import distributed
    except ImportError as error:
        raise InputError("--scheduler needs Dask. Install it with `pip install distributed`.") from error
    dask: Any = distributed  # Its interface is largely unannotated.
    try:
        client = dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers there. Start one, or correct the address."
        ) from error

    with client:
        waiting = iter(orders)
        running: dict[Any, Order] = {}
        code, last_worker_seen = fingerprints.of_code(), time.monotonic()
        try:
            while True:
                for order in islice(waiting, _IN_FLIGHT - len(running)):
                    running[client.submit(_build, _Job(order, code), pure=False)] = order
                if not running:
                    return
                finished = [future for future in running if future.done()]
                for future in finished:
                    order = running.pop(future)
                    try:
                        yield order, future.result()
                    except dask.KilledWorker:
                        yield order, Built(failure(order.station, "Each Dask worker that tried it stopped."))
                if finished or client.nthreads():
                    last_worker_seen = time.monotonic()
                elif time.monotonic() - last_worker_seen > WORKER_SECONDS:
                    raise InputError(f"--scheduler {address}: the cluster has no workers. Start some.")
                time.sleep(0 if finished else 0.1)
        except (CancelledError, OSError) as error:
            raise InputError(
                f"--scheduler {address}: the connection was lost. Run the command again to build the rest."
            ) from error
        except (ImportError, AttributeError, RuntimeError) as error:
            raise InputError(f"--scheduler {address}: {str(error).rstrip('.')}. {_SAME_VERSIONS}") from error


class _Job:
    """One opaque argument, since Dask would search tuples and dataclasses for tasks."""

    def __init__(self, order: Order, code: str) -> None:
        self.order, self.code = order, code


def _build(job: _Job) -> Built:
    if job.code != fingerprints.of_code():
        raise RuntimeError("a worker has other versions, and its results could differ")
    return build_station(job.order)
