"""Keep the name that an argument had in an earlier release, and say how to bring older edits up to date.

These older spellings still work:

    0.1.0  supports.elastic(end, stiffness, cos, sin, outward)    now joints.elastic
    0.2.0  joints.Turn; turn= in elastic, corner and ring         now Rotation; axes=
    0.2.0  nonlinear.turning_tie                                  now rotating_tie
    0.2.0  stability.buckling and vibration                       now IN_PLANE.preload.step and inertia.step

The solver calls only today's. So move an edit of `buckling` to `geometric_load` or `tangent_of`, and one of
`vibration` to `inertial_load` or `motion_of`. Helpers of 0.2.0 that its manual did not name need a change:

    turned(end, turn)                           rotated(end, axes)
    bearings(left, right, ...)                  elastic for each end, with outward −1 and 1
    chord_change(at_start, at_end, start, end)  chord_change(ends, start, end), with the tie's four ends
    pulled(pull, at_start, at_end)              pulled(ends, start, end, *pull), which takes the jumps and
                                                rotates them itself
    inertial_load(motion, inertia)              inertial_load(motion, arch, inertia)
    preloaded(fields, load, arch, Fixed(...))   the sum of effect.terms.function(fields, load, arch, data)
                                                for IN_PLANE.preload and IN_PLANE.inertia
"""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from typing import Any

from ufl.core.expr import Expr


def also_takes_turn(law: Callable[..., list[Expr]]) -> Callable[..., list[Expr]]:
    """Let a law take its `axes` as `turn` too, as in 0.2.0."""

    @wraps(law)
    def with_either_name(*arguments: Any, **named: Any) -> list[Expr]:
        if "turn" in named and "axes" not in named:
            named["axes"] = named.pop("turn")
        return law(*arguments, **named)

    # A saved sweep knows a function by its name and by what it wraps, and must still know this one.
    vars(with_either_name)["__signature__"] = signature(vars(with_either_name).pop("__wrapped__"))
    return with_either_name
