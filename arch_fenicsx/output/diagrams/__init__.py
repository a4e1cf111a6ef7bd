"""`plot`, and which diagrams each kind of result has."""

from collections.abc import Callable
from functools import partial

from matplotlib.figure import Figure

from ...analysis.envelope import Envelope
from ...analysis.influence import InfluenceLine
from ...analysis.path import LoadPath
from ...analysis.response import FORCES
from ...analysis.results import Result, Results
from ...errors import InputError, quote, suggest
from ...model.model import Model, structure_of
from ..display import Display, display_for
from ..documents import Outcome
from ..governing import placements
from .charts import deflection_envelope, influence_diagram, stress_diagram, stress_envelope
from .deflection import deflection_diagram
from .forces import force_diagram, force_envelope
from .loads import load_diagram, model_diagram
from .path import path_diagram
from .thrust import thrust_diagram
from .traffic import traffic_diagram

# The functions that draw a result's diagrams, by name. `plot`, the files and the report all go by these.
Drawers = dict[str, Callable[[], Figure]]

NEEDS = {
    "stress": "Stresses need section.depth.",
    "thrust": "The line of thrust needs section.depth.",
    "traffic": "It needs an envelope with traffic that causes an extreme.",
}


def plot(subject: Model | Result | Outcome, diagram: str | None = None) -> Figure:
    """A Matplotlib figure.

    For a result, `diagram` is "loads", "deflection", "N", "V", "M" (the default), "stress" or "thrust".
    For an envelope it is "N", "V", "M", "stress", "deflection" or "traffic". A model and an influence line
    have one each.
    """
    drawers = _drawers(subject, diagram)
    if not diagram:
        diagram = "M" if "M" in drawers else next(iter(drawers))
    wanted = str(diagram).strip().casefold()
    for name, draw in drawers.items():
        if name.casefold() == wanted:
            return draw()
    hint = f" {NEEDS[wanted]}" if wanted in NEEDS else ""
    raise InputError(f"diagram: there is no {quote(diagram)} here.{hint}{suggest(str(diagram), drawers)}")


def _drawers(subject: object, diagram: str | None) -> Drawers:
    if isinstance(subject, Results):
        first = next(iter(subject))
        if len(subject) > 1 and diagram != "loads":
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
        return envelope_diagrams(subject, display_for(subject.results._structure, subject.results.values()))
    if isinstance(subject, Result):
        return case_diagrams(subject, display_for(subject._structure, [subject]))
    raise InputError(
        f"Cannot plot {quote(subject)}: give a model, a result, an envelope, an influence line or a path."
    )


def case_diagrams(result: Result, units: Display) -> Drawers:
    drawers: dict[str, Callable[..., Figure]] = {"loads": load_diagram, "deflection": deflection_diagram}
    drawers |= {name: partial(force_diagram, name) for name in FORCES}
    if result._structure.section.has_depth:
        drawers |= {"stress": stress_diagram, "thrust": thrust_diagram}
    display = units.rounded_for(result)
    return {name: partial(draw, result, display) for name, draw in drawers.items()}


def envelope_diagrams(envelope: Envelope, units: Display) -> Drawers:
    drawers: dict[str, Callable[..., Figure]] = {name: partial(force_envelope, name) for name in FORCES}
    if envelope.results._structure.section.has_depth:
        drawers["stress"] = stress_envelope
    if "uy" in envelope.extremes:
        drawers["deflection"] = deflection_envelope
    if placements(envelope):
        drawers["traffic"] = traffic_diagram
    display = units.rounded_for(envelope)
    return {name: partial(draw, envelope, display) for name, draw in drawers.items()}
