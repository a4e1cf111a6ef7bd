"""What a user's own supports, joints and terms may do to an analysis of stability or of large
displacements."""

import numpy as np

from ..dpg.loading import Jumps, Loading
from ..dpg.mechanisms import unit_rows
from ..dpg.reading.laws import Law
from ..errors import AccuracyError, StabilityError, listed
from ..fields import COUNT, FORCES, MOTIONS, by_field
from ..numerics.piecewise import Array
from ..numerics.points import nearest
from ..studies.nonlinear.added_terms import added_term_warnings
from ..studies.static import solve_factored
from .arguments import resolved_mesh, statics_for
from .joints import at_rest
from .methods import DEFAULT
from .posing import Posed, has_plain_supports
from .problem import laws_of

# The flexibility is found to this tolerance, and is symmetric if it is so to the second.
TOLERANCE, SYMMETRIC = 1e-8, 1e-5
# Its diagonal is scaled to 1, but no entry counts as less than this share of the largest. An eigenvalue is
# then negative if it is so by more than the second number.
LEAST_FLEXIBLE, NEGATIVE = 1e-3, 1e-8
# Where the ground may push the arch away, at most so many nodes are loaded.
MAX_NODES = 100
# The columns of each field in a joint's matrix
BEFORE, AFTER = by_field(np.arange(COUNT)), by_field(np.arange(COUNT, 2 * COUNT))
# A nonlinear joint is also looked at in so many states, with traces of this size.
STATES, SMALL = 16, 1e-2

SIGNS = "Check the signs of the springs and of any bedding. A spring's are opposite at the two ends."


def check_stable_at_rest(posed: Posed) -> list[str]:
    """Refuse an arch that is unstable without load. Gives a warning if that cannot be decided.

    Held at its supports and joints, the arch is stable. So it is stable as a whole if its flexibility under
    point loads there has no negative eigenvalue.
    """
    ground_pushes = bool(posed.problem.extra) and _ground_pushes(posed)
    if has_plain_supports(posed.problem) and not ground_pushes:
        return []
    try:
        flexibility = _flexibility(posed, ground_pushes)
    except AccuracyError:
        return ["The arch is so near a mechanism that its stability without load could not be judged."]
    diagonal = np.abs(flexibility.diagonal())
    scale = np.sqrt(np.maximum(diagonal, LEAST_FLEXIBLE * max(diagonal.max(), 1)))
    flexibility /= np.outer(scale, scale)
    values = np.linalg.eigvals(flexibility)
    if not ((values.real < -NEGATIVE) & (np.abs(values.imag) <= NEGATIVE)).any():
        return []
    if np.abs(flexibility - flexibility.T).max() > SYMMETRIC:
        return [f"The arch may be unstable without any load: it moves against some forces. {SIGNS}"]
    raise StabilityError(f"The arch is unstable without any load. {SIGNS}")


def _ground_pushes(posed: Posed) -> bool:
    """Whether a term of the equations drives a motion on, as bedding below 0 does."""
    ground = posed.frame.equations.block(MOTIONS)[1][..., FORCES, MOTIONS]
    return bool(np.linalg.eigvalsh(ground + ground.swapaxes(-1, -2)).min() < -1e-12 * np.abs(ground).max())


def _flexibility(posed: Posed, everywhere: bool) -> Array:
    """The motions under unit loads at the ends and on both sides of each joint, or all along the arch."""
    mesh, joints = resolved_mesh(posed, DEFAULT, TOLERANCE, 1), list(posed.problem.joints or ())
    inner = mesh.nodes[1 : -1 : mesh.size // MAX_NODES + 1] if everywhere else ()
    after, before = np.unique([0, *joints, *inner]), [*joints, 1]
    x = np.append(after, before).repeat(COUNT // 2)
    cases = np.arange(len(x))
    motion, at_end = cases % (COUNT // 2), cases >= len(after) * (COUNT // 2)
    loading = Loading(len(x), jumps=Jumps(x, cases, -np.eye(COUNT)[FORCES][motion], at_end))
    statics = statics_for(posed, DEFAULT, mesh)
    statics.check_size(mesh, loading.cases)
    traces = solve_factored(statics.factor_at_rest(mesh), loading).discrete.traces
    return traces[:, motion, nearest(mesh.nodes, x) - at_end, at_end.astype(int)]


def large_displacement_warnings(posed: Posed) -> list[str]:
    """Return warnings of the joints and terms that stay in the undeformed axes."""
    return sliding_joints(posed) + added_term_warnings(posed.frame, posed.loading)


def sliding_joints(posed: Posed) -> list[str]:
    """A warning if forces cross a joint that opens or slides, since its law gets no geometric terms."""
    places = [f"{x:g}" for x, law in laws_of(posed.problem)[1].items() if _lacks_lever(law, x)]
    if not places:
        return []
    return [
        f"joints: u or w may jump at x = {listed(places, quoted=False)}. A joint's law stays in the "
        "undeformed axes, so the moment of n and q over that jump is left out, and the result may be far "
        "off. For solve and load_path, write the moment's condition as Δm + q·Δu − n·Δw, where Δ is after "
        "less before."
    ]


def _lacks_lever(law: Law, x: float) -> bool:
    rest = at_rest(law, x)
    if law.is_affine:
        return _may_part(rest)
    random = np.random.default_rng(0)
    traces = SMALL * random.uniform(-1, 1, (STATES, 2 * COUNT))
    slopes = law.linearised({"x": x}, traces, random.random((STATES, law.switch_count)) < 0.5)[..., :-1]
    slopes = slopes[np.isfinite(slopes).all(axis=(1, 2))]
    # A law that has the term already: in a moment's condition, the factor of a force depends on the state.
    moments = rest[:, [BEFORE.m, AFTER.m]].any(axis=1)
    forces = [BEFORE.n, BEFORE.q, AFTER.n, AFTER.q]
    if (slopes != rest[:, :-1])[:, moments][..., forces].any():
        return False
    return any(map(_may_part, [rest, *slopes]))


def _may_part(matrix: Array) -> bool:
    """Whether these conditions let one side move while the other stays in its place."""
    for still, other in ((BEFORE, AFTER), (AFTER, BEFORE)):
        held = np.vstack([matrix, np.eye(matrix.shape[1])[[still.u, still.w]]])
        both = np.vstack([held, np.eye(matrix.shape[1])[[other.u, other.w]]])
        if _rank(both) > _rank(held):
            return True
    return False


def _rank(matrix: Array) -> int:
    return int(np.linalg.matrix_rank(unit_rows(unit_rows(unit_rows(matrix).T).T), tol=1e-13))
