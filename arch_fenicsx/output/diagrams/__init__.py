"""`plot`, and which diagrams each kind of result has."""

from collections.abc import Callable
from functools import partial

from matplotlib.figure import Figure

from ...analysis.envelope import Envelope
from ...analysis.influence import InfluenceLine
from ...analysis.path import LoadPath
from ...errors import InputError, quote, suggest
from ...model.model import Model, structure_of
from ...paper.solution import Solution
from ...results.cases import Result, Results
from ...results.modes import Stability
from ..display import Display, digits, display_for
from ..documents import Outcome
from ..governing import placements
from ..lateral import responds
from ..stability import frequency_unit, weakest
from .charts import STRESS_CHARTS, deflection_envelope, influence_diagram, stress_diagram
from .deflection import buckling_diagram, deflection_diagram, imperfection_diagram, vibration_diagram
from .forces import QUANTITIES, force_diagram
from .hangers import hanger_diagram
from .lateral import TITLES, lateral_force_diagram, lateral_mode_diagram, sway_diagram
from .loads import load_diagram, model_diagram
from .path import path_diagram
from .solution import solution_diagram
from .strength import interaction_diagram, utilisation_diagram
from .thrust import thrust_diagram
from .traffic import traffic_diagram

# The functions that draw a result's diagrams, by name. `plot`, the files and the report all go by these.
Drawers = dict[str, Callable[[], Figure]]
# The same, if they still take the result and its display
Unbound = dict[str, Callable[..., Figure]]
# Of the charts of the arch, and of the deck
PREFIXES = ("", "deck_")

NEEDS = {
    "stress": "Stresses need section.depth.",
    "stress_radial": "The radial stress needs a rectangle on a curved axis.",
    "thrust": "The line of thrust needs section.depth.",
    "ground": "It needs a [[bedding]].",
    "utilisation": "It needs a [strength].",
    "lateral_buckling": "The modes need lateral.buckling, and a load that buckles the arch.",
    "lateral_frequency": "The modes need lateral.frequencies, and belong to all that analyse returns.",
    **dict.fromkeys(("sway", "mn", "t", "vz"), "It needs a load or an imperfection out of the plane."),
    "hangers": "It needs a [[hanger]].",
    "imperfection": "It needs analysis.imperfection, and a load that has a buckling mode.",
    "traffic": "It needs an envelope with traffic that causes an extreme.",
    "buckling": "The modes need analysis.buckling, and a load that buckles the arch.",
    "frequency": "The modes of vibration need analysis.frequencies, and belong to all that analyse returns.",
}
MODES = ("buckling", "frequency", "lateral_buckling", "lateral_frequency")


def plot(subject: Model | Result | Outcome | Solution, diagram: str | None = None) -> Figure:
    """Draw one diagram.

    Args:
        subject: A model, a result, an envelope, an influence line, a model's load path, what `analyse`
            returned, or the `Solution` of a `Problem` or a `System`.
        diagram: For a result or an envelope: "N", "V", "M" (the default), "deflection", "stress",
            "stress_radial", "ground", or a mode such as "buckling[1]". A result also has "loads" and
            "thrust", and an envelope "traffic". All that `analyse` returns has "frequency[1]" and so on.
            docs/results.md lists those of bridges, of strength and out of the plane.
            For a `Solution`, the name of a field; by default all are drawn.

    Returns:
        A Matplotlib figure.

    Raises:
        InputError: The subject has no such diagram.
    """
    if isinstance(subject, Solution):
        return solution_diagram(subject, diagram)
    wanted = "".join(str(diagram or "").casefold().split())
    kind = wanted.partition("[")[0]
    drawers = _drawers(subject, kind)
    if not wanted:
        return drawers.get("M", next(iter(drawers.values())))()
    for name, draw in drawers.items():
        if name.casefold() in (wanted, f"{wanted}[1]" if wanted in MODES else wanted):
            return draw()
    hint = f" {NEEDS[kind]}" if kind in NEEDS and f"{kind}[1]" not in drawers else ""
    raise InputError(f"diagram: there is no {quote(diagram)} here.{hint}{suggest(str(diagram), drawers)}")


