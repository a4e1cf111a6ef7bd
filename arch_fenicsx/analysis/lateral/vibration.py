"""The mechanics of vibration out of the plane."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...dpg.factored import Discrete
from ...dpg.traces.conditions import Joint
from ...errors import InputError
from ...forms.lateral.stability import LateralInertia
from ...model.lateral.frame import LateralFrame
from ...numerics.piecewise import Array, gauss, spread
from ...results.modes import Mode
from ...results.quantities import LATERAL
from ..stability.mass import Mass, PointMass
from ..stability.preload import SolvedPreload
from ..stability.vibration import HELD, VibrationProblem
from .buckling import buckle
from .preload import preloaded_frame
from .shapes import modes_of, normalised, section_at


@dataclass(frozen=True)
class LateralMechanics:
    """It implements `vibration.Mechanics`. Only the loads on an arch that can move count as mass."""

    lateral: LateralFrame
    plane = LATERAL

    def factor_below(self, limit: float, preload: SolvedPreload, tolerance: float) -> float | None:
        return buckle(self.lateral, preloaded_frame(self.lateral, preload), 1, tolerance, limit).least

    def vibration_problem(self, preload: SolvedPreload, mass: Mass) -> VibrationProblem:
        lateral = self.lateral
        frame = preloaded_frame(lateral, preload)
        inertia = partial(self._inertia, mass)
        moves = lateral.bracing.on_the_moving_arch
        joints = [self._point_mass(point) for point in mass.points_by_face if moves(np.array(point.t))]
        mass_nodes = mass.nodes[mass.nodes < 1]
        points, _ = gauss(4)
        limit = math.inf
        if not inertia(spread(np.union1d(frame.smooth_nodes, mass_nodes), points)).mass.any():
            if not joints:
                raise InputError("lateral.frequencies: nothing that can move out of the plane has any mass.")
            limit = HELD * lateral.force / lateral.length / sum(point.mass for point in mass.points_by_face)
        return VibrationProblem(frame, inertia, joints, mass_nodes, limit, is_symmetric=True)

    def modes(self, values: Array, solutions: Discrete) -> list[Mode]:
        return modes_of(self.lateral, values, normalised(self.lateral, solutions))

    def _inertia(self, mass: Mass, t: Array) -> LateralInertia:
        structure = self.lateral.structure
        length = self.lateral.length
        force = self.lateral.force
        section = section_at(self.lateral, t)
        height = section.half_depth
        density = structure.by_part(t, lambda part, t: np.full(t.shape, structure.densities[part] or 0))
        whole, outer, inner = np.array(mass.carried(t)) * self.lateral.bracing.on_the_moving_arch(t)
        rotary = density * section.lateral_inertia if structure.model.analysis.theory == "timoshenko" else 0
        return LateralInertia(
            mass=(density * section.area + whole) * length**2 / force,
            raised=(outer - inner) * height * length / force,
            polar=(density * section.polar_inertia + (outer + inner) * height**2) / force,
            rotary=rotary / force,
        )

    def _point_mass(self, point: PointMass) -> Joint:
        (height,) = self.lateral.bracing.heights(np.array([point.t]), point.face)
        return self.lateral.rising_spring(point.t, -point.mass, height=float(height))
