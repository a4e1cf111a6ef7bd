"""Warnings: where the linear theory of slender arches is stretched, and input that has no effect."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from ..errors import LISTED, listed, warn
from ..model.faults import dotted
from ..model.loads import to_local
from ..model.schema import Lateral
from ..model.structure import Structure
from ..piecewise import Array
from ..results.records import CaseRecord
from ..results.stability import is_half
from .response import Response

# At this depth over radius, a rectangle's inner stress is about 4 % above the straight-beam formula's.
DEEP = 1 / 8
STUBBY = 1 / 4
# Displacement over arc length and over rise, and rotation in radians
FAR, FAR_FOR_RISE, TURNED = 1 / 50, 1 / 10, 0.05
# An arch's rise is about an eighth of its turn times its length. Far below that, it is no measure.
FLAT = 1 / 50

GOES_SLACK = "A rod or a cable would go slack: set tension_only = true."


class TieWarning(str):
    """That of ties in compression, which an envelope replaces by its own."""


def announce(messages: Iterable[str]) -> None:
    for message in messages:
        warn(message)


def section_warnings(structure: Structure) -> Iterator[str]:
    axis = structure.axis
    t = np.concatenate(
        [np.linspace(0, 1, 41), structure.section.kinks, axis.kinks, axis.stages(), [axis.crown]]
    )
    depths = []
    for side in ("left", "right"):
        # The secant rule is left out: it stiffens the section without making it deeper.
        section = structure.section.at(t, np.zeros(len(t)), side)
        depths.append(
            np.sqrt(12 / (section.per_inertia * section.area)) if section.depth is None else section.depth
        )
    depth = np.max(depths, axis=0)
    curvature = np.maximum(np.abs(axis.at(t).curvature), np.abs(axis.at(t, "left").curvature))
    if (ratio := (depth * curvature).max()) > DEEP:
        yield (
            f"The section is deep against the radius of the axis (depth / radius = {ratio:.2g}). "
            "The theory is for slender arches, and underestimates the stress on the inner face."
        )
    elif (ratio := depth.max() / axis.length) > STUBBY:
        yield (
            f"The section is deep against the length (depth / length = {ratio:.2g}). "
            "The theory is for slender members."
        )


def movement_warnings(structure: Structure) -> Iterator[str]:
    for key, support, (stiffness, angle) in {
        each.key[:2]: (each.key[:2], each.table, each.springs) for each in structure.all_supports
    }.values():
        held = [k > 0 for k in stiffness]
        felt = np.hypot(*np.array(to_local(support.dx, support.dy, angle)) * held[:2])
        if felt < 1e-12 * math.hypot(support.dx, support.dy):
            yield f"{dotted(key)}: dx and dy have no effect, since the support is free in that direction."
        if support.rotation and not held[2]:
            yield f"{dotted(key)}: rotation has no effect, since the support is free to turn."


def displacement_warnings(structure: Structure, results: Iterable[CaseRecord]) -> Iterator[str]:
    axis = structure.axis
    x, y, _, _ = axis.at(np.array([0.5, 1.0]))
    rise = abs(x[1] * y[0] - y[1] * x[0]) / math.hypot(x[1], y[1]) if 0 < axis.turn < math.pi else math.inf
    if rise < FLAT * axis.turn * axis.length:  # an S-shaped axis crosses its chord
        rise = math.inf
    for result in results:
        ux, uy, rotation = (
            max(member.extremes[name].magnitude for member in result.in_plane.members)
            for name in ("ux", "uy", "rotation")
        )
        moved = max(ux, uy)
        if moved > FAR * axis.length:
            size = f"{100 * moved / axis.length:.3g} % of the arc length"
        elif moved > FAR_FOR_RISE * rise > 0:
            size = f"{100 * moved / rise:.3g} % of the rise"
        elif rotation > TURNED:
            size = f"a rotation of {rotation:.2g} rad"
        else:
            continue
        yield f"The displacements of '{result.name}' are not small ({size}). Linear theory may mislead."


def sway_warnings(structure: Structure, name: str, responses: Iterable[Response]) -> Iterator[str]:
    """The theory out of the plane is linear at either order. `responses` are those of one case."""
    moved, twisted = np.max([_largest(response, "uz", "twist") for response in responses], axis=0)
    if moved > FAR * structure.axis.length:
        size = f"{100 * moved / structure.axis.length:.3g} % of the arc length"
    elif twisted > TURNED:
        size = f"a twist of {twisted:.2g} rad"
    else:
        return
    yield (
        f"The lateral displacements of '{name}' are not small ({size}). The theory out of the plane is "
        "linear, at either order, and may mislead."
    )


def _largest(response: Response, *names: str) -> Array:
    curves = response.curves[0, [response.quantities.index(name) for name in names]]
    if not curves.coefficients.any():
        return np.zeros(len(names))
    return np.asarray(np.abs(curves.extremes()[0]).max(axis=0))


def half_model_warnings(structure: Structure, follows_a_path: bool = False) -> Iterator[str]:
    """Warn of each kind of result in which a guided end hides a mode."""
    model = structure.model
    lateral = model.lateral or Lateral()
    results = {
        "buckling factors": (model.analysis.buckling or lateral.buckling) and not follows_a_path,
        "frequencies": model.vibrates and not follows_a_path,
        "critical loads": model.analysis.order == 2 or follows_a_path,
    }
    if is_half(structure) and (names := [name for name, is_given in results.items() if is_given]):
        yield (
            "A guided end leaves out the modes that are not symmetric, so the whole arch may have lower "
            f"{' and '.join(names)}. Model the whole arch for these."
        )


def tie_warnings(structure: Structure, pushed: Iterable[tuple[int, str]]) -> list[str]:
    """From each tie in compression, by its index, with the case under which it is.

    A case that is part of a combination counts only for a tie that some combination compresses too.
    """
    cases_of: dict[int, dict[str, None]] = {}
    for index, name in pushed:
        cases_of.setdefault(index, {})[name] = None
    parts_only = {case for combination in structure.combinations.values() for case in combination.cases}
    cases_of = {index: names for index, names in cases_of.items() if not parts_only.issuperset(names)}
    alike: dict[tuple[str, ...], list[str]] = {}
    for index in sorted(cases_of):
        alike.setdefault(tuple(cases_of[index]), []).append(structure.bar_names[index])
    parts = []
    for names, ties in alike.items():
        verb = "is" if len(ties) == 1 else "are"
        parts.append(f"{listed(ties, quoted=False)} {verb} in compression under {listed(names)}")
    if others := sum(map(len, list(alike.values())[LISTED:])):
        parts[LISTED:] = [f"so are {others} more {'bars' if structure.hangers else 'ties'}"]
    return [TieWarning(f"{'; '.join(parts)}. {GOES_SLACK}")] if parts else []


def listed_ties(structure: Structure, indices: Iterable[int]) -> str:
    return listed([structure.bar_names[index] for index in indices], quoted=False)


def pushed_on_the_way(structure: Structure, pushed: Sequence[int], where: str) -> list[str]:
    """For ties that are compressed in some of the states of a path or an influence line."""
    verb = "is" if len(pushed) == 1 else "are"
    return (
        [f"{listed_ties(structure, pushed)} {verb} in compression {where}. {GOES_SLACK}"]
        if len(pushed)
        else []
    )


def pushed_ties(results: Mapping[str, CaseRecord]) -> list[tuple[int, str]]:
    return [
        (i, name)
        for name, case in results.items()
        for i, tie in enumerate(case.in_plane.bars)
        if tie.values["force"] < 0
    ]


def round_off_warnings(error: float, tolerance: float) -> Iterator[str]:
    if error > tolerance:
        yield f"A result is so small that round-off limits its relative accuracy to {error:.0e}."


def idle_warnings(structure: Structure) -> Iterator[str]:
    model = structure.model
    moved = any(support.table.moves for support in structure.all_supports)
    prestressed = any(case.prestress for case in structure.cases.values())
    if not (model.load or model.traffic or moved or prestressed or model.vibrates):
        yield "The model has no loads."


def second_order_notes(structure: Structure, modes: Mapping[str, int | None]) -> list[str]:
    """`modes` has, for each case, the number of the buckling mode that is its imperfection, if one is."""
    if not structure.model.analysis.imperfection:
        return ["The arch is taken to be perfect. Design codes ask for an analysis.imperfection."]
    notes = []
    if structure.columns or structure.inner_supports:
        notes.append(
            "The imperfection is one buckling mode. A column or a span that it does not bend is taken to be "
            "perfect, so its moments may be too small."
        )
    if perfect := [name for name, number in modes.items() if number is None]:
        notes.append(f"There is no buckling mode under {listed(perfect)}, and so no imperfection.")
    if later := [name for name, number in modes.items() if number and number > 1]:
        notes.append(
            f"Under {listed(later)} the first buckling mode only slides the axis along itself. "
            "The imperfection is the first mode that changes its shape."
        )
    return notes


def contact_notes(structure: Structure) -> Iterator[str]:
    """What the buckling factors, found or only checked, take for granted."""
    if any(bed.side and bed.normal for bed in structure.beds):
        yield (
            "In buckling, ground that is under pressure keeps holding, both ways. Where the pressure is "
            "small, the arch can lift off sooner: use order = 2 with an imperfection."
        )
    if any(tie.tension_only for tie in structure.bar_tables):
        yield (
            "In buckling, a taut tie stays taut. Where its tension is small, it can go slack sooner: "
            "use order = 2 with an imperfection."
        )
