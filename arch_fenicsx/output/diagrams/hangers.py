"""The hangers' forces as a chart, with the slack ones marked."""

import numpy as np
from matplotlib.figure import Figure

from ...analysis.envelope import Envelope
from ...equals import GREATEST_SHARE, first_highest
from ...results.cases import Result
from ..display import Display
from .charts import Chart
from .sheet import BLUE, INK, RED

# In points: the width of all the bars together, and the most that one has
BARS_WIDTH, WIDEST = 240, 14


def hanger_diagram(subject: Result | Envelope, display: Display) -> Figure:
    """A bar from 0 to each force, or over its range in an envelope."""
    structure, unit = subject._structure, display.unit("force").size
    if isinstance(subject, Result):
        title = f"Forces in the hangers: {subject.name}"
        least = greatest = np.array([hanger["force"] for hanger in subject.hangers])
        low, high = np.minimum(least, 0), np.maximum(least, 0)
    else:
        title = "Envelope: forces in the hangers"
        low, high = least, greatest = np.array(
            [[end["value"] for end in hanger["force"].values()] for hanger in subject.hangers]
        ).T
    chart = Chart(structure, title, "number of the hanger", display.head("force"))
    chart.counts, numbers = True, np.arange(1, len(low) + 1)
    chart.line([0.5, len(low) + 0.5], color=INK, linewidth=0.8)
    style = {"linewidth": min(BARS_WIDTH / len(low), WIDEST), "solid_capstyle": "butt"}
    for colour, clip in ((BLUE, np.maximum), (RED, np.minimum)):
        chart.lines(
            numbers[:, None] + 1j * clip(np.column_stack([low, high]), 0) / unit, color=colour, **style
        )
    if least is not greatest:  # a range may be too short to see
        chart.dots(numbers + 1j * high / unit, BLUE, marker="_", size=min(BARS_WIDTH / len(low), WIDEST))
    slack = np.array(structure.slack([0.0] * len(structure.ties) + least.tolist())[len(structure.ties) :])
    if slack.any():
        chart.dots(numbers[slack], RED, marker="x", size=min(6, 2 + BARS_WIDTH / len(low)))
        chart.key(
            f"{'slack' if least is greatest else 'may go slack'}: {slack.sum()} of {len(slack)}",
            color=RED,
            marker="x",
            linestyle="none",
            markevery=[1],
        )
    for sign, forces in ((1, greatest), (-1, least)):
        i = int(first_highest(sign * forces, GREATEST_SHARE * np.abs(greatest).max()))
        if sign == 1 or (forces[i] and (least is not greatest or forces[i] < 0)):
            chart.label(
                complex(i + 1, forces[i] / unit),
                sign * 1j,
                f"hanger[{i + 1}]: {display.amount('force', forces[i])}",
            )
    return chart.finish()
