"""Phrases that the messages about bad input share."""

from collections.abc import Iterable, Sequence

LONGEST_QUOTE = 120
MOST_LISTED = 12
MOST_PROBLEMS = 20


def quoted(text: str) -> str:
    return f'"{shortened(text)}"'


def shortened(text: str) -> str:
    """One line of bounded length, without the control characters that a terminal would act on."""
    line = " ".join("".join(c if c.isprintable() else " " for c in text[: 4 * LONGEST_QUOTE]).split())
    return line if len(line) <= LONGEST_QUOTE else line[: LONGEST_QUOTE - 1] + "…"


def listed(items: Iterable[object]) -> str:
    words = [str(item) for item in items]
    more = f" and {len(words) - MOST_LISTED} more" if len(words) > MOST_LISTED else ""
    return ", ".join(words[:MOST_LISTED]) + more


def setting(key: str, value: str | float | bool | None = None) -> str:
    """A `[record]` key and its command-line flag, as the remedy in a message."""
    flag = "--" + key.replace("_", "-")
    if value is None:
        return f"`{key}` under [record] in station.toml (or {flag})"
    if value is True:
        return f"`{key} = true` under [record] in station.toml (or {flag})"
    written = f'"{value}"' if isinstance(value, str) else value
    return f"`{key} = {written}` under [record] in station.toml (or {flag} {value})"


def capped(problems: Sequence[str], name: str) -> list[str]:
    """The first problems of a file, so that a wrong column does not print a line for each row."""
    rest = len(problems) - MOST_PROBLEMS
    return [*problems[:MOST_PROBLEMS], *([f"{name}: and {rest:,} more problems."] if rest > 0 else [])]
