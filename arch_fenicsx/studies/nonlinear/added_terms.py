"""Find the terms of edited forms that a theory's large displacements know nothing of."""

import numpy as np

from ...dpg.frame import Frame
from ...dpg.loading import Loading
from ...dpg.reading.functions import factors
from ...errors import listed
from ...numerics.piecewise import Array, gauss, spread

# Two factors agree if they differ by this share of their size.
AGREEMENT = 1e-12
# The equations are compared at so many points of each element, and on so many elements at a time.
POINTS = 4
BATCH = 1000


def added_term_warnings(frame: Frame, loading: Loading | None = None) -> list[str]:
    """Return a warning if the frame's equations have terms that stay linear under large displacements.

    A term whose coefficient is 0 does not count. A load that was added to the forms counts only where the
    `loading` has it.
    """
    theory = frame.theory
    if theory.large is None or theory.large.extends is None:
        return []
    x = spread(frame.equations.smooth_nodes, gauss(POINTS)[0])
    batches = [_differences(frame, loading, x[first : first + BATCH]) for first in range(0, len(x), BATCH)]
    names = [*theory.fields._fields, *theory.load._fields]
    terms = [f"{names[column]} in {names[row]}′" for row, column in np.argwhere(np.any(batches, axis=0))]
    if not terms:
        return []
    return [
        f"forms/ has been edited, in the term of {listed(terms, quoted=False)}. Under large displacements "
        "the edit stays linear and in the undeformed axes, so the result may be far off where rotations are "
        "not small."
    ]


def _differences(frame: Frame, loading: Loading | None, x: Array) -> Array:
    """Return whether each factor (equations, fields and then loads) differs at any of these points."""
    theory = frame.theory
    assert theory.large and theory.large.extends
    stated = frame.equations.at(x)
    known = factors(theory.large.extends, x, theory.fields, theory.load, frame.equations.coefficients(x))
    differs = np.abs(stated - known) > AGREEMENT * (np.abs(stated) + np.abs(known))
    acts = known.any(axis=-2)
    acts[..., : theory.count] = True
    if loading and loading.spread:
        acts[..., theory.count :] |= loading.spread(x).any(axis=1)
    return (differs & acts[..., None, :]).any(axis=(0, 1))
