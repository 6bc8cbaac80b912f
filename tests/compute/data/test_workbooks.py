import io
import zipfile

import pytest

from compute.data import workbook
from compute.data.reading import DataError, read


def refusal(source, **options):
    with pytest.raises(DataError) as caught:
        read(source, **options)
    return caught.value


def test_a_workbook_is_measured_before_it_is_parsed():
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("sheet.xml", bytes(workbook.MAX_UNPACKED + 1))
    assert "past the limit of 50 MB" in str(refusal(out.getvalue()))


def test_damaged_workbooks_are_refused():
    assert "damaged" in str(refusal(b"PK\x03\x04 broken"))
    assert ".xls" in str(refusal(b"\xd0\xcf\x11\xe0"))
