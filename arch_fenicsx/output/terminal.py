"""Summaries to read in a terminal."""

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from ..analysis.envelope import Envelope
from ..analysis.influence import InfluenceLine
from ..analysis.results import Results
from . import tables
from .describe import SIGNS, overview
from .display import Display, display_for


def show(result: Results | Envelope | InfluenceLine) -> None:
    results = result.results if isinstance(result, Envelope) else result
    structure = results._structure
    # Users' text is never read as markup, and a narrow window wraps a number but never cuts it.
    console = Console(markup=False, emoji=False, highlight=False, soft_wrap=True, width=2000)
    if structure.model.title:
        console.print(structure.model.title, style="bold")
    console.print(overview(structure))
    console.print(SIGNS)

    def section(title: str, parts: list[tables.Table], notes: list[str]) -> None:
        console.print(f"\n{title}", style="bold underline")
        for table in parts:
            console.print(f"\n{table.title}", style="bold")
            console.print(_grid(table))
        console.print("\n" + "\n".join(notes))

    if isinstance(results, InfluenceLine):
        display = Display(structure, [])
        notes = [tables.accuracy(structure, results.error_estimate)]
        section(tables.influence_title(results, display), [tables.influence_table(results, display)], notes)
        return
    display = display_for(structure, results.values())
    if isinstance(result, Envelope):
        section(
            "Envelope",
            tables.envelope_tables(result, display),
            [tables.accuracy(structure, result.error_estimate)],
        )
        return
    for name, case in results.items():
        section(
            tables.case_title(structure, name),
            tables.case_tables(case, display),
            tables.case_checks(case, display),
        )


def _grid(table: tables.Table) -> Grid:
    grid = Grid(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True, header_style="dim"
    )
    for i, head in enumerate(table.head):
        grid.add_column(Text(head), justify="left" if i in table.text else "right", no_wrap=True)
    for row in table.rows:
        grid.add_row(*map(Text, row))
    return grid
