"""Tell what to write instead, where a user's function of UFL's symbols is written as one of numbers."""

import re
from collections.abc import Sequence

from ufl.classes import ComplexValue, Condition, Conditional, Expr
from ufl.corealg.traversal import unique_pre_traversal

CONDITIONAL = "ufl.conditional(a < b, this, that)"

# What Python, NumPy or UFL say of each slip, and its remedy. The first that fits counts.
_REMEDIES = {
    r"has no truth value|Expecting condition": (
        f"Python's `if`, == and != cannot see a symbol's value. Write {CONDITIONAL}, with ufl.eq(a, b) for "
        "a == b."
    ),
    r"cannot be evaluated as bool": (
        f"In place of `if`, write {CONDITIONAL}; of max and min, ufl.max_value and ufl.min_value; and of "
        "`and` or a < x < b, ufl.And."
    ),
    r"operand type\(s\) for [&|]": "Join conditions with ufl.And and ufl.Or.",
    r"Index objects to A\^|operand type\(s\) for \^": "Write a power as a**2, not a^2.",
    r"ufunc|__float__|array element with a sequence": (
        "A nonlinear or varying term needs UFL's functions, and not those of math or NumPy: write ufl.sin, "
        f"ufl.exp, ufl.sqrt and so on, and {CONDITIONAL} for np.where."
    ),
    r"was used as a number": "A symbol is not called: write c.f, not c.f(c.x), and ufl.sin, not math.sin.",
    r"'method'|Index out of bounds|Not expecting|different shapes": (
        "Each term is a scalar, and a derivative is written .dx(0)."
    ),
    r"tuple index out of range": "Each symbol is a scalar: write c.x, not c.x[0].",
    r"length of non-vector|not iterable": "Return the expressions as a list, even if there is only one.",
    r"not subscriptable|indices must be": "Names follow a dot, as in c.k.",
}


def described(error: Exception) -> str:
    """Return the remedy for what a user's function raised, if one is known, and then the error itself."""
    remedies = (remedy for sign, remedy in _REMEDIES.items() if re.search(sign, str(error)))
    return f"{next(remedies, '')} It gave {type(error).__name__}: {error}".lstrip()


def unreadable(rows: Sequence[Expr]) -> str:
    """Return what UFL has let pass in these rows and has no real value, to follow their name; or else ""."""
    for part in (part for row in rows for part in unique_pre_traversal(row)):
        if isinstance(part, ComplexValue):
            return "holds a complex number. Write the real and the imaginary part as fields of their own."
        takes_conditions = isinstance(part, Condition | Conditional)
        if not takes_conditions and any(isinstance(operand, Condition) for operand in part.ufl_operands):
            return f"uses a comparison as a number. Write {CONDITIONAL}."
    return ""
