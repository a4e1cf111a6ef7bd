"""`plot`, which draws the one diagram that a user names."""

from functools import partial

from matplotlib.figure import Figure

from ..errors import InputError, quote, suggest
from ..model.model import Model, structure_of
from ..model.structure import Structure
from ..paper.solution import Solution
from ..results.public.cases import Result, Results
from ..results.public.envelope import Envelope
from ..results.public.influence import InfluenceLine
from ..results.public.path import LoadPath
from ..results.public.verdict import Verdict
from .diagrams.catalogue import (
    DiagramName,
    Drawers,
    case_diagrams,
    envelope_diagrams,
    survey_diagrams,
    vibration_diagrams,
)
from .diagrams.influence import influence_diagram
from .diagrams.path import path_diagram
from .diagrams.solution import solution_diagram
from .diagrams.structure.loads import model_diagram
from .display import Display, display_for
from .verdict import verdict_diagrams, verdict_display

DEFAULT = DiagramName("M")
# What a user is told who asks for a diagram that the subject lacks, by its name in lower case
HINTS = {
    "stress": "Stresses need section.depth.",
    "stress_radial": "The radial stress needs a rectangle on a curved axis.",
    "thrust": "The line of thrust needs section.depth.",
    "ground": "It needs a [[bedding]].",
    "utilisation": "It needs a [strength].",
    "lateral_buckling": "The modes need lateral.buckling, and a load that buckles the arch.",
    "lateral_frequency": "The modes need lateral.frequencies, and belong to all that analyse returns.",
    **dict.fromkeys(("sway", "mn", "t", "vz"), "It needs a load or an imperfection out of the plane."),
    "survey": "It needs a file of points, arch.accuracy or arch.face, and belongs to the model.",
    **dict.fromkeys(
        ("collapse", "mechanism"), "It needs [masonry], and a rising load that makes it collapse."
    ),
    "least_depth": "It needs [masonry], and no rising load.",
    "thrust_range": "It needs [masonry] that can stand.",
    "crossing": "It needs [masonry], and an envelope with axles.",
    "hangers": "It needs a [[hanger]].",
    "imperfection": "It needs analysis.imperfection, and a load that has a buckling mode.",
    "traffic": "It needs an envelope with traffic that causes an extreme.",
    "buckling": "The modes need analysis.buckling, and a load that buckles the arch.",
    "frequency": "The modes of vibration need analysis.frequencies, and belong to all that analyse returns.",
}


def plot(
    subject: Model | Result | Results | Envelope | InfluenceLine | LoadPath | Verdict | Solution,
    diagram: str | None = None,
) -> Figure:
    """Draw one diagram.

    Args:
        subject: A model, a result, an envelope, an influence line, a model's load path, what `analyse` or
            `check` returned, or the `Solution` of a `Problem` or a `System`.
        diagram: For a result or an envelope: "N", "V", "M" (the default), "deflection", "stress",
            "stress_radial", "ground", or a mode such as "buckling[1]". A result also has "loads" and
            "thrust", and an envelope "traffic". All that `analyse` returns has "frequency[1]" and so on.
            docs/results.md lists those of bridges, of strength and out of the plane.
            A verdict has the pictures of its report, and those of the state that governs its strength.
            For a `Solution`, the name of a field; by default all are drawn.

    Returns:
        A Matplotlib figure.

    Raises:
        InputError: The subject has no such diagram.
    """
    if isinstance(subject, Solution):
        return solution_diagram(subject, diagram)

    # The user may type the name in any case, with spaces, and without the number of the first mode.
    typed = "".join(str(diagram or "").casefold().split())
    without_number, _, _ = typed.partition("[")
    drawers = _drawers(subject, without_number)
    if not typed:
        first = next(iter(drawers.values()))
        return drawers.get(DEFAULT, first)()
    for name, draw in drawers.items():
        if str(name).casefold() == typed or name == DiagramName(typed, 1):
            return draw()

    message = f"diagram: there is no {quote(diagram)} here."
    if without_number in HINTS and DiagramName(without_number, 1) not in drawers:
        message += f" {HINTS[without_number]}"
    raise InputError(message + suggest(str(diagram), [str(name) for name in drawers]))


def _drawers(subject: object, wanted: str) -> Drawers:
    """Return the diagrams of a subject. Those of several results depend on which one is wanted."""
    if isinstance(subject, Results):
        return _drawers_of_results(subject, wanted)
    if isinstance(subject, Model):
        return _drawers_of_structure(structure_of(subject))
    if isinstance(subject, InfluenceLine):
        return {DiagramName(subject.of): partial(influence_diagram, subject.record)}
    if isinstance(subject, LoadPath):
        return {DiagramName("path"): partial(path_diagram, subject.record)}
    if isinstance(subject, Verdict):
        return verdict_diagrams(subject.record, verdict_display(subject.record))
    if isinstance(subject, Envelope):
        envelope = subject.record
        return envelope_diagrams(envelope, display_for(envelope.structure, envelope.solve.cases.values()))
    if isinstance(subject, Result):
        case = subject.record
        return case_diagrams(case, display_for(case.structure, [case]))
    raise InputError(
        f"Cannot plot {quote(subject)}: give a model, a result, an envelope, an influence line, a path, "
        "a verdict or a Solution."
    )


def _drawers_of_results(results: Results, wanted: str) -> Drawers:
    structure = results.record.structure
    if wanted.endswith("frequency"):
        return vibration_diagrams(results.record, Display(structure, []))
    first = next(iter(results))
    if len(results) == 1:
        return _drawers(results[first], wanted)
    if wanted == "loads":
        return _drawers_of_structure(structure)
    raise InputError(f"Choose one case or combination to plot, such as results[{first!r}].")


def _drawers_of_structure(structure: Structure) -> Drawers:
    display = Display(structure, [])
    return {DiagramName("loads"): partial(model_diagram, structure, display)} | survey_diagrams(
        structure, display
    )
