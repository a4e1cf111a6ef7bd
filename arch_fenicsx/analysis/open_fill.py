"""A fill with a `level` acts on the axis, and counts half the ring twice. This tries the outer face."""

import copy
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..errors import AccuracyError, MechanismError, StabilityError
from ..model.frame.scaled_arch import ScaledArch
from ..model.loads.base import Site
from ..model.loads.cases import load_cases
from ..model.loads.fill import Fill
from ..model.structure import Structure
from ..results.messages import Message
from ..results.values import Extreme
from .cases.analysis import CaseAnalysis
from .cases.solving import solve_cases
from .messages import fill as messages

# The assumption matters if the result is worse by more than this share.
MATTERS = 0.02


class DesignFigure(NamedTuple):
    """A result by which a design is judged."""

    name: str  # such as "utilisation"
    value: float
    more_is_safer: bool

    def is_worse(self, other: float) -> bool:
        if self.more_is_safer:
            return other < (1 - MATTERS) * self.value
        return other > (1 + MATTERS) * self.value


def try_outer_face(
    structure: Structure, known: DesignFigure, find: Callable[[Structure], float]
) -> Iterator[Message]:
    """Warn if a result is worse with the fills on the outer face. `find` gives it for such a structure."""
    fills = {
        index: load
        for index, load in enumerate(structure.model.load)
        if isinstance(load, Fill) and load.is_soil_on_the_axis
    }
    if not fills:
        return
    if not structure.section.has_depth:
        yield messages.without_depth(list(fills))
        return
    moved = {
        index: fill.on_the_outer_face(Site(structure.arch, index, structure.gravity))
        for index, fill in fills.items()
    }
    covers = {index: fill.cover or 0.0 for index, fill in moved.items()}
    try:
        other = find(_with_loads(structure, moved))
    except (AccuracyError, MechanismError, StabilityError) as error:
        yield messages.not_found(structure, covers, known.name, str(error))
        return
    if known.is_worse(other):
        yield messages.matters(structure, covers, known.name, known.value, other)


def _with_loads(structure: Structure, replacements: dict[int, Fill]) -> Structure:
    """Return the structure with some loads replaced, and without the lists of modes, which are not needed.

    It shares its members, its traffic and its combinations with the first.
    """
    model = structure.model
    no_modes = {"buckling": 0, "frequencies": 0}
    changes = {
        "load": tuple(replacements.get(index, load) for index, load in enumerate(model.load)),
        "analysis": model.analysis.model_copy(update=no_modes),
        "lateral": model.lateral and model.lateral.model_copy(update=no_modes),
    }
    other = copy.copy(structure)
    other.model = model.model_copy(update=changes)
    other.cases = load_cases(other.model, other.parts, other.all_supports, other.bars, other.gravity)
    return other


def try_utilisation(
    structure: Structure, known: Extreme | None, find: Callable[[Structure], Extreme | None]
) -> Iterator[Message]:
    """Try the utilisation of an arch with an `interaction`, to which less compression can be worse."""
    strength = structure.model.strength
    if not (known and strength and strength.interaction):
        return

    def value(other: Structure) -> float:
        utilisation = find(other)
        return utilisation.value if utilisation else 0.0

    yield from try_outer_face(structure, DesignFigure("utilisation", known.value, more_is_safer=False), value)


def utilisation_of_cases(structure: Structure) -> Extreme | None:
    return solve_cases(CaseAnalysis(ScaledArch(structure)), checked=()).record.utilisation
