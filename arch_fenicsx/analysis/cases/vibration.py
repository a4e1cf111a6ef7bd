"""The frequencies that a model asks for, under the case that it names as its mass."""

from ...errors import MechanismError
from ...model.frame.scaled_arch import ScaledArch
from ...results.quantities import IN_PLANE, LATERAL, Plane
from ...studies.nonlinear.state import State
from ..deformed.contact import unloaded
from ..lateral.vibration import LateralMechanics
from ..messages.vibration import WITH_ALL_CONTACT, WITHOUT_CONTACT
from ..stability.preload import no_preload
from ..stability.vibration import Vibration, vibrate
from ..stability.vibration_in_plane import InPlaneMechanics
from .analysis import CaseAnalysis


def vibrations(analysis: CaseAnalysis, state: State | None) -> dict[Plane, Vibration]:
    """Return the vibration in each plane that has any asked for.

    To second order, the structure vibrates in its plane about the deformed `state` of the mass case.
    """
    arch = analysis.arch
    lateral = analysis.lateral
    mass_case = analysis.structure.mass_case
    count = analysis.structure.model.analysis.frequencies
    preload = analysis.first_order.preloads[mass_case] if mass_case else no_preload(arch)
    found = {}
    if count and arch.has_contact and not mass_case:
        found[IN_PLANE] = _unloaded_with_contact(arch, count)
    elif count:
        found[IN_PLANE] = vibrate(InPlaneMechanics(arch), preload, count, state)
    if lateral and lateral.asked.frequencies:
        found[LATERAL] = vibrate(LateralMechanics(lateral.frame), preload, lateral.asked.frequencies)
    return found


def _unloaded_with_contact(arch: ScaledArch, count: int) -> Vibration:
    """Leave out all that holds only under load, unless the structure is a mechanism without it."""
    try:
        preload = unloaded(arch)
        warning = WITHOUT_CONTACT
    except MechanismError:
        preload = no_preload(arch)
        warning = WITH_ALL_CONTACT
    vibration = vibrate(InPlaneMechanics(arch), preload, count)
    return vibration._replace(messages=[*vibration.messages, warning])
