"""The arch with its supports and loads. What is drawn comes from the loads as the analysis placed them."""

from itertools import cycle, pairwise

import numpy as np
from matplotlib.figure import Figure

from ...model.loads import LoadCase, PointForce, Spread
from ...model.schema import Fill, Heat, LoadTable, SelfWeight
from ...model.structure import Structure
from ...piecewise import Array
from ...results.cases import Result
from ..display import DIGITS, Display, Rounding, digits
from ..tables import case_title
from .canvas import HAIR, LABELLED, Canvas
from .ground import BED_DEPTH, draw_bedding, draw_fill, is_water, side_of
from .lateral import draw_braces
from .reactions import draw_reactions, turning_arrow
from .sheet import BLUE, ORANGE, PALE, RED
from .traffic import draw_vehicle

COLOURS = (BLUE, RED, "#7d3c98", ORANGE, "#17a2b8", "#8c564b", "#c2185b")
# Distributed loads that overlap are stacked, up to this many.
LAYERS = 5
# The arrows of a distributed load: at least so many on the whole axis, and so many on a length of its size
ARROWS_ON_THE_ARCH, ARROWS_ACROSS = 24, 12
# As shares of the arch's size
POINT_ARROW = 0.13
MOMENT_RADIUS = 0.04
SPREAD_ARROW = 0.055
# A part of a vector that is this much smaller than the whole is round-off.
NEGLIGIBLE = 1e-6


def model_diagram(structure: Structure, display: Display) -> Figure:
    canvas = Canvas(structure, display, "Supports and loads")
    _draw_loads(canvas, dict.fromkeys(structure.cases, 1.0))
    draw_vehicle(canvas)
    canvas.label_ties(structure.bar_names[: len(structure.ties)])
    return canvas.finish()


def load_diagram(result: Result, display: Display) -> Figure:
    """The loads with their factors, and the reactions that balance them."""
    canvas = Canvas(result._structure, display, case_title(result, with_remarks=False))
    _draw_loads(canvas, result._factors)
    draw_reactions(canvas, result)
    return canvas.finish()


def _draw_loads(canvas: Canvas, factors: dict[str, float]) -> None:
    structure, loads = canvas.structure, canvas.structure.model.load
    canvas.bands(color=PALE, linewidth=0)
    draw_bedding(canvas)
    canvas.arch()
    draw_braces(
        canvas,
        structure,
        lambda t, face: canvas.points(t) + face * canvas.normals(t) * canvas.depths(t).max(axis=1) / 2,
    )
    cases = {name: structure.cases[name] for name, factor in factors.items() if factor}
    labelled = (
        sum(len(case.points) + len({load.index for load in case.spreads}) for case in cases.values())
        <= LABELLED
    )
    layers = _Layers()
    for name, case in cases.items():
        for spread in case.spreads:
            if not isinstance(loads[spread.index or 0], Heat | SelfWeight):
                layers.stack(name, spread)
    # A case keeps its colour from picture to picture, if there are enough.
    colours = dict(zip(structure.cases if len(structure.cases) <= len(COLOURS) else cases, cycle(COLOURS)))
    for name, case in cases.items():
        pen = _Pen(canvas, factors[name], colours[name], labelled)
        for force in case.points:
            pen.point(force)
        for spread in case.spreads:
            load = loads[spread.index or 0]
            if isinstance(load, Heat | SelfWeight | Fill):
                pen.notes.append(_note(load, factors[name]))
            if isinstance(load, Fill):
                draw_fill(canvas, load, spread)
            if not isinstance(load, Heat | SelfWeight):
                pen.spread(load, spread, layers.of[id(spread)], layers.covers(name, spread))
        pen.prestress(name)
        pen.sideways(case)
        for support, movement in case.movement.items():
            pen.movement(structure.all_supports[support].t, movement)
        pen.draw_arrows()
        if len(cases) <= LABELLED:
            notes = ", ".join(dict.fromkeys(pen.notes))
            canvas.key(f"{name}: {notes}" if notes else name, color=colours[name])


class _Layers:
    """Distributed loads that overlap lie on top of each other."""

    def __init__(self) -> None:
        self._layers: list[list[tuple[str, Spread]]] = [[] for _ in range(LAYERS)]
        self.of: dict[int, int] = {}  # by the load's id

    def _met(self, number: int, spread: Spread) -> set[str]:
        """The cases of the loads in one layer that overlap this one."""
        return {
            case
            for case, other in self._layers[number]
            if other.start < spread.end and spread.start < other.end
        }

    def stack(self, case: str, spread: Spread) -> None:
        """Into the lowest layer that has room, or else onto the top one."""
        number = next((number for number in range(LAYERS) if not self._met(number, spread)), LAYERS - 1)
        self._layers[number].append((case, spread))
        self.of[id(spread)] = number

    def covers(self, case: str, spread: Spread) -> bool:
        """Whether another case lies on it, so that a label would seem to be that one's."""
        return any(self._met(number, spread) - {case} for number in range(self.of[id(spread)] + 1, LAYERS))


