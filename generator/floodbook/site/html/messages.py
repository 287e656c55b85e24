"""What MkDocs warns of, as Floodbook's own warnings and errors."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from floodbook.errors import InputError
from floodbook.site.project import CONFIG, Project

LOG = logging.getLogger("mkdocs")


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append(record.getMessage())


@contextmanager
def collected() -> Iterator[list[str]]:
    collector = _Collector()
    LOG.addHandler(collector)
    try:
        yield collector.messages
    finally:
        LOG.removeHandler(collector)


def refusal(project: Project, causes: Iterable[str]) -> InputError:
    remedy = f"Correct {CONFIG}, the page in {project.name(project.docs)}/, or the template that made it."
    return InputError(*(f"MkDocs: {cause}" for cause in causes), remedy)
