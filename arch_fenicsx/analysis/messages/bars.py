"""Warnings of ties and hangers in compression."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ...errors import LISTED, listed
from ...model.structure import Structure
from ...results.messages import Code, Message, warning
from ...results.records import CaseRecord

GOES_SLACK = "A rod or a cable would go slack: set tension_only = true. Give a strut its buckling_resistance."


class Compression(NamedTuple):
    """The index of a bar, and a case or a combination that compresses it."""

    bar: int
    case: str


def compressions_in(records: Iterable[CaseRecord]) -> list[Compression]:
    return [
        Compression(index, record.name)
        for record in records
        for index, bar in enumerate(record.in_plane.bars)
        if bar.values["force"] < 0
    ]


def compressed_in_cases(structure: Structure, compressions: Iterable[Compression]) -> Iterator[Message]:
    """Give one warning for all the bars, in which those with the same cases stand together."""
    bars_by_cases = _grouped(structure, compressions)
    if not bars_by_cases:
        return
    clauses = [
        f"{_are_compressed(structure, bars)} under {listed(cases)}" for cases, bars in bars_by_cases.items()
    ]
    groups = list(bars_by_cases.values())
    unlisted = sum(len(bars) for bars in groups[LISTED:])
    if unlisted:
        noun = "bars" if structure.hangers else "ties"
        clauses[LISTED:] = [f"so are {unlisted} more {noun}"]
    yield _warning(structure, "; ".join(clauses), sorted(bar for bars in groups for bar in bars))


def _grouped(structure: Structure, compressions: Iterable[Compression]) -> dict[tuple[str, ...], list[int]]:
    """Return the bars by the cases that compress them.

    A case that is part of a combination counts only for a bar that some combination compresses too.
    """
    cases_by_bar: dict[int, list[str]] = {}
    for bar, case in dict.fromkeys(compressions):
        if not _is_a_strut(structure, bar):
            cases_by_bar.setdefault(bar, []).append(case)
    combined = {case for combination in structure.combinations.values() for case in combination.cases}
    bars_by_cases: dict[tuple[str, ...], list[int]] = {}
    for bar, cases in sorted(cases_by_bar.items()):
        if not combined.issuperset(cases):
            bars_by_cases.setdefault(tuple(cases), []).append(bar)
    return bars_by_cases


def compressed_on_a_path(structure: Structure, bars: Sequence[int], case: str) -> Iterator[Message]:
    bars = [bar for bar in bars if not _is_a_strut(structure, bar)]
    if bars:
        yield _warning(structure, f"{_are_compressed(structure, bars)} on the path of '{case}'", bars)


def compressed_by_the_unit_force(structure: Structure, bars: Sequence[int]) -> Iterator[Message]:
    bars = [bar for bar in bars if not _is_a_strut(structure, bar)]
    if bars:
        finding = f"{_are_compressed(structure, bars)} under the unit force alone, at some of its places"
        yield _warning(structure, finding, bars)


def listed_bars(structure: Structure, bars: Iterable[int]) -> str:
    return listed([str(structure.bars[index].id) for index in bars], quoted=False)


def _is_a_strut(structure: Structure, bar: int) -> bool:
    """Tell whether the bar with this index is meant to take compression."""
    return structure.bars[bar].table.buckling_resistance is not None


def _are_compressed(structure: Structure, bars: Sequence[int]) -> str:
    verb = "is" if len(bars) == 1 else "are"
    return f"{listed_bars(structure, bars)} {verb} in compression"


def _warning(structure: Structure, finding: str, bars: Iterable[int]) -> Message:
    names = [structure.bars[index].id for index in bars]
    return warning(Code.BARS_IN_COMPRESSION, f"{finding}. {GOES_SLACK}", *names)