def _note(load: Heat | SelfWeight | Fill, factor: float) -> str:
    """What arrows cannot show, in words."""
    note = "self-weight"
    if isinstance(load, Fill):
        note = f"{'water' if is_water(load) else 'fill'} of {load.unit_weight!r}"
    if isinstance(load, Heat):
        faces = (
            f"{face} {_from_to(*map(repr, getattr(load, face)))}"
            for face in load.given("uniform", "outer", "inner")
        )
        note = f"temperature ({', '.join(faces)})"
        if load.given("from_", "to"):
            note += f" from {load.from_!r} to {load.to!r}"
        note += {"deck": " on the deck", "all": " on all members"}.get(load.on, "")
    return note if factor == 1 else f"{digits(factor)} × {note}"


def _from_to(first: str, last: str) -> str:
    return first if first == last else f"{first} to {last}"


def _intensity(structure: Structure, spread: Spread, t: Array, projected: bool) -> Array:
    """The force fx + i fy on a unit length of the axis, or of its projection across the force."""
    # Where the axis lies along the force, the projection is 0 / 0: look a hair to the side.
    t = t + 1e-9 * (spread.end - spread.start) * np.where(t < t[-1], 1, -1)
    points, section = structure.sample(t)
    tangent, normal = spread.parts(t, points, section)
    force = (tangent + 1j * normal) * np.exp(1j * points.slope)
    if projected:
        force *= np.divide(np.abs(force), np.abs(normal), out=np.zeros(len(t)), where=np.asarray(normal) != 0)
    return force


def _arrow_places(canvas: Canvas, load: LoadTable, spread: Spread) -> list[Array]:
    """The t of the arrows on each member that carries the load."""
    axis = canvas.structure.axis
    stops = [*canvas.corners, *(spread.kinks if isinstance(load, Fill) else ())]
    if _is_projected(load) and len(axis.kinks) <= ARROWS_ON_THE_ARCH:
        stops += axis.turning_points(int(getattr(load, "direction", "") == "x"))
    members, count = [], max(ARROWS_ON_THE_ARCH, ARROWS_ACROSS * canvas.length / canvas.size)
    for start, end in pairwise(np.unique(np.clip([0, *stops, spread.end], spread.start, spread.end))):
        t = np.linspace(start + HAIR, end - HAIR, max(3, round(count * (end - start)) + 1))
        members.append(t)
    # A leg that lies along a projected load carries none of it, and neither does what is above a fill.
    sizes = [np.abs(_intensity(canvas.structure, spread, t, projected=False)).max() for t in members]
    return [t for t, size in zip(members, sizes, strict=True) if size > NEGLIGIBLE * max(sizes)]


def _is_projected(load: LoadTable) -> bool:
    return getattr(load, "per", "") == "projection"


def _spread_size(display: Display, force: Array) -> str:
    """A distributed load's size at its two ends, from samples along it."""
    unit, largest = display.unit("load"), np.abs(force).max()
    first, last = map(Rounding(largest / unit.size), np.abs(force[[0, -1]]) / unit.size)
    acting = force[np.abs(force) > NEGLIGIBLE * largest]
    reverses = (np.abs(np.angle(acting[1:] / acting[:-1], deg=True)) > 150).any()
    sizes = f"{first} through 0 to {last}" if reverses else _from_to(first, last)
    return f"{sizes} {unit.label}".strip()


