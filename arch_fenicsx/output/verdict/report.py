"""Put the report of a verdict together, with as much detail as its pages hold."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ...results.messages import Code, Message
from ...results.verdict import Item, VerdictRecord
from ..description.overview import overview
from ..diagrams.catalogue import DiagramName, Drawers
from ..display import Display
from ..findings.verdict import ITEM_TITLES, item_origin, item_value, other_findings, verdict_sentence
from ..page import write_page
from ..phrases import SIGNS
from ..tables.table import TextTable
from .fitting import PAPER, PictureHeights, cut_short, table_height, text_height, with_short_cells
from .items import model_pictures, section_of
from .model import ModelTables, TableRows
from .section import ItemSection

JSON_FILE = "check.json"
NOT_SOLVED_AGAIN = "That state could not be solved again by itself, so it is neither worked nor drawn here."
# The title, the lines to sign, and the verdict in its frame take so many millimetres.
LETTERHEAD = 55
# Those of the warnings, the assumptions, the model and the notes
OTHER_HEADINGS = 4


class Detail(NamedTuple):
    """The most that is printed."""

    rows: TableRows
    letters: int  # of a cell, a message, or a title
    lists: int  # of points, sizes or axles
    entries: int  # of such a list
    messages: int  # among the warnings, and among the notes


# The first of these that fits is taken. The combinations that do not govern go before the loads do.
DETAILS = (
    Detail(TableRows(loads=80, combinations=80, others=80), letters=1000, lists=20, entries=96, messages=20),
    Detail(TableRows(loads=80, combinations=40, others=40), letters=600, lists=12, entries=48, messages=12),
    Detail(TableRows(loads=80, combinations=12, others=40), letters=600, lists=12, entries=48, messages=12),
    Detail(TableRows(loads=80, combinations=6, others=40), letters=600, lists=12, entries=36, messages=12),
    Detail(TableRows(loads=60, combinations=4, others=24), letters=500, lists=8, entries=24, messages=8),
    Detail(TableRows(loads=48, combinations=4, others=16), letters=400, lists=6, entries=12, messages=6),
    Detail(TableRows(loads=24, combinations=4, others=16), letters=400, lists=6, entries=12, messages=6),
    Detail(TableRows(loads=10, combinations=4, others=10), letters=400, lists=4, entries=12, messages=5),
    Detail(TableRows(loads=6, combinations=4, others=6), letters=300, lists=2, entries=12, messages=4),
    Detail(TableRows(loads=4, combinations=4, others=4), letters=200, lists=1, entries=6, messages=3),
)
# The others have only the pictures that are needed, and no x and y beside a place.
IN_FULL = DETAILS[:3]


class PrintedItem(NamedTuple):
    title: str
    status: str
    value: str
    origin: str
    reason: str
    section: ItemSection

    @property
    def paragraphs(self) -> list[str]:
        """Where the value is found opens the section's first paragraph."""
        first, *others = self.section.paragraphs or [""]
        return [text for text in (f"{self.origin} {first}".strip(), *others) if text]

    def height(self, pictures_height: PictureHeights) -> float:
        """Its origin and its reason stand both in the summary and in its section."""
        section = self.section
        summary = text_height([f"{self.origin} {self.reason}"], PAPER.width / 2)
        words = text_height([self.reason, *self.paragraphs])
        tables = sum(map(table_height, section.tables))
        return summary + PAPER.heading + words + tables + pictures_height(section.pictures)


@dataclass(frozen=True)
class Contents:
    """All that verdict.html prints."""

    title: str
    status: str
    verdict: str
    items: Sequence[PrintedItem]
    findings: Mapping[str, str]
    warnings: Sequence[str]
    overview: Sequence[str]
    model_pictures: Drawers
    model_tables: Sequence[TextTable]
    lists: Sequence[TextTable]
    assumed: Sequence[str]
    not_checked: str
    notes: Sequence[str]
    pictures_height: PictureHeights

    @cached_property
    def height(self) -> float:
        headings = OTHER_HEADINGS * PAPER.heading
        texts = [self.title, *self.findings.values(), *self.warnings, *self.assumed, self.not_checked]
        words = text_height([*texts, *self.notes])
        # The overview stands beside the first picture.
        first, *others = self.model_pictures.items()
        beside = max(text_height(self.overview, PAPER.width / 2), self.pictures_height(dict([first])))
        structure = beside + self.pictures_height(dict(others))
        items = sum(item.height(self.pictures_height) for item in self.items)
        tables = sum(map(table_height, [*self.model_tables, *self.lists]))
        return LETTERHEAD + headings + words + structure + tables + items

    @property
    def has_room_to_spare(self) -> bool:
        return self.height < PAPER.short_report * PAPER.height

    @property
    def pictures(self) -> Drawers:
        drawers = dict(self.model_pictures)
        for item in self.items:
            drawers |= item.section.pictures
        return drawers


