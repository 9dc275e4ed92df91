"""The one place where bytes become text."""

import codecs
import re
from pathlib import Path
from typing import TYPE_CHECKING

from berthing.errors import InputError

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

MOST_BYTES = 200 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NON_LATIN_PAGES = ["cp932", "gb18030", "cp949", "cp950", "cp1251", "cp1253"]


def check_size(path: Path, most: int = MOST_BYTES) -> None:
    if not path.is_file():
        raise InputError(f"{path} {'is not a file' if path.exists() else 'does not exist'}; check the path")
    if path.stat().st_size > most:
        raise InputError(f"{path} is over the limit of {most >> 20} MB; cut it down to the port")


def read_bytes(path: Path, most: int = MOST_BYTES) -> bytes:
    try:
        check_size(path, most)
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"cannot read {path}: {error.strerror}; check the path and its permissions"
        ) from None


def read_text(path: Path, encoding: str | None = None, most: int = MOST_BYTES) -> str:
    """The text with plain line ends.

    A legacy code page is guessed, which can misspell a name but never a number.
    """
    data = read_bytes(path, most)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path} is a workbook or an archive, not text; save it as plain text or CSV")
    if data.startswith(b"\x1f\x8b"):
        raise InputError(f"{path} is compressed; unpack it with gunzip")
    chosen = next((name for mark, name in _MARKS if data.startswith(mark)), encoding) or _detect(data)
    try:
        text = data.decode(chosen, errors="replace" if chosen == "cp1252" else "strict")
    except (UnicodeError, LookupError) as error:
        raise InputError(f"{path} cannot be read as {chosen} ({error}); save it as UTF-8") from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"{path} is not a text file; check the path, or save it as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_xml(path: Path, encoding: str | None, kind: str) -> "Element":
    """The root of an XML file of some `kind`. Entities are refused, since they can multiply without bound."""
    from defusedxml import DefusedXmlException, ElementTree

    # The declaration names the encoding of the bytes, and this is decoded text.
    text = re.sub(r"^\s*<\?xml[^>]*\?>", "", read_text(path, encoding))
    try:
        return ElementTree.fromstring(text)
    except (ElementTree.ParseError, DefusedXmlException) as error:
        raise InputError(f"{path} is not valid {kind} ({error}); export it again") from None


def _detect(data: bytes) -> str:
    head = data[:400]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        if declared := re.match(rb"\s*<\?xml[^>]*encoding=[\"']((?!utf)[\w-]+)", head, re.IGNORECASE):
            return declared[1].decode()
        # Latin text has its accents and degree signs one by one; other scripts come in runs.
        if not re.search(rb"[\x80-\xff]{3}|\x81[\x8b-\x8d]", data):
            return "cp1252"
        from charset_normalizer import from_bytes

        best = from_bytes(data, cp_isolation=_NON_LATIN_PAGES, threshold=1.0).best()
        return best.encoding if best else "cp1252"
    return "utf-8"
