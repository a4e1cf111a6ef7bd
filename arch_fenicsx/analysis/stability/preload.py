"""What an arch carries when it buckles or vibrates: the first-order forces of one case."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...dpg.frame import Frame
from ...forms.joints import Bar
from ...forms.stability import Preload
from ...model.frame.loading import breakpoints_of, combined, pressure
from ...model.frame.scaled_arch import ScaledArch
from ...model.loads import LoadCase
from ...paper.names import FIELDS
from ...piecewise import Array, Piecewise
from ...studies.loaded import LoadedFrame
from ...studies.static import Converged

N = FIELDS.index("n")
# A force within this many times its estimated error may have either sign.
UNSURE = 2
# The round-off of every force, against the largest
ROUNDING = 1e-15


@dataclass(frozen=True, eq=False)
class Carried:
    arch: ScaledArch
    frame: Frame  # with the ground that is in contact
    parts: Sequence[tuple[float, LoadCase]]  # each case with its factor
    n: Piecewise  # scaled, as are the two below
    ties: Array
    noise: float
    follows: bool  # whether a pressure follows the axis
    edges: Array  # of the contact
    taut: Array  # whether each tie holds
    # The first-order solution that it is a sum of, with the factors of its `parts`
    solved: Converged | None
    # A scaled moment that acts besides that solution's, with its shear force. It has the mesh of `n`.
    added_moment: Piecewise | None = None

    @classmethod
    def sums(
        cls, arch: ScaledArch, cases: Sequence[LoadCase], converged: Converged, factors: Array
    ) -> list["Carried"]:
        """Those of the sums of some solved cases, with these factors (sums, cases)."""
        fields, solved, estimate = converged.fields(), converged.solved, converged.estimate
        n = Piecewise(fields.nodes, np.tensordot(factors, fields.coefficients[:, N], 1))
        ties = factors @ arch.joints.tie_forces(arch.frame.wiring, solved.discrete.slots) / arch.scaling.force
        noise = np.abs(factors) @ np.maximum(estimate.noise, UNSURE * estimate.error)[:, N]
        ties *= np.abs(ties) > noise[:, None]
        follows = np.abs(factors) @ [any(load.follows for load in case.spreads) for case in cases] > 0
        return [
            cls(
                arch,
                arch.frame,
                list(zip(row, cases, strict=True)),
                n[i],
                ties[i],
                noise[i],
                follows[i],
                np.empty(0),
                np.ones(ties.shape[1], bool),
                converged,
            )
            for i, row in enumerate(factors.tolist())
        ]

    @cached_property
    def case(self) -> LoadCase:
        return combined(self.parts)

    def dead(self) -> "Carried":
        """The same, with every pressure keeping its direction."""
        return replace(self, follows=False)

    @cached_property
    def breakpoints(self) -> Array:
        return np.append(breakpoints_of([self.case]), self.edges)

    @cached_property
    def _extremes(self) -> tuple[Array, Array]:
        return self.n.extremes(self.arch.tolerance)

    @property
    def greatest_compression(self) -> tuple[float, float]:
        """Its size, which is 0 if there is none, and its t."""
        values, places = self._extremes
        return (-float(values[0]) if -values[0] > self.noise else 0.0), float(places[0])

    @property
    def compresses(self) -> bool:
        return bool(self.greatest_compression[0] or (self.ties < 0).any())

    @property
    def largest_force(self) -> float:
        return float(np.abs(np.append(self._extremes[0], self.ties)).max())

    @property
    def rounding(self) -> float:
        """The relative round-off of the compression, of which there must be some."""
        return ROUNDING * self.largest_force / -float(self.ties.min(initial=-self.greatest_compression[0]))

    def at(self, x: Array) -> Preload:
        return Preload(self.n(x), pressure(self.arch.scaling, self.case, x) if self.follows else 0.0)

    def frame_with(self, tie_forces: Array) -> Frame:
        """With only the taut ties, in which these forces rise."""
        if not tie_forces.any() and self.taut.all():
            return self.frame
        return self.frame.with_joints(
            self.arch.joints.with_ties([Bar(preload=force) for force in tie_forces], self.taut)
        )

    @cached_property
    def loaded(self) -> LoadedFrame:
        forces, noise = self.at if self.parts else None, Preload(self.noise)
        return LoadedFrame(
            self.frame_with(self.ties), self.arch.statics.forms, forces, noise, self.breakpoints, self.n.nodes
        )


def no_preload(arch: ScaledArch) -> Carried:
    n, ties = Piecewise(arch.frame.starts[[0, -1]], np.zeros((1, 1))), np.zeros(len(arch.structure.bars))
    return Carried(arch, arch.frame, [], n, ties, 0.0, False, np.empty(0), np.ones(len(ties), bool), None)
