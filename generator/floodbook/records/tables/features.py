"""GeoJSON features, or a JSON list of objects, as a table with a row for each."""

import json
import re
from collections.abc import Iterator
from typing import Any

from floodbook.errors import InputError
from floodbook.records.cells.numbers import Stored
from floodbook.records.tables.grid import Grid, Row


def is_json(lines: list[str]) -> bool:
    start = "".join(line[:100] for line in lines[:10])
    return bool(re.match(r'\s*(?:\[\s*)?\{\s*["}]', start))


def feature_grid(text: str, name: str) -> Grid:
    """A point's coordinates become the columns x and y, as in the agencies' own CSV downloads."""
    try:
        document = json.loads(text, parse_float=Stored, parse_int=Stored)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name} line {error.lineno}: this is not valid JSON ({error.msg}). Download the file again."
        ) from None
    except RecursionError:
        raise InputError(f"{name}: the JSON is nested too deeply. Download the file again.") from None
    features = document.get("features") if isinstance(document, dict) else document
    if not isinstance(features, list) or not all(isinstance(feature, dict) for feature in features):
        raise InputError(f"{name}: this JSON holds no list of features. Download it as GeoJSON or CSV.")
    links = document.get("links") if isinstance(document, dict) else None
    paged = isinstance(links, list) and any(isinstance(x, dict) and x.get("rel") == "next" for x in links)
    if paged:
        raise InputError(
            f"{name}: this is one page of a longer answer, so years are missing. "
            "Download it again with a higher `limit` in the address."
        )
    records = [_flatten(feature) for feature in features]
    keys = list(dict.fromkeys(key for record in records for key in record))

    def rows() -> Iterator[Row]:
        yield 0, keys
        for number, record in enumerate(records, 1):
            yield number, [_text(record.get(key)) for key in keys]

    return Grid(rows, "feature", height=len(records))


def _flatten(feature: dict[str, Any]) -> dict[str, Any]:
    properties, geometry = feature.get("properties"), feature.get("geometry")
    if not isinstance(properties, dict):
        return feature
    point = geometry.get("coordinates") if isinstance(geometry, dict) else None
    return properties | dict(zip("xy", point, strict=False)) if isinstance(point, list) else properties


def _text(value: object) -> str:
    if isinstance(value, Stored):
        return value
    text = ",".join(map(str, value)) if isinstance(value, list) else "" if value is None else str(value)
    return text.strip().encode(errors="replace").decode()
