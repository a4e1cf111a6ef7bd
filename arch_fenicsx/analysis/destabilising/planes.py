"""The modes of a preload in the plane and out of it, each with the work that forces do in it."""

import math
from collections.abc import Callable, Collection, Container
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from ...dpg.reading.functions import evaluate, factors
from ...fields import by_field
from ...forms.arch import Load
from ...forms.lateral.equations import LateralFields, LateralLoad
from ...forms.lateral.stability import PlaneForces, Sway, energy, sway_of
from ...model.lateral.frame import LateralFrame
from ...model.loads import LoadCase
from ...model.schema import FACES
from ...model.track import Track
from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ...studies.loaded import LoadedFrame, times
from ..lateral import buckling as lateral_buckling
from ..lateral.preload import preloaded_frame
from ..stability import buckling
from ..stability.check import TOLERANCE
from ..stability.preload import SolvedPreload
from .work import Work

# A continuous spectrum has no mode. This power of the share of its limit singles out where it begins.
SHARPNESS = 50
OUTER = FACES["outer"]


class CriticalMode(NamedTuple):
    """A buckling factor, and a function that gives the work in its mode."""

    factor: float
    work: Callable[[], Work]


class ModeFinder(Protocol):
    """What finds the buckling modes of a preload, in the plane or out of it."""

    def __call__(self, preload: SolvedPreload, count: int, limit: float) -> list[CriticalMode]:
        """Return the least factors up to the limit, rising."""


def in_plane(preload: SolvedPreload, count: int, limit: float) -> list[CriticalMode]:
    """Return the least factors in the plane up to the limit, rising.

    Where flutter ends the list, the pressure is also taken to keep its direction, as the warnings do.
    """
    searched_up_to = math.inf if preload.follows else limit
    found = buckling.buckle(preload, count, TOLERANCE, searched_up_to)
    critical = [
        CriticalMode(factor, partial(_work_in_plane, found, index))
        for index, factor in enumerate(found.factors.tolist())
    ]
    if found.continuum:
        critical.append(
            CriticalMode(found.continuum, partial(_work_of_continuum, preload.loaded, len(preload.ties)))
        )
    if found.flutter:
        critical += in_plane(preload.dead(), count, limit)
    return sorted((each for each in critical if each.factor <= limit), key=lambda each: each.factor)


def _work_in_plane(found: buckling.InPlaneBuckling, index: int) -> Work:
    """Return the work −(∫ n φ² + Σ T δ² / L), with the mode's slope φ and each bar's sway δ."""
    assert found.fields is not None
    arch = found.preload.arch
    slope = found.tangent(index)[0]
    ends = arch.joints.tie_ends
    sways = np.empty(0)
    if len(ends):
        mode = by_field(found.fields[index](ends), axis=0)
        moved = (mode.u + 1j * mode.w) * np.exp(1j * arch.structure.at(ends).slope)
        sways = (np.diff(moved)[:, 0] * np.exp(-1j * np.angle(arch.joints.chords))).imag
    lengths = np.abs(arch.joints.chords) / arch.scaling.length
    return Work(lambda t: Load(strain=-(slope(t) ** 2)), slope.nodes, -(sways**2) / lengths)


@dataclass(frozen=True)
class OutOfPlane:
    """Finds the lateral buckling modes of a preload."""

    lateral: LateralFrame
    # The loads, by their indices, and the load models that are moved to the outer face first
    raised_loads: Collection[int] = ()
    raised_tracks: Collection[Track] = ()
    # The load model in the preloads, if they have one
    track: Track | None = None

    @property
    def face(self) -> int:
        """The face on which the traffic acts, as in `FACES`."""
        if self.track is None:
            return 0
        return OUTER if self.track in self.raised_tracks else self.track.face

    def _prepared(self, preload: SolvedPreload) -> SolvedPreload:
        moved: list[int | None] = list(self.raised_loads)
        if self.track in self.raised_tracks:
            moved.append(None)  # The traffic's own loads have no index.
        return _on_the_outer_face(moved, preload) if moved else preload

    def __call__(self, preload: SolvedPreload, count: int, limit: float) -> list[CriticalMode]:
        frame = preloaded_frame(self.lateral, self._prepared(preload))
        found = lateral_buckling.buckle(self.lateral, frame, count, TOLERANCE, limit)
        critical = [
            CriticalMode(factor, partial(self._work, found, frame, index))
            for index, factor in enumerate(found.factors.tolist())
        ]
        if found.continuum:
            critical.append(
                CriticalMode(found.continuum, partial(_work_of_continuum, frame, len(preload.ties)))
            )
        return critical

    def _work(self, found: lateral_buckling.LateralBuckling, frame: LoadedFrame, index: int) -> Work:
        """Return the work, whose weights are minus the second-order energy's derivatives by the forces."""
        assert found.modes is not None and frame.forces is not None
        structure = self.lateral.structure
        length = self.lateral.length
        fields = found.modes.continuous()[index]
        points, _ = gauss(fields.degree + 3)
        t = spread(fields.nodes, points)
        coefficients = frame.frame.equations.coefficients(t)
        critical_forces = times(frame.forces(t), found.factors[index])
        mode = LateralFields(*fields.sample(points))
        sway = Sway(*evaluate(sway_of, t, mode, LateralLoad(), coefficients, critical_forces))
        derivatives = factors(energy, t, sway, coefficients, PlaneForces)[..., 0, :]
        weights = Piecewise.through(fields.nodes, -np.moveaxis(derivatives, -1, 0))

        def strains(t: Array) -> Load:
            weight = PlaneForces(*weights(t))
            return Load(strain=weight.n, shear=weight.q, curvature=weight.m)

        def on_face(t: Array) -> Array:
            outward = -np.cos(structure.at(t).slope)
            heights = self.lateral.bracing.heights(t, self.face) / length
            return np.asarray(PlaneForces(*weights(t)).raised * outward * heights)

        ends = np.array([[bar.start, bar.end] for bar in structure.bars]).reshape(-1, 2)
        sways = np.diff(LateralFields(*fields(ends)).v)[:, 0]
        lengths = np.array([bar.length for bar in structure.bars]) / length
        return Work(strains, fields.nodes, -(sways**2) / lengths / 2, on_face if self.face else None)


def _on_the_outer_face(loads: Container[int | None], preload: SolvedPreload) -> SolvedPreload:
    """Move these loads. The forces in the plane stay as they are, since a face counts only out of it."""

    def moved(case: LoadCase) -> LoadCase:
        return replace(
            case,
            points=[replace(load, face=OUTER) if load.index in loads else load for load in case.points],
            spreads=[replace(load, face=OUTER) if load.index in loads else load for load in case.spreads],
        )

    return replace(preload, parts=[(factor, moved(case)) for factor, case in preload.parts])


def _work_of_continuum(frame: LoadedFrame, bars: int) -> Work:
    """Return the work at the start of a continuous spectrum.

    That begins where the compression first reaches a stiffness, so only the compression there counts.
    """
    effect = frame.frame.theory.preload
    assert effect is not None and frame.forces is not None
    forces = frame.forces

    def strains(t: Array) -> Load:
        coefficients = frame.frame.equations.coefficients(t)
        shares = np.maximum(evaluate(effect.share_of_limit, t, coefficients, forces(t))[0], 0)
        return Load(strain=-((shares / shares.max()) ** SHARPNESS))

    return Work(strains, frame.smooth_nodes, np.zeros(bars))
