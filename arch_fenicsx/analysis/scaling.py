"""Write a structure in the paper's variables.

With L the arc length and EI that of a typical section, lengths are divided by L, forces by EI/L² and
moments by EI/L.
"""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from ..errors import InputError
from ..forms.supports import elastic
from ..model.axis import Circle, Points
from ..model.loads import LoadCase, to_local
from ..model.section import Properties
from ..model.structure import SAME, Structure
from ..piecewise import Array, spread
from ..scaled.conditions import conditions
from ..scaled.mechanisms import axial_force_is_free, check_held
from ..scaled.system import System, distinct, shallowness


class Scaling:
    """The arch and its supports, scaled. Refuses one that has no unique solution."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        axis, section = structure.axis, structure.section
        self.length = axis.length
        self._last: tuple[Array, Points, Properties] | None = None
        self._stages = distinct(np.array([*axis.stages(), *section.stages]))
        self._kinks = np.array([*structure.hinges, *section.kinks])

        nodes = distinct(np.concatenate([self._stages, self._kinks]))
        t, shares = spread(nodes, np.array([0.2, 0.8])), np.diff(nodes)
        per_inertia = self.sample(t)[1].per_inertia
        # The mean compliance, unless a short, weak part would then be far from 1
        self._inertia = 1 / max(shares @ per_inertia.mean(axis=1), per_inertia.max() / 30)
        self.force = structure.model.material.E * self._inertia / self.length**2
        epsilon, mu = np.moveaxis(self._coefficients(t)[..., :2], -1, 0)
        self._check_slender(epsilon, mu)
        self._delta = shallowness(math.sqrt(shares @ (epsilon**2).mean(axis=1)), axis.turn)

        self._supports = np.array([self._support(end) for end in (0, 1)])
        joints = axis.at(np.array([0, *structure.hinges, 1.0]))
        points = np.column_stack(joints[:2]) / self.length
        self._condition = check_held(self._supports, np.array(axis.slopes), points, self.length)
        if (
            structure.model.analysis.theory == "bending-only"
            and not axis.turn
            and axial_force_is_free(self._supports)
        ):
            raise InputError(
                'analysis.theory: "bending-only" leaves the axial force undetermined: this straight beam '
                'cannot stretch, and both supports hold it axially. Use "euler-bernoulli", or free one end.'
            )

    @property
    def units(self) -> Array:
        """What 1 of each scaled field is in the model's units."""
        return np.array([self.length, self.length, 1, self.force, self.force, self.force * self.length])

    def sample(self, t: Array) -> tuple[Points, Properties]:
        """The axis and the section. The solver asks for loads and coefficients at the same points in turn."""
        if self._last is None or self._last[0] is not t:
            points = self.structure.axis.at(t)
            self._last = t, points, self.structure.section.at(t, points.slope)
        return self._last[1:]

    def _coefficients(self, t: Array) -> Array:
        points, section = self.sample(t)
        material, theory = self.structure.model.material, self.structure.model.analysis.theory
        values = np.zeros((*t.shape, 4))
        if theory != "bending-only":
            values[..., 0] = np.sqrt(self._inertia / section.area) / self.length
        if theory == "timoshenko":
            assert section.shear_area is not None
            ratio = material.E / material.G if material.G else 2 * (1 + (material.nu or 0))
            values[..., 1] = ratio * section.area / section.shear_area
        values[..., 2] = self.length * points.curvature
        values[..., 3] = self._inertia * section.per_inertia
        return values

    def _check_slender(self, epsilon: Array, mu: Array) -> None:
        if epsilon.max() > 10 or (mu * epsilon**2).max() > 1000:
            raise InputError(
                f"section: it is far too deep, or too soft in shear, for an arch {self.length:.4g} long. "
                "Check the units of the section, the span and material.G."
            )

    def _support(self, end: int) -> Array:
        stiffness, angle = self.structure.bearings[end]
        scaled = np.array(stiffness) * self.units[:3] / self.units[3:]
        turn = angle - self.structure.axis.slopes[end]
        # Axes that are parallel but for round-off must be exactly so, or a beam's large N would leak into V.
        cos, sin = (value if abs(value) > 1e-15 else 0.0 for value in (math.cos(turn), math.sin(turn)))
        springs = np.where(scaled > 1e60, np.inf, scaled).tolist()
        support = partial(elastic, stiffness=springs, cos=cos, sin=sin, outward=2 * end - 1)
        return conditions(support, f"supports.{('left', 'right')[end]}")[:, :6]

    def system(self, cases: Sequence[LoadCase]) -> tuple[System, Array]:
        """The system for these load cases, and a first mesh for it."""
        structure, axis = self.structure, self.structure.axis
        forces = np.array(
            [[i, p.t, p.fx, p.fy, p.moment] for i, case in enumerate(cases) for p in case.points]
        )
        owner, t, fx, fy, moment = forces.reshape(-1, 5).T
        point_loads = np.zeros((len(t), len(cases), 3))
        if len(t):
            local = np.column_stack([*to_local(fx, fy, axis.at(t).slope), moment])
            point_loads[np.arange(len(t)), owner.astype(int)] = local / self.units[3:]

        # A support's conditions hold for the motion relative to its base.
        dx, dy, rotation = np.array([case.movement for case in cases]).T
        moved = (
            np.stack([*to_local(dx, dy, np.array(axis.slopes)[:, None]), rotation], axis=-1) / self.units[:3]
        )
        offsets = -moved @ self._supports[..., :3].swapaxes(1, 2)

        edges = [x for case in cases for load in case.spreads for x in (load.start, *load.kinks, load.end)]
        breakpoints = distinct(np.concatenate([self._kinks, t, edges]))
        constant = isinstance(axis, Circle) and not structure.section.varies
        system = System(
            coefficients=self._coefficients(np.array([0.5]))[0] if constant else self._coefficients,
            load=partial(self._load, cases),
            supports=self._supports,
            offsets=offsets,
            load_points=t,
            point_loads=point_loads,
            hinges=np.array(structure.hinges),
            breakpoints=breakpoints,
            delta=self._delta,
            condition=self._condition,
            smooth=True,
        )
        return system, self._first_mesh(breakpoints)

    def _first_mesh(self, breakpoints: Array) -> Array:
        """The breakpoints, with the stages of the axis and the section wherever they are not as dense."""
        stages = self._stages
        cell = np.searchsorted(breakpoints, stages[1:-1])
        room = np.minimum(stages[1:-1] - breakpoints[cell - 1], breakpoints[cell] - stages[1:-1])
        needed = room > np.maximum(SAME, 0.25 * np.minimum(np.diff(stages)[1:], np.diff(stages)[:-1]))
        return np.sort(np.concatenate([breakpoints, stages[1:-1][needed]]))

    def _load(self, cases: Sequence[LoadCase], t: Array) -> Array:
        values = np.zeros((t.shape[0], len(cases), t.shape[1], 4))
        points, section = self.sample(t)
        middles = t[:, t.shape[1] // 2]
        for i, case in enumerate(cases):
            for load in case.spreads:
                cells = slice(*np.searchsorted(middles, [load.start, load.end]))
                here = Properties(*(None if part is None else part[cells] for part in section))  # type: ignore[arg-type]
                first, second = load.parts(t[cells], Points(*(part[cells] for part in points)), here)
                values[cells, i, :, 2 * load.thermal] += first
                values[cells, i, :, 2 * load.thermal + 1] += second
        values *= np.array([self.length / self.force, self.length / self.force, 1, self.length])
        return values
