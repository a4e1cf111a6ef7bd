"""`Model`, and the file that holds one."""

import codecs
import os
import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ..errors import InputError, quote
from .faults import explain
from .schema import Tables
from .structure import Structure

MAX_BYTES = 2_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Strings and comments, which stay as they are, or else something that a word processor or a habit put there
_TOKENS = re.compile(
    r'''"""(?:\\.|[^\\])*?"""|\'\'\'.*?\'\'\'|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*'''
    r"|(?P<dash>[−–])|(?P<space>[^\S\n]|[\u200b\ufeff])|(?<==)(?P<flag>[ \t]*(?i:true|false)\b)",
    re.DOTALL,
)


class Model(Tables):
    """A real arch with its supports and loads. It takes the keys of a model file, tables as dicts.

    It is immutable, and checked here: a fault raises `InputError` naming the key.
    """

    def __init__(self, /, **tables: Any) -> None:
        try:
            super().__init__(**tables)
        except ValidationError as error:
            raise explain(error) from None
        Structure(self)


def structure_of(model: Model) -> Structure:
    if not isinstance(model, Model):
        raise InputError(f"model must be a Model, such as read_model gives, not {quote(model)}.")
    return Structure(model)


def read_model(path: str | os.PathLike[str]) -> Model:
    """Read a TOML model file."""
    return Model(**read_tables(path))


def read_tables(path: str | os.PathLike[str]) -> dict[str, Any]:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must name a model file, not {quote(path)}.")
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path} is too large: the limit for a model file is {MAX_BYTES // 10**6} MB.")
    try:
        text = re.sub(r"\r+\n|\r", "\n", _decode(data)).rstrip("\x1a")
    except UnicodeError:
        raise InputError(f"{path} is not a text file in UTF-8, UTF-16 or Windows-1252.") from None
    if not text.strip():
        raise InputError(f"{path} is empty. `arch-fenicsx example` prints a model to start from.")
    if re.search(r"(?:\.[ \t]*[\w\"'-]+[ \t]*){50}", text):  # the parser's time grows with the square of this
        raise InputError(f"{path} is not a model file: its keys are nested too deeply.")
    try:
        return tomllib.loads(_TOKENS.sub(_plain, text))
    except RecursionError:
        raise InputError(f"{path} is not a model file: its brackets are nested too deeply.") from None
    except ValueError as error:
        number = re.search(r"at line (\d+)", str(error))
        line = f"\n  {quote(text.split(chr(10))[int(number[1]) - 1].strip())}" if number else ""
        advice = (
            '\nWords, and numbers with units, go in straight quotes: span = "32 m". Decimals take a point.'
        )
        raise InputError(f"{path} is not valid TOML: {error}.{line}{advice * ('=' in line)}") from None


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if b"\0" in data[:100]:  # UTF-16 without a mark: every other byte of ASCII is 0
        return data.decode("utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252")


def _plain(token: re.Match[str]) -> str:
    if token["flag"]:
        return token["flag"].lower()
    return "-" if token["dash"] else " " if token["space"] else token[0]
