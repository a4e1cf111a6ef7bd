"""A structure's supports, hinges, corners, links and bars, as the joints of its frame."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from ...dpg.traces.conditions import Conditions, Joint
from ...dpg.traces.wiring import Port, Wiring
from ...forms import joints as forms
from ...forms.supports import End, free
from ...paper.names import by_field
from ...piecewise import Array
from ..loads import LoadCase, to_local
from ..structure import Structure
from .scaling import Scaling

# Axes that are parallel but for this round-off must be exactly so, or a beam's large N would leak into V.
PARALLEL = 1e-15


def rotation_by(angle: float) -> forms.Rotation:
    cos, sin = math.cos(angle), math.sin(angle)
    return forms.Rotation(cos * (abs(cos) > PARALLEL), sin * (abs(sin) > PARALLEL))


def cut(structure: Structure, t: float) -> tuple[Port, Port]:
    """The ports just before and just after a place."""
    part = structure.part_at(t)
    s = 0.0 if t == part.first else part.extent if t == part.last else t - part.start
    return Port(part.name, s, after=False), Port(part.name, s, after=True)


class Joints:
    """`all` has the corners before whatever else cuts their points, which so takes the axes that follow.

    The deck and the columns have free ends, just beyond whatever holds them.
    """

    def __init__(self, scaling: Scaling) -> None:
        structure = self._structure = scaling.structure
        self._scaling = scaling
        self._support_slopes = structure.at(np.array([support.t for support in structure.all_supports])).slope
        self._support_slopes[:2] = structure.axis.slopes
        self._fixed = [self._support(number) for number in range(1 if structure.axis.closed else 2)]
        self._end_supports = range(len(self._fixed))
        self._fixed += [*self._free_ends(), *self._hinges(), *self._corners(), *self._links()]
        self._inner_supports = range(len(self._fixed), len(self._fixed) + len(structure.inner_supports))
        self._fixed += [self._support(number) for number in range(2, len(structure.all_supports))]

        self._bars = range(len(self._fixed), len(self._fixed) + len(structure.bars))
        # The t and the slope at both ends of each tie and hanger, and its chord as x + iy
        self.tie_ends = np.array([[bar.start, bar.end] for bar in structure.bars]).reshape(-1, 2)
        self.tension_only = np.array([table.tension_only for table in structure.bar_tables], bool)
        self._tie_slopes, self.chords = self.tie_ends, np.empty(0, complex)
        if structure.bars:
            x, y, self._tie_slopes, _ = structure.at(self.tie_ends)
            self.chords = np.diff(x + 1j * y)[:, 0]
        self._tie_ports = [(*cut(structure, bar.start), *cut(structure, bar.end)) for bar in structure.bars]
        self.all = self.with_ties()

    def _support(self, number: int, movement: Sequence[float] | Array = (0, 0, 0)) -> Joint:
        """With this movement of its base."""
        scaling, structure = self._scaling, self._structure
        support = structure.all_supports[number]
        name, t, (stiffness, angle) = support.name, support.t, support.springs
        units = [scaling.spring, scaling.spring, scaling.units.m]
        kx, ky, kr = (min(k / unit, forms.RIGID) for k, unit in zip(stiffness, units, strict=True))
        dx, dy, rotation = movement
        bearing = forms.Bearing(
            kx, ky, kr, *to_local(dx / scaling.length, dy / scaling.length, angle), rotation
        )
        data: dict[str, Any] = {"axes": rotation_by(angle - self._support_slopes[number]), "bearing": bearing}
        before, after = cut(structure, t)
        if number >= 2:
            return Joint(name, (before, after), forms.inner_support, data)
        if structure.axis.closed:
            return Joint(
                name,
                (after, cut(structure, 1)[0]),
                forms.ring,
                data | {"seam": rotation_by(-structure.axis.seam)},
            )
        return Joint(
            name, (before,) if number else (after,), forms.elastic, data | {"outward": 1 if number else -1}
        )

    def _free_ends(self) -> Iterator[Joint]:
        for part in self._structure.parts[1:]:
            for port in (Port(part.name, 0.0, after=True), Port(part.name, part.extent, after=False)):
                yield Joint(f"an end of {part.name}", (port,), free)

    def _hinges(self) -> Iterator[Joint]:
        for part in self._structure.parts:
            where = "" if part is self._structure.arch else f" on the {part.name}"
            for t, x in zip(
                part.hinges, part.axis.at(np.array(part.hinges)).x if part.hinges else (), strict=True
            ):
                yield Joint(f"x = {x:.4g}{where}", cut(self._structure, t), forms.hinge)

    def _corners(self) -> Iterator[Joint]:
        axis = self._structure.axis
        if len(corners := axis.corners):
            for t, angle in zip(
                corners.tolist(), axis.at(corners).slope - axis.at(corners, "left").slope, strict=True
            ):
                yield Joint("a corner", cut(self._structure, t), forms.corner, {"axes": rotation_by(angle)})

    def _links(self) -> Iterator[Joint]:
        structure = self._structure
        if not structure.links:
            return
        slopes = structure.at(np.array([[link.first, link.second] for link in structure.links])).slope
        for (name, first, second, rigid), (slope, other) in zip(structure.links, slopes, strict=True):
            # The common axes are those of the second member, which is straight.
            data = {"first": rotation_by(other - slope), "second": rotation_by(0), "rigid": float(rigid)}
            yield Joint(name, (*cut(structure, first), *cut(structure, second)), forms.link, data)

    def with_ties(
        self,
        rising: Sequence[forms.Bar] | None = None,
        taut: Array | None = None,
        chords: Array | None = None,
        laws: Sequence[Callable[..., Any]] | None = None,
    ) -> list[Joint]:
        """All the joints.

        By default each bar is linear and taut, lies on its chord, and nothing in it rises.
        """
        bars, chords, scaling = [], self.chords if chords is None else chords, self._scaling
        angles, lengths = (np.angle(chords)[:, None] - self._tie_slopes).tolist(), np.abs(chords).tolist()
        for i, (name, ports) in enumerate(zip(self._structure.bar_names, self._tie_ports, strict=True)):
            stiffness = self._structure.bars[i].stiffness if taut is None or taut[i] else 0.0
            bar = forms.Bar(stiffness / lengths[i] / scaling.spring, lengths[i] / scaling.length)
            data = {"start": rotation_by(angles[i][0]), "end": rotation_by(angles[i][1]), "bar": bar}
            bars.append(
                Joint(name, ports, laws[i] if laws else forms.tie, data, {"bar": rising[i]} if rising else {})
            )
        return self._fixed + bars

    def prestress(self, cases: Sequence[LoadCase]) -> Array:
        """The scaled prestress (cases, bars)."""
        bars = range(len(self._bars))
        return np.array([[case.prestress.get(i, 0.0) for i in bars] for case in cases]) / self._scaling.force

    def offsets(self, wiring: Wiring, cases: Sequence[LoadCase]) -> Array | None:
        """The conditions' constant terms (cases, rows), if there are any."""
        moved = [
            (i, *item) for i, case in enumerate(cases) for item in case.movement.items() if item[1].any()
        ]
        prestress = self.prestress(cases)
        if not moved and not prestress.any():
            return None
        offsets = np.zeros((len(cases), wiring.first_rows[-1]))
        for case, number, movement in moved:
            joint = number if number < 2 else self._inner_supports[number - 2]
            offsets[case, wiring.rows_of(range(joint, joint + 1))] = Conditions(
                End, [self._support(number, movement)]
            ).constants()
        if prestress.any():
            bars = self.with_ties([forms.Bar(prestress=1)] * len(self._bars))[len(self._fixed) :]
            unit = Conditions(End, bars).constants(1.0).reshape(len(bars), -1)
            offsets[:, wiring.rows_of(self._bars)] = (prestress[..., None] * unit).reshape(len(cases), -1)
        return offsets

    def reactions(self, wiring: Wiring, slots: Array, noise: Array | float = 0) -> Array:
        """fx, fy and the moment (cases, supports, 3) in the model's units.

        `noise` is that of the scaled fields.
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

    def tie_forces(self, wiring: Wiring, slots: Array, chords: Array | None = None) -> Array:
        """The tension (cases, bars) in the model's units, along `chords` if the bars have rotated."""
        if not self._bars:
            return np.empty((len(slots), 0))
        before, after, _, _ = wiring.slots_of(self._bars).T
        pull = by_field(slots[:, before] - slots[:, after])
        direction = np.angle(self.chords if chords is None else chords) - self._tie_slopes[:, 0]
        return np.asarray(to_local(pull.n, pull.q, direction)[0]) * self._scaling.force
