"""An independent solver for models without units, whose positions are shares of the arc.

It integrates the equations in x and y as initial value problems, and shares no code with the package.
"""

from itertools import pairwise

import numpy as np
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

HOLDS = {"clamped": "xyr", "pinned": "xy", "roller": "y", "free": ""}
ALONG_THE_AXIS = {"sliding": "yr", "axially-fixed": "x", "rotational-restraint": "r", "guided": "xr"}


def geometry(arch):
    """The arc length, the first slope, and the curvature as a function of the slope."""
    if "radius" in arch:
        turn, start = np.radians([arch["angle"], arch.get("start_slope", arch["angle"] / 2)])
        return arch["radius"] * turn, start, lambda slope: 1 / arch["radius"]
    span, rise, level = arch["span"], arch["rise"], arch.get("level", 0)
    if rise == 0:
        return np.hypot(span, level), np.arctan2(level, span), lambda slope: 0
    if arch["shape"] == "circular":
        points = np.array([[span / 2, level / 2 + rise], [span, level]])
        centre = np.linalg.solve(2 * points, (points**2).sum(axis=1))
        radius, start = np.hypot(*centre), np.arctan2(centre[0], -centre[1])
        return radius * 2 * (start - np.arctan2(level, span)), start, lambda slope: 1 / radius
    if arch["shape"] == "parabolic":
        bend, first = 8 * rise / span**2, (level + 4 * rise) / span
        length = quad(lambda x: np.hypot(1, first - bend * x), 0, span, epsabs=0, epsrel=1e-13)[0]
        return length, np.arctan(first), lambda slope: bend * np.cos(slope) ** 3

    def top(c):
        return span / 2 + c * np.arcsinh(level / (2 * c * np.sinh(span / (2 * c))))

    def excess(c):
        return c * (np.cosh(top(c) / c) - np.cosh((top(c) - span / 2) / c)) - level / 2 - rise

    c = brentq(excess, span / 50, span * 1e3, xtol=1e-14)
    first, last = np.sinh(top(c) / c), np.sinh((top(c) - span) / c)
    return c * (first - last), np.arctan(first), lambda slope: np.cos(slope) ** 2 / c


def shoot(tables, stations):
    """Reactions (2, 3), and N, V, M, ux, uy and the rotation just right of each station (stations, 6)."""
    length, start, curvature = geometry(tables["arch"])
    material, section, loads = tables["material"], tables["section"], tables["load"]
    theory = tables["analysis"]["theory"]
    options = {"method": "DOP853", "rtol": 1e-12, "atol": 1e-14}

    def turning(t, z):
        return length * np.array([-curvature(z[0]), abs(np.cos(z[0])), abs(np.sin(z[0]))])

    axis = solve_ivp(turning, [0, 1], [start, 0, 0], dense_output=True, **options).sol
    hinges = [hinge["arc"] for hinge in tables["arch"].get("hinges", [])]
    depths = np.array([[place["arc"], depth] for place, depth in section["depth"]]).T
    ends = {0, 1, *hinges, *depths[0], *stations}
    ends |= {load[key]["arc"] for load in loads for key in ("at", "from", "to") if key in load}
    stiffness = material["E"] * section["width"] * depths[1].mean() ** 3 / 12
    size = np.array([length, length, 1, stiffness / length**2, stiffness / length**2, stiffness / length])[
        :, None
    ]

    def rate(t, flat, active):
        slope, depth = axis(t)[0], np.interp(t, *depths)
        tangent, normal = np.array([np.cos(slope), np.sin(slope)]), np.array([-np.sin(slope), np.cos(slope)])
        area, state = section["width"] * depth, flat.reshape(6, -1) * size
        axial, shear = tangent @ state[3:5], normal @ state[3:5]
        stretch = axial / (material["E"] * area) * (theory != "bending-only")
        slide = shear * 2 * (1 + material["nu"]) / (material["E"] * area * 5 / 6) * (theory == "timoshenko")
        bend, force = state[5] * 12 / (material["E"] * area * depth**2), np.zeros((2, len(axial)))
        for load in active:
            if load["type"] == "self-weight":
                force[1, -1] -= material["unit_weight"] * area
                continue
            a, b = load["from"]["arc"], load["to"]["arc"]
            if load["type"] == "temperature":
                outer, inner = (np.interp(t, [a, b], load[face]) for face in ("outer", "inner"))
                stretch[-1] += material["alpha"] * (outer + inner) / 2
                bend[-1] += material["alpha"] * (inner - outer) / depth
                continue
            share, factor, across = (t - a) / (b - a), 1, load["direction"] == "x"
            if load.get("per") == "projection":
                run = axis([a, t, b])[1 + across]
                share, factor = (run[1] - run[0]) / (run[2] - run[0] or 1), abs(tangent[int(across)])
            direction = {"x": [1, 0], "y": [0, 1], "tangent": tangent, "normal": normal}[load["direction"]]
            force[:, -1] += np.multiply(direction, factor * np.interp(share, [0, 1], load["value"]))
        motion = np.outer(tangent, stretch) + np.outer(normal, state[2] + slide)
        return (length * np.vstack([motion, bend, -force, -shear]) / size).ravel()

    # Columns: the six values at the left support, the kink at each hinge, and the load.
    state = first = np.eye(6, 7 + len(hinges)) * size
    rows, found = [], {}
    for a, b in pairwise([*sorted(ends), None]):
        state, slope = state.copy(), axis(a)[0]
        frame = np.array([[np.cos(slope), np.sin(slope)], [-np.sin(slope), np.cos(slope)]])
        before = state.copy()
        if a in hinges:
            rows.append(state[5] / size[5])
            state[2, 6 + hinges.index(a)] += 1
        for load in loads:
            if load["type"] == "point" and load["at"]["arc"] == a:
                state[3:5, -1] -= [load["fx"], load["fy"]] + np.array(
                    [load["tangent"], load["normal"]]
                ) @ frame
                state[5, -1] -= load["moment"]
        shown = before if b is None else state
        found[a] = np.vstack([frame @ shown[3:5] * [[1], [-1]], shown[5], shown[:3]])
        if b is not None:
            active = [
                load
                for load in loads
                if load["type"] == "self-weight"
                or ("to" in load and load["from"]["arc"] <= a < load["to"]["arc"])
            ]
            state = (
                solve_ivp(rate, [a, b], (state / size).ravel(), args=(active,), **options)
                .y[:, -1]
                .reshape(6, -1)
                * size
            )

    for end, (side, values) in enumerate([("left", first), ("right", state)]):
        support = tables["supports"][side]
        angle = axis(end)[0] if support["type"] in ALONG_THE_AXIS else np.radians(support.get("angle", 0))
        frame = np.array([[np.cos(angle), np.sin(angle), 0], [-np.sin(angle), np.cos(angle), 0], [0, 0, 1]])
        relative = values[:3].copy()
        relative[:, -1] -= support.get("dx", 0), support.get("dy", 0), np.radians(support.get("rotation", 0))
        for name, motion, reaction in zip(
            "xyr", frame @ relative, frame @ values[3:] * (2 * end - 1), strict=True
        ):
            held = name in (HOLDS | ALONG_THE_AXIS)[support["type"]] and f"k{name}" not in support
            row = motion if held else reaction + support.get(f"k{name}", 0) * motion
            rows.append(row / np.abs(row[:-1]).max())
    unknown = np.append(np.linalg.solve(np.array(rows)[:, :-1], -np.array(rows)[:, -1]), 1)
    return np.array([-first[3:], state[3:]]) @ unknown, np.array([found[t] for t in stations]) @ unknown
