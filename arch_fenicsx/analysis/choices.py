"""Make a combination's choices. Where effects add up, each is made by itself, and none is written out."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..equals import equal_share, first_highest
from ..errors import InputError, counted
from ..model.combinations import Combination, Option
from ..model.structure import Structure
from ..piecewise import Array, spread
from ..results.positions import without_noise
from ..results.quantities import FORCES, LATERAL_QUANTITIES
from .response import Response
from .utilisation import LateralFaces, face_values

# A combination with at most so many ways is written out. All together may have the second number.
WRITTEN_OUT, WRITTEN_IN_ALL = 64, 2000
# Samples on each element, and the places on the arch whose compression is made greatest
SAMPLES, COMPRESSED = np.linspace(1e-9, 1 - 1e-9, 33), 17
# Numbers in one batch of samples
BATCH = 2_000_000
# A case's part in an effect that is below this share of the largest part does not decide its option.
ROUND_OFF = 1e-10

SOME_CHOICES = (
    "{} can be chosen in too many ways to check each for buckling. Those that govern a result or most "
    "compress a section were checked, so another may buckle a little sooner."
)


def factor_rows(structure: Structure, factors: Sequence[dict[str, float]]) -> Array:
    rows = [[each.get(case, 0.0) for case in structure.cases] for each in factors]
    return np.array(rows).reshape(len(rows), len(structure.cases))


class Chooser:
    def __init__(self, structure: Structure, combination: Combination) -> None:
        self._terms = combination.terms
        most = max(map(len, self._terms))
        numbers = {case: number for number, case in enumerate(structure.cases)}
        # Each option's case and its factor: (terms, options). A term with fewer options repeats its last.
        padded = [[options[min(i, len(options) - 1)] for i in range(most)] for options in self._terms]
        self._cases = np.array([[numbers[case] for case, _ in options] for options in padded])
        self._factors = np.array([[factor for _, factor in options] for options in padded], float)

    def gain(self, heights: Array) -> Array:
        """Return the most that the options add to some effects, from each case's part (cases, effects)."""
        return np.asarray(self._parts(heights).max(axis=1).sum(axis=0))

    def best(self, heights: Array, slack: Array | float = 0.0) -> tuple[Array, Array]:
        """From each case's part in some effects (cases, effects): the options that make each greatest.

        Gives their numbers (terms, effects), and what they add to the factors (effects, cases).
        """
        numbers = first_highest(self._parts(heights), slack, axis=1)
        terms = np.arange(len(numbers))[:, None]
        effects = np.arange(heights.shape[1])
        added = np.zeros(heights.shape[::-1])
        np.add.at(added, (effects, self._cases[terms, numbers]), self._factors[terms, numbers])
        return numbers, added

    def _parts(self, heights: Array) -> Array:
        """Return each option's part in each effect: (terms, options, effects)."""
        return np.asarray(self._factors[..., None] * heights[self._cases])

    def options(self, numbers: Sequence[int]) -> list[Option]:
        return [options[number] for options, number in zip(self._terms, numbers, strict=True)]


def check_written_out(combinations: Iterable[Combination]) -> None:
    """For work that must solve every choice by itself."""
    ways = {each.name: each.ways * len(each.traffic) for each in combinations}
    why = "Here effects do not add up, so each way is solved by itself"
    for name, count in ways.items():
        if count > WRITTEN_OUT:
            raise InputError(
                f"combinations.{name}: it can be chosen in {counted(count)} ways. {why}, and the limit is "
                f"{WRITTEN_OUT}. A linear envelope has no limit, and names the choices that govern."
            )
    if sum(ways.values()) > WRITTEN_IN_ALL:
        raise InputError(
            f"combinations: they can be chosen in {sum(ways.values()):,} ways. {why}, and the limit is "
            f"{WRITTEN_IN_ALL:,}."
        )


def worth_solving(
    structure: Structure, combination: Combination, response: Response, lateral: Response | None
) -> list[Sequence[Option]]:
    """All its ways if they are few. Or else those that govern something, by the cases' linear responses."""
    if combination.ways <= min(WRITTEN_OUT, WRITTEN_IN_ALL / len(structure.combinations)):
        return list(combination.written_out())
    chooser = Chooser(structure, combination)
    fixed = factor_rows(structure, [combination.fixed])[0]
    share = equal_share(structure.model.analysis.tolerance)
    at_joints = np.hstack([response.reactions.reshape(len(fixed), -1), response.ties])
    compressed = np.append(
        np.linspace(0, 1, COMPRESSED), [(part.first + part.last) / 2 for part in structure.parts[1:]]
    )
    effects = [at_joints, -at_joints, -response.curves[:, FORCES.index("N")](compressed)]
    samples = spread(response.curves.nodes, SAMPLES).ravel()
    curves = _Curves(structure, response, lateral)
    for part in structure.parts:
        t = samples[part.holds(samples)]
        heights = np.hstack(
            [[fixed @ curve + chooser.gain(curve) for curve in curves(batch)] for batch in curves.batches(t)]
        )
        peaks = first_highest(heights, share * np.abs(heights).max(axis=1, keepdims=True), axis=1)
        places, which = np.unique(peaks, return_inverse=True)
        effects.append(curves(t[places])[np.arange(len(peaks)), :, which].T)
    parts = np.hstack(effects)
    numbers, _ = chooser.best(parts, ROUND_OFF * np.abs(parts).max(axis=0))
    return [chooser.options(each) for each in np.unique(numbers, axis=1).T]


@dataclass(frozen=True, eq=False)
class _Curves:
    """All that may govern along the members: each quantity with each sign, and the faces of the checks."""

    structure: Structure
    response: Response
    lateral: Response | None

    def __call__(self, t: Array) -> Array:
        """Return each case's part in them: (curves, cases, points)."""
        values = without_noise(self.response.curves(t), self.response.noise[..., None])
        faces = face_values(self.structure, t, "right", values)
        if self.lateral:
            shown = np.s_[:, : len(LATERAL_QUANTITIES)]
            sideways = without_noise(self.lateral.curves[shown](t), self.lateral.noise[shown][..., None])
            values = np.concatenate([values, sideways], axis=1)
        if self.lateral and self.structure.checks.lateral:
            faces += LateralFaces(self.structure, [self.lateral])(t, "right")
        return np.concatenate([values, -values, faces], axis=1).swapaxes(0, 1)

    def batches(self, t: Array) -> list[Array]:
        """Split the points, so that the memory does not grow with the cases times their elements."""
        per_point = self.response.curves.coefficients[:, :, 0].size + self(t[:1]).size
        return np.array_split(t, math.ceil(len(t) / max(BATCH // per_point, 1)))
