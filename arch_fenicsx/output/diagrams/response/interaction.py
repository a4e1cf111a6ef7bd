"""The forces that govern each section of a member, inside their interaction diagram."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ....model.schema import Strength
from ....model.strength import FORCES_CHECKED, PLANE_FORCES, MemberChecks
from ....model.strength.checks import check_named
from ....numerics.equals import GREATEST_SHARE, first_highest
from ....numerics.piecewise import Array
from ....results.planes import MemberCurves
from ....results.quantities import UTILISATION
from ....results.records import CaseRecord
from ....results.values import Extreme
from ...display import Display
from ...rounding import digits
from ..drawing.chart import TALL, Chart
from ..drawing.style import BLUE, GREEN, INK, RED
from .curves import SAMPLES, Member, Subject, of_the_member, s_of, sampled, title_of
from .utilisation import SWATCH, colour_of_utilisation

# Every table of strengths asks for one of these.
CHECKS_DRAWN = ("stress", "interaction")


class _Forces(NamedTuple):
    """Pairs of N and M that act together, with each pair's arc length and its factor on the strengths."""

    s: Array
    axial: Array
    moment: Array
    strength: Array

    def against_full_strength(self) -> "_Forces":
        """Return the forces that use as much of the strengths without their factors."""
        axial = self.axial / self.strength
        return _Forces(self.s, axial, self.moment / self.strength, np.ones(len(axial)))


class _Weights(NamedTuple):
    """The weights (conditions, pairs) on N and M, which give the utilisation under each linear condition."""

    axial: Array
    moment: Array
    has_lateral_forces: bool


class _Interaction(NamedTuple):
    """The corners of the resistance and the point of each pair of forces, in axes with these titles."""

    corners: Array
    points: Array
    x_title: str
    y_title: str


def interaction_diagram(subject: Subject, member: Member, display: Display) -> Figure:
    structure = subject.structure
    faces = structure.checks.faces[member.part]
    forces = _governing_forces(subject, member, faces)
    drawn = forces.against_full_strength()
    weights = _weights(faces, forces.s / structure.axis.length)
    utilisations = (weights.axial * drawn.axial + weights.moment * drawn.moment).max(axis=0)
    interaction = _interaction(faces.table, drawn, weights, display)

    title = title_of(of_the_member("the forces that govern each section", structure, member.part), subject)
    chart = Chart(structure, title, interaction.x_title, interaction.y_title, height=TALL)
    chart.area(interaction.corners, color=GREEN, alpha=0.12, linewidth=0)
    chart.line(_closed(interaction.corners), color=GREEN, linewidth=1.3)
    chart.key("resistance", color=GREEN)
    if (forces.strength != 1).any():
        chart.note("each pair of forces is divided by its combination's factor on the strengths")
    if faces.dent:
        checked = _in_display_units(_within_every_edge(faces.table), display)
        checked = checked[np.angle(checked).argsort()]
        chart.line(_closed(checked), color=GREEN, linewidth=0.9, linestyle="--")
        chart.key("as checked, within every edge's line", color=GREEN, linestyle="--")
    for chosen, colour in ((utilisations <= 1, BLUE), (utilisations > 1, RED)):
        if chosen.any():
            chart.dots(interaction.points[chosen], colour, size=2.5)

    worst = int(first_highest(utilisations, GREATEST_SHARE * utilisations.max()))
    point = interaction.points[worst]
    chart.line([0, point], color=INK, linewidth=0.7)
    chart.dots([point], INK, size=5)
    value = digits(utilisations[worst], 3)
    whole = member.extremes[UTILISATION].max
    swatch = SWATCH | {"color": colour_of_utilisation(whole.value)}
    if whole.check and whole.check not in CHECKS_DRAWN:
        title = check_named(whole.check).title
        chart.key(f"{title} governs, with a utilisation of {digits(whole.value, 3)}", **swatch)
    elif weights.has_lateral_forces:
        chart.key(f"with the forces out of the plane, the utilisation is {digits(whole.value, 3)}", **swatch)
    if weights.has_lateral_forces:
        value += " in the plane alone"
    pair = f"N = {display.amount('N', forces.axial[worst])}, M = {display.amount('M', forces.moment[worst])}"
    chart.label(point, 1j * (point.imag or 1), f"{value}: {pair}")
    return chart.finish()


