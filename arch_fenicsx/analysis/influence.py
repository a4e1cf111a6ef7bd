"""`influence`: one quantity under a unit downward force, as that force moves along the arch."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import InputError, quote, suggest
from ..model.loads import LoadCase, PointForce
from ..model.model import Model, structure_of
from ..model.structure import SIDES, Structure
from ..piecewise import Array
from ..scaled.system import merged
from . import limits
from .positions import Where, coordinates, find, without_noise
from .response import DISPLACEMENTS, FORCES, REACTIONS, respond
from .results import heading
from .scaling import Scaling
from .unit_load import UY, UnitLoad

POINTS = 201
AT_SUPPORTS = tuple(f"{side}.{name}" for side in SIDES for name in REACTIONS)


@dataclass(frozen=True, eq=False)
class InfluenceLine:
    """`value` of the quantity `of` under a unit downward force at `x`, which is the arc length `s`.

    At a jump, x stands twice: with the force just to the left, then just to the right. `at` holds the
    section's x, y and s, or is None for a reaction.
    """

    of: str
    at: dict[str, float] | None
    x: Array = field(repr=False)
    s: Array = field(repr=False)
    value: Array = field(repr=False)
    error_estimate: float
    warnings: list[str]
    _structure: Structure = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `arch-fenicsx influence --json` prints."""
        line = {name: getattr(self, name).tolist() for name in ("x", "s", "value")}
        about = {"error_estimate": self.error_estimate, "warnings": self.warnings}
        return heading(self._structure) | {"of": self.of, "at": self.at} | line | about


def influence(model: Model, of: str, at: Where | None = None) -> InfluenceLine:
    """The influence line of N, V, M, ux, uy or rotation at a position, or of a reaction such as "left.fx".

    The model's own loads and settlements are ignored.
    """
    structure = structure_of(model)
    names = {name.casefold(): name for name in FORCES + DISPLACEMENTS + AT_SUPPORTS}
    if not isinstance(of, str) or of.strip().casefold() not in names:
        raise InputError(f"of: {quote(of)} is unknown.{suggest(str(of), names.values())}")
    of = names[of.strip().casefold()]
    if of in AT_SUPPORTS and at is not None:
        raise InputError(f"at: the reaction {of} takes no position.")
    if of not in AT_SUPPORTS and at is None:
        raise InputError(f"at: this is missing. {of} needs a position (--at), such as crown.")
    section = 1.0 if at is None else find(structure, at)
    scaling, t = Scaling(structure), _positions(structure, section)

    if of in DISPLACEMENTS:
        # Maxwell: it equals the drop of the point x under a unit force or moment at the section.
        force = PointForce(section, *np.eye(3)[DISPLACEMENTS.index(of)])
        response = respond(scaling, [LoadCase([force])], model.analysis.tolerance)
        value, error = without_noise(-response.curves[0, UY](t), response.noise[0, UY]), response.error[0]
    else:
        unit = UnitLoad(scaling)
        left = t <= section
        if of in FORCES:
            weights = unit.section_weights(np.array([section]))[0, FORCES.index(of)]
            if of != "M" and abs(weights[3]) > 1e-12:
                index = np.count_nonzero(left)
                t, left = np.insert(t, index, section), np.insert(left, index, False)
        else:
            weights = unit.reaction_weights().reshape(6, 5)[AT_SUPPORTS.index(of)]
        value, error = without_noise(weights @ unit.state(t, left), unit.noise(weights)), unit.error

    where = (
        None if at is None else {k: float(v) for k, v in coordinates(structure, np.array(section)).items()}
    )
    line, warnings = coordinates(structure, t), list(limits.section_warnings(structure))
    limits.announce(warnings)
    return InfluenceLine(of, where, line["x"], line["s"], value, float(error), warnings, structure)


def _positions(structure: Structure, section: float) -> Array:
    """Even steps of x, or of the arc if the arch overhangs, and every corner of the line."""
    axis, even = structure.axis, np.linspace(0, 1, POINTS)[1:-1]
    if not axis.overhangs:
        even = axis.share(even * axis.end[0])
    return merged(np.unique([0, section, *structure.hinges, 1]), even, 1e-9)
