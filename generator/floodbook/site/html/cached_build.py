"""Renders only the pages that the cache lacks, and gives the same bytes as a full MkDocs build."""

import json
import secrets
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from functools import partial

from floodbook.site.caching import fingerprints
from floodbook.site.caching.cache import Cache, Entry, pack
from floodbook.site.caching.compiled import CompiledTemplates
from floodbook.site.execution.progress import Progress
from floodbook.site.execution.workers import Workers
from floodbook.site.html import messages
from floodbook.site.html.renderer import HTML, Job, Renderer, Traces, renderer_for
from floodbook.site.html.sitemap import undate_sitemap
from floodbook.site.output.staging import Staging
from floodbook.site.project import Project

# A worker takes about as long to set MkDocs up as to render this many pages.
_PAGES_WORTH_A_WORKER = 12

# The cache key of what was made, and the packed entry.
Made = tuple[str, bytes]


class NeedsFullBuildError(Exception):
    """Something failed, or was edited while it was read. A full build will succeed or say why not."""


def build_through_cache(
    project: Project,
    sources: Mapping[str, str | None],
    staging: Staging,
    workers: Workers,
    progress: Progress,
) -> list[str]:
    """Returns MkDocs's warnings. `sources` are the hashes of files in `docs_dir`."""
    job = Job(project.root, staging.folder, CompiledTemplates.of(project.state, "theme"), secrets.token_hex())
    cache = Cache(project.cache / "html")
    try:
        renderer = renderer_for(job)
        headings, pages, traces = _Pages(renderer, sources, cache, workers, progress).gather(job)
        warnings = renderer.finish(traces)
    except OSError:
        raise
    except Exception as error:  # A theme's template can raise anything.
        raise NeedsFullBuildError from error
    finally:
        renderer_for.cache_clear()
    if warnings and renderer.config.strict:
        raise messages.refusal(project, warnings)
    undate_sitemap(staging.folder)

    # Where two files have one address, a page prevails over a theme's template, and that over an asset.
    written = staging.adopt_contents()
    for file in renderer.assets():
        if file.dest_uri not in written and (path := file.abs_src_path):
            known = sources.get(file.src_uri) if file.src_dir == renderer.config.docs_dir else None
            staging.copy(file.dest_uri, known or fingerprints.of_file(path), path)
    for name, entry in pages.items():
        if HTML in entry.hashes:
            staging.place(
                renderer.pages[name].file.dest_uri, entry.hashes[HTML], partial(entry.content, HTML)
            )
    cache.keep_only(entry.key for entry in (*headings.values(), *pages.values()))
    return warnings


class _Pages:
    """Finds each page in the cache, or has it rendered. Each is cached as it finishes."""

    def __init__(
        self,
        renderer: Renderer,
        sources: Mapping[str, str | None],
        cache: Cache,
        workers: Workers,
        progress: Progress,
    ) -> None:
        self.renderer, self.cache, self.workers, self.progress = renderer, cache, workers, progress
        self.sources = {name: sources.get(name) or _source(renderer, name) for name in renderer.pages}

    def gather(self, job: Job) -> tuple[dict[str, Entry], dict[str, Entry], dict[str, Traces]]:
        """The entries of the navigation's headings, those of the pages, and the pages' traces."""
        renderer = self.renderer
        headings = self._cached(renderer.settings, renderer.untitled())
        missing = [name for name in renderer.untitled() if name not in headings]
        headings |= self._made("Reading headings", renderer.settings, missing, partial(_heading, job))
        titles = {name: json.loads(entry.summary) for name, entry in headings.items()}

        frame = renderer.frame(titles)
        pages = self._cached(frame, list(renderer.pages))
        traces = {name: json.loads(entry.summary) for name, entry in pages.items()}
        stale = [
            name for name in renderer.pages if not (name in traces and renderer.still_holds(traces[name]))
        ]
        pages |= self._made("Writing HTML", frame, stale, partial(_page, job, titles))
        traces |= {name: json.loads(pages[name].summary) for name in stale}
        return headings, {name: pages[name] for name in renderer.pages}, traces

    def _cached(self, context: str, names: Sequence[str]) -> dict[str, Entry]:
        return {
            name: entry
            for name in names
            if (entry := self.cache.get(_key(context, name, self.sources[name])))
        }

    def _made(
        self, label: str, context: str, names: Sequence[str], make: Callable[[str], Made | None]
    ) -> dict[str, Entry]:
        entries = {}
        if names:
            self.progress.start(label, len(names))
        count = min(self.workers.most, len(names) // _PAGES_WORTH_A_WORKER)
        with closing(self.workers.map(partial(_guarded, make), names, count)) as outcomes:
            for name, made in outcomes:
                if made is None or made[0] != _key(context, name, self.sources[name]):
                    raise NeedsFullBuildError
                entries[name] = self.cache.put(*made)
                self.progress.advance()
        return entries


def _key(context: str, name: str, source: str | None) -> str:
    return fingerprints.of_parts(context, name, source)


def _source(renderer: Renderer, name: str) -> str | None:
    return fingerprints.of_file(renderer.pages[name].file.abs_src_path or "")


def _heading(job: Job, name: str) -> Made:
    renderer = renderer_for(job)
    packed = pack({}, json.dumps(renderer.heading(name)))
    return _key(renderer.settings, name, _source(renderer, name)), packed


def _page(job: Job, headings: Mapping[str, str | None], name: str) -> Made:
    """The key is worked out afterwards, so that a page edited meanwhile is not cached as its old self."""
    renderer = renderer_for(job)
    frame = renderer.frame(headings)
    packed = renderer.render(name)
    return _key(frame, name, _source(renderer, name)), packed


def _guarded(make: Callable[[str], Made | None], name: str) -> Made | None:
    try:
        return make(name)
    except Exception:  # The full build that follows reports it.
        return None
