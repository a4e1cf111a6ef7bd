"""Warnings about input that is valid, but probably not what was meant."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, pairwise
from typing import TYPE_CHECKING

import numpy as np

from ..errors import listed
from .axis import Axis
from .combinations import Combination
from .faults import KeyPath, dotted
from .loads import LoadCase
from .loads.base import Concern
from .loads.cases import sites_of
from .reading import written
from .road_warnings import road_warnings
from .schema import FACES, Material
from .sections.section_warnings import section_warnings
from .tables import Tables, load_models
from .track import Track

if TYPE_CHECKING:
    from .structure import Structure

# In Pa: no solid is stiffer than diamond.
DIAMOND = 1.3e12
# In m/s: nor is sound faster in any, √(E / density).
SOUND = 2e4
# No strength is a greater share of E.
GREATEST_STRAIN = 0.1
RIGID_SIDEWAYS = "which is taken to be rigid and held out of the plane"


def file_warnings(structure: "Structure", values: written.Written) -> Iterator[str]:
    """Warn of the likely slips that matter to any analysis. The values are all the numbers in the file."""
    model = structure.model
    wrong_units = list(written.slips(values, structure.axis.length))
    yield from wrong_units
    if structure.has_units and not wrong_units:
        by_material = {part.material_path: part for part in structure.parts}
        for path, part in by_material.items():
            yield from about_material(part.material, structure.densities[part], path)
    if (structure.has_units or model.masonry) and not wrong_units:
        yield from about_strengths(values)
    if structure.axis.surveyed:
        yield from structure.axis.surveyed.warnings
    yield from section_warnings(structure.parts, model.analysis.theory)
    reversed_axis = list(about_faces(model, structure.axis))
    yield from reversed_axis
    yield from about_loads(structure, is_axis_reversed=bool(reversed_axis))
    for track in structure.tracks:
        yield from about_axles(track)
    yield from road_warnings(structure)


def case_warnings(structure: "Structure") -> Iterator[str]:
    """Warn of the likely slips that matter only where the load cases count."""
    combinations = structure.combinations
    mass_case = structure.mass_case
    if structure.checks:
        yield from structure.checks.warnings()
    yield from about_idle_keys(structure.model)
    if combinations:
        used = {case for combination in combinations.values() for case in combination.cases}
        if mass_case:
            used.add(mass_case)
        yield from about_unused_cases(structure.cases, used)
        yield from about_cases_named_twice(combinations.values())
    if mass_case in combinations and combinations[mass_case].has_traffic:
        yield f"analysis.mass: the traffic of '{mass_case}' has no one place, and is left out."


def about_axles(track: Track) -> Iterator[str]:
    """Gaps typed as distances show as a distance that repeats or falls."""
    distances = [distance for distance, _ in track.traffic.axles]
    for number, (ahead, behind) in enumerate(pairwise(distances), 1):
        if math.isclose(ahead, behind):
            found = f"axles {number} and {number + 1} are at the same distance, {behind!r}"
        elif behind < ahead:
            found = f"axle {number + 1}, at {behind!r}, is ahead of axle {number}, at {ahead!r}"
        else:
            continue
        advice = "Each distance counts from the first axle, not from the one before."
        yield f"{track.key('axles')}: {found}. {advice}"
        return


def about_strengths(values: written.Written) -> Iterator[str]:
    """Warn of each strength that is near the E of its own material."""
    by_path = dict(values)
    for path, value in values:
        if "strength" not in path:
            continue
        owner = path[: path.index("strength")]
        places = [(*owner, "E"), (*owner, "material", "E"), ("material", "E")]
        modulus = next(by_path[place] for place in places if place in by_path)
        if value.kind == modulus.kind and value > GREATEST_STRAIN * modulus:
            yield (
                f"{dotted(path)}: {value!r} is {value / modulus:.3g} times E, {modulus!r}. No building "
                "material is that strong, so check the units of both."
            )


def about_idle_keys(model: Tables) -> Iterator[str]:
    """Warn of each key that is valid, but has no effect in this model."""
    yield from _about_idle_alternatives(model)
    for table, path in load_models(model):
        if model.deck and FACES[table.face]:
            why = f"since the traffic runs on the deck, {RIGID_SIDEWAYS}"
            yield f"{dotted(path)}.face: it has no effect, {why}."
    for number, support in enumerate(model.support, 1):
        if support.on == "deck" and support.lateral:
            yield f"support[{number}].lateral: it has no effect on the deck, {RIGID_SIDEWAYS}."
    for number, load in enumerate(model.load, 1):
        if load.on == "deck" and FACES[load.face]:
            yield f"load[{number}].face: it has no effect on the deck, {RIGID_SIDEWAYS}."


def _about_idle_alternatives(model: Tables) -> Iterator[str]:
    used = {name.casefold() for factors in model.combinations.values() for name in factors}
    for name in model.alternatives:
        if name.casefold() not in used:
            together = "" if model.combinations else " An envelope takes all its cases together."
            yield f"alternatives.{name}: it has no effect, since no combination names it.{together}"


def about_unused_cases(cases: Mapping[str, LoadCase], used: set[str]) -> Iterator[str]:
    for name, case in cases.items():
        if name not in used and (case.is_lateral or not case.is_empty):
            yield f"The load case '{name}' is in no combination, so an envelope leaves it out."


def about_cases_named_twice(combinations: Iterable[Combination]) -> Iterator[str]:
    for combination in combinations:
        chosen = ({case for case, factor in options if factor} for options in combination.terms)
        counts = Counter(chain(combination.fixed, *chosen))
        if twice := [case for case, count in counts.items() if count > 1]:
            yield f"combinations.{combination.name}: it counts {listed(twice)} twice, and the factors add up."


def about_material(material: Material, density: float | None, path: KeyPath) -> Iterator[str]:
    """Warn of a material that cannot exist. The file must have units."""
    if material.E > DIAMOND:
        yield f"{dotted(path)}.E: '{material.E!r}' is stiffer than diamond."
    elif density and density * SOUND**2 < material.E:
        (key,) = material.given("density", "unit_weight")
        yield f"{dotted(path)}.{key}: '{getattr(material, key)!r}' is too light for any solid with this E."


def about_faces(model: Tables, axis: Axis) -> Iterator[str]:
    """Warn of an axis that was typed the other way round, if anything acts on one face."""
    is_loaded_on_a_face = any(load.tells_faces_apart for load in model.load if load.on == "arch")
    is_bedded_on_a_face = any(bed.side != "both" for bed in model.bedding)
    if not (is_loaded_on_a_face or is_bedded_on_a_face):
        return
    advice = "Fill acts on that face, and the normal points to it. Reverse the axis if that is not meant."
    if axis.closed and _runs_anticlockwise(axis):
        yield f"The ring runs anticlockwise, so its outer face is on the inside. {advice}"
    elif not axis.closed and _runs_to_the_left(axis):
        yield f"The axis runs from right to left, so its outer face is the underside. {advice}"


def _runs_anticlockwise(ring: Axis) -> bool:
    """Tell whether the area that a ring encloses is positive."""
    x, y, _, _ = ring.at(np.union1d(np.linspace(0, 1, 201), ring.corners))
    return bool(x[:-1] @ y[1:] > x[1:] @ y[:-1])


def _runs_to_the_left(axis: Axis) -> bool:
    """Tell whether the axis ends to the left of its start, and passes its crown leftward."""
    span, _ = axis.end
    if span >= 0:
        return False
    before, after = axis.at(np.clip(axis.crown + np.array([-1e-6, 1e-6]), 0, 1)).x
    return bool(after < before)


def about_loads(structure: "Structure", is_axis_reversed: bool) -> Iterable[str]:
    """Return the slips that the loads find in themselves, each once."""
    slips = [
        slip
        for index, load in enumerate(structure.model.load)
        for site in sites_of(load, index, structure.parts, structure.gravity)
        for slip in load.slips(site)
    ]
    if is_axis_reversed:
        slips = [slip for slip in slips if slip.concern != Concern.LOADED_FACE]
    slips.sort(key=lambda slip: slip.concern)
    return dict.fromkeys(slip.warning for slip in slips)
