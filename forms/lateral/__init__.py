"""The arch out of its plane, as one theory: `equations.py` states it, and `stability.py` adds to it."""

from ..theory import Effect, Theory
from . import equations, stability

LATERAL_PRELOAD = Effect(
    data=stability.PlaneForces,
    mode=stability.Sway,
    load=stability.geometric_load,
    mode_of=stability.sway_of,
    waves=stability.buckling_waves,
    share_of_limit=stability.share_of_stiffness,
)
LATERAL_INERTIA = Effect(
    data=stability.LateralInertia,
    mode=stability.Swing,
    load=stability.inertial_load,
    mode_of=stability.swing_of,
    waves=stability.vibration_waves,
)

LATERAL = Theory(
    name="the arch out of its plane",
    fields=equations.LateralFields,
    coefficients=equations.LateralCoefficients,
    load=equations.LateralLoad,
    bilinear_form=equations.bilinear_form,
    linear_form=equations.linear_form,
    norm=equations.balanced_norm,
    sizes=equations.natural_sizes,
    preload=LATERAL_PRELOAD,
    inertia=LATERAL_INERTIA,
)
