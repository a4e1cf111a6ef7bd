"""The arch to scale, with its supports and hinges: the ground of every diagram."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from ..model.structure import Structure
from ..piecewise import Array
from .display import Display

INK, PALE, RED, BLUE, ORANGE = "#222222", "#d9d9d9", "#c0392b", "#1f6fb4", "#d9822b"


def titled(structure: Structure, title: str, height: float = 3.6) -> Figure:
    """A figure that needs no screen. Users' text is drawn as it is, never as mathematics."""
    figure = Figure(figsize=(7.5, height), dpi=130, layout="constrained")
    lines = [textwrap.shorten(line, 85, placeholder="...") for line in (structure.model.title, title) if line]
    figure.suptitle("\n".join(lines), parse_math=False, usetex=False, fontsize=11)
    return figure


class Canvas:
    """Points are complex numbers x + iy in the displayed unit of length."""

    def __init__(self, structure: Structure, display: Display, title: str) -> None:
        self.structure, self.display = structure, display
        self.unit = display.unit("x").size
        self.t = np.unique(np.concatenate([np.linspace(0, 1, 241), structure.section.kinks]))
        line = self.points(self.t)
        self.size = max(np.ptp(line.real), np.ptp(line.imag))
        height = np.clip(6.7 * (np.ptp(line.imag) / self.size + 0.35) / 1.4 + 1.2, 3.4, 7)
        self.figure = titled(structure, title, height)
        self.axes = self.figure.subplots()
        self.axes.set_aspect("equal", adjustable="datalim")
        self.axes.set(xlabel=display.head("x"), ylabel=display.head("y"))
        self.axes.margins(0.1)
        self.axes.spines[["top", "right"]].set_visible(False)
        self._labels: list[complex] = []

    def points(self, t: Array) -> Array:
        x, y, _, _ = self.structure.axis.at(t)
        return (x + 1j * y) / self.unit

    def normals(self, t: Array) -> Array:
        return 1j * np.exp(1j * self.structure.axis.at(t).slope)

    def depths(self, t: Array) -> Array:
        """Both sides of each t, so that a step in the section is drawn upright: shape (points, 2)."""
        slope = self.structure.axis.at(t).slope
        depths = [self.structure.section.at(t, slope, side).depth for side in ("left", "right")]
        return np.column_stack([0 * t if depth is None else depth for depth in depths]) / self.unit

    def line(self, points: Array, **style: Any) -> None:
        self.axes.plot(np.real(points), np.imag(points), **style)

    def band(self, share: float, **style: Any) -> None:
        """The middle `share` of the section's depth."""
        t = np.repeat(self.t, 2)
        offset = self.normals(t) * self.depths(self.t).ravel() * share / 2
        outline = np.concatenate([self.points(t) + offset, (self.points(t) - offset)[::-1]])
        self.axes.fill(outline.real, outline.imag, **style)

    def arch(self, colour: str = INK, width: float = 1.4) -> None:
        self.line(self.points(self.t), color=colour, linewidth=width, zorder=3)
        for end in (0, 1):
            self._support(end)
        for hinge in self.points(np.array(self.structure.hinges)):
            self._ring(hinge, 0.009 * self.size)

    def label(self, point: complex, away: complex, text: str, colour: str = INK) -> None:
        """Text beside a point, in the direction `away`, and further out if the place is taken."""
        away = away / abs(away) if away else 1j
        centre = point + self.size * (0.0066 * len(text) * away.real + 0.028j * away.imag + 0.008 * away)
        while any(
            abs((d := centre - other).real) < 0.16 * self.size and abs(d.imag) < 0.038 * self.size
            for other in self._labels
        ):
            centre += 0.017j * self.size * (1 if away.imag >= 0 else -1)
        self._labels.append(centre)
        box = {"facecolor": "white", "alpha": 0.8, "edgecolor": "none", "pad": 1}
        self.axes.text(
            centre.real,
            centre.imag,
            text,
            color=colour,
            fontsize=9,
            ha="center",
            va="center",
            bbox=box,
            zorder=8,
            parse_math=False,
        )
        self.axes.update_datalim(
            [(centre.real + side * 0.003 * len(text) * self.size, centre.imag) for side in (-1, 1)]
        )

    def _ring(self, centre: complex, radius: float) -> None:
        self.axes.add_patch(
            Circle((centre.real, centre.imag), radius, facecolor="white", edgecolor=INK, zorder=6)
        )

    def _support(self, end: int) -> None:
        """A wall where the rotation is held, or else a triangle; rollers where it slides; and springs."""
        (kx, ky, kr), angle = self.structure.bearings[end]
        t = np.array(float(end))
        origin, unit = complex(self.points(t)), 0.03 * self.size
        outward, x_axis = complex(self.normals(t)) * (-1j if end else 1j), np.exp(1j * angle)
        x_out = x_axis * (1 if (outward / x_axis).real > (1e-9 if not end else -1e-9) else -1)
        rigid_x, rigid_y = math.isinf(kx), math.isinf(ky)

        def draw(direction: complex, *shape: complex) -> Array:
            """A shape whose real axis points along `direction`."""
            points = origin + unit * direction * np.array(shape)
            self.line(points, color=INK, linewidth=1.1, zorder=4)
            return points

        def ground(direction: complex, distance: float) -> None:
            draw(direction, distance - 1j, distance + 1j)
            for along in np.linspace(-1, 1, 6):
                draw(direction, distance + 1j * along, distance + 0.35 + 1j * (along - 0.3))

        if rigid_x or rigid_y or math.isinf(kr):
            fixed, wall = rigid_x and rigid_y, math.isinf(kr)
            down = -1j * x_axis if rigid_y else x_out
            direction = outward if wall and rigid_x == rigid_y else down
            if wall:
                draw(direction, -1j, 1j)
            else:
                corners = draw(direction, 0, 1 - 0.6j, 1 + 0.6j, 0)
                self.axes.add_patch(
                    Polygon(np.column_stack([corners.real, corners.imag]), color="white", zorder=3.5)
                )
                self._ring(origin, 0.2 * unit)
            for side in () if fixed else (-0.4j, 0.4j):
                self._ring(origin + unit * direction * (0.2 + (not wall) + side), 0.2 * unit)
            ground(direction, (not wall) + 0.4 * (not fixed))
        for stiffness, direction in ((kx, x_out), (ky, -1j * x_axis)):
            if 0 < stiffness < math.inf:
                draw(direction, 0, 0.6, *(0.75 + 0.25 * i + 0.3j * (-1) ** i for i in range(6)), 2.15, 2.5)
                ground(direction, 2.5)
        if 0 < kr < math.inf:
            turn = np.linspace(0, 4 * np.pi, 60)
            draw(outward, *(0.08 * turn * np.exp(1j * turn)))