def _drawers(subject: object, kind: str) -> Drawers:
    if isinstance(subject, Results):
        first = next(iter(subject))
        if kind.endswith("frequency"):
            return vibration_diagrams(subject, Display(subject._structure, []))
        if len(subject) > 1 and kind != "loads":
            raise InputError(f"Choose one case or combination to plot, such as results[{first!r}].")
        subject = subject._structure.model if len(subject) > 1 else subject[first]
    if isinstance(subject, Model):
        structure = structure_of(subject)
        return {"loads": partial(model_diagram, structure, Display(structure, []))}
    if isinstance(subject, InfluenceLine):
        return {subject.of: partial(influence_diagram, subject)}
    if isinstance(subject, LoadPath):
        return {"path": partial(path_diagram, subject)}
    if isinstance(subject, Envelope):
        return envelope_diagrams(subject, display_for(subject._structure, subject.results.values()))
    if isinstance(subject, Result):
        return case_diagrams(subject, display_for(subject._structure, [subject]))
    raise InputError(
        f"Cannot plot {quote(subject)}: give a model, a result, an envelope, an influence line, a path or a "
        "Solution."
    )


def case_diagrams(result: Result, units: Display) -> Drawers:
    drawers: Unbound = {"loads": load_diagram, "deflection": deflection_diagram} | _shared(result)
    if result._structure.section.has_depth:
        drawers["thrust"] = thrust_diagram
    if result._imperfect:
        drawers["imperfection"] = imperfection_diagram
    display = units.rounded_for(result)
    modes = _buckling_diagrams(result._stability, result.name, display)
    modes |= _lateral_buckling_diagrams(
        result.lateral._stability if result.lateral else None, result.name, display
    )
    return {name: partial(draw, result, display) for name, draw in drawers.items()} | modes


def envelope_diagrams(envelope: Envelope, units: Display) -> Drawers:
    """The buckling modes are those of the combination with the least factor."""
    drawers = _shared(envelope)
    for member, prefix in enumerate(PREFIXES[: len(envelope._structure.parts)]):
        drawers[f"{prefix}deflection"] = partial(deflection_envelope, member)
    if placements(envelope):
        drawers["traffic"] = traffic_diagram
    display, name = units.rounded_for(envelope), weakest(envelope._stabilities) or ""
    modes = _buckling_diagrams(envelope._stabilities.get(name), name, display)
    name = weakest(envelope._lateral_stabilities) or ""
    modes |= _lateral_buckling_diagrams(envelope._lateral_stabilities.get(name), name, display)
    return {name: partial(draw, envelope, display) for name, draw in drawers.items()} | modes


def _shared(subject: Result | Envelope) -> Unbound:
    """Those that a case and an envelope both have."""
    drawers: Unbound = {"utilisation": utilisation_diagram} if subject.utilisation else {}
    for member, (prefix, part) in enumerate(zip(PREFIXES, subject._structure.parts, strict=False)):
        if part in subject._structure.checks.faces:
            drawers[f"{prefix}interaction"] = partial(interaction_diagram, member)
    drawers |= {name: partial(force_diagram, name) for name in QUANTITIES if name in subject.extremes}
    if subject.lateral and responds(subject.lateral["extremes"]):
        drawers |= {"sway": sway_diagram} | {name: partial(lateral_force_diagram, name) for name in TITLES}
    if subject.hangers:
        drawers["hangers"] = hanger_diagram
    for member, (prefix, extremes) in enumerate(zip(PREFIXES, subject._extremes_of.values(), strict=False)):
        for chart, stresses in STRESS_CHARTS.items():
            if stresses.names[0] in extremes:
                drawers[prefix + chart] = partial(stress_diagram, chart, member)
    return drawers


def vibration_diagrams(results: Results, display: Display) -> Drawers:
    return {
        f"frequency[{number}]": partial(vibration_diagram, mode, number, display)
        for number, mode in enumerate(results._vibration or (), 1)
    } | {
        f"lateral_frequency[{number}]": partial(
            lateral_mode_diagram,
            mode,
            f"Lateral mode of vibration {number}: {digits(mode.value)} {frequency_unit(results._structure)}",
            display,
        )
        for number, mode in enumerate(results._lateral_vibration or (), 1)
    }


def _lateral_buckling_diagrams(stability: Stability | None, case: str, display: Display) -> Drawers:
    return {
        f"lateral_buckling[{number}]": partial(
            lateral_mode_diagram,
            mode,
            f"Lateral buckling mode {number}, factor {digits(mode.value)}: {case}",
            display,
        )
        for number, mode in enumerate(stability.modes if stability else (), 1)
    }


def _buckling_diagrams(stability: Stability | None, case: str, display: Display) -> Drawers:
    return {
        f"buckling[{number}]": partial(buckling_diagram, mode, number, case, display)
        for number, mode in enumerate(stability.modes if stability else (), 1)
    }
