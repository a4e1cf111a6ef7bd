"""The structure with its supports and loads. What is drawn comes from the loads as the model placed them."""

from collections.abc import Mapping
from itertools import cycle
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ....model.combinations import TrafficFactors
from ....model.loads import LoadCase, PointForce, SideForce, Spread
from ....model.structure import Structure
from ....model.supports import PlacedSupport
from ....numerics.piecewise import Array
from ....results.records import CaseRecord
from ....results.values import NO_TRAFFIC, TrafficPosition
from ...display import Display
from ...phrases import case_title
from ...rounding import DIGITS, digits
from ..drawing.canvas import MOST_LABELS, Canvas, turning_arrow
from ..drawing.style import BLUE, ORANGE, PALE, RED
from ..titles import with_its_scope
from .braces import draw_braces
from .distributed import LoadRow, drawing_of, from_to, load_rows
from .ground import draw_bedding, draw_fill
from .reactions import draw_reactions
from .standing_traffic import draw_standing_traffic, lane_load
from .vehicle import draw_vehicles

COLOURS = (BLUE, RED, "#7d3c98", ORANGE, "#17a2b8", "#8c564b", "#c2185b")
# The key names so many of one case's loads, and counts the rest. The report lists them all.
MOST_NOTES = 20


class _PointArrows(NamedTuple):
    """The arrows of a point load, as fractions of the structure's size."""

    length: float = 0.13
    radius_of_a_moment: float = 0.04


POINT_ARROWS = _PointArrows()


def model_diagram(structure: Structure, display: Display) -> Figure:
    canvas = Canvas(structure, display, "Supports and loads")
    factors = dict.fromkeys(structure.cases, 1.0)
    rows = load_rows(canvas, factors)
    largest = max([_largest(rows), *(track.traffic.lane for track in structure.tracks)])
    _draw_loaded_structure(canvas, factors, rows, largest)
    draw_vehicles(canvas, largest)
    canvas.label_bars({tie.id: str(tie.id) for tie in structure.ties})
    return canvas.finish()


def load_diagram(case: CaseRecord, display: Display, traffic: TrafficPosition = NO_TRAFFIC) -> Figure:
    """Draw the loads with their factors, any traffic where it stands, and the reactions that balance them."""
    canvas = Canvas(case.structure, display, with_its_scope(case_title(case, with_remarks=False), case))
    factors = {name: factor for name, factor in case.factors.items() if factor}
    rows = load_rows(canvas, factors)
    on_the_traffic = case.choice.traffic if case.choice else TrafficFactors()
    largest = max(_largest(rows), lane_load(traffic, on_the_traffic))
    _draw_loaded_structure(canvas, factors, rows, largest)
    draw_standing_traffic(canvas, traffic, on_the_traffic, largest)
    draw_reactions(canvas, case.in_plane)
    return canvas.finish()


def draw_cases(canvas: Canvas, factors: Mapping[str, float], colour: str) -> None:
    """Draw some cases with these factors in one colour, on a structure that is drawn already."""
    rows = load_rows(canvas, factors)
    has_labels = sum(_count_of_loads(canvas.structure.cases[name]) for name in factors) <= MOST_LABELS
    for name, factor in factors.items():
        pen = _Pen(canvas, factor, colour, has_labels, _largest(rows))
        pen.draw_case(name, [row for row in rows if row.case == name])
        pen.add_to_key(name)


def _largest(rows: list[LoadRow]) -> float:
    return max((row.largest for row in rows), default=0.0)


def _draw_loaded_structure(
    canvas: Canvas, factors: Mapping[str, float], rows: list[LoadRow], largest: float
) -> None:
    """Draw the structure, and the cases with these factors. `largest` sets the scale of the rows."""
    structure = canvas.structure
    canvas.depth_of_members(color=PALE, linewidth=0)
    draw_bedding(canvas)
    canvas.members()
    draw_braces(canvas, structure, canvas.points_on_face)

    has_labels = sum(_count_of_loads(structure.cases[name]) for name in factors) <= MOST_LABELS
    # A case keeps its colour from picture to picture, if there are enough colours.
    coloured = structure.cases if len(structure.cases) <= len(COLOURS) else factors
    colours = dict(zip(coloured, cycle(COLOURS)))
    for name, factor in factors.items():
        pen = _Pen(canvas, factor, colours[name], has_labels, largest)
        pen.draw_case(name, [row for row in rows if row.case == name])
        if len(factors) <= MOST_LABELS:
            pen.add_to_key(name)


def _count_of_loads(case: LoadCase) -> int:
    """Count a case's loads in the plane. One that lies on several members counts once."""
    return sum(force.is_drawn for force in case.points) + len({spread.index for spread in case.spreads})


