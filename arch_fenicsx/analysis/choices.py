"""Make a combination's choices. Where effects add up, each is made by itself, and none is written out."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import InputError, counted
from ..model.combinations import Combination, Option
from ..model.parts import Part
from ..model.structure import Structure
from ..numerics.equals import equal_share, first_highest
from ..numerics.piecewise import Array, spread
from ..results.positions import without_noise
from ..results.quantities import FORCES, TORSION
from .response import Response
from .utilisation import LateralFaces, face_values


class WrittenOut(NamedTuple):
    """The most ways that are solved one by one."""

    of_one_combination: int = 64
    in_all: int = 2000


class OptionSearch(NamedTuple):
    """How the ways that govern are found, where there are too many to write out."""

    samples_per_element: int = 33
    # The samples stay this share of an element inside it.
    inset: float = 1e-9
    # The compression is made greatest at so many places on the arch.
    compressed_places: int = 17
    # A case's part in an effect that is below this share of the largest part does not decide its option.
    round_off: float = 1e-10
    # One batch of samples holds about so many numbers.
    batch: int = 2_000_000


WRITTEN_OUT = WrittenOut()
OPTION_SEARCH = OptionSearch()
USE_AN_ENVELOPE = "A linear envelope has no limit, and names the choices that govern."


def factor_rows(structure: Structure, factors: Sequence[dict[str, float]]) -> Array:
    """Return the factors of each sum of cases as a row: (sums, cases)."""
    rows = [[each.get(case, 0.0) for case in structure.cases] for each in factors]
    return np.array(rows).reshape(len(rows), len(structure.cases))


class Chooser:
    """Picks an option for each term of a combination, so that an effect is greatest."""

    def __init__(self, structure: Structure, combination: Combination, idle_term: int | None = None) -> None:
        """The term with the index `idle_term` adds nothing, since the traffic takes its place."""
        self._terms = combination.terms
        most = max(map(len, self._terms))
        numbers = {case: number for number, case in enumerate(structure.cases)}
        # Each option's case and its factor: (terms, options). A term with fewer options repeats its last.
        padded = [[options[min(i, len(options) - 1)] for i in range(most)] for options in self._terms]
        self._cases = np.array([[numbers[case] for case, _ in options] for options in padded])
        self._factors = np.array([[factor for _, factor in options] for options in padded], float)
        if idle_term is not None:
            self._factors[idle_term] = 0.0

    def gain(self, heights: Array) -> Array:
        """Return the most that the options add to some effects, from each case's part (cases, effects)."""
        return np.asarray(self._parts(heights).max(axis=1).sum(axis=0))

    def best(self, heights: Array, equal_within: Array | float = 0.0) -> tuple[Array, Array]:
        """Return the options that make each effect greatest, from each case's part (cases, effects).

        The result is their numbers (terms, effects), and what they add to the factors (effects, cases).
        """
        numbers = first_highest(self._parts(heights), equal_within, axis=1)
        terms = np.arange(len(numbers))[:, None]
        effects = np.arange(heights.shape[1])
        added = np.zeros(heights.shape[::-1])
        np.add.at(added, (effects, self._cases[terms, numbers]), self._factors[terms, numbers])
        return numbers, added

    def _parts(self, heights: Array) -> Array:
        """Return each option's part in each effect: (terms, options, effects)."""
        return np.asarray(self._factors[..., None] * heights[self._cases])

    def options(self, numbers: Sequence[int]) -> list[Option]:
        """Return the option of each term that has this number."""
        return [options[number] for options, number in zip(self._terms, numbers, strict=True)]


def check_written_out(combinations: Iterable[Combination], advice: str = USE_AN_ENVELOPE) -> None:
    """Refuse combinations with too many ways, for an analysis that must solve each way by itself."""
    ways = {each.name: each.ways * len(each.traffic) for each in combinations}
    why = "Here effects do not add up, so each way is solved by itself"
    for name, count in ways.items():
        if count > WRITTEN_OUT.of_one_combination:
            raise InputError(
                f"combinations.{name}: it can be chosen in {counted(count)} ways. {why}, and the limit is "
                f"{WRITTEN_OUT.of_one_combination}. {advice}"
            )
    if sum(ways.values()) > WRITTEN_OUT.in_all:
        raise InputError(
            f"combinations: they can be chosen in {sum(ways.values()):,} ways. {why}, and the limit is "
            f"{WRITTEN_OUT.in_all:,}."
        )


def worth_solving(
    structure: Structure, combination: Combination, response: Response, lateral: Response | None
) -> list[Sequence[Option]]:
    """Return all of a combination's ways if they are few, or else those that govern something.

    What governs is judged by the cases' linear responses.
    """
    if combination.ways <= min(
        WRITTEN_OUT.of_one_combination, WRITTEN_OUT.in_all / len(structure.combinations)
    ):
        return list(combination.written_out())
    chooser = Chooser(structure, combination)
    (fixed,) = factor_rows(structure, [combination.fixed])
    at_joints = np.hstack([response.reactions.reshape(len(fixed), -1), response.ties])
    curves = _Curves(structure, response, lateral)
    at_peaks = [_at_peaks(curves, part, fixed, chooser) for part in structure.parts]
    heights = np.hstack([at_joints, -at_joints, _compressions(structure, response), *at_peaks])
    numbers, _ = chooser.best(heights, OPTION_SEARCH.round_off * np.abs(heights).max(axis=0))
    return [chooser.options(way) for way in np.unique(numbers, axis=1).T]


def _compressions(structure: Structure, response: Response) -> Array:
    """Return each case's compression (cases, places) along the arch, and amid each other member."""
    on_arch = np.linspace(0, 1, OPTION_SEARCH.compressed_places)
    middles = [(part.first + part.last) / 2 for part in structure.parts if part is not structure.arch]
    return -response.curves[:, FORCES.index("N")](np.append(on_arch, middles))


def _at_peaks(curves: "_Curves", part: Part, fixed: Array, chooser: Chooser) -> Array:
    """Return each case's part (cases, curves) in each curve, where the combination makes that greatest."""
    inset = OPTION_SEARCH.inset
    in_element = np.linspace(inset, 1 - inset, OPTION_SEARCH.samples_per_element)
    samples = spread(curves.response.curves.nodes, in_element).ravel()
    t = samples[part.holds(samples)]
    heights = np.hstack(
        [[fixed @ curve + chooser.gain(curve) for curve in curves(batch)] for batch in curves.batches(t)]
    )
    sizes = np.abs(heights).max(axis=1, keepdims=True)
    peaks = first_highest(heights, equal_share(curves.structure.model.analysis.tolerance) * sizes, axis=1)
    places, place_of_curve = np.unique(peaks, return_inverse=True)
    return curves(t[places])[np.arange(len(peaks)), :, place_of_curve].T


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
            shown = np.s_[:, : -len(TORSION)]
            lateral = without_noise(self.lateral.curves[shown](t), self.lateral.noise[shown][..., None])
            values = np.concatenate([values, lateral], axis=1)
        if self.lateral and self.structure.checks.lateral:
            faces += LateralFaces(self.structure, [self.lateral])(t, "right")
        return np.concatenate([values, -values, faces], axis=1).swapaxes(0, 1)

    def batches(self, t: Array) -> list[Array]:
        """Split the points, so that the memory does not grow with the cases times their elements."""
        per_point = self.response.curves.coefficients[:, :, 0].size + self(t[:1]).size
        return np.array_split(t, math.ceil(len(t) / max(OPTION_SEARCH.batch // per_point, 1)))
