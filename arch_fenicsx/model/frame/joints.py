"""A structure's supports, hinges, corners and ties, as the joints of its frame."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...dpg.frame import Member
from ...dpg.traces.conditions import Conditions, Joint
from ...dpg.traces.wiring import Wiring
from ...forms import joints as forms
from ...forms.supports import End
from ...paper.names import by_field
from ...piecewise import Array
from ..loads import LoadCase, to_local
from .scaling import Scaling

# Axes that are parallel but for this round-off must be exactly so, or a beam's large N would leak into V.
PARALLEL = 1e-15


def rotation_by(angle: float) -> forms.Rotation:
    cos, sin = math.cos(angle), math.sin(angle)
    return forms.Rotation(cos * (abs(cos) > PARALLEL), sin * (abs(sin) > PARALLEL))


class Joints:
    """`all` holds the supports first and the ties last, so that a tie meets a corner's right side."""

    def __init__(self, scaling: Scaling, arch: Member) -> None:
        self._scaling, self._structure, self._arch = scaling, scaling.structure, arch
        structure, axis = self._structure, self._structure.axis
        self._fixed = self._supports(np.zeros((2, 3)))
        self._support_count = len(self._fixed)
        if hinges := structure.hinges:
            places = zip(hinges, axis.at(np.array(hinges)).x, strict=True)
            self._fixed += [Joint(f"x = {x:.4g}", arch.cut(t), forms.hinge) for t, x in places]
        if len(corners := axis.corners):
            angles = zip(
                corners.tolist(), axis.at(corners).slope - axis.at(corners, "left").slope, strict=True
            )
            self._fixed += [
                Joint("a corner", arch.cut(t), forms.corner, {"axes": rotation_by(angle)})
                for t, angle in angles
            ]
        self._tie_numbers = range(len(self._fixed), len(self._fixed) + len(structure.ties))
        # The t and the slope at both ends of each tie, and its chord as x + iy
        self.tie_ends = np.array([[tie.start, tie.end] for tie in structure.ties]).reshape(-1, 2)
        self.tension_only = np.array([tie.tension_only for tie in structure.model.tie], bool)
        self._tie_slopes, self.chords = self.tie_ends, np.empty(0, complex)
        if structure.ties:
            x, y, self._tie_slopes, _ = axis.at(self.tie_ends)
            self.chords = np.diff(x + 1j * y)[:, 0]
        self.all = self.with_ties()

    def _supports(self, movements: Array) -> list[Joint]:
        """With these movements (2, 3) of their bases."""
        scaling, axis, arch = self._scaling, self._structure.axis, self._arch
        data = []
        for (stiffness, angle), slope, (dx, dy, rotation) in zip(
            self._structure.bearings, axis.slopes, movements.tolist(), strict=True
        ):
            units = [scaling.spring, scaling.spring, scaling.units.m]
            kx, ky, kr = (min(k / unit, forms.RIGID) for k, unit in zip(stiffness, units, strict=True))
            moved = to_local(dx / scaling.length, dy / scaling.length, angle)
            data.append(
                {"axes": rotation_by(angle - slope), "bearing": forms.Bearing(kx, ky, kr, *moved, rotation)}
            )
        if axis.closed:
            return [
                Joint(
                    "supports.left",
                    (arch.start, arch.end),
                    forms.ring,
                    data[0] | {"seam": rotation_by(-axis.seam)},
                )
            ]
        return [
            Joint("supports.left", (arch.start,), forms.elastic, data[0] | {"outward": -1}),
            Joint("supports.right", (arch.end,), forms.elastic, data[1] | {"outward": 1}),
        ]

    def with_ties(
        self,
        rising: Sequence[forms.Bar] | None = None,
        taut: Array | None = None,
        chords: Array | None = None,
        laws: Sequence[Callable[..., Any]] | None = None,
    ) -> list[Joint]:
        """All the joints.

        By default each tie is linear and taut, lies on its chord, and nothing in it rises.
        """
        ties, chords, scaling = [], self.chords if chords is None else chords, self._scaling
        for i, tie in enumerate(self._structure.ties):
            length, holds = abs(chords[i]), taut is None or taut[i]
            start, end = (rotation_by(angle) for angle in np.angle(chords[i]) - self._tie_slopes[i])
            bar = forms.Bar(holds * tie.stiffness / length / scaling.spring, length / scaling.length)
            ports, data = (
                (*self._arch.cut(tie.start), *self._arch.cut(tie.end)),
                {"start": start, "end": end, "bar": bar},
            )
            ties.append(
                Joint(
                    f"tie[{i + 1}]",
                    ports,
                    laws[i] if laws else forms.tie,
                    data,
                    {"bar": rising[i]} if rising else {},
                )
            )
        return self._fixed + ties

    def prestress(self, cases: Sequence[LoadCase]) -> Array:
        """The scaled prestress (cases, ties)."""
        ties = range(len(self._structure.ties))
        return np.array([[case.prestress.get(i, 0.0) for i in ties] for case in cases]) / self._scaling.force

    def offsets(self, wiring: Wiring, cases: Sequence[LoadCase]) -> Array | None:
        """The conditions' constant terms (cases, rows), if there are any."""
        moved, prestress = [i for i, case in enumerate(cases) if case.movement.any()], self.prestress(cases)
        if not moved and not prestress.any():
            return None
        offsets = np.zeros((len(cases), wiring.first_rows[-1]))
        for i in moved:
            offsets[i, wiring.rows_of(range(self._support_count))] = Conditions(
                End, self._supports(cases[i].movement)
            ).constants()
        if prestress.any():
            ties = self.with_ties([forms.Bar(prestress=1)] * len(self.chords))[len(self._fixed) :]
            unit = Conditions(End, ties).constants(1.0).reshape(len(ties), -1)
            offsets[:, wiring.rows_of(self._tie_numbers)] = (prestress[..., None] * unit).reshape(
                len(cases), -1
            )
        return offsets

    def reactions(self, wiring: Wiring, slots: Array, noise: Array | float = 0) -> Array:
        """fx, fy and the moment (cases, 2, 3) in the model's units. `noise` is that of the scaled fields."""
        axis = self._structure.axis
        traces = slots[:, wiring.slots_of(range(self._support_count)).ravel()]
        ends = by_field(np.where(np.abs(traces) > noise, traces, 0) * self._scaling.units * [[-1], [1]])
        reactions = np.stack([*to_local(ends.n, ends.q, -np.array(axis.slopes)), ends.m], axis=-1)
        if axis.closed:
            reactions[:, 0] += reactions[:, 1]
            reactions[:, 1] = 0
        return reactions

    def tie_forces(self, wiring: Wiring, slots: Array, chords: Array | None = None) -> Array:
        """The tension (cases, ties) in the model's units, along `chords` if the ties have rotated."""
        if not self._structure.ties:
            return np.empty((len(slots), 0))
        before, after, _, _ = wiring.slots_of(self._tie_numbers).T
        pull = by_field(slots[:, before] - slots[:, after])
        direction = np.angle(self.chords if chords is None else chords) - self._tie_slopes[:, 0]
        return np.asarray(to_local(pull.n, pull.q, direction)[0]) * self._scaling.force
