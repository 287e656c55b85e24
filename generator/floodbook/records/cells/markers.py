"""What stands in a discharge cell for want of a number."""

import re
import unicodedata

# English, Spanish, Portuguese, French, German and Italian, as `_letters` writes them.
_SIGNS = r"n[abcdprv]?|nan|nat|null|none|m|mv|x{1,3}|blank|empty|gap|miss|s[di]|k[aw]|falha|lacune|lue?cke"
_LACKING = (
    r"no[nt]?|nil|un|missing|absent|sin|sem|nao|faltantes?|sans|pas|in|manquante?s?|keine?|nicht|fehl(?:t|end)?"
    r"|nessuna?|mancant[ei]"
)
_RECORD = (
    r"data|datum|record(?:s|ed)?|values?|readings?|avail(?:able)?|applicable|measure(?:d|ments?)|known|reported"
    r"|obs(?:erved|ervations?)?|gau?ged|for|this|year|hay|datos?|dados?|registros?|informac(?:ion|ao)|medicion"
    r"|disponi(?:ble|vel|bile)|de|donnees?|mesuree?s?|connu|daten|werte?|angabe|messung|verfugbar|dati|rilevato"
)
_MISSING = re.compile(rf"{_SIGNS}|(?:{_RECORD}){{0,2}}(?:{_LACKING})(?:{_RECORD}){{0,5}}")
# Why the USGS has no value for a day. "Fld", flood damage, is left out on purpose.
_MISSING_DAY = frozenset({"ice", "ssn", "dis", "eqp", "mnt", "rat", "bkw", "pr", "tst", "zfl"})
# A row of hashes is a number too wide for its column, and a row of stars one too wide for Fortran.
_SPREADSHEET_ERROR = re.compile(r"#[^\W\d][\w/¡¿ ]*[!?]|#[¡¿].+|#n/?[adv]|#{2,}|err:\d{3}", re.IGNORECASE)
_ONLY_A_MARK = re.compile(r"[-._/?\s]*|\*{1,2}")


def is_spreadsheet_error(text: str) -> bool:
    return _SPREADSHEET_ERROR.fullmatch(text) is not None


def marks_a_gap(text: str) -> bool:
    """Whether a cell says no more than that there is no value, as "NA" and "-" do."""
    return _ONLY_A_MARK.fullmatch(text) is not None or (
        _MISSING.fullmatch(_letters(text)) is not None and not is_spreadsheet_error(text)
    )


def marks_a_missing_day(text: str) -> bool:
    """Whether a cell is a routine reason for a gap in a series, such as "Ice"."""
    return _letters(text) in _MISSING_DAY or text == "***" or text.upper() == "#N/A"


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))
