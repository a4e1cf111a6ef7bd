"""From the bytes of a model file to its text."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Two characters in a row from Shift-JIS's kana and common kanji. In Windows-1252 these bytes would be rare
# punctuation, twice over.
_JAPANESE = re.compile(rb"(?:[\x81-\x9f][\x80-\xfc]|[\x82\x83][\x40-\x7e])[\x81-\x9f\xe0-\xea][\x40-\xfc]")
# No Western word has so many accented letters in a row: another script was read as Windows-1252.
_GARBLED = re.compile(rb"[\xa1-\xff]{4}")
# UTF-8's accented letters, symbols and punctuation, in a file that as a whole is not UTF-8
_UTF8 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]")

WESTERN = "cp1252"


def encoding_of(data: bytes) -> str:
    """Return the encoding that the file marks or fits. Any code page is taken for Windows-1252."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:100]:  # UTF-16 without a mark: every other byte of ASCII is 0
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    return "utf-8" if _fits(data, "utf-8") else WESTERN


def foreign_encoding(data: bytes) -> str | None:
    """Name the code page that these bytes seem to be in, if that is not Windows-1252."""
    only_japanese_fits = _fits(data, "shift_jis") and not _fits(data, WESTERN)
    if only_japanese_fits or (_JAPANESE.search(data) and _fits(data, "cp932")):
        return "Shift-JIS or another East Asian encoding"
    if _GARBLED.search(data):
        return "a code page other than Windows-1252"
    return "a mixture of UTF-8 and another encoding" if _UTF8.search(data) else None


def _fits(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