class _Pen:
    """Draws one case's loads, times its factor. An arrow gives the direction, and its label the size."""

    def __init__(self, canvas: Canvas, factor: float, colour: str, labelled: bool) -> None:
        self._canvas, self._factor, self._colour, self._labelled = canvas, factor, colour, labelled
        self._bold: list[Array] = []
        self._thin: list[Array] = []
        # What goes into the key
        self.notes: list[str] = []

    def point(self, force: PointForce) -> None:
        canvas = self._canvas
        at = complex(canvas.points(force.t))
        if vector := self._factor * complex(force.fx, force.fy):
            tail = at - POINT_ARROW * canvas.size * vector / abs(vector)
            self._bold.append(np.array([tail, at]))
            self._label(tail, -vector, canvas.display.amount("N", abs(vector), DIGITS))
        if moment := self._factor * force.moment:
            radius = MOMENT_RADIUS * canvas.size
            self._bold.append(turning_arrow(at, radius, 1j, moment, 180))
            self._label(at + 1j * radius, 1j, canvas.display.amount("M", abs(moment), DIGITS))

    def spread(self, load: LoadTable, spread: Spread, layer: int, covered: bool) -> None:
        """A row of arrows outside the arch. Their lengths show the load's shape, not its size."""
        canvas = self._canvas
        if not (members := _arrow_places(canvas, load, spread)):
            return
        t, projected = np.concatenate(members), _is_projected(load)
        force = self._factor * np.concatenate(
            [_intensity(canvas.structure, spread, member, projected) for member in members]
        )
        if not (largest := np.abs(force).max()):
            return
        normals, reach = canvas.normals(t), SPREAD_ARROW * canvas.size * (0.6 if canvas.structure.deck else 1)
        arrows = reach * force / largest
        along_axis = np.allclose((force / normals).real, 0, atol=NEGLIGIBLE * largest)
        vertical = np.allclose(force.real, 0, atol=NEGLIGIBLE * largest)
        outward = np.where(normals.imag > -NEGLIGIBLE, 1j, -1j) if vertical and not along_axis else normals
        face = canvas.points(t) + normals * canvas.depths(t).max(axis=1) / 2
        if any(side_of(canvas.structure, bed) == 1 for bed in canvas.structure.beds):
            face = face + normals * BED_DEPTH * canvas.size
        near = face + outward * reach * (0.15 + 1.6 * layer)
        if along_axis:
            near, arrows = near + 0.3 * reach * normals, arrows / 2
        pushes = (arrows / outward).real < NEGLIGIBLE * reach
        tails = np.where(pushes, near - arrows, near)
        far = near if along_axis else np.where(pushes, tails, tails + arrows)
        shafts = np.column_stack([tails, tails + arrows])
        repeated = np.append(False, np.abs(np.diff(shafts, axis=0)).max(axis=1) < 0.3 * reach)  # at a corner
        repeated[1:] &= np.diff(t) < 3 * HAIR
        self._thin.extend(shafts[(np.abs(arrows) > 0.1 * reach) & ~repeated])
        if not along_axis:
            starts = np.cumsum([len(member) for member in members])[:-1]
            canvas.lines(np.split(far, starts), color=self._colour, linewidth=0.8)

        i, text = len(t) // 2, _spread_size(canvas.display, force) + (" projected" if projected else "")
        if isinstance(load, Fill):
            i, text = int(np.abs(force).argmax()), "up to ≈ " + canvas.display.amount("load", largest, 3)
        if not covered:
            self._label(far[i], normals[i], text)
        elif self._labelled:
            self.notes.append(text)

    def sideways(self, case: LoadCase) -> None:
        """A ring for a force along z or a torque, and words for a load that is spread."""
        canvas, display = self._canvas, self._canvas.display
        for force in case.side_points:
            at, sizes = (
                complex(canvas.points(force.t)),
                {"fz": ("Vz", force.fz), "torque": ("T", force.torque)},
            )
            canvas.dots(
                [at], self._colour, "$\\odot$" if self._factor * force.fz >= 0 else "$\\otimes$", size=9
            )
            texts = [
                f"{key} = {display.amount(name, self._factor * size, DIGITS)}"
                for key, (name, size) in sizes.items()
                if size
            ]
            self._label(at, -complex(canvas.normals(force.t)), ", ".join(texts))
        for spread in case.side_spreads:
            t = np.array([spread.start, spread.end])
            sizes_at_ends = self._factor * np.broadcast_to(spread.parts(t, *canvas.structure.sample(t))[0], 2)
            first, last = (digits(size / display.unit("load").size) for size in sizes_at_ends)
            self.notes.append(
                f"{_from_to(first, last)} {display.unit('load').label} along z".replace("  ", " ")
            )

    def prestress(self, case: str) -> None:
        """A note for each size of it."""
        structure, alike = self._canvas.structure, dict[float, list[str]]()
        for name, table in zip(structure.bar_names, structure.bar_tables, strict=True):
            if table.given("prestress") and table.case.casefold() == case.casefold():
                alike.setdefault(self._factor * table.prestress, []).append(name)
        for force, names in alike.items():
            bars = names[0] if len(names) == 1 else f"{len(names)} bars"
            self.notes.append(f"prestress {self._canvas.display.amount('force', force)} in {bars}")

    def movement(self, t: float, movement: Array) -> None:
        """What is imposed on the support there."""
        canvas, names = self._canvas, {"dx": "ux", "dy": "uy", "rotation": "rotation"}
        parts = [
            f"{key} = {canvas.display.amount(name, self._factor * value, DIGITS)}"
            for (key, name), value in zip(names.items(), movement, strict=True)
            if value
        ]
        if parts:
            canvas.label(complex(canvas.points(t)), -1 if t == 1 else 1, ", ".join(parts), self._colour)

    def draw_arrows(self) -> None:
        for shafts, width in ((self._thin, 0.7), (self._bold, 1.8)):
            if shafts:
                self._canvas.arrows(shafts, self._colour, width)

    def _label(self, point: complex, away: complex, text: str) -> None:
        if self._labelled:
            self._canvas.label(point, away, text, self._colour)
