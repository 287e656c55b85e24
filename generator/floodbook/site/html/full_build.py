"""Runs the whole of MkDocs in this process, so that a killed build leaves nothing that still writes."""

from pathlib import Path
from typing import Any

from mkdocs.commands.build import build
from mkdocs.config.base import LegacyConfig, load_config
from mkdocs.exceptions import Abort
from mkdocs.plugins import BasePlugin
from mkdocs.structure.files import Files

from floodbook.site.execution.progress import Progress
from floodbook.site.html import messages
from floodbook.site.html.sitemap import undate_sitemap
from floodbook.site.project import CONFIG, Project


def build_in_full(project: Project, destination: Path, progress: Progress, reason: str | None) -> list[str]:
    """Returns MkDocs's warnings. `reason` is what rules out the cache."""
    with messages.collected() as warnings:
        try:
            config = load_config(str(project.root / CONFIG), site_dir=str(destination))
            config.plugins["floodbook-progress"] = _Reporter(progress, reason)
            config.plugins.on_startup(command="build", dirty=False)
            try:
                build(config)
            finally:
                config.plugins.on_shutdown()
        except OSError:
            raise
        except Exception as error:  # Themes, plugins and hooks can raise anything.
            last = [] if isinstance(error, Abort) and warnings else [str(error)]
            raise messages.refusal(project, warnings + last) from error
    undate_sitemap(destination)
    return warnings


class _Reporter(BasePlugin[LegacyConfig]):  # type: ignore[no-untyped-call]
    def __init__(self, progress: Progress, reason: str | None) -> None:
        self.progress = progress
        self.label = "Writing all the HTML" + (f", because of {reason}" if reason else "")

    def on_files(self, files: Files, /, **_: Any) -> None:
        self.progress.start(self.label, len(files.documentation_pages()))

    def on_page_content(self, html: str, /, **_: Any) -> None:
        self.progress.advance()
