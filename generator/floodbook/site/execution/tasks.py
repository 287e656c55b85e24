"""The work on one station, wherever it runs: here, in a worker process or on a Dask cluster.

A task reads no file of the project and writes none. It imports the analysis only when it runs, so that
a build with nothing to do never loads SciPy or Matplotlib.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

from floodbook.assessment.result.station import Result
from floodbook.errors import InputError
from floodbook.records.station import Gap, Station
from floodbook.site.caching.cache import pack
from floodbook.site.execution.faults import describe_fault
from floodbook.wording.templates import Templates

Outcome = TypeVar("Outcome")
Task = Callable[[Station, Templates], Outcome]

# Matplotlib is not safe across threads, and a Dask worker may have several.
_ONE_AT_A_TIME = threading.Lock()


def analyse_station(station: Station, templates: Templates) -> Result:
    from floodbook.assessment.assess import assess

    with _one_thread():
        return assess(station, templates)


def build_station(station: Station, templates: Templates) -> bytes:
    """The station's files and summary, packed."""
    from floodbook.report.station_pages import render_station

    result = analyse_station(station, templates)
    with _one_thread():
        return pack(render_station(result, templates), result.summary().model_dump_json())


def attempt(task: Task[Outcome], station: Station, templates: Templates) -> Outcome | Gap:
    """The task's outcome, or why there is none. One station's failure never stops the others."""
    try:
        return task(station, templates)
    except InputError as error:
        return Gap(id=station.id, slug=station.slug, problems=error.problems)
    except Exception as error:
        return failure(station, describe_fault(error))


def failure(station: Station, cause: str) -> Gap:
    problem = f"{station.origin}: station {station.id} could not be analysed. {cause}"
    return Gap(id=station.id, slug=station.slug, problems=(problem,))


@contextmanager
def _one_thread() -> Iterator[None]:
    """BLAS orders its sums by its number of threads, which would change the last digits of a result."""
    with _ONE_AT_A_TIME, _thread_pools().limit(limits=1):
        yield


@cache
def _thread_pools() -> Any:
    """Finding the loaded libraries takes milliseconds, so it is done once, after the analysis is imported."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
