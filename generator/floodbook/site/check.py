"""Reads and screens a whole project, and writes nothing."""

from dataclasses import dataclass
from pathlib import Path

import jinja2

from floodbook.assessment.assess import screen
from floodbook.assessment.result.summary import Finding, Gap
from floodbook.errors import InputError
from floodbook.records.station import Station
from floodbook.site.pipeline import error_of, gaps_of, load
from floodbook.site.progress import Progress
from floodbook.site.project import CONFIG, Project
from floodbook.site.tasks import attempt
from floodbook.wording.templates import Templates


@dataclass(frozen=True)
class Checked:
    """`problems` would stop a build. Findings would not: they go on the station's pages."""

    screened: list[tuple[Station, tuple[Finding, ...]]]
    ignored: list[str]
    templates: Templates
    problems: tuple[str, ...]


def check(directory: Path, progress: Progress) -> Checked:
    errors = []
    if (directory / CONFIG).exists() or not (directory / "data").is_dir():
        try:
            Project.at(directory)
        except InputError as error:
            if not (directory / CONFIG).exists():
                raise
            errors.append(error)
    try:
        templates = _parsed_templates(directory)
    except InputError as error:
        errors.append(error)
        templates = Templates.load()

    progress.start("Reading the records")
    loaded = load(directory)
    gaps, screened = gaps_of(loaded), []
    progress.start("Screening stations", len(loaded.stations))
    for station in loaded.stations:
        findings = attempt(screen, station, templates)
        if isinstance(findings, Gap):
            gaps.append(findings)
        else:
            screened.append((station, findings))
        progress.advance()
    problems = InputError.joining([*errors, error_of(gaps)]).problems
    return Checked(screened, loaded.ignored, templates, problems)


def _parsed_templates(directory: Path) -> Templates:
    templates, problems = Templates.load(directory), []
    for name, source in sorted(set(templates.sources) - set(Templates.load().sources)):
        try:
            if name.endswith(".jinja"):
                jinja2.Environment().parse(source)
        except jinja2.TemplateSyntaxError as error:
            cause = str(error.message).rstrip(".")
            problems.append(f"templates/{name} line {error.lineno}: {cause}. Correct the template.")
    if problems:
        raise InputError(*problems)
    return templates
