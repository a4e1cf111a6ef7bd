"""Calls of `forms` as the manuals of earlier releases named them, each at the same numbers.

`tests/reference/older-calls.json` holds what the code of those releases gave.
"""

from math import inf

import numpy as np
import ufl

from arch_fenicsx.forms import End


def ends(count):
    return [End(*map(ufl.as_ufl, np.sin(np.arange(6) + 7.0 * i + 1).tolist())) for i in range(count)]


def numbers(rows):
    return [float(ufl.as_ufl(row)((0.0,))) for row in rows]


def of_0_1_0():
    from arch_fenicsx.forms.supports import elastic

    (end,) = ends(1)
    return {
        "elastic": numbers(elastic(end, [inf, 0.0, 2.5], 0.6, 0.8, -1)),
        "elastic by name": numbers(elastic(end, stiffness=[3, inf, 0], cos=0.6, sin=-0.8, outward=1)),
    }


def of_0_2_0():
    from arch_fenicsx.forms import Coefficients, joints, nonlinear, stability

    a, b, c, d = ends(4)
    first, second = joints.Turn(0.6, 0.8), joints.Turn(cos=0.28, sin=-0.96)
    bearing = joints.Bearing(*map(ufl.as_ufl, [joints.RIGID, 0.0, 2.5, 0.1, 0.2, 0.3]))
    bar = joints.Bar(30, 2, 0.5, 0.7)
    arch = Coefficients(0.1, 3, 2, 1.5, 1)
    scaled, fixed = stability.Preload(-2, 0.4), stability.Preload(-0.5, 0.1)
    tangent, motion = stability.Tangent(0.3, -0.2), stability.Motion(0.1, 0.2, 0.3)
    named = {"before_start": a, "after_start": b, "before_end": c, "after_end": d}
    rows = {
        "elastic": joints.elastic(a, first, bearing, -1),
        "elastic by name": joints.elastic(a, turn=first, bearing=bearing, outward=1),
        "corner": joints.corner(a, b, first),
        "corner by name": joints.corner(before=a, after=b, turn=second),
        "ring": joints.ring(a, b, first, second, bearing),
        "ring by name": joints.ring(a, b, seam=second, turn=first, bearing=bearing),
        "hinge": joints.hinge(a, b),
        "tension": [joints.tension(bar, 0.1)],
        "tie": joints.tie(a, b, c, d, first, second, bar),
        "tie by name": joints.tie(**named, start=second, end=first, bar=bar),
        "turning_tie": nonlinear.turning_tie(a, b, c, d, first, second, bar),
        "turning_tie by name": nonlinear.turning_tie(**named, start=second, end=first, bar=bar),
        "geometric_load": stability.geometric_load(tangent, arch, scaled),
        "buckling": stability.buckling(a, tangent, arch, scaled, fixed),
        "vibration": stability.vibration(a, motion, stability.Inertia(2, 0.5)),
    }
    return {name: numbers(each) for name, each in rows.items()}