def _governing_forces(subject: Subject, member: Member, faces: MemberChecks) -> _Forces:
    """Return the forces along a case, or those that go with an envelope's utilisation, N and M."""
    if isinstance(member, MemberCurves):
        assert isinstance(subject, CaseRecord)
        along = sampled(member, SAMPLES // 4)
        strength = np.full(len(along["s"]), faces.factor(subject.cause.case))
        return _Forces(along["s"], along["N"], along["M"], strength)
    peak = member.extremes[UTILISATION].max
    rows = [_forces_with(peak, UTILISATION, s_of(peak), faces)]
    for station in member.along:
        for name in (UTILISATION, "N", "M"):
            ends = station.values[name].ends.values()
            rows += [_forces_with(end, name, station.location.s, faces) for end in ends]
    return _Forces(*np.array(rows).T)


def _forces_with(extreme: Extreme, name: str, s: float, faces: MemberChecks) -> tuple[float, ...]:
    """Return the fields of `_Forces` where the quantity of this name has an extreme."""
    assert extreme.cause is not None
    forces = {name: extreme.value, **(extreme.concurrent or {})}
    return s, forces["N"], forces["M"], faces.factor(extreme.cause.case)


def _weights(faces: MemberChecks, from_the_start: Array) -> _Weights:
    """Return the weights of the checks on N and M together, at these distances in t along the member."""
    part = faces.part
    weights = faces.weights(np.minimum(part.first + from_the_start, part.last))
    weights = weights[[check in CHECKS_DRAWN for check in faces.checks]]
    return _Weights(
        axial=weights[:, FORCES_CHECKED.index("N")],
        moment=weights[:, FORCES_CHECKED.index("M")],
        has_lateral_forces=bool(weights[:, len(PLANE_FORCES) :].any()),
    )


def _interaction(strength: Strength, forces: _Forces, weights: _Weights, display: Display) -> _Interaction:
    """Choose the axes. Where the strengths are stresses, the forces are fractions of the section's own."""
    if strength.interaction:
        corners = _in_display_units(np.array(strength.interaction, float), display)
        points = _in_display_units(np.column_stack([forces.axial, forces.moment]), display)
        return _Interaction(corners, points, display.head("N"), display.head("M"))

    if strength.compression and strength.tension and not strength.bending:
        # Each face of the section has its own limit. The first condition is that on compression.
        ratio = strength.tension / strength.compression
        top = complex(ratio - 1, ratio + 1) / 2
        corners = np.array([ratio, top, -1, top.conjugate()])
        points = -forces.axial * weights.axial[0] + 1j * forces.moment * weights.moment[0]
        return _Interaction(corners, points, "N / (A · compression)", "M / (W · compression)")

    axial = np.sign(forces.axial) * (weights.axial * forces.axial).max(axis=0)
    moment = forces.moment * weights.moment.max(axis=0)
    corners = np.array([1, 1j, -1, -1j])
    return _Interaction(
        corners, axial + 1j * moment, "N over the section's resistance", "M over the resistance"
    )


def _in_display_units(pairs: Array, display: Display) -> Array:
    """Return the points N + iM of rows of N and M."""
    axial, moment = pairs.T
    return axial / display.unit("N").size + 1j * moment / display.unit("M").size


def _within_every_edge(strength: Strength) -> Array:
    """Return N and M at the corners of the part of a dented polygon that lies within every edge's line."""
    # Few models need it, and importing it takes as long as drawing several diagrams.
    from scipy.spatial import HalfspaceIntersection

    size = np.abs(np.array(strength.interaction, float)).max(axis=0)
    sides = strength.sides() * size
    halfspaces = np.column_stack([sides, -np.ones(len(sides))])
    return HalfspaceIntersection(halfspaces, np.zeros(2)).intersections * size


def _closed(corners: Array) -> Array:
    return np.append(corners, corners[0])
