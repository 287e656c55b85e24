"""A finding before it is put into words."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from floodbook.assessment.result.evidence import CaseKind
from floodbook.assessment.result.summary import Finding, Severity
from floodbook.errors import InputError
from floodbook.wording.templates import Templates


@dataclass(frozen=True)
class Notice:
    """`cases` are the sensitivity cases that measure its effect on a verdict.

    `unmeasured` says which way it could move a verdict beyond what those cases show: "either" spares a
    verdict that is all but certain, and "wholly" does not. With `capacity`, it bears on only that one.
    """

    code: str
    severity: Severity
    evidence: dict[str, Any] = field(default_factory=dict)
    cases: tuple[CaseKind, ...] = ()
    unmeasured: Literal["worse", "either", "wholly"] | None = None
    capacity: int | None = None


class NoEstimateError(Exception):
    """The evidence supports no frequency curve. That is a result, not bad input."""

    def __init__(self, code: str, **evidence: Any) -> None:
        super().__init__(code)
        self.notice = Notice(code, "serious", evidence)


def serious_if(condition: bool) -> Severity:
    return "serious" if condition else "warning"


def worded(notices: Iterable[Notice], unit_label: str | None, templates: Templates) -> tuple[Finding, ...]:
    """The findings, the most severe first."""
    ordered = sorted(notices, key=lambda notice: get_args(Severity).index(notice.severity))
    return tuple(_finding(notice, unit_label, templates) for notice in ordered)


def _finding(notice: Notice, unit_label: str | None, templates: Templates) -> Finding:
    name = f"findings/{notice.code}.txt.jinja"
    paragraphs = templates.paragraphs(
        name, unit=unit_label, serious=notice.severity == "serious", **notice.evidence
    )
    if len(paragraphs) != 3:
        raise InputError(
            f"templates/{name}: gives {len(paragraphs)} paragraphs. Write three, with a blank line between "
            "them: the title, the evidence and what to do."
        )
    title, message, advice = paragraphs
    return Finding(
        code=notice.code,
        severity=notice.severity,
        title=title,
        message=message,
        advice=advice,
        evidence=notice.evidence,
        cases=notice.cases,
    )
