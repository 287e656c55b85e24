"""Runs MkDocs in this process, so that a killed build leaves nothing behind that still writes."""

import gzip
import logging
import re
from pathlib import Path
from typing import Any

from mkdocs.commands.build import build
from mkdocs.config.base import LegacyConfig, load_config
from mkdocs.exceptions import Abort
from mkdocs.plugins import BasePlugin
from mkdocs.structure.files import Files

from floodbook.errors import InputError
from floodbook.site.execution.progress import Progress
from floodbook.site.project import CONFIG, Project


def run_mkdocs(project: Project, destination: Path, progress: Progress) -> None:
    log, warnings = logging.getLogger("mkdocs"), _Warnings()
    log.addHandler(warnings)
    try:
        config = load_config(str(project.root / CONFIG), site_dir=str(destination))
        config.plugins["floodbook-progress"] = _Reporter(progress)
        config.plugins.on_startup(command="build", dirty=False)
        try:
            build(config)
        finally:
            config.plugins.on_shutdown()
    except OSError:
        raise
    except Exception as error:  # Themes, plugins and hooks can raise anything.
        causes = warnings.messages + ([] if isinstance(error, Abort) and warnings.messages else [str(error)])
        remedy = f"Correct {CONFIG}, the page in {project.name(project.docs)}/, or the template that made it."
        raise InputError(*(f"MkDocs: {cause}" for cause in causes), remedy) from error
    finally:
        log.removeHandler(warnings)
    for message in warnings.messages:
        progress.note(f"MkDocs: {message}")
    _undate_sitemap(destination / "sitemap.xml")


class _Warnings(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append(record.getMessage())


class _Reporter(BasePlugin[LegacyConfig]):  # type: ignore[no-untyped-call]
    def __init__(self, progress: Progress) -> None:
        self.progress = progress

    def on_files(self, files: Files, /, **_: Any) -> None:
        self.progress.start("Writing HTML", len(files.documentation_pages()))

    def on_page_content(self, html: str, /, **_: Any) -> None:
        self.progress.advance()


def _undate_sitemap(sitemap: Path) -> None:
    """MkDocs dates every page with the day of the build, which is untrue and changes the bytes."""
    if sitemap.is_file():
        content = re.sub(rb"\s*<lastmod>[^<]*</lastmod>", b"", sitemap.read_bytes())
        sitemap.write_bytes(content)
        sitemap.with_suffix(".xml.gz").write_bytes(gzip.compress(content, mtime=0))
