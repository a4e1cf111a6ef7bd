"""Have UFL differentiate `min_value` and `max_value` by branch.

Its own rule multiplies the derivative of the branch not taken by 0, which gives NaN where that is infinite.
"""

from functools import cache

import ufl
from ufl.algorithms.map_integrands import map_integrands
from ufl.classes import Derivative, Expr, MaxValue, MinValue


def differentiated_by_branch(form: ufl.Form | Expr) -> ufl.Form | Expr:
    """Return the form or expression with a `conditional` for each of the two that stands in a derivative."""

    @cache
    def rewritten(part: Expr, in_derivative: bool = False) -> Expr:
        in_derivative = in_derivative or isinstance(part, Derivative)
        operands = [rewritten(operand, in_derivative) for operand in part.ufl_operands]
        if in_derivative and isinstance(part, MaxValue):
            return ufl.conditional(operands[0] > operands[1], *operands)
        if in_derivative and isinstance(part, MinValue):
            return ufl.conditional(operands[0] < operands[1], *operands)
        if tuple(operands) == part.ufl_operands:
            return part
        return part._ufl_expr_reconstruct_(*operands)

    return map_integrands(rewritten, form)
