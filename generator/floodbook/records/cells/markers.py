"""What stands in a discharge cell for want of a number."""

import re
import unicodedata

# English, Spanish, Portuguese, French, German and Italian, as `_letters` writes them.
_MISSING = frozenset(
    """
    na nan nat null none nd nr nv m x xx xxx mv blank empty gap miss missing missingdata missingvalue nodata
    norecord norecords novalue noreading nodatum notavailable unavailable notapplicable notrecorded
    notmeasured notobserved notreported notknown unknown datanotavailable datamissing
    sd si sindato sindatos sininformacion sinregistro nodisponible faltante
    semdado semdados semregistro seminformacao falha naodisponivel
    manquant manquante lacune nondisponible pasdedonnees inconnu nc
    ka kw fehlt fehlend fehlwert lucke luecke keinedaten keinwert keineangabe
    mancante datomancante nondisponibile nessundato np
    """.split()  # noqa: SIM905
)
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
        _letters(text) in _MISSING and not is_spreadsheet_error(text)
    )


def marks_a_missing_day(text: str) -> bool:
    """Whether a cell is a routine reason for a gap in a series, such as "Ice"."""
    return _letters(text) in _MISSING_DAY or text == "***" or text.upper() == "#N/A"


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))
