"""How large an input may be. A century of 15-minute readings is 3.5 million lines and about 200 MB."""

from floodbook.errors import InputError

MEGABYTE = 1_000_000
FILE_BYTES = 500 * MEGABYTE
LINES = 10_000_000
LINE_CHARACTERS = MEGABYTE
# These are held whole in memory, at several times their size.
JSON_BYTES = 200 * MEGABYTE
UNPACKED_BYTES = 500 * MEGABYTE
CELLS = 20_000_000
SETTINGS_BYTES = 5 * MEGABYTE


def check_limit(name: str, amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise InputError(
            f"{name}: {amount:,} {what} is over the limit of {limit:,}. "
            "Split the file, or keep only the dates and discharges."
        )
