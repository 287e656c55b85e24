"""Files and projects written for one test."""

import pytest
from tests.records.file_records import read_records

from floodbook.errors import InputError
from floodbook.records.settings import RecordSettings


@pytest.fixture
def write(tmp_path):
    """Write files, given as {relative path: text or bytes}, and return their folder."""

    def write_files(files):
        for name, content in files.items():
            path = tmp_path / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path

    return write_files


@pytest.fixture
def read(write):
    """The records in a file with this content."""
    return lambda content, **keys: read_records(write({"x.csv": content}) / "x.csv", RecordSettings(**keys))


@pytest.fixture
def peaks(read):
    """The one station's peaks by year."""

    def by_year(content, **keys):
        (record,) = read(content, **keys)
        return {peak.year: peak.value for peak in record.peaks}

    return by_year


@pytest.fixture
def refusal(read):
    """The message with which a file is refused."""

    def message(content, **keys):
        with pytest.raises(InputError) as caught:
            read(content, **keys)
        return str(caught.value)

    return message
