"""station.toml and floodbook.toml: opened as Notepad saves them, with mistakes named by line."""

import difflib
import hashlib
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from floodbook.errors import InputError
from floodbook.records.messages import listed, quoted
from floodbook.records.settings import Table
from floodbook.records.sources import limits
from floodbook.records.sources.encoding import STRAY_BYTES, detect_encoding, guess_note
from floodbook.records.sources.source import read_bytes
from floodbook.records.station import Input

SCHEMA = 1
Key = tuple[str | int, ...]
_SYNTAX_HINTS = (
    (r"[“”\u2018\u2019„«»]", 'Use straight quotation marks ("), not curly ones.'),
    (
        r"[=,{] *[\d.]+(?:[, ]\d{2,3})+ *(?:$|[#,}])",
        "Write numbers as 1200000 or 1_200_000, and decimals as 12.5.",
    ),
    (r'= *"[^"]*\\', "Write / in place of \\."),
    (r"= *(?:True|False|TRUE|FALSE)\b", "Write true or false in lower case."),
    (r"= *[\d._]+ *[A-Za-z]", 'Give the number alone, and its unit on a line of its own: unit = "cusecs".'),
    (r"= *[^\W\d]|= *0\d", 'Put text in quotation marks: name = "Guddu".'),
    (r"^[^=\[]*$", "Write each setting as key = value, and start a comment with #."),
)


@dataclass(frozen=True)
class Layer:
    """Settings from one file, with only the keys that it states. `text` is kept to find their lines."""

    values: dict[str, Any]
    input: Input
    text: str = ""
    notes: tuple[str, ...] = ()

    def place(self, key: Key) -> str:
        line = _line_of(self.text, key)
        return f"{self.input.name} line {line}" if line else self.input.name


def read_toml(path: Path, name: str, model: type[Table]) -> Layer:
    data = read_bytes(path, name, limits.SETTINGS_BYTES)
    encoding, guessed = detect_encoding(data, name)
    text = re.sub(r"\r\n?", "\n", data.decode(encoding, STRAY_BYTES)).lstrip("\ufeff").rstrip("\x1a")
    try:
        values = tomllib.loads(re.sub(r"(?m)^[^\n\"'#]*", lambda match: match[0].replace("\xa0", " "), text))
    except (ValueError, RecursionError) as error:
        raise InputError(_syntax_problem(str(error), text, name)) from None
    layer = Layer(values, Input(name=name, sha256=hashlib.sha256(data).hexdigest()), text)
    schema = values.pop("schema", SCHEMA)
    if type(schema) is not int or schema != SCHEMA:
        newer = type(schema) is int and schema > SCHEMA
        remedy = "The file is for a newer Floodbook: upgrade it." if newer else f"Write schema = {SCHEMA}."
        raise InputError(
            f"{layer.place(('schema',))}: this release reads schema {SCHEMA}, not {schema}. {remedy}"
        )
    try:
        checked = model.model_validate(values)
    except ValidationError as error:
        details = [each for each in error.errors() if each["type"] != "too_short" or not each["input"]]
        raise InputError(
            *(f"{layer.place(each['loc'])}: {_problem(each, model)}" for each in details)
        ) from None
    notes = (guess_note(path.name, encoding),) if guessed else ()
    return Layer(checked.model_dump(exclude_unset=True), layer.input, text, notes)


def _syntax_problem(message: str, text: str, name: str) -> str:
    lines = text.rstrip("\n").split("\n")
    where = re.search(r" \(at (?:line (\d+).*|end of document)\)", message)
    number = min(int(where[1]), len(lines)) if where and where[1] else len(lines)
    line, cause = lines[number - 1], message[: where.start()] if where else message
    hint = next((hint for pattern, hint in _SYNTAX_HINTS if re.search(pattern, line)), "Correct the line.")
    if cause.startswith("Cannot"):
        hint = "Give each key once, and write a table that repeats with double brackets: [[capacities]]."
    return f"{name} line {number}: {quoted(line)} is not valid TOML ({cause}). {hint}"


def dotted(key: Key) -> str:
    return ".".join(part for part in key if isinstance(part, str))


def _problem(detail: ErrorDetails, model: type[Table]) -> str:
    key, kind, given = detail["loc"], detail["type"], detail["input"]
    name = f"`{dotted(key)}`"
    if kind == "extra_forbidden":
        return f"{name} is not a known key. {_suggestion(key, model)}"
    if kind == "missing":
        return f"{name} is missing. Add it."
    if kind == "tuple_type":
        return f"{name} must be a list. " + (
            f"Write its heading as [[{dotted(key)}]]."
            if isinstance(given, dict)
            else "Put it in [square brackets]."
        )
    if kind == "model_type":
        brackets = f"[[{dotted(key)}]]" if isinstance(key[-1], int) else f"[{dotted(key)}]"
        return f"{name} must be a table. Put its keys under the heading {brackets}."
    if kind in ("float_parsing", "int_parsing"):
        return (
            f"{name} must be a number, not {quoted(str(given))}. Write it as 1200000, with no commas or unit."
        )
    rule = detail["msg"].removeprefix("Value error, ").replace("Input should", "must")
    return f"{name} {rule}, but is {quoted(str(given))}. Correct it."


def _known_keys(model: type[BaseModel], prefix: str = "") -> list[str]:
    keys = []
    for name, field in model.model_fields.items():
        keys.append(prefix + name)
        for kind in (field.annotation, *get_args(field.annotation)):
            if isinstance(kind, type) and issubclass(kind, BaseModel):
                keys += _known_keys(kind, f"{prefix}{name}.")
    return keys


def _suggestion(key: Key, model: type[Table]) -> str:
    table, word = dotted(key[:-1]), str(key[-1]).lower()
    known = [each.rpartition(".")[::2] for each in _known_keys(model)]
    beside = [name for parent, name in known if parent == table]
    if word not in beside and (homes := [parent for parent, name in known if name == word]):
        return (
            f"It belongs under [{homes[0]}]." if homes[0] else "It belongs at the top, above the first table."
        )
    nearest = difflib.get_close_matches(word, beside, n=1) or [
        name for name in beside if name.startswith(word)
    ]
    return f"Did you mean `{nearest[0]}`?" if nearest else f"The keys here are {listed(beside)}."


def _line_of(text: str, key: Key) -> int | None:
    """The line that shares the longest beginning with `key`."""
    table: Key = ()
    repeats: dict[Key, int] = {}
    best, longest = None, 0
    for number, line in enumerate(text.split("\n"), 1):
        if heading := re.match(r"\s*(\[\[?)([^\]=]+)\]", line):
            table = _parts(heading[2])
            if heading[1] == "[[":
                repeats[table] = repeats.get(table, -1) + 1
                table = (*table, repeats[table])
            here = table
        elif assignment := re.match(r"\s*([^#=]+)=", line):
            here = (*table, *_parts(assignment[1]))
        else:
            continue
        shared = min(len(here), len(key))
        if here[:shared] == key[:shared] and shared > longest:
            best, longest = number, shared
    return best


def _parts(text: str) -> Key:
    return tuple(part.strip(" \t\"'") for part in text.split("."))
