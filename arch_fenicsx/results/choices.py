"""Make a combination's choices. Where effects add up, each is made by itself, and none is written out."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..equals import first_highest
from ..errors import InputError
from ..model.combinations import Combination, Option
from ..model.structure import Structure
from ..piecewise import Array, spread
from .quantities import FORCES, LATERAL_QUANTITIES
from .response import Response
from .utilisation import LateralFaces, face_values

# A combination with at most so many ways is written out. All together may have the second number.
WRITTEN_OUT, WRITTEN_IN_ALL = 64, 2000
# Samples on each element, and the places on the arch whose compression is made greatest
SAMPLES, COMPRESSED = np.linspace(1e-9, 1 - 1e-9, 33), 17

SOME_CHOICES = (
    "{} can be chosen in too many ways to check each for buckling. Those that govern a result or most "
    "compress a section were checked, so another may buckle a little sooner."
)


def factor_rows(structure: Structure, factors: Sequence[dict[str, float]]) -> Array:
    rows = [[each.get(case, 0.0) for case in structure.cases] for each in factors]
    return np.array(rows).reshape(len(rows), len(structure.cases))


class Chooser:
    def __init__(self, structure: Structure, combination: Combination) -> None:
        self._terms, most = combination.terms, max(map(len, combination.terms))
        # (terms, options, cases). A term with fewer options repeats its last.
        self._options = np.array(
            [
                factor_rows(structure, [dict([options[min(i, len(options) - 1)]]) for i in range(most)])
                for options in self._terms
            ]
        )

    def best(self, heights: Array, slack: Array | float = 0.0) -> tuple[Array, Array]:
        """From each case's part in some effects (cases, effects): the options that make each greatest.

        Gives their numbers (terms, effects), and what they add to the factors (effects, cases).
        """
        numbers = first_highest(self._options @ heights, slack, axis=1)
        return numbers, self._options[np.arange(len(numbers))[:, None], numbers].sum(axis=0)

    def options(self, numbers: Sequence[int]) -> list[Option]:
        return [options[number] for options, number in zip(self._terms, numbers, strict=True)]


def check_written_out(combinations: Iterable[Combination]) -> None:
    """For work that must solve every choice by itself."""
    ways = {each.name: each.ways * len(each.traffic) for each in combinations}
    why = "Here effects do not add up, so each way is solved by itself"
    for name, count in ways.items():
        if count > WRITTEN_OUT:
            raise InputError(
                f"combinations.{name}: it can be chosen in {count:,} ways. {why}, and the limit is "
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
    chooser, fixed = Chooser(structure, combination), factor_rows(structure, [combination.fixed])[0]
    t = spread(response.curves.nodes, SAMPLES).ravel()
    values = response.curves(t)
    faces = face_values(structure, t, "right", values)
    if lateral:
        values = np.concatenate([values, lateral.curves[:, : len(LATERAL_QUANTITIES)](t)], axis=1)
    if lateral and structure.checks.lateral:
        faces += LateralFaces(structure, [lateral])(t, "right")
    curves = np.concatenate([values, -values, faces], axis=1)
    at_joints = np.hstack([response.reactions.reshape(len(fixed), -1), response.ties])
    compressed = np.append(
        np.linspace(0, 1, COMPRESSED), [(part.first + part.last) / 2 for part in structure.parts[1:]]
    )
    effects = [at_joints, -at_joints, -response.curves[:, FORCES.index("N")](compressed)]
    for part in structure.parts:
        for curve in curves[..., part.holds(t)].swapaxes(0, 1):
            heights = ((fixed + chooser.best(curve)[1]) * curve.T).sum(axis=1)
            effects.append(curve[:, [heights.argmax()]])
    return [chooser.options(numbers) for numbers in np.unique(chooser.best(np.hstack(effects))[0], axis=1).T]
