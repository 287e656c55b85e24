"""A finding's title, message and advice, from its template."""

from collections.abc import Mapping

from floodbook.errors import InputError
from floodbook.wording.templates import Templates


def finding_words(
    code: str, severity: str, evidence: Mapping[str, object], unit: str | None, templates: Templates
) -> dict[str, str]:
    name = f"findings/{code}.txt.jinja"
    paragraphs = templates.paragraphs(name, unit=unit, serious=severity == "serious", **evidence)
    if len(paragraphs) != 3:
        raise InputError(
            f"templates/{name}: gives {len(paragraphs)} paragraphs. Write three, with a blank line between "
            "them: the title, the evidence and what to do."
        )
    return dict(zip(("title", "message", "advice"), paragraphs, strict=True))
