"""The arch with its supports and loads."""

import numpy as np
from matplotlib.figure import Figure

from ..model.loads import PointForce
from ..model.schema import Distributed, Heat, Load, Point
from ..model.structure import Structure
from .canvas import BLUE, INK, ORANGE, PALE, RED, Canvas
from .display import Display

COLOURS = (BLUE, RED, "#2e8b57", ORANGE, "#7d3c98", "#17a2b8", "#8c564b")
# Beyond this many, labels would hide the picture. The report lists every load.
LABELLED = 12


def load_diagram(structure: Structure, display: Display, cases: list[str], title: str) -> Figure:
    canvas = Canvas(structure, display, title)
    canvas.band(1, color=PALE, linewidth=0)
    canvas.arch()
    chosen = {name.casefold(): COLOURS[i % len(COLOURS)] for i, name in enumerate(cases)}
    loads = [load for load in structure.model.load if load.case.casefold() in chosen]
    labelled, notes = len(loads) <= LABELLED, {name.casefold(): [] for name in cases}  # type: ignore[var-annotated]
    placed: list[tuple[float, float, int]] = []
    for load in loads:
        if isinstance(load, Distributed):
            start, end = structure.locate(load.from_), structure.locate(load.to)
            taken = {layer for a, b, layer in placed if a < end and start < b}
            placed.append((start, end, min(set(range(5)) - taken, default=4)))
            _distributed(canvas, load, *placed[-1], chosen[load.case.casefold()], labelled)
        elif not isinstance(load, Point):
            notes[load.case.casefold()].append(_note(load))
    for name in cases:
        for force in structure.cases[name].points:
            _point(canvas, force, chosen[name.casefold()], labelled)
    for end, support in enumerate(structure.supports):
        if support.moves and (colour := chosen.get(support.case.casefold())):
            moves = ", ".join(
                f"{key} = {getattr(support, key)!r}" for key in support.given("dx", "dy", "rotation")
            )
            canvas.label(
                complex(canvas.points(np.array(float(end)))) - 0.06j * canvas.size, -1j, moves, colour
            )
    if len(cases) <= LABELLED:
        handles = [canvas.axes.plot([], [], color=colour)[0] for colour in chosen.values()]
        texts = [
            (name[:40] + ": " * bool(note) + ", ".join(note))[:95]
            for name, note in zip(cases, notes.values(), strict=True)
        ]
        legend = canvas.figure.legend(
            handles, [" "] * len(texts), loc="outside lower left", ncols=1, frameon=False, fontsize=9
        )
        for entry, text in zip(legend.get_texts(), texts, strict=True):
            entry.set(text=text, parse_math=False, color=INK)
    return canvas.figure


def _note(load: Load) -> str:
    if not isinstance(load, Heat):
        return "self-weight"
    faces = ", ".join(
        f"{face} {_pair(getattr(load, face))}" for face in load.given("uniform", "outer", "inner")
    )
    return f"temperature ({faces})" + f" from {load.from_!r} to {load.to!r}" * bool(load.given("from_", "to"))


def _pair(values: tuple[float, float]) -> str:
    return repr(values[0]) if values[0] == values[1] else f"{values[0]!r} to {values[1]!r}"


def _arrow(canvas: Canvas, tail: complex, head: complex, colour: str, width: float, bend: float = 0) -> None:
    style = {
        "arrowstyle": "-|>",
        "color": colour,
        "lw": width,
        "shrinkA": 0,
        "shrinkB": 0,
        "mutation_scale": 6 + 3 * width,
    }
    style["connectionstyle"] = f"arc3,rad={bend}"
    canvas.axes.annotate("", (head.real, head.imag), (tail.real, tail.imag), arrowprops=style, zorder=7)
    canvas.axes.update_datalim([(tail.real, tail.imag), (head.real, head.imag)])


def _point(canvas: Canvas, force: PointForce, colour: str, labelled: bool) -> None:
    at, vector = complex(canvas.points(np.array(force.t))), complex(force.fx, force.fy)
    if vector:
        tail = at - 0.15 * canvas.size * vector / abs(vector)
        _arrow(canvas, tail, at, colour, 2)
        if labelled:
            canvas.label(tail, -vector, canvas.display.amount("N", abs(vector)), colour)
    if force.moment:
        reach = 0.04 * canvas.size * np.sign(force.moment)
        _arrow(canvas, at + reach, at - reach, colour, 2, bend=np.sign(force.moment))
        if labelled:
            canvas.label(at + 1j * abs(reach), 1j, canvas.display.amount("M", abs(force.moment)), colour)


def _distributed(
    canvas: Canvas, load: Distributed, start: float, end: float, layer: int, colour: str, labelled: bool
) -> None:
    """A row of arrows outside the arch, in a layer of its own. Their lengths show the shape, not the size."""
    t = np.linspace(start, end, max(3, round(24 * (end - start)) + 1))
    normals, reach = canvas.normals(t), 0.06 * canvas.size
    direction = {"x": 1 + 0 * normals, "y": 1j + 0 * normals, "normal": normals, "tangent": -1j * normals}[
        load.direction
    ]
    arrows = reach * direction * np.linspace(*load.value, len(t)) / (max(map(abs, load.value)) or 1)
    shift = 1j if load.direction == "y" else normals
    base = (
        canvas.points(t) + normals * canvas.depths(t).max(axis=1) / 2 + shift * reach * (0.15 + 1.7 * layer)
    )
    if load.direction == "tangent":
        base, arrows = base + 0.3 * reach * normals, arrows / 2
    inward = (arrows / shift).real < 0
    tails = base - inward * arrows
    for tail, arrow in zip(tails, arrows, strict=True):
        if abs(arrow) > 0.1 * reach:
            _arrow(canvas, tail, tail + arrow, colour, 0.8)
    far = np.where(inward, tails, tails + arrows)
    if load.direction != "tangent":
        canvas.line(far, color=colour, linewidth=0.8)
    if labelled:
        text = _pair(load.value) + " projected" * (load.per == "projection")
        canvas.label(far[len(t) // 2], normals[len(t) // 2], text, colour)
