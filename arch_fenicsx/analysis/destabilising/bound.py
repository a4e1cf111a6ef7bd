"""Preloads in which every section and every bar has its own worst force over all placements."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ...model.combinations import Placing, TrafficFactors
from ...model.frame.scaled_arch import ScaledArch
from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ...results.curves import SIDES
from ...results.quantities import weights
from ..stability.preload import SolvedPreload
from ..traffic.lines import Lines
from ..traffic.members import sections_of
from ..traffic.placement import Placement
from ..traffic.placing import Placer
from ..traffic.unit_load import UnitLoad


class WorstForces:
    """The worst forces that one load model causes, for the axles and for the lane apart, in scaled units."""

    def __init__(self, arch: ScaledArch, unit: UnitLoad, placing: Placing) -> None:
        self._arch = arch
        self._unit = unit
        self._placer = Placer(unit, placing)
        self._t, self._right = sections_of(arch.structure, arch.structure.parts)

    def compressed(self, permanent: SolvedPreload, factors: TrafficFactors) -> SolvedPreload:
        """Return the permanent preload with the least axial force everywhere.

        In the plane, no placement has a lower buckling factor than this has.
        """
        n = permanent.n
        added = self._curve(self._least_n @ factors, n)
        bar_forces, _ = self._least_bar_forces
        ties = permanent.ties + bar_forces @ factors
        return replace(
            permanent,
            n=Piecewise(n.nodes, n.coefficients + added.coefficients),
            ties=np.where(self._arch.joints.tension_only, np.maximum(ties, 0), ties),
            noise=permanent.noise + self._noise(added),
            edges=n.nodes,
        )

    def bent(self, permanent: SolvedPreload, factors: TrafficFactors) -> list[SolvedPreload]:
        """Return the compressed preload with the least moment everywhere, and with the greatest.

        A moment of either sign tips the arch, so these are no bound. Their modes show where it may tip.
        """
        compressed = self.compressed(permanent, factors)
        return [
            replace(compressed, added_moment=self._curve(moments @ factors, permanent.n))
            for moments in self._extreme_moments
        ]

    def slackening(self, permanent: SolvedPreload, factors: TrafficFactors) -> list[Placement]:
        """Return the placement that most relieves each bar that may go slack."""
        forces, placements = self._least_bar_forces
        may_go_slack = self._arch.joints.tension_only & (permanent.ties + forces @ factors <= 0)
        return [placements[number] for number in np.flatnonzero(may_go_slack)]

    @cached_property
    def _least_n(self) -> Array:
        return self._at_sections("N", -1) / self._arch.scaling.units.n

    @cached_property
    def _extreme_moments(self) -> list[Array]:
        return [self._at_sections("M", sign) / self._arch.scaling.units.m for sign in (-1, 1)]

    @cached_property
    def _least_bar_forces(self) -> tuple[Array, list[Placement]]:
        if not self._arch.structure.bars:
            return np.empty((0, 2)), []
        forces, placements = self._worst(self._unit.ties()[:, None], -1)
        return forces / self._arch.scaling.force, placements

    def _at_sections(self, force: str, sign: int) -> Array:
        """Return the least (−1) or the greatest (1) of a force at each section: (sections, 2)."""
        arch = self._arch
        right = arch.structure.inward(self._t, self._right)
        before, after = (weights(arch.scaling, (force,), self._t, side) for side in SIDES)
        on_fields = np.where(right[:, None, None], after, before)
        forces, _ = self._worst(self._unit.at_sections(self._t, right, on_fields), sign)
        return forces

    def _worst(self, lines: Lines, sign: int) -> tuple[Array, list[Placement]]:
        """Return the effects (lines, 2) of the axles and of the lane that are greatest in this sense."""
        worst = self._placer.worst(lines.times(np.full(lines.patch.shape, sign)))
        values = np.where(worst.values > worst.noise, worst.values, 0)
        return sign * values[:, 0], worst.placements

    def _curve(self, values: Array, like: Piecewise) -> Piecewise:
        """Return the curve through values at the sections, on the mesh of another and of its degree."""
        points, _ = gauss(like.degree + 1)
        t = spread(like.nodes, points)
        return Piecewise.through(like.nodes, np.interp(t, self._t, values))

    def _noise(self, curve: Piecewise) -> float:
        return self._unit.error * float(np.abs(curve.coefficients[..., 0]).max())
