"""From the bytes of a survey to rows of cells, and from cells to numbers."""

import csv
import re
import unicodedata
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Sequence
from typing import NamedTuple

from ....errors import quote
from ..encoding import encoding_of
from .files import SurveyFile
from .names import UNIT_OF

SPACES = " "
# The comma comes last, since it may be the decimal mark.
SEPARATORS = ("\t", ";", "|", SPACES, ",")
# The separator is chosen on so many lines from the file's start, and as many from its end.
LINES_TRIED = 200
# No row of a survey is longer.
LONGEST_LINE = 5000
# Fewer NULs than this share of the bytes are padding. More are UTF-16, or no text.
PADDING = 0.2
# How workbooks begin: .xlsx and .ods, and .xls
WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

_DASHES = str.maketrans(dict.fromkeys("−–—‐‑‒", "-") | {"’": "'"})
_PLAIN = re.compile(r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}(?P<by>[ ',.])[0-9]{3}(?:(?P=by)[0-9]{3})*(?:(?!(?P=by))[.,][0-9]*)?"
)
# 1,234 and 1.234 may be about one, or over a thousand.
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_HUNDREDS = re.compile(r"[+-]?[1-9][0-9]{2}")
_UNIT = "|".join(UNIT_OF)
_WITH_UNIT = re.compile(rf"(?P<number>.*[0-9.]) ?(?P<unit>{_UNIT})(?: AOD)?", re.IGNORECASE | re.ASCII)
# Between spaces: a word in quotes, or one with any unit or bracket that follows it, such as 2 m and x (m)
_WORD = re.compile(rf'"[^"]*"|\S+(?:(?<=[0-9]) (?:{_UNIT})(?!\S)|\s+[(\[][^)\]]*[)\]])?')
_COMMA_BETWEEN_CELLS = re.compile(
    rf'[0-9](?: ?(?i:{_UNIT}))?,\s+[+-]?[0-9.]|[0-9] (?i:{_UNIT}),|,[^,\s]*,|,"'
)
# A cell in quotes that goes on over some lines
_BROKEN_CELL = re.compile(r'(?<![^,;\t|\n])"[^"\n]{0,500}(?:\n[^"\n]{0,500}){1,5}"(?![^,;\t|\n])')
_MARKS = {".": "point", ",": "comma"}


class Row(NamedTuple):
    line: int  # from 1
    cells: list[str]
    numeric: frozenset[int]  # the columns that hold a number

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class FileRows(NamedTuple):
    """The rows of a file that are not empty."""

    rows: list[Row]
    separator: str


class Cell(NamedTuple):
    line: int
    text: str


def read_rows(file: SurveyFile) -> FileRows:
    lines = _lines(file)
    tried = lines[:LINES_TRIED] + lines[LINES_TRIED:][-LINES_TRIED:]
    counts = {each: sum(_is_split_by(line, each) for line in tried) for each in SEPARATORS}
    most = max(counts.values())
    if not most:
        raise file.fault("no line holds two numbers. Each point needs a line such as 1.25,0.80.")
    separator = next(each for each in SEPARATORS if 2 * counts[each] > most)
    rows = (_row(line, separator) for line in lines)
    return FileRows([row for row in rows if any(row.cells)], separator)


def _is_split_by(line: Cell, separator: str) -> bool:
    if separator == SPACES and _COMMA_BETWEEN_CELLS.search(line.text):
        return False
    return len(_row(line, separator).numeric) > 1


def _lines(file: SurveyFile) -> list[Cell]:
    if file.data.startswith(WORKBOOKS):
        raise file.fault("this is a workbook. Save its sheet as CSV.")
    data = file.data
    if data.count(b"\0") < PADDING * len(data) and not data.startswith((BOM_UTF16_LE, BOM_UTF16_BE)):
        data = data.replace(b"\0", b" ")
    text = data.decode(encoding_of(data), errors="replace")
    if "\0" in text:
        raise file.fault("this is not a text file. Save it as CSV.")
    text = unicodedata.normalize("NFKC", text).translate(_DASHES)
    text = re.sub("[\u200b\ufeff\x1a]", "", text)
    # Within such a cell, a form feed stands for each line break, so that the lines can still be counted.
    text = re.sub(r"\r{0,2}\n|\r", "\n", text.replace("\f", " "))
    text = _BROKEN_CELL.sub(lambda cell: cell[0].replace("\n", "\f"), text)
    lines = []
    number = 1
    for row in text.split("\n"):
        if row.strip():
            lines.append(Cell(number, row))
        number += 1 + row.count("\f")
    for line in lines:
        if len(line.text) > LONGEST_LINE:
            raise file.fault("this line is far too long. Each point needs a line of its own.", line.line)
    return lines


def _row(line: Cell, separator: str) -> Row:
    """A comment holds no numbers, but may be the header."""
    text = line.text.lstrip(" ")
    is_comment = text.startswith(("# ", "##", "//"))  # but not #DIV/0! or #12
    if is_comment:
        text = text.lstrip("#/ ")
    if separator == SPACES:
        cells = [word.strip('"') for word in _WORD.findall(text)]
    else:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    cells = [cell.strip() for cell in cells]
    numeric = frozenset(column for column, cell in enumerate(cells) if is_number(cell))
    if is_comment and numeric:
        return Row(line.line, [], frozenset())
    return Row(line.line, cells, numeric)


def is_number(text: str) -> bool:
    """Tell whether a cell holds a number, with or without a unit of length."""
    number, _ = split_unit(text)
    return bool(_PLAIN.fullmatch(number) or _GROUPED.fullmatch(number))


def split_unit(text: str) -> tuple[str, str | None]:
    """Return a cell without its unit of length, and that unit."""
    if text[-1:].isalpha() and (match := _WITH_UNIT.fullmatch(text)):
        return match["number"], UNIT_OF[match["unit"].lower()]
    return text, None


def numbers(file: SurveyFile, cells: Sequence[Cell]) -> list[float]:
    """Read cells that hold numbers, and leave out their units. They must agree on the decimal mark."""
    cells = [Cell(cell.line, split_unit(cell.text)[0]) for cell in cells]
    decimal = _decimal_mark(file, cells)
    table = str.maketrans(dict.fromkeys(" ',.") | {decimal: "."})
    return [float(cell.text.translate(table)) for cell in cells]


def _decimal_mark(file: SurveyFile, cells: Sequence[Cell]) -> str:
    # The first cell that shows each mark for certain, and the first that may have it between thousands
    certain: dict[str, Cell] = {}
    doubtful: dict[str, Cell] = {}
    for cell in cells:
        marks = re.findall("[.,]", cell.text)
        if _EITHER.fullmatch(cell.text):
            doubtful.setdefault(marks[0], cell)
        elif marks and marks.count(marks[-1]) > 1:
            certain.setdefault("," if marks[-1] == "." else ".", cell)
        elif marks:
            certain.setdefault(marks[-1], cell)
    found = certain or doubtful
    if len(found) > 1:
        (mark, first), (other_mark, second) = sorted(found.items(), key=lambda each: each[1].line)
        raise file.fault(
            f"{quote(second.text)} has a decimal {_MARKS[other_mark]}, but {quote(first.text)} in line "
            f"{first.line} has a {_MARKS[mark]}. Use one of them.",
            second.line,
        )
    decimal = next(iter(found), ".")
    for mark, cell in doubtful.items():
        if _is_ambiguous(mark, certain, cells):
            raise file.fault(
                f"{quote(cell.text)} is ambiguous: its {_MARKS[mark]} may mark decimals or thousands. "
                "Save the numbers with one decimal mark, and nothing between thousands.",
                cell.line,
            )
    return decimal


def _is_ambiguous(mark: str, certain: dict[str, Cell], cells: Sequence[Cell]) -> bool:
    """Tell whether the other cells leave it open what a mark before three digits means."""
    if mark in certain:
        return False
    if certain:  # It can only be between thousands, unless it is a lone slip.
        return not any(len(re.findall("[.,]", cell.text)) > 1 for cell in cells)
    return any(_HUNDREDS.fullmatch(cell.text) for cell in cells)