class _Pen:
    """Draws one case's loads, times its factor. An arrow gives the direction, and its label the size."""

    def __init__(self, canvas: Canvas, factor: float, colour: str, has_labels: bool, largest: float) -> None:
        """`largest` is the picture's largest distributed load, which sets the scale of them all."""
        self._largest = largest
        self._canvas = canvas
        self._display = canvas.display
        self._factor = factor
        self._colour = colour
        self._has_labels = has_labels
        self._bold_shafts: list[Array] = []
        self._thin_shafts: list[Array] = []
        # What arrows cannot show goes into the key.
        self._notes: list[str] = []

    def draw_case(self, name: str, rows: list[LoadRow]) -> None:
        structure = self._canvas.structure
        case = structure.cases[name]
        for force in case.points:
            if force.is_drawn:
                self._point_load(force)
        row_of = {id(row.spread): row for row in rows}
        for spread in case.spreads:
            self._distributed_load(spread, row_of.get(id(spread)))
        self._prestress(name)
        for lateral_force in case.side_points:
            self._lateral_point_load(lateral_force)
        for spread in case.side_spreads:
            self._lateral_distributed_load(spread)
        for support, movement in case.movement.items():
            self._movement(structure.all_supports[support], movement)

        if self._thin_shafts:
            self._canvas.arrows(self._thin_shafts, self._colour, 0.7)
        if self._bold_shafts:
            self._canvas.arrows(self._bold_shafts, self._colour, 1.8)

    def add_to_key(self, name: str) -> None:
        notes = list(dict.fromkeys(self._notes))
        if len(notes) > MOST_NOTES:
            notes[MOST_NOTES:] = [f"and {len(notes) - MOST_NOTES:,} more"]
        text = name
        if notes:
            text += ": " + ", ".join(notes)
        self._canvas.key(text, color=self._colour)

    def _point_load(self, force: PointForce) -> None:
        size = self._canvas.size
        point = complex(self._canvas.points(force.t))
        vector = self._factor * complex(force.fx, force.fy)
        if vector:
            tail = point - POINT_ARROWS.length * size * vector / abs(vector)
            self._bold_shafts.append(np.array([tail, point]))
            self._label(tail, -vector, self._display.amount("force", abs(vector), DIGITS))
        moment = self._factor * force.moment
        if moment:
            radius = POINT_ARROWS.radius_of_a_moment * size
            self._bold_shafts.append(turning_arrow(point, radius, 1j, moment, degrees=180))
            self._label(point + 1j * radius, 1j, self._display.amount("moment", abs(moment), DIGITS))

    def _distributed_load(self, spread: Spread, row: LoadRow | None) -> None:
        note = spread.appearance.note
        if note and self._factor == 1:
            self._notes.append(note)
        elif note:
            self._notes.append(f"{digits(self._factor)} × {note}")
        draw_fill(self._canvas, spread)
        if row is None or not row.largest:
            return

        drawing = drawing_of(self._canvas, row, self._largest)
        self._thin_shafts += drawing.shafts
        if drawing.outlines:
            self._canvas.lines(drawing.outlines, color=self._colour, linewidth=0.8)
        if not row.is_covered:
            self._label(drawing.anchor, drawing.away, drawing.text)
        elif self._has_labels:
            self._notes.append(drawing.text)

    def _lateral_point_load(self, force: SideForce) -> None:
        """Draw a ring, with a dot for a force towards the reader and a cross for one away."""
        canvas = self._canvas
        point = complex(canvas.points(force.t))
        fz = self._factor * force.fz
        torque = self._factor * force.torque
        canvas.dots([point], self._colour, r"$\odot$" if fz >= 0 else r"$\otimes$", size=9)
        texts = []
        if fz:
            texts.append(f"fz = {self._display.amount('force', fz, DIGITS)}")
        if torque:
            texts.append(f"torque = {self._display.amount('torque', torque, DIGITS)}")
        self._label(point, -complex(canvas.normals(force.t)), ", ".join(texts))

    def _lateral_distributed_load(self, spread: Spread) -> None:
        t = np.array([spread.start, spread.end])
        along_z, _ = spread.parts(t, *self._canvas.structure.sample(t))
        unit = self._display.unit("load")
        first, last = self._factor * np.broadcast_to(along_z, 2) / unit.size
        size = f"{from_to(digits(first), digits(last))} {unit.label}".strip()
        self._notes.append(f"{size} along z")

    def _prestress(self, case: str) -> None:
        """Note each size of prestress that belongs to a case."""
        bars_by_force: dict[float, list[str]] = {}
        for bar in self._canvas.structure.bars:
            if bar.table.given("prestress") and bar.table.case.casefold() == case.casefold():
                bars_by_force.setdefault(self._factor * bar.table.prestress, []).append(str(bar.id))
        for force, names in bars_by_force.items():
            bars = names[0] if len(names) == 1 else f"{len(names)} bars"
            self._notes.append(f"prestress {self._display.amount('force', force)} in {bars}")

    def _movement(self, support: PlacedSupport, movement: Array) -> None:
        """Label a support with the movement that is imposed on it."""
        dx, dy, rotation = self._factor * movement
        texts = [
            f"{key} = {self._display.amount(quantity, value, DIGITS)}"
            for key, quantity, value in (
                ("dx", "ux", dx),
                ("dy", "uy", dy),
                ("rotation", "rotation", rotation),
            )
            if value
        ]
        if texts:
            inward = -1 if support.t == 1 else 1
            self._canvas.label(
                complex(self._canvas.points(support.t)), inward, ", ".join(texts), self._colour
            )

    def _label(self, point: complex, away: complex, text: str) -> None:
        if self._has_labels:
            self._canvas.label(point, away, text, self._colour)
