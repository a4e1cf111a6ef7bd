"""The arch in its plane, as one theory: the paper's forms, and all that is added to them."""

from . import nonlinear, norms, stability, ultraweak
from .arch import Coefficients, Load
from .supports import End
from .theory import Effect, LargeDisplacements, Terms, Theory

PRELOAD = Effect(
    data=stability.Preload,
    mode=stability.Tangent,
    load=stability.geometric_load,
    mode_of=stability.tangent_of,
    waves=stability.buckling_waves,
    share_of_limit=stability.share_of_shear_stiffness,
)
INERTIA = Effect(
    data=stability.Inertia,
    mode=stability.Motion,
    load=stability.inertial_load,
    mode_of=stability.motion_of,
    waves=stability.vibration_waves,
)
REISSNER = LargeDisplacements(
    terms=Terms(nonlinear.reissner, nonlinear.Setting),
    rotation="theta",
    moment="moment",
    axial_force="n",
    force=nonlinear.resultant,
    waves=nonlinear.wave_number,
    strains=nonlinear.elastic_strains,
    extends=nonlinear.linear_rod,
)
LIFT_OFF = Terms(nonlinear.lift_off, nonlinear.Setting)

IN_PLANE = Theory(
    name="the arch",
    fields=End,
    coefficients=Coefficients,
    load=Load,
    bilinear_form=ultraweak.bilinear_form,
    linear_form=ultraweak.linear_form,
    norm=norms.balanced_norm,
    sizes=norms.natural_sizes,
    preload=PRELOAD,
    inertia=INERTIA,
    large=REISSNER,
)
