"""The steps of a build. Nothing outside the cache is written until every page has been rendered."""

import os
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from floodbook.assessment.result.summary import Network, Summary
from floodbook.records.project.discovery import DATA_FOLDER, Loaded, load_project
from floodbook.records.station import Gap, Station, error_of
from floodbook.site.caching import fingerprints
from floodbook.site.caching.cache import Cache, Entry, pack
from floodbook.site.execution.cluster import run_on_cluster
from floodbook.site.execution.progress import SILENT, Progress
from floodbook.site.execution.tasks import build_station
from floodbook.site.execution.workers import run_locally
from floodbook.site.output import inventory, publication
from floodbook.site.output.pages import write_pages
from floodbook.site.project import Project
from floodbook.site.setup_warnings import missing_settings, unused_templates
from floodbook.wording.templates import Templates, packaged_folder


@dataclass(frozen=True)
class Options:
    jobs: int | None = None
    keep_going: bool = False
    scheduler: str | None = None


@dataclass(frozen=True)
class Build:
    """What a build did. `stations` holds the ids of those published, `analysed` of those not in the cache."""

    folder: Path
    stations: tuple[str, ...]
    analysed: tuple[str, ...]
    gaps: tuple[Gap, ...]


def generate(directory: Path, options: Options, progress: Progress = SILENT) -> Build:
    """Write the Markdown, figures and downloads into the project's `docs_dir`."""
    project = Project.at(directory)
    with project.locked(progress):
        return _generate(project, project.docs, options, progress)


def build(directory: Path, options: Options, progress: Progress = SILENT) -> Build:
    """Generate the pages, and replace the site with their HTML."""
    project = Project.at(directory)
    with project.locked(progress):
        done = _generate(project, project.site, options, progress)
        publication.publish(project, progress)
        return done


def load(root: Path) -> Loaded:
    """Git keeps no empty folder, so a project without `data/` is one without stations."""
    return load_project(root) if os.path.lexists(root / DATA_FOLDER) else Loaded([], [])


def _generate(project: Project, folder: Path, options: Options, progress: Progress) -> Build:
    publication.recover(project)
    progress.start("Reading the records")
    templates = Templates.load(project.root)
    for warning in (*missing_settings(project), *unused_templates(project.root, templates)):
        progress.note(warning)
    loaded = load(project.root)
    if loaded.ignored and not loaded.stations:
        progress.note(f"Not taken for data: {inventory.abridge(loaded.ignored)}.")
    cache = Cache(project.state / "cache")

    entries = {s.slug: entry for s in loaded.stations if (entry := cache.get(_key(s.digest, templates)))}
    pending = [station for station in loaded.stations if station.slug not in entries]
    built, failed = _build_stations(pending, templates, cache, options, progress)
    entries |= built
    gaps = sorted(loaded.failures + failed, key=lambda gap: (gap.id, gap.slug))
    # A fault that stops every station, as a template's does, must not replace a good site with a blank.
    if gaps and not (options.keep_going and entries):
        raise error_of(gaps)

    published = [station for station in loaded.stations if station.slug in entries]
    progress.start("Writing the pages")
    files = {f"stations/{station.slug}/": entries[station.slug] for station in published}
    files[""] = _overview([entry.summary for entry in files.values()], gaps, templates, cache)
    files[f"{inventory.ASSETS}/"] = _styles(cache)
    write_pages(project, files, progress)
    cache.keep_only(files.values())
    analysed = tuple(station.id for station in pending if station.slug in built)
    return Build(folder, tuple(station.id for station in published), analysed, tuple(gaps))


def _key(content: object, templates: Templates) -> str:
    return fingerprints.of_parts(content, templates.digest, fingerprints.of_code())


def _build_stations(
    stations: Sequence[Station], templates: Templates, cache: Cache, options: Options, progress: Progress
) -> tuple[dict[str, Entry], list[Gap]]:
    """Each is cached as it finishes, so a build that is stopped loses little."""
    entries, gaps = {}, []
    if stations:
        progress.start("Analysing stations", len(stations))
    outcomes = (
        run_on_cluster(options.scheduler, stations, templates)
        if options.scheduler
        else run_locally(build_station, stations, templates, options.jobs)
    )
    with closing(outcomes):
        for station, outcome in outcomes:
            if isinstance(outcome, Gap):
                gaps.append(outcome)
            else:
                entries[station.slug] = cache.put(_key(station.digest, templates), outcome)
            progress.advance()
    return entries, gaps


def _overview(summaries: list[str], gaps: list[Gap], templates: Templates, cache: Cache) -> Entry:
    key = _key([summaries, [gap.model_dump() for gap in gaps]], templates)
    if entry := cache.get(key):
        return entry

    from floodbook.report.network_pages import render_network

    network = Network(stations=tuple(map(Summary.model_validate_json, summaries)), gaps=tuple(gaps))
    return cache.put(key, pack(render_network(network, templates)))


def _styles(cache: Cache) -> Entry:
    folder = packaged_folder("styles", "site_src/styles")
    key = fingerprints.of_tree(folder)
    paths = fingerprints.visible_files(folder)
    return cache.get(key) or cache.put(
        key, pack({path.relative_to(folder).as_posix(): path.read_bytes() for path in paths})
    )
