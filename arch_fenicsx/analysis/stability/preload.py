"""What an arch carries when it buckles or vibrates: the first-order forces of one case."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...dpg.frame import Frame
from ...fields import FIELDS
from ...forms import stability as forms
from ...forms.joints import Bar
from ...model.frame.loading import breakpoints_of, combined, pressure
from ...model.frame.scaled_arch import ScaledArch
from ...model.loads import LoadCase
from ...numerics.piecewise import Array, Piecewise
from ...studies.loaded import LoadedFrame
from ...studies.static import Converged

N = FIELDS.index("n")
# A force within this many times its estimated error may have either sign.
UNSURE = 2
# The round-off of every force, against the largest
ROUNDING = 1e-15


@dataclass(frozen=True, eq=False)
class SolvedPreload:
    """A sum of load cases, with its scaled first-order forces."""

    arch: ScaledArch
    frame: Frame  # with the ground that is in contact
    parts: Sequence[tuple[float, LoadCase]]  # each case with its factor
    n: Piecewise  # the axial force
    ties: Array  # the force in each bar
    noise: float  # below this, a force may have either sign
    follows: bool  # whether a pressure follows the axis
    edges: Array  # of the contact
    taut: Array  # whether each bar holds
    # The first-order solution that it is a sum of, with the factors of its `parts`
    solved: Converged | None
    # A scaled moment that acts besides that solution's, with its shear force. It has the mesh of `n`.
    added_moment: Piecewise | None = None

    @classmethod
    def sums(
        cls, arch: ScaledArch, cases: Sequence[LoadCase], converged: Converged, factors: Array
    ) -> list["SolvedPreload"]:
        """Return the preload of each sum of some solved cases, with these factors (sums, cases)."""
        fields = converged.fields()
        estimate = converged.estimate
        n = Piecewise(fields.nodes, np.tensordot(factors, fields.coefficients[:, N], 1))
        noise = np.abs(factors) @ np.maximum(estimate.noise, UNSURE * estimate.error)[:, N]
        bar_forces = factors @ arch.joints.tie_forces(arch.frame.wiring, converged.solved.discrete.slots)
        bar_forces = bar_forces / arch.scaling.force
        bar_forces *= np.abs(bar_forces) > noise[:, None]
        case_follows = [any(load.follows for load in case.spreads) for case in cases]
        follows = np.abs(factors) @ case_follows > 0
        return [
            cls(
                arch=arch,
                frame=arch.frame,
                parts=list(zip(row, cases, strict=True)),
                n=n[index],
                ties=bar_forces[index],
                noise=noise[index],
                follows=follows[index],
                edges=np.empty(0),
                taut=np.ones(len(arch.structure.bars), bool),
                solved=converged,
            )
            for index, row in enumerate(factors.tolist())
        ]

    @property
    def factors(self) -> list[float]:
        return [factor for factor, _ in self.parts]

    @property
    def cases(self) -> list[LoadCase]:
        return [case for _, case in self.parts]

    @cached_property
    def case(self) -> LoadCase:
        """The sum of its cases."""
        return combined(self.parts)

    def dead(self) -> "SolvedPreload":
        """Return the same preload, with every pressure keeping its direction."""
        return replace(self, follows=False)

    @cached_property
    def breakpoints(self) -> Array:
        return np.append(breakpoints_of([self.case]), self.edges)

    @cached_property
    def _range_of_n(self) -> Array:
        values, _ = self.n.extremes(self.arch.tolerance)
        return values

    @property
    def greatest_compression(self) -> float:
        """The size of the greatest compression in any member, which is 0 if there is none."""
        least, _ = self._range_of_n
        if -least > self.noise:
            return -float(least)
        return 0.0

    @property
    def compresses(self) -> bool:
        return bool(self.greatest_compression or (self.ties < 0).any())

    @property
    def largest_force(self) -> float:
        return float(np.abs(np.append(self._range_of_n, self.ties)).max())

    @property
    def rounding(self) -> float:
        """The relative round-off of the compression, of which there must be some."""
        compression = -float(self.ties.min(initial=-self.greatest_compression))
        return ROUNDING * self.largest_force / compression

    def at(self, t: Array) -> forms.Preload:
        if not self.follows:
            return forms.Preload(self.n(t), 0.0)
        return forms.Preload(self.n(t), pressure(self.arch.scaling, self.case, t))

    def frame_with(self, bar_forces: Array) -> Frame:
        """Return the frame with only the taut bars, in which these forces rise with the factor."""
        if not bar_forces.any() and self.taut.all():
            return self.frame
        bars = [Bar(preload=force) for force in bar_forces]
        return self.frame.with_joints(self.arch.joints.with_ties(bars, self.taut))

    @cached_property
    def loaded(self) -> LoadedFrame:
        """The frame in the plane, under these forces."""
        frame = self.frame_with(self.ties)
        forces = self.at if self.parts else None
        noise = forms.Preload(self.noise)
        return LoadedFrame(frame, self.arch.statics.forms, forces, noise, self.breakpoints, self.n.nodes)


def no_preload(arch: ScaledArch) -> SolvedPreload:
    bars = len(arch.structure.bars)
    return SolvedPreload(
        arch=arch,
        frame=arch.frame,
        parts=[],
        n=Piecewise(arch.frame.starts[[0, -1]], np.zeros((1, 1))),
        ties=np.zeros(bars),
        noise=0.0,
        follows=False,
        edges=np.empty(0),
        taut=np.ones(bars, bool),
        solved=None,
    )
