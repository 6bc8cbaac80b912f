"""From bytes to text."""

import codecs
import re

from compute.data.model.errors import DataError
from compute.data.model.text import quote

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_BINARY: dict[bytes | tuple[bytes, ...], str] = {
    b"PAR1": "a Parquet",
    (b"ARROW1", b"FEA1"): "an Arrow or Feather",
    b"\x89HDF": "an HDF5",
    b"SQLite format": "an SQLite",
    b"\x93NUMPY": "a NumPy",
    b"MATLAB ": "a MATLAB",
    (b"RDX", b"X\n\0"): "an R data",
    (b"\x80\x04\x95", b"\x80\x05\x95"): "a pickle",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def _marked(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    # Digits and separators leave every other byte of UTF-16 zero.
    even, odd = data[:4000:2], data[1:4000:2]
    for high, low, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return name
    return None


def _legacy(data: bytes, notes: list[str]) -> str:
    """Decode what is not valid UTF-8, and say what was assumed."""
    mended = data.decode("utf-8", "replace")
    bad = mended.count("\ufffd")
    if len(mended) - len(mended.encode("ascii", "ignore")) > 3 * bad:
        notes.append("A few bytes are not valid UTF-8, and show as \ufffd.")
        return mended
    # Western accents sit among ASCII letters, whereas Cyrillic fills whole words.
    words = re.findall(r"[^\W\d_]+", data[:100_000].decode("cp1251", "replace"))
    foreign = [word for word in words if not word.isascii()]
    russian = sum(bool(re.fullmatch("[А-ЯЁ]?[а-яё]{3,}|[А-ЯЁ]{4,}", word)) for word in foreign)
    page, script = (1251, "Cyrillic") if russian > len(foreign) / 3 else (1252, "Western European")
    notes.append(
        f"The file is not UTF-8, so it was read as {script} (Windows-{page}). "
        "If names look wrong, choose its encoding."
    )
    try:
        return data.decode(f"cp{page}")
    except UnicodeError:
        return data.decode("latin-1")  # Keeps every byte, so distinct names stay distinct.


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """Return the text of a file with plain line ends, noting a code page that was assumed."""
    for start, kind in _BINARY.items():
        if data.startswith(start) and b"\0" in data:
            raise DataError(
                f"This is {kind} file, which SubsetLab does not read. Export its table as CSV, "
                "with a row for each replication: in pandas with to_csv, or in R with write.csv."
            )
    known = encoding or _marked(data)
    try:
        content = data.decode(known or "utf-8")
    except (LookupError, ValueError) as error:
        if not isinstance(error, UnicodeError):
            raise DataError(
                f"There is no encoding called {quote(known)}. Choose one such as utf-8 or cp1250.",
                "encoding",
            ) from None
        if known:
            raise DataError(
                f"The file is not valid {known} text. Choose its encoding, or save it as UTF-8.",
                "encoding",
            ) from None
        content = _legacy(data, notes)
    content = content.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in content or _CONTROL.search(content, 0, 4000) or content.startswith("%PDF"):
        raise DataError("The file is not text or an Excel workbook. Save it as CSV or .xlsx.")
    if "\r" in content:
        content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return content
