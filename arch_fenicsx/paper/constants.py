"""The paper's stability constants (Assumption 1)."""

import math

import numpy as np

from ..dpg.mechanisms import SINGULAR
from ..errors import InputError, quote, warn
from ..forms.supports import SUPPORTS
from .problem import Problem

# The paper's value gets a warning where the corrected one is more than so many times as large.
NOTABLE_GAP = 2


def _less_sine(x: float) -> float:
    """x − sin x, without cancellation for small x."""
    if x > 0.1:
        return x - math.sin(x)
    return sum((-1) ** k * x ** (2 * k + 3) / math.factorial(2 * k + 3) for k in range(6))


def curvature_constants(lam: float) -> tuple[float, float, float]:
    """The paper's constants that depend on the curvature alone.

    Args:
        lam: The central angle, above 0 and at most 2π.

    Returns:
        C_n, C_q and C_q⁽⁰⁾.

    Raises:
        InputError: The angle is out of that range.
    """
    if not 0 < lam <= 2 * math.pi:
        raise InputError(f"lam must be above 0 and at most 2 pi, not {quote(lam)}.")
    lam = max(lam, 1e-70)  # the limits are reached long before, and nothing overflows
    sine = abs(math.sin(lam))
    c_n = lam**2 + (1 / lam + lam) ** 2
    c_q = (lam + sine) / (_less_sine(lam) if lam < math.pi else lam - sine)
    c_q0 = _less_sine(2 * lam) / (2 * lam + math.sin(2 * lam))
    return c_n, c_q, c_q0


def stability_constant(problem: Problem, corrected: bool = False) -> float | None:
    """C_stab of the paper's Theorem 2.

    Args:
        problem: The arch. Its loads are ignored.
        corrected: Whether `cd` and `dc` take min(ε⁻², C_n) into their maximum, as the paper's lemma on
            coercivity requires. Without it the value is the printed one, with a warning where that is less
            than half of the corrected one.

    Returns:
        The constant, or None where the paper proves none. It proves one for 17 support pairs, with constant
        ε > 0, μ and 0 < λ < 2π, and no further terms or joints.

    Raises:
        InputError: It is no `Problem`, or `corrected` is neither True nor False.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"problem must be a Problem, not {quote(problem)}.")
    if not isinstance(corrected, bool | np.bool_):
        raise InputError(f"corrected must be True or False, not {quote(corrected)}.")
    epsilon, mu, lam = problem.epsilon, problem.mu, problem.lam
    if callable(epsilon) or callable(mu) or callable(lam) or callable(problem.supports):
        return None
    if (
        callable(problem.bedding)
        or problem.bedding
        or problem.extra
        or problem.joints
        or epsilon == 0
        or not 0 < lam < 2 * math.pi
    ):
        return None
    c_n, c_q, c_q0 = curvature_constants(lam)
    axial, shear = (
        1 / compliance if compliance else math.inf for compliance in (epsilon**2, mu * epsilon**2)
    )
    letters = [
        letter for end in problem.supports for letter, support in SUPPORTS.items() if end in (letter, support)
    ]
    pair = "".join(sorted(letters))
    if pair in ("cc", "cp", "cs", "ps"):
        return max(min(axial, c_n), min(shear, c_q * c_n), 1.0)
    if pair == "cd":
        printed = max(min(axial, c_q0 * c_n), 1.0)
        bound = max(printed, min(axial, c_n))
        if corrected:
            return bound
        if bound > NOTABLE_GAP * printed:
            warn(
                f"The paper's C_stab for these supports, {printed:.4g}, is no bound: it leaves out "
                f"min(1/epsilon², C_n). corrected=True takes that in, and gives {bound:.4g}."
            )
        return printed
    if pair == "ds" and abs(math.cos(lam)) > SINGULAR:
        return max(min(axial, c_q0 * c_n), 1.0) / math.cos(lam) ** 2
    return 1.0 if pair in ("cr", "cf", "pr") else None
