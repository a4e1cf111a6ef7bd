"""The FEM has a form of its own. Check that it states the same equations as the ultraweak one.

Integrated by parts, its factors of δu′, δw′ and δθ′ must be n, q and m. Those of δu, δw and δθ must then be
n′, q′ and m′, and those of δn and δq must vanish.
"""

from functools import cache

import numpy as np
import ufl

from ...dpg.reading.equations import Equations
from ...dpg.reading.pointwise import DOMAIN, FormulaArray, Reader, Symbol, UnreadableError
from ...errors import InputError, warn
from ...fields import COUNT, FIELDS, FORCES, LOADS, MOTIONS
from ...forms import reduced_strain
from ...forms.arch import Coefficients, Load
from ...numerics.piecewise import Array

# The method's unknowns inside an element: u, w, θ, n and q
UNKNOWNS = COUNT - 1
# The equations are compared on at most about so many elements, to this share of their terms.
ELEMENTS, AGREEMENT = 200, 1e-10


def check_agreement(equations: Equations, x: Array, load: Array) -> None:
    """Refuse other equations. Other loads only get a warning. `load` is given at x (elements, points)."""
    x = x[:: len(x) // ELEMENTS + 1]
    rates = equations.at(x)
    identity = np.broadcast_to(np.eye(rates.shape[-1]), (*x.shape, *2 * rates.shape[-1:]))
    # What the FEM's form multiplies, and what its factors should be, in terms of the fields and the loads
    given = np.concatenate(
        [identity[..., :UNKNOWNS, :], rates[..., MOTIONS, :], identity[..., COUNT:, :]], axis=-2
    )
    wanted = np.concatenate(
        [rates[..., FORCES, :], 0 * rates[..., :2, :], identity[..., COUNT // 2 : COUNT, :]], axis=-2
    )
    terms = _reading()(equations.coefficients(x)._asdict() | {"x": x}, x.shape)
    sizes = np.abs(terms) @ np.abs(given) + np.abs(wanted)
    differs = (np.abs(terms @ given - wanted) > AGREEMENT * sizes).any(axis=(0, 1, 2))
    if differs[:COUNT].any():
        raise InputError(
            f"ReducedStrainFEM() has a form of its own, whose terms in {FIELDS[differs.argmax()]} differ "
            "from those of the adjoint. Make the same edit in forms/reduced_strain.py and forms/arch.py."
        )
    for number in np.flatnonzero(differs[COUNT:] & load.any(axis=(0, 1))):
        warn(f"forms/reduced_strain.py and forms/ultraweak.py apply the load {LOADS[number]} differently.")


@cache
def _reading() -> FormulaArray:
    """The factors of the test functions and of the motions' derivatives, on the same of the trial functions
    and on the loads."""
    space, dx = ufl.FunctionSpace(DOMAIN, reduced_strain.trial_element()), ufl.Measure("dx", DOMAIN)
    trial, test = ufl.Coefficient(space), ufl.Coefficient(space)
    arch, load = Coefficients(*map(Symbol, Coefficients._fields)), Load(*map(Symbol, LOADS))
    form = reduced_strain.bilinear_form(trial, test, arch, dx, ufl.Measure("ds", DOMAIN))
    form -= reduced_strain.linear_form(test, load, dx)
    tests, trials = (
        [*(z[i] for i in range(UNKNOWNS)), *(ufl.grad(z)[i, 0] for i in range(COUNT // 2))]
        for z in (test, trial)
    )
    integrand = sum(part.integrand() for part in form.integrals_by_type("cell"))
    try:
        terms = Reader([*tests, *trials, *load], {}).read(integrand)
        entries = {(row, column - len(tests)): factor for (row, column), factor in terms.items()}
    except ValueError as error:
        why = error if isinstance(error, UnreadableError) else "is not linear in the unknowns and the loads"
        raise InputError(f"forms/reduced_strain.py: a term {why}.") from None
    return FormulaArray((len(tests), len(trials) + len(load)), entries)
