"""The hangers' forces as a bar chart, with the slack ones marked."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ....numerics.equals import GREATEST_SHARE, first_highest
from ....results.records import EnvelopeRecord
from ....results.values import Range
from ...display import Display
from ..drawing.chart import Chart
from ..drawing.style import BLUE, RED
from .curves import Subject, title_of


class _BarWidths(NamedTuple):
    """The widths of the chart's bars, in typographic points."""

    together: float = 240
    most: float = 14


WIDTHS = _BarWidths()


def hanger_diagram(subject: Subject, display: Display) -> Figure:
    """Draw a bar from 0 to each force, or over its range in an envelope."""
    structure = subject.structure
    is_envelope = isinstance(subject, EnvelopeRecord)
    bars = subject.in_plane.bars
    is_hanger = np.array([bar.id.kind == "hanger" for bar in bars])
    hangers = [bar.id for bar in bars if bar.id.kind == "hanger"]
    least, greatest = np.array([_least_and_greatest(bar.values["force"]) for bar in bars]).T
    is_slack = np.array(structure.slack(least.tolist()))[is_hanger]
    least = least[is_hanger]
    greatest = greatest[is_hanger]

    title = title_of("forces in the hangers", subject)
    chart = Chart(structure, title, "number of the hanger", display.head("force"), whole_x=True)
    unit = display.unit("force").size
    numbers = np.array([hanger.number for hanger in hangers])
    room = WIDTHS.together / len(hangers)
    width = min(room, WIDTHS.most)
    chart.zero_line(0.5, len(hangers) + 0.5)
    if is_envelope:
        ends = np.column_stack([least, greatest]) / unit
    else:
        ends = np.column_stack([np.minimum(least, 0), np.maximum(greatest, 0)]) / unit
    for colour, heights in ((BLUE, np.maximum(ends, 0)), (RED, np.minimum(ends, 0))):
        chart.lines(numbers[:, None] + 1j * heights, color=colour, linewidth=width, solid_capstyle="butt")
    if is_envelope:
        # A range may be too short to see.
        chart.dots(numbers + 1j * greatest / unit, BLUE, marker="_", size=width)

    if is_slack.any():
        chart.dots(numbers[is_slack], RED, marker="x", size=min(6, 2 + room))
        state = "may go slack" if is_envelope else "slack"
        chart.marker_key(f"{state}: {is_slack.sum()} of {len(hangers)}", RED, "x")

    def label(index: int, force: float, away: complex) -> None:
        text = f"{hangers[index]}: {display.amount('force', force)}"
        chart.label(complex(numbers[index], force / unit), away, text)

    tolerance = GREATEST_SHARE * np.abs(greatest).max()
    highest = int(first_highest(greatest, tolerance))
    label(highest, greatest[highest], 1j)
    lowest = int(first_highest(-least, tolerance))
    if least[lowest] < 0 or (is_envelope and least[lowest] > 0):
        label(lowest, least[lowest], -1j)
    return chart.finish()


def _least_and_greatest(force: float | Range) -> list[float]:
    if isinstance(force, Range):
        return [end.value for end in force.ends.values()]
    return [force, force]
