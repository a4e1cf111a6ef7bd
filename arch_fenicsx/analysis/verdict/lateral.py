"""The item `lateral`: stability out of the plane, whether or not the model asks for it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ...errors import AccuracyError, MechanismError
from ...model.faults import Fault, dotted
from ...model.frame.scaled_arch import ScaledArch
from ...model.frame.scaling import Scaling
from ...model.lateral.frame import LateralFrame
from ...model.structure import Structure
from ...results.messages import Message
from ...results.stability import SAFE, digits_below
from ...results.verdict import LATERAL_BUCKLING, Item, Reason, fails, is_open
from ..destabilising.planes import OutOfPlane
from ..envelope_analysis import EnvelopeAnalysis
from ..lateral.analysis import LateralAnalysis
from ..lateral.assumptions import MATTERS, least_below, try_assumptions
from ..lateral.buckling import buckle
from ..lateral.preload import preloaded_frame
from ..messages import lateral as messages
from .factors import factor_item
from .reasons import open_assumption

IF_IT_IS_HELD = "If it is held sideways all along, set lateral.held = true."


def out_of_the_plane(arch: ScaledArch) -> LateralAnalysis | Reason | None:
    """Return the analysis out of the plane, or why there can be none, or None if all is held."""
    structure = arch.structure
    if structure.is_held_laterally and not structure.columns:
        return None
    try:
        if not structure.checks_laterally:
            arch = ScaledArch(structure.checked_laterally())
        return LateralAnalysis(arch)
    except Fault as fault:
        key = dotted(fault.path)
        return is_open(f"It cannot be checked without {key}. {IF_IT_IS_HELD}", key, "lateral.held")
    except MechanismError as error:
        return is_open(
            f"Out of its plane it is free to {error.motion}. Add a [[brace]], or set "
            f'supports.left.lateral = "fixed". {IF_IT_IS_HELD}',
            "brace",
            "supports.left.lateral",
            "lateral.held",
        )


def lateral_item(analysis: EnvelopeAnalysis, lateral: LateralAnalysis | Reason) -> Item:
    if isinstance(lateral, Reason):
        return Item(LATERAL_BUCKLING, None, [lateral])
    least = analysis.factor_search.out_of_plane(lateral.plane).least()
    buckling = None
    factor = None
    reasons: list[Reason] = []
    if least.weakest:
        preloaded = preloaded_frame(lateral.frame, least.weakest.preload)
        buckling = buckle(lateral.frame, preloaded, 1, analysis.arch.tolerance).record()
        factor = least.factor_of(buckling)
        reasons += _low_factor(analysis.structure, factor, least.weakest.choice.label)
    if factor is None or factor >= 1:
        reasons += _open_assumptions(analysis, lateral, factor)
    return factor_item(LATERAL_BUCKLING, least, buckling, reasons)


def with_braces_tried(
    item: Item, analysis: EnvelopeAnalysis, lateral: LateralAnalysis | Reason
) -> tuple[Item, list[Message]]:
    """Try the braces that have no face on the outer one, where purlins are.

    The item is open if the arch then buckles. If the factor only falls, there is a warning.
    """
    if isinstance(lateral, Reason) or item.value is None or item.value < 1:
        return item, []
    model = lateral.structure.model
    keys = [f"brace[{number}].face" for number, brace in enumerate(model.brace, 1) if not brace.given("face")]
    if not (keys and lateral.structure.section.has_depth):
        return item, []
    default = messages.braces_on_the_axis(keys)
    raised = [
        each if each.given("face") else each.model_copy(update={"face": "outer"}) for each in model.brace
    ]
    try:
        frame = LateralFrame(Scaling(Structure(model.model_copy(update={"brace": tuple(raised)}))))
        other = least_below(
            analysis.factor_search, OutOfPlane(frame), min(SAFE, max(MATTERS * item.value, 1))
        )
    except (Fault, MechanismError, AccuracyError) as error:
        return item, [messages.default_untried(default, str(error))]
    if other is None:
        return item, []
    warning = messages.default_matters(default, item.value, other.factor, other.label)
    if other.factor < 1:
        return replace(item, reasons=[*item.reasons, open_assumption(warning)]), []
    return item, [warning]


def _low_factor(structure: Structure, factor: float, label: str) -> Iterator[Reason]:
    model = structure.model
    if factor < 1 and structure.checks_laterally:
        yield fails(f"It buckles out of its plane under '{label}', at the factor {digits_below(factor, 1)}.")
    elif factor < 1:
        yield is_open(
            f"Unbraced, it buckles out of its plane under '{label}'. Add each [[brace]] that it has. "
            f"{IF_IT_IS_HELD}",
            "brace",
            "lateral.held",
        )
    elif factor < SAFE and not (model.lateral and model.lateral.imperfection):
        keys = ["lateral.imperfection"]
        remedy = "Give lateral.imperfection"
        if model.analysis.order == 1:
            keys.insert(0, "analysis.order")
            remedy = "Set analysis.order = 2, and give lateral.imperfection"
        if not (model.brace or structure.is_held_laterally):
            keys.append("brace")
            remedy += ", or add each [[brace]] that it has"
        yield is_open(f"The factor is below {SAFE}, so a sideways bow adds to the forces. {remedy}.", *keys)


def _open_assumptions(
    analysis: EnvelopeAnalysis, lateral: LateralAnalysis, factor: float | None
) -> Iterator[Reason]:
    tracks = {choice.track for choice in analysis.combinations.times(1).choices if choice.track}
    for warning in try_assumptions(lateral, [factor], partial(least_below, analysis.factor_search), tracks):
        yield open_assumption(warning)
