"""What a structure's members weigh."""

import numpy as np

from ..errors import listed
from ..numerics.piecewise import Piecewise, gauss, spread
from .faults import Fault
from .loads.cases import sites_of
from .loads.self_weight import SelfWeight
from .mass import unit_weight_of
from .parts import Part
from .structure import Structure

# Each member's area is integrated over so many pieces and those between its kinks, by so many points each.
PIECES = 32
POINTS = 8


def weight_of(structure: Structure) -> float | None:
    """Return the members' unfactored self-weight, or None if the model does not tell that of every one."""
    try:
        unit_weights = {part: unit_weight_of(part, structure.gravity) for part in structure.parts}
    except Fault:
        return None
    return sum(unit_weight * _volume(structure, part) for part, unit_weight in unit_weights.items())


def weight_left_out(structure: Structure) -> str | None:
    """Return a sentence on the members that have a weight, which no load applies. There may be none."""
    if not weight_of(structure):
        return None
    loaded = {
        site.part
        for index, load in enumerate(structure.model.load)
        if isinstance(load, SelfWeight)
        for site in sites_of(load, index, structure.parts, structure.gravity)
    }
    unloaded = [part for part in structure.parts if part not in loaded]
    names = [part.id.in_a_sentence for part in unloaded if unit_weight_of(part, structure.gravity)]
    if not names:
        return None
    whose = f" of {listed(names, quoted=False)}" if loaded else ""
    return f"No load is the self-weight{whose}, so it acts only if another load includes it."


def _volume(structure: Structure, part: Part) -> float:
    nodes = np.union1d(np.linspace(part.first, part.last, PIECES + 1), part.section.kinks)
    points, _ = gauss(POINTS)
    _, section = part.sample(spread(nodes, points))
    mean_areas = Piecewise.through(nodes, section.area).coefficients[:, 0]
    return float(np.diff(nodes) @ mean_areas * structure.axis.length)
