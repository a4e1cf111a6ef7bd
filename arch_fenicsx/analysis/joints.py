"""A structure's supports, hinges, corners and ties, as conditions on the scaled traces."""

from collections.abc import Sequence

import numpy as np

from ..forms import joints as forms
from ..model.loads import LoadCase, to_local
from ..piecewise import Array
from ..scaled.conditions import ENDS, Condition, either_side
from ..scaled.functions import evaluate, law_of
from ..scaled.names import by_field
from ..solver.traces import Constraints
from .scaling import Scaling

# Axes that are parallel but for this round-off must be exactly so, or a beam's large N would leak into V.
PARALLEL = 1e-15


def turn_by(angle: Array | float) -> forms.Turn:
    cos, sin = np.cos(angle), np.sin(angle)
    return forms.Turn(cos * (abs(cos) > PARALLEL), sin * (abs(sin) > PARALLEL))


class Joints:
    """`conditions` holds the supports first and the ties last, so that a tie meets a corner's right side."""

    def __init__(self, scaling: Scaling) -> None:
        self._scaling, self._structure = scaling, scaling.structure
        structure, axis = self._structure, self._structure.axis
        self.conditions = [Condition(ENDS, self._supports(np.zeros((1, 2, 3)))[0, :, :-1])]
        self.conditions += [
            Condition(either_side(t), evaluate(forms.hinge)[:, :-1]) for t in structure.hinges
        ]
        if len(corners := axis.corners):
            turn = turn_by(axis.at(corners).slope - axis.at(corners, "left").slope)
            matrices = evaluate(forms.corner, corners.shape, turn=turn)[..., :-1]
            self.conditions += map(Condition, map(either_side, corners.tolist()), matrices)
        self.first_tie = len(self.conditions)
        # The t, the place x + iy and the slope at both ends of each tie
        self.tie_ends = np.array([[tie.start, tie.end] for tie in structure.ties]).reshape(-1, 2)
        self.tension_only = np.array([tie.tension_only for tie in structure.model.tie], bool)
        if structure.ties:
            x, y, self._tie_slopes, _ = axis.at(self.tie_ends)
            self.chords = np.diff(x + 1j * y)[:, 0]
            self.conditions += self.ties()

    def _supports(self, movements: Array) -> Array:
        """The matrices for these movements (cases, 2, 3) of the supports' bases."""
        scaling, axis = self._scaling, self._structure.axis
        turns, bearings = [], []
        for (stiffness, angle), slope, (dx, dy, rotation) in zip(
            self._structure.bearings, axis.slopes, movements.transpose(1, 2, 0), strict=True
        ):
            units = [scaling.spring, scaling.spring, scaling.units.m]
            kx, ky, kr = np.minimum(np.divide(stiffness, units), forms.RIGID)
            moved = to_local(dx / scaling.length, dy / scaling.length, angle)
            turns.append(turn_by(angle - slope))
            bearings.append(forms.Bearing(kx, ky, kr, *moved, rotation))
        shape = (len(movements),)
        if axis.closed:
            return evaluate(forms.ring, shape, seam=turn_by(-axis.seam), turn=turns[0], bearing=bearings[0])
        left = {"left_turn": turns[0], "left_bearing": bearings[0]}
        return evaluate(forms.bearings, shape, **left, right_turn=turns[1], right_bearing=bearings[1])

    def tie_data(self, chords: Array, prestress: Array | float = 0) -> dict:
        """The arguments of a tie's form, for these chords and this scaled prestress."""
        stiffness = np.array([tie.stiffness for tie in self._structure.ties]) / np.abs(chords)
        least = np.where(self.tension_only, 0, -forms.RIGID)
        length = abs(chords) / self._scaling.length
        bar = forms.Bar(stiffness / self._scaling.spring, length, prestress, 0, least)
        start, end = (turn_by(np.angle(chords) - slope) for slope in self._tie_slopes.T)
        return {"start": start, "end": end, "bar": bar}

    def _linear_ties(self, taut: Array | bool = True, **changes: Array | float) -> Array:
        """The ties' matrices beside their constant terms, with these changes to their `Bar`."""
        data, count = self.tie_data(self.chords), len(self.chords)
        data["bar"] = data["bar"]._replace(**changes)
        branches = np.broadcast_to(taut, count)[:, None]
        return law_of(forms.tie, *data).linearised(np.zeros((count, 24)), branches, **data)

    def ties(self, preload: Array | float = 0, taut: Array | bool = True) -> list[Condition]:
        """The ties' conditions when they already carry these scaled forces."""
        if not self._structure.ties:
            return []
        ports = (either_side(*ends) for ends in self.tie_ends.tolist())
        return list(map(Condition, ports, self._linear_ties(taut, preload=preload)[..., :-1]))

    def with_ties(self, preload: Array | float = 0, taut: Array | bool = True) -> list[Condition]:
        """All the conditions, with the ties in that state."""
        return [*self.conditions[: self.first_tie], *self.ties(preload, taut)]

    def sway(self, forces: Array) -> Array:
        """What carrying these scaled forces adds to the ties' matrices."""
        if not self._structure.ties:
            return np.empty(0)
        loaded, unloaded = (self._linear_ties(stiffness=0, preload=force) for force in (forces, 0))
        return (loaded - unloaded)[..., :-1]

    def prestress(self, cases: Sequence[LoadCase]) -> Array:
        """The scaled prestress (cases, ties)."""
        ties = range(len(self._structure.ties))
        return np.array([[case.prestress.get(i, 0.0) for i in ties] for case in cases]) / self._scaling.force

    def offsets(self, cases: Sequence[LoadCase]) -> Array | None:
        """The conditions' constant terms (cases, rows), if there are any."""
        movements, prestress = np.array([case.movement for case in cases]), self.prestress(cases)
        if not movements.any() and not prestress.any():
            return None
        offsets = np.zeros((len(cases), sum(len(condition.matrix) for condition in self.conditions)))
        offsets[:, :6] = self._supports(movements)[..., -1]
        if prestress.any():
            unit = self._linear_ties(prestress=1)[..., -1]
            offsets[:, -unit.size :] = (prestress[..., None] * unit).reshape(len(cases), -1)
        return offsets

    def reactions(self, constraints: Constraints, slots: Array, noise: Array | float = 0) -> Array:
        """fx, fy and the moment (cases, 2, 3) in the model's units. `noise` is that of the scaled fields."""
        axis = self._structure.axis
        traces = constraints.at_ports(slots, 0)
        ends = by_field(np.where(np.abs(traces) > noise, traces, 0) * self._scaling.units * [[-1], [1]])
        reactions = np.stack([*to_local(ends.n, ends.q, -np.array(axis.slopes)), ends.m], axis=-1)
        if axis.closed:
            reactions[:, 0] += reactions[:, 1]
            reactions[:, 1] = 0
        return reactions

    def tie_forces(self, constraints: Constraints, slots: Array, chords: Array | None = None) -> Array:
        """The tension (cases, ties) in the model's units, along `chords` if the ties have turned."""
        if not self._structure.ties:
            return np.empty((len(slots), 0))
        ports = np.array(constraints.ports[self.first_tie : self.first_tie + len(self.chords)])
        pull = by_field(slots[:, ports[:, 0]] - slots[:, ports[:, 1]])
        direction = np.angle(self.chords if chords is None else chords) - self._tie_slopes[:, 0]
        return np.asarray(to_local(pull.n, pull.q, direction)[0]) * self._scaling.force
