"""A verdict on one screen."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..results.verdict import VerdictRecord
from .description.survey import survey_sentences
from .display import Display
from .findings.verdict import ITEM_TITLES, item_origin, item_value, other_findings, verdict_sentence
from .layout import WIDTH, wrap

SCREEN = 40
# The warnings follow the summary, which leaves them so many of the screen's lines at most.
FOR_WARNINGS = 8
INDENT = "  "
GOES_ON = " ..."
CUT_SHORT = "  ... (the rest is in --json, and in the report of --out)"


class SummaryLine(NamedTuple):
    text: str
    is_heading: bool = False


def summary_lines(record: VerdictRecord, display: Display) -> list[SummaryLine]:
    """Return as much as fits. The longest passages are cut first."""
    warning_lines = sum(len(wrap(f"Warning: {text}")) for text in record.warnings)
    room = SCREEN - min(warning_lines, FOR_WARNINGS)
    for longest in range(room, 1, -1):
        lines = list(_lines(record, display, longest))
        if len(lines) <= room:
            break
    return lines


def _lines(record: VerdictRecord, display: Display, longest: int) -> Iterator[SummaryLine]:
    """Yield the summary with no passage of more than so many lines."""
    if title := record.structure.model.title:
        yield SummaryLine(_on_one_line(title), is_heading=True)
    for text in wrap(verdict_sentence(record)):
        yield SummaryLine(text, is_heading=True)
    yield SummaryLine("")
    for item in record.items.values():
        yield SummaryLine(
            f"{ITEM_TITLES[item.name]}: {item.status.value}, {item_value(item)}", is_heading=True
        )
        origin = _indented([item_origin(item, display)])
        reasons = _indented(reason.text for reason in item.reasons)
        yield from map(SummaryLine, _cut(origin, longest) + _cut(reasons, longest))
    yield SummaryLine("")
    if survey := " ".join(survey_sentences(record.structure)):
        yield from map(SummaryLine, _cut(wrap(survey), longest))
    findings = other_findings(record, display) | {"Not checked": f"{', '.join(record.not_checked)}."}
    for heading, text in findings.items():
        yield from map(SummaryLine, _cut(wrap(f"{heading}: {text}"), longest))


def _on_one_line(title: str) -> str:
    lines = wrap(title)
    if len(lines) == 1:
        return lines[0]
    return wrap(title, WIDTH - len(GOES_ON))[0] + GOES_ON


def _indented(passages: Iterable[str]) -> list[str]:
    return [INDENT + line for passage in passages if passage for line in wrap(passage, WIDTH - len(INDENT))]


def _cut(lines: list[str], longest: int) -> list[str]:
    if len(lines) <= longest:
        return lines
    return [*lines[: longest - 1], CUT_SHORT]
