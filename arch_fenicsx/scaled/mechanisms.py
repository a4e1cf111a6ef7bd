"""Decide by rank whether supports and hinges hold an arch."""

import numpy as np

from ..errors import MechanismError
from ..piecewise import Array

# Below this, the rounding of the input decides whether the arch is held.
SINGULAR = 1e-12


def check_held(supports: Array, slopes: Array, points: Array, unit: float = 1.0) -> float:
    """Refuse a mechanism. Otherwise return how much its nearness amplifies round-off.

    `supports` is (2, 3, 6), `slopes` holds the tangent's angle at both ends, and `points` the (x, y) of
    the left end, each hinge and the right end, in arc lengths. `unit` is the arc length for the message.
    """
    # A motion without strain has no forces. It is a translation, a turn about the left end, and a turn
    # about each hinge of all that lies to its right.
    arms = points[-1] - points[:-1]
    motion = np.zeros((2, 3, len(points) + 1))
    motion[:, 0, 0] = motion[:, 1, 1] = motion[0, 2, 2] = motion[1, 2, 2:] = 1
    motion[1, 0, 2:], motion[1, 1, 2:] = -arms[:, 1], arms[:, 0]
    cos, sin = np.cos(slopes)[:, None], np.sin(slopes)[:, None]
    motion[:, 0], motion[:, 1] = (
        cos * motion[:, 0] + sin * motion[:, 1],
        cos * motion[:, 1] - sin * motion[:, 0],
    )
    held = supports[..., :3]
    size = np.abs(held).max(axis=-1, keepdims=True)
    _, values, modes = np.linalg.svd((held / np.where(size > 0, size, 1) @ motion).reshape(6, -1))
    free = modes[np.count_nonzero(values > SINGULAR) :]
    if len(free):
        holders = "supports and hinges" if len(points) > 2 else "supports"
        raise MechanismError(
            f"The arch is a mechanism: its {holders} leave it free to {_describe(free, points[0], unit)}."
        )
    return float(1 / values[-1])


def _describe(free: Array, origin: Array, unit: float) -> str:
    if np.abs(free[:, 3:]).max(initial=0) > 1e-6:
        return "fold at a hinge (there are too many hinges for these supports, or three lie in a line)"
    if len(free) == 3:
        return "translate and rotate as a rigid body"
    turn = free[:, 2]
    turning = np.abs(turn).max() > 1e-9
    if len(free) == 2 and not turning:
        return "translate in any direction"
    if len(free) == 2:
        return _slide(turn[1] * free[0] - turn[0] * free[1]) + " and to rotate"
    if not turning:
        return _slide(free[0])
    x, y = np.round(origin + np.array([-free[0, 1], free[0, 0]]) / turn[0], 9) * unit + 0.0
    return f"rotate about the point x = {x:.4g}, y = {y:.4g} (from the left end)"


def _slide(mode: Array) -> str:
    angle = round(float(np.degrees(np.arctan2(mode[1], mode[0]))), 3) % 180
    way = {0.0: "horizontally", 90.0: "vertically"}.get(angle, f"at {angle:.4g} degrees to the horizontal")
    return f"translate {way}"


def axial_force_is_free(supports: Array) -> bool:
    """Whether both supports take any axial force without moving. A rigid, straight axis leaves it open."""
    return bool((np.abs(supports[..., 3]) <= SINGULAR * np.abs(supports).max(axis=-1)).all())
