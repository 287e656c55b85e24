"""Puts notices into words."""

from collections.abc import Iterable
from typing import get_args

from floodbook.assessment.outcomes import Notice
from floodbook.assessment.result.summary import Finding, Severity
from floodbook.errors import InputError
from floodbook.wording.templates import Templates


def worded(notices: Iterable[Notice], unit_label: str | None, templates: Templates) -> tuple[Finding, ...]:
    """The findings, the most severe first."""
    ordered = sorted(notices, key=lambda notice: get_args(Severity).index(notice.severity))
    return tuple(_finding(notice, unit_label, templates) for notice in ordered)


def _finding(notice: Notice, unit_label: str | None, templates: Templates) -> Finding:
    code, evidence = notice.evidence.code, vars(notice.evidence)
    name = f"findings/{code}.txt.jinja"
    paragraphs = templates.paragraphs(name, unit=unit_label, serious=notice.severity == "serious", **evidence)
    if len(paragraphs) != 3:
        raise InputError(
            f"templates/{name}: gives {len(paragraphs)} paragraphs. Write three, with a blank line between "
            "them: the title, the evidence and what to do."
        )
    words = dict(zip(("title", "message", "advice"), paragraphs, strict=True))
    return Finding(code=code, severity=notice.severity, evidence=evidence, cases=notice.cases, **words)
