"""A structure's supports, hinges, corners, links and bars, as the joints of its frame."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from ...dpg.traces.conditions import Conditions, Joint
from ...dpg.traces.wiring import Port, Wiring
from ...fields import by_field
from ...forms import joints as forms
from ...forms.supports import End, free
from ...numerics.piecewise import Array
from ..loads import LoadCase, to_local
from ..structure import SIDES, Structure
from ..supports import Springs
from .scaling import Scaling

# Axes that are parallel but for this round-off must be exactly so, or a beam's large N would leak into V.
PARALLEL = 1e-15
# `Structure.all_supports` begins with so many, before the inner ones.
END_SUPPORTS = len(SIDES)


def rotation_by(angle: float) -> forms.Rotation:
    cos = math.cos(angle)
    sin = math.sin(angle)
    return forms.Rotation(cos * (abs(cos) > PARALLEL), sin * (abs(sin) > PARALLEL))


def cut(structure: Structure, t: float) -> tuple[Port, Port]:
    """Return the ports just before and just after a place."""
    part = structure.part_at(t)
    if t == part.first:
        s = 0.0
    elif t == part.last:
        s = part.extent
    else:
        s = t - part.start
    return Port(part.name, s, after=False), Port(part.name, s, after=True)


class Joints:
    """`all` has the corners before whatever else cuts their points, which so takes the axes that follow.

    The deck and the columns have free ends, just beyond whatever holds them.
    """

    def __init__(self, scaling: Scaling) -> None:
        structure = self._structure = scaling.structure
        self._scaling = scaling
        self._support_slopes = structure.at(np.array([support.t for support in structure.all_supports])).slope
        self._support_slopes[:END_SUPPORTS] = structure.axis.slopes
        # The two ends of a ring share one joint.
        end_joints = 1 if structure.axis.closed else END_SUPPORTS
        self._fixed = [self._support(number) for number in range(end_joints)]
        self._end_supports = range(len(self._fixed))
        self._fixed += [*self._free_ends(), *self._hinges(), *self._corners()]
        self._link_joints = range(len(self._fixed), len(self._fixed) + len(structure.links))
        self._fixed += self._links()
        self._inner_supports = range(len(self._fixed), len(self._fixed) + len(structure.inner_supports))
        self._fixed += [self._support(number) for number in range(END_SUPPORTS, len(structure.all_supports))]

        self._bars = range(len(self._fixed), len(self._fixed) + len(structure.bars))
        # The t and the slope at both ends of each tie and hanger, and its chord as x + iy
        self.tie_ends = np.array([[bar.start, bar.end] for bar in structure.bars]).reshape(-1, 2)
        self.tension_only = np.array([bar.table.tension_only for bar in structure.bars], bool)
        self._tie_slopes = np.empty((0, 2))
        self.chords = np.empty(0, complex)
        if structure.bars:
            ends = structure.at(self.tie_ends)
            self._tie_slopes = ends.slope
            self.chords = np.diff(ends.x + 1j * ends.y)[:, 0]
        self._tie_ports = [(*cut(structure, bar.start), *cut(structure, bar.end)) for bar in structure.bars]
        self.all = self.with_ties()

    def _support(self, number: int, movement: Sequence[float] | Array = (0, 0, 0)) -> Joint:
        """Return the joint of a support whose base has this movement."""
        structure = self._structure
        support = structure.all_supports[number]
        data: dict[str, Any] = {
            "axes": rotation_by(support.springs.angle - self._support_slopes[number]),
            "bearing": self._bearing(support.springs, movement),
        }
        before, after = cut(structure, support.t)
        if support.id.kind not in SIDES:
            return Joint(support.name, (before, after), forms.inner_support, data)
        if structure.axis.closed:
            right_end, _ = cut(structure, 1)
            data["seam"] = rotation_by(-structure.axis.seam)
            return Joint(support.name, (after, right_end), forms.ring, data)
        if support.id.kind == "left":
            return Joint(support.name, (after,), forms.elastic, data | {"outward": -1})
        return Joint(support.name, (before,), forms.elastic, data | {"outward": 1})

    def _bearing(self, springs: Springs, movement: Sequence[float] | Array) -> forms.Bearing:
        """Scale a support's springs and its movement, and turn the movement into the springs' axes."""
        scaling = self._scaling
        units = [scaling.spring, scaling.spring, scaling.units.m]
        kx, ky, kr = (min(k / unit, forms.RIGID) for k, unit in zip(springs.stiffness, units, strict=True))
        dx, dy, rotation = movement
        shift = to_local(dx / scaling.length, dy / scaling.length, springs.angle)
        return forms.Bearing(kx, ky, kr, *shift, rotation)

    def _free_ends(self) -> Iterator[Joint]:
        for part in self._structure.parts:
            if part is not self._structure.arch:
                for port in (Port(part.name, 0.0, after=True), Port(part.name, part.extent, after=False)):
                    yield Joint(f"an end of {part.name}", (port,), free)

    def _hinges(self) -> Iterator[Joint]:
        for part in self._structure.parts:
            if not part.hinges:
                continue
            where = "" if part is self._structure.arch else f" on the {part.name}"
            points = part.axis.at(np.array(part.hinges))
            for t, x in zip(part.hinges, points.x, strict=True):
                yield Joint(f"x = {x:.4g}{where}", cut(self._structure, t), forms.hinge)

    def _corners(self) -> Iterator[Joint]:
        axis = self._structure.axis
        if not len(axis.corners):
            return
        angles = axis.at(axis.corners).slope - axis.at(axis.corners, "left").slope
        for t, angle in zip(axis.corners.tolist(), angles, strict=True):
            yield Joint("a corner", cut(self._structure, t), forms.corner, {"axes": rotation_by(angle)})

    def _links(self) -> Iterator[Joint]:
        structure = self._structure
        if not structure.links:
            return
        slopes = structure.at(np.array([[link.first, link.second] for link in structure.links])).slope
        for link, (first_slope, second_slope) in zip(structure.links, slopes, strict=True):
            # The common axes are those of the second member, which is straight.
            data = {
                "first": rotation_by(second_slope - first_slope),
                "second": rotation_by(0),
                "rigid": float(link.rigid),
            }
            ports = (*cut(structure, link.first), *cut(structure, link.second))
            yield Joint(link.name, ports, forms.link, data)

    def with_ties(
        self,
        rising: Sequence[forms.Bar] | None = None,
        taut: Array | None = None,
        chords: Array | None = None,
        laws: Sequence[Callable[..., Any]] | None = None,
    ) -> list[Joint]:
        """Return all the joints, with the bars in this state.

        By default each bar is linear and taut, lies on its chord, and nothing in it rises.
        """
        if chords is None:
            chords = self.chords
        scaling = self._scaling
        angles = (np.angle(chords)[:, None] - self._tie_slopes).tolist()
        lengths = np.abs(chords).tolist()
        joints = []
        for index, bar in enumerate(self._structure.bars):
            is_taut = taut is None or taut[index]
            stiffness = bar.stiffness if is_taut else 0.0
            length = lengths[index]
            at_start, at_end = angles[index]
            data = {
                "start": rotation_by(at_start),
                "end": rotation_by(at_end),
                "bar": forms.Bar(stiffness / length / scaling.spring, length / scaling.length),
            }
            law = laws[index] if laws else forms.tie
            rising_data = {"bar": rising[index]} if rising else {}
            joints.append(Joint(str(bar.id), self._tie_ports[index], law, data, rising_data))
        return self._fixed + joints

    def prestress(self, cases: Sequence[LoadCase]) -> Array:
        """Return the scaled prestress, with the shape (cases, bars)."""
        bars = range(len(self._bars))
        return np.array([[case.prestress.get(i, 0.0) for i in bars] for case in cases]) / self._scaling.force

    def offsets(self, wiring: Wiring, cases: Sequence[LoadCase]) -> Array | None:
        """Return the conditions' constant terms, with the shape (cases, rows), if there are any."""
        moved = [
            (index, support, movement)
            for index, case in enumerate(cases)
            for support, movement in case.movement.items()
            if movement.any()
        ]
        prestress = self.prestress(cases)
        if not moved and not prestress.any():
            return None
        offsets = np.zeros((len(cases), wiring.first_rows[-1]))
        for index, support, movement in moved:
            joint = support
            if support >= END_SUPPORTS:
                joint = self._inner_supports[support - END_SUPPORTS]
            rows = wiring.rows_of(range(joint, joint + 1))
            offsets[index, rows] = Conditions(End, [self._support(support, movement)]).constants()
        if prestress.any():
            bars = self.with_ties([forms.Bar(prestress=1)] * len(self._bars))[len(self._fixed) :]
            unit = Conditions(End, bars).constants(1.0).reshape(len(bars), -1)
            offsets[:, wiring.rows_of(self._bars)] = (prestress[..., None] * unit).reshape(len(cases), -1)
        return offsets

    def reactions(self, wiring: Wiring, slots: Array, noise: Array | float = 0) -> Array:
        """Return fx, fy and the moment in the model's units, with the shape (cases, supports, 3).

        `noise` is the round-off of the scaled fields.
        """
        traces = slots[:, wiring.slots_of(self._end_supports).ravel()] * [[-1], [1]]
        if self._inner_supports:
            before, after = wiring.slots_of(self._inner_supports).T
            traces = np.concatenate([traces, slots[:, before] - slots[:, after]], axis=1)
        forces = by_field(np.where(np.abs(traces) > noise, traces, 0) * self._scaling.units)
        reactions = np.stack([*to_local(forces.n, forces.q, -self._support_slopes), forces.m], axis=-1)
        if self._structure.axis.closed:
            reactions[:, 0] += reactions[:, 1]
            reactions[:, 1] = 0
        return reactions

    def link_forces(self, wiring: Wiring, slots: Array) -> Array:
        """Return the force fx + i·fy (cases, links) on each link's first member, in the model's units."""
        before, after, _, _ = wiring.slots_of(self._link_joints).T
        pull = by_field(slots[:, before] - slots[:, after])
        slopes = self._structure.at(np.array([link.first for link in self._structure.links])).slope
        return np.asarray((pull.n + 1j * pull.q) * np.exp(1j * slopes) * self._scaling.force)

    def tie_forces(self, wiring: Wiring, slots: Array, chords: Array | None = None) -> Array:
        """Return the tension (cases, bars) in the model's units, along `chords` if the bars have rotated."""
        if not self._bars:
            return np.empty((len(slots), 0))
        before, after, _, _ = wiring.slots_of(self._bars).T
        pull = by_field(slots[:, before] - slots[:, after])
        direction = np.angle(self.chords if chords is None else chords) - self._tie_slopes[:, 0]
        along_the_chord, _ = to_local(pull.n, pull.q, direction)
        return np.asarray(along_the_chord) * self._scaling.force