def write_verdict_report(
    file: Path,
    record: VerdictRecord,
    display: Display,
    save_pictures: Callable[[Drawers], Mapping[DiagramName, Path]],
) -> None:
    """Write the report. `save_pictures` writes those that it shows, and returns their files."""
    contents = fitted_contents(record, display)
    write_page(
        file, "verdict.html", title=contents.title, page=contents, files=save_pictures(contents.pictures)
    )


def fitted_contents(record: VerdictRecord, display: Display) -> Contents:
    items = [_printed(item, record, display) for item in record.items.values()]
    governing = {item.cause.case for item in record.items.values() if item.cause}
    tables = ModelTables(record.structure, display, governing)
    heights = PictureHeights()
    for detail in DETAILS:
        contents = _contents(record, display, items, tables, heights, detail)
        if contents.height <= PAPER.room:
            break
    return contents


def _printed(item: Item, record: VerdictRecord, display: Display) -> PrintedItem:
    section = section_of(item, record, display)
    if item.solve_state and item.state is None:
        section = section._replace(paragraphs=[NOT_SOLVED_AGAIN])
    return PrintedItem(
        title=ITEM_TITLES[item.name],
        status=item.status.value,
        value=item_value(item),
        origin=item_origin(item, display),
        reason=item.reason,
        section=section,
    )


def _contents(
    record: VerdictRecord,
    display: Display,
    items: Sequence[PrintedItem],
    tables: ModelTables,
    heights: PictureHeights,
    detail: Detail,
) -> Contents:
    structure = record.structure
    not_checked = "; ".join(record.not_checked)
    return Contents(
        title=cut_short(structure.model.title, detail.letters // 2) or "Check of an arch",
        status=record.status.value,
        verdict=verdict_sentence(record),
        items=[_condensed(item, detail) for item in items],
        findings=other_findings(record, display),
        warnings=_first_messages(record.warnings, record.messages, detail),
        overview=overview(structure),
        model_pictures=model_pictures(record, display),
        model_tables=tables.condensed(detail.rows, detail.letters, is_brief=detail not in IN_FULL),
        lists=tables.lists(detail.lists, detail.entries),
        assumed=record.assumed,
        not_checked=f"{not_checked[:1].upper()}{not_checked[1:]}.",
        notes=[*_first_messages(record.notes, record.messages, detail), *_conventions(record)],
        pictures_height=heights,
    )


def _condensed(item: PrintedItem, detail: Detail) -> PrintedItem:
    """A reason is never cut short. A combination's label may name a hundred cases."""
    tables = [with_short_cells(table, detail.letters // 2) for table in item.section.tables]
    section = item.section._replace(tables=tables)
    if detail not in IN_FULL:
        section = section._replace(pictures=dict(islice(section.pictures.items(), section.needed_pictures)))
    return item._replace(origin=cut_short(item.origin, detail.letters), section=section)


def _first_messages(texts: Sequence[str], messages: Iterable[Message], detail: Detail) -> list[str]:
    """Return the texts. If they are too many, the first of each kind comes before any second one."""
    shown = list(texts)
    if len(texts) > detail.messages:
        first_of_a_kind: dict[Code, str] = {}
        for message in messages:
            first_of_a_kind.setdefault(message.code, message.text)
        shown.sort(key=lambda text: text not in first_of_a_kind.values())
        shown[detail.messages :] = [f"{len(texts) - detail.messages:,} more are in {JSON_FILE}."]
    return [cut_short(text, 2 * detail.letters) for text in shown]


def _conventions(record: VerdictRecord) -> list[str]:
    structure = record.structure
    units = "N and m" if structure.has_units else "the model's own units"
    return [
        f"The origin is the left end, x points right and y up, and s is the length along a member. {SIGNS}",
        f"The equations are solved to a relative tolerance of {structure.model.analysis.tolerance:g}. "
        f"{JSON_FILE} has the results with all their digits, in {units}.",
    ]
