"""`Model`, and the file that holds one."""

import os
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ..errors import InputError, quote
from .faults import explain
from .reading.encoding import WESTERN, encoding_of, foreign_encoding
from .reading.survey import SurveyFolder
from .structure import Structure
from .tables import Tables

MAX_BYTES = 2_000_000

# Strings and comments, which stay as they are, or else something that a word processor or a habit put there
_TOKENS = re.compile(
    r'''"""(?:\\.|[^\\])*?"""|\'\'\'.*?\'\'\'|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*'''
    r"|(?P<dash>[−–])|(?P<space>[^\S\n]|[\u200b\ufeff])|(?<==)(?P<flag>[ \t]*(?i:true|false)\b)",
    re.DOTALL,
)


class Model(Tables):
    """A real arch with its supports and loads. It is immutable, and is checked here.

    Args:
        **tables: The keys of a model file, with tables as dicts. docs/model-file.md lists them.

    Raises:
        InputError: A key is wrong. The message names it.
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
    """Read a model file.

    Args:
        path: The path of a TOML file. A file of points that it names counts from its folder.

    Returns:
        The model.

    Raises:
        InputError: The file cannot be read, or a key is wrong. The message names it.
    """
    tables = read_tables(path)
    return Model(**SurveyFolder(Path(path).parent).attached(tables))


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
    encoding = encoding_of(data)
    try:
        text = re.sub(r"\r+\n|\r", "\n", data.decode(encoding)).rstrip("\x1a")
    except UnicodeError:
        if encoding == WESTERN:
            _refuse_foreign(data, path)
        raise InputError(f"{path} is not a text file in UTF-8, UTF-16 or Windows-1252.") from None
    if encoding == WESTERN:  # Garbled comments do no harm, but garbled names would reach the results.
        _refuse_foreign(_TOKENS.sub(_without_comment, text).encode(WESTERN), path)
    return _parse(text, path, guessed=encoding == WESTERN)


def _refuse_foreign(data: bytes, path: str | os.PathLike[str]) -> None:
    if foreign := foreign_encoding(data):
        raise InputError(
            f"{path} seems to be saved in {foreign}. Save it again with the encoding UTF-8."
        ) from None


def _parse(text: str, path: str | os.PathLike[str], guessed: bool) -> dict[str, Any]:
    """`guessed` says that the file's encoding was not certain."""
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
        lines = [f"{path} is not valid TOML: {error}."]
        line = ""
        if number:
            line = text.split("\n")[int(number[1]) - 1].strip()
            lines.append(f"  {quote(line)}")
        raise InputError("\n".join([*lines, *_advice(line, guessed)])) from None


def _advice(line: str, guessed: bool) -> Iterator[str]:
    if guessed and not line.isascii():
        yield "The file was read as Windows-1252. If it has another encoding, save it again as UTF-8."
    if line.startswith("```"):
        yield "Remove the lines of backticks: they are Markdown."
    elif re.search(r'[0-9]""', line):
        yield 'An inch mark inside quotes needs a backslash: span = "65\'-6\\"".'
    elif "=" in line:
        yield 'Words, and numbers with units, go in straight quotes: span = "32 m". Decimals take a point.'


def _without_comment(token: re.Match[str]) -> str:
    return "" if token[0].startswith("#") else token[0]


def _plain(token: re.Match[str]) -> str:
    if token["flag"]:
        return token["flag"].lower()
    if token["dash"]:
        return "-"
    if token["space"]:
        return " "
    return token[0]
