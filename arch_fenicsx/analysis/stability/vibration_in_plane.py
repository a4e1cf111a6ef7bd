"""The mechanics of vibration in the plane."""

import math
from dataclasses import dataclass

from ...dpg.factored import Discrete
from ...dpg.traces.conditions import Joint
from ...errors import InputError
from ...forms.stability import Inertia, point_mass
from ...model.frame.joints import cut
from ...model.frame.scaled_arch import ScaledArch
from ...numerics.piecewise import Array, gauss, spread
from ...results.modes import Mode
from ...results.quantities import IN_PLANE
from . import check
from .mass import Mass
from .preload import ROUNDING, SolvedPreload
from .shapes import modes_of, normalised
from .vibration import HELD, VibrationProblem


@dataclass(frozen=True)
class InPlaneMechanics:
    """It implements `vibration.Mechanics`."""

    arch: ScaledArch
    plane = IN_PLANE

    def factor_below(self, limit: float, preload: SolvedPreload, tolerance: float) -> float | None:
        return check.factor_below(limit, preload, tolerance)

    def vibration_problem(self, preload: SolvedPreload, mass: Mass) -> VibrationProblem:
        joints = [self._point_mass(t, size) for t, size in mass.scaled_points.items()]
        points, _ = gauss(4)
        limit = math.inf
        if not mass.inertia(spread(mass.nodes, points)).mass.any():
            if not joints:
                raise InputError(
                    "analysis.mass: neither the arch nor the downward loads of this case have any mass."
                )
            limit = HELD / sum(mass.scaled_points.values())
        return VibrationProblem(
            frame=preload.loaded,
            inertia=mass.inertia,
            point_masses=joints,
            mass_nodes=mass.nodes,
            limit=limit,
            is_symmetric=not preload.follows,
            round_off=ROUNDING,
        )

    def modes(self, values: Array, solutions: Discrete) -> list[Mode]:
        return modes_of(self.arch, values, normalised(self.arch, solutions))

    def _point_mass(self, t: float, size: float) -> Joint:
        ports = cut(self.arch.structure, t)
        return Joint("a mass", ports, point_mass, {"inertia": Inertia()}, {"inertia": Inertia(size)})
