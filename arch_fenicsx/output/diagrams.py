"""`plot`: every diagram in one call."""

import numpy as np
from matplotlib.figure import Figure

from ..analysis.envelope import Envelope
from ..analysis.influence import InfluenceLine
from ..analysis.response import FORCES, STRESSES
from ..analysis.results import Result, Results
from ..errors import InputError, quote, suggest
from ..model.model import Model, structure_of
from ..model.structure import Structure
from ..piecewise import Array
from . import tables
from .canvas import BLUE, INK, ORANGE, PALE, RED, Canvas, titled
from .display import Display, digits, display_for
from .load_diagram import load_diagram

NAMES = {"N": "Axial force N", "V": "Shear force V", "M": "Bending moment M"}


def plot(subject: Model | Results | Result | Envelope | InfluenceLine, diagram: str | None = None) -> Figure:
    """A Matplotlib figure.

    For a result, `diagram` is "loads", "deflection", "N", "V", "M" (the default), "stress" or "thrust".
    For an envelope it is "N", "V", "M" or "stress". A model and an influence line have one each.
    """
    if isinstance(subject, Results):
        if len(subject) > 1 and diagram != "loads":
            raise InputError(
                f"Choose one case or combination to plot, such as results[{next(iter(subject))!r}]."
            )
        subject = subject._structure.model if len(subject) > 1 else next(iter(subject.values()))  # type: ignore[assignment]
    if isinstance(subject, Model):
        _choose(diagram or "loads", ["loads"])
        structure = structure_of(subject)
        return model_diagram(structure, Display(structure, []))
    if isinstance(subject, InfluenceLine):
        _choose(diagram or subject.of, [subject.of])
        return influence_diagram(subject)
    if isinstance(subject, Envelope):
        structure = subject.results._structure
        display = display_for(structure, subject.results.values())
        return envelope_diagram(subject, display, _choose(diagram or "M", envelope_diagrams(structure)))
    if isinstance(subject, Result):
        display = display_for(subject._structure, [subject])
        return case_diagram(subject, display, _choose(diagram or "M", case_diagrams(subject._structure)))
    raise InputError(
        f"Cannot plot {quote(subject)}: give a model, a result, an envelope or an influence line."
    )


def case_diagrams(structure: Structure) -> list[str]:
    return ["loads", "deflection", *FORCES, *(["stress", "thrust"] if structure.section.has_depth else [])]


def envelope_diagrams(structure: Structure) -> list[str]:
    return [*FORCES, *(["stress"] if structure.section.has_depth else [])]


def _choose(diagram: str, choices: list[str]) -> str:
    for choice in choices:
        if str(diagram).strip().casefold() == choice.casefold():
            return choice
    hint = " Stresses need section.depth." * (diagram in ("stress", "thrust") and "stress" not in choices)
    raise InputError(f"diagram: there is no {quote(diagram)} here.{hint}{suggest(str(diagram), choices)}")


def model_diagram(structure: Structure, display: Display) -> Figure:
    return load_diagram(structure, display, list(structure.cases), "Supports and loads")


def case_diagram(result: Result, display: Display, diagram: str) -> Figure:
    structure = result._structure
    if diagram == "loads":
        cases = (
            [result.name]
            if result.name in structure.cases
            else list(structure.combinations[result.name].factors)
        )
        return load_diagram(structure, display, cases, tables.case_title(structure, result.name))
    curves = result.along(1001)
    t = np.clip(curves["s"] / structure.axis.length, 0, 1)
    if diagram == "deflection":
        return _deflection(result, display, t, (curves["ux"] + 1j * curves["uy"]))
    if diagram == "thrust":
        return _thrust(result, display, t, curves)
    if diagram == "stress":
        figure = titled(structure, f"Stresses, tension positive: {result.name}")
        return _stresses(
            figure, display, curves["s"], {name: [curves[name]] for name in STRESSES}, result.extremes
        )
    canvas = Canvas(structure, display, f"{NAMES[diagram]}{_side(diagram)}: {result.name}")
    return _on_arch(canvas, diagram, t, [curves[diagram]], result.extremes[diagram])


def envelope_diagram(envelope: Envelope, display: Display, diagram: str) -> Figure:
    structure = envelope.results._structure
    s = np.array([row["s"] for row in envelope.along])

    def ends(name: str) -> list[Array]:
        return [np.array([row[name][end]["value"] for row in envelope.along]) for end in ("min", "max")]

    if diagram == "stress":
        figure = titled(structure, "Envelope of the stresses, tension positive")
        return _stresses(figure, display, s, {name: ends(name) for name in STRESSES}, envelope.extremes)
    canvas = Canvas(
        structure, display, f"Envelope: {NAMES[diagram][0].lower()}{NAMES[diagram][1:]}{_side(diagram)}"
    )
    return _on_arch(
        canvas, diagram, np.clip(s / structure.axis.length, 0, 1), ends(diagram), envelope.extremes[diagram]
    )


def _side(name: str) -> str:
    return ", on the stretched side" if name == "M" else ", positive outside"


def _on_arch(canvas: Canvas, name: str, t: Array, curves: list[Array], extremes: dict) -> Figure:
    """One curve, or an envelope's two, at right angles to the axis."""
    axis = canvas.structure.axis
    largest = max(abs(end["value"]) for end in extremes.values())
    reach = min(0.13 * canvas.size, 0.7 / (axis.at(t).curvature.max() * canvas.unit + 1e-300))
    scale = (-1 if name == "M" else 1) * reach / (largest or 1)
    points, normals = canvas.points(t), scale * canvas.normals(t)
    for colour, part in ((BLUE, np.maximum(curves[-1], 0)), (RED, np.minimum(curves[0], 0))):
        outline = np.concatenate([points + normals * part, points[::-1]])
        canvas.axes.fill(outline.real, outline.imag, color=colour, alpha=0.22, linewidth=0)
    for curve, colour in zip(curves, (RED, BLUE) if len(curves) == 2 else (INK,), strict=True):
        canvas.line(
            np.concatenate([points[:1], points + normals * curve, points[-1:]]), color=colour, linewidth=0.9
        )
    canvas.arch()
    peaks = {
        min(end["s"] / axis.length, 1): end["value"]
        for end in extremes.values()
        if end["value"] or not largest
    }
    exact = set(peaks)
    for sign, curve in ((-1, curves[0]), (1, curves[-1])):
        peaks |= {at: sign * top for at, top in _lesser_peaks(t, sign * curve, largest, list(peaks)).items()}
    for at, value in peaks.items():
        offset, colour = complex(canvas.normals(np.array(at))) * scale * value, RED if value < 0 else BLUE
        point = complex(canvas.points(np.array(at))) + offset
        canvas.line(np.array([point]), marker="o", markersize=4, color=colour, zorder=7)
        # The lesser peaks are only samples.
        text = (
            canvas.display.amount(name, value)
            if at in exact
            else "≈ " + canvas.display.amount(name, value, 3)
        )
        canvas.label(point, offset, text, colour)
    return canvas.figure


def _lesser_peaks(t: Array, height: Array, largest: float, taken: list[float]) -> dict[float, float]:
    """Up to two more tops that stand clear of those taken: their heights, by place."""
    around = np.pad(height, 1, constant_values=-np.inf)
    tops = np.flatnonzero((height > around[:-2]) & (height >= around[2:]) & (height > 0.25 * largest))
    found: dict[float, float] = {}
    for i in tops[np.argsort(-height[tops])] if np.ptp(height) > 0.01 * largest else ():
        if len(found) < 2 and all(abs(t[i] - other) > 0.12 for other in [*taken, *found]):
            found[t[i]] = height[i]
    return found


def _deflection(result: Result, display: Display, t: Array, moved: Array) -> Figure:
    axis, peak = result._structure.axis, int(np.abs(moved).argmax())
    factor = float(f"{0.05 * axis.length / abs(moved[peak]):.1g}") if moved[peak] else 1.0
    canvas = Canvas(
        result._structure, display, f"Deflected shape, drawn {digits(factor)} times as large: {result.name}"
    )
    canvas.arch("#999999", 1)
    shape = canvas.points(t) + factor * moved / canvas.unit
    canvas.line(shape, color=BLUE, linewidth=2, zorder=5)
    canvas.line(shape[[peak]], marker="o", markersize=5, color=BLUE, zorder=7)
    parts = (display.amount("ux", part) for part in (moved[peak].real, moved[peak].imag))
    canvas.label(shape[peak], moved[peak], "ux = {}, uy = {}".format(*parts), BLUE)
    return canvas.figure


def _thrust(result: Result, display: Display, t: Array, curves: dict[str, Array]) -> Figure:
    """The line of thrust lies −M/N outside the axis. Where the arch is not in compression there is none."""
    canvas = Canvas(result._structure, display, f"Line of thrust: {result.name}")
    canvas.band(1, facecolor="#f0f0f0", edgecolor=INK, linewidth=0.7)
    canvas.band(1 / 3, color=PALE, linewidth=0, label="middle third")
    canvas.arch("none")
    depth, pressed = canvas.depths(t).min(axis=1), curves["N"] < 0
    offset = np.divide(curves["M"], -curves["N"] * canvas.unit, out=np.full(len(t), np.nan), where=pressed)
    share = np.abs(offset) / depth
    line = canvas.points(t) + canvas.normals(t) * np.where(np.abs(offset) < 0.2 * canvas.size, offset, np.nan)
    classes = (
        ("within the middle third", share <= 1 / 6 + 1e-9, "#2e8b57"),
        ("outside the middle third", (share > 1 / 6 + 1e-9) & (share <= 1 / 2), ORANGE),
        ("outside the section", share > 1 / 2, RED),
    )
    jumps = np.flatnonzero(np.diff(t) == 0) + 1  # the line does not join across a point load
    for label, inside, colour in classes:
        joined = inside | np.append(False, inside[:-1])
        canvas.line(
            np.insert(np.where(joined, line, np.nan), jumps, np.nan),
            color=colour,
            linewidth=1.5,
            label=label,
            zorder=5,
        )
    missing = ("not in compression", ~pressed, BLUE), ("too far out to draw", pressed & np.isnan(line), RED)
    for label, where, colour in missing:
        if where.any():
            canvas.line(np.where(where, canvas.points(t), np.nan), color=colour, linestyle=":", label=label)
    if np.isfinite(line).all():
        worst = int(share.argmax())
        away = canvas.normals(t)[worst] * (offset[worst] or 1)
        canvas.label(line[worst], away, f"|M/N| = {share[worst]:.3g} × depth")
    canvas.figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=8)
    return canvas.figure


def _stresses(
    figure: Figure, display: Display, s: Array, faces: dict[str, list[Array]], extremes: dict
) -> Figure:
    axes, length, unit = figure.subplots(), display.unit("s").size, display.unit(STRESSES[0])
    axes.axhline(0, color=INK, linewidth=0.8)
    for (name, curves), colour in zip(faces.items(), (BLUE, ORANGE), strict=True):
        axes.fill_between(
            s / length, curves[0] / unit.size, curves[-1] / unit.size, color=colour, alpha=0.18, linewidth=0
        )
        low, high = (display.number(name, end["value"]) for end in extremes[name].values())
        lines = axes.plot(s / length, np.transpose(curves) / unit.size, color=colour)
        lines[0].set_label(f"{name.removeprefix('stress_')} face: {low} to {high} {unit.label}")
        for end in extremes[name].values():
            axes.plot(end["s"] / length, end["value"] / unit.size, "o", color=colour, markersize=4)
    axes.set(
        xlabel="arc length " + display.head("s"), ylabel="stress" + f" [{unit.label}]" * bool(unit.label)
    )
    axes.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=9)
    return figure


def influence_diagram(line: InfluenceLine) -> Figure:
    display = Display(line._structure, [])
    figure = titled(line._structure, tables.influence_title(line, display))
    axes, unit = figure.subplots(), tables.influence_unit(line, display)
    along = "s" if line._structure.axis.overhangs else "x"
    x, value = getattr(line, along) / display.unit("x").size, line.value / unit.size
    for colour, part in ((BLUE, np.maximum(value, 0)), (RED, np.minimum(value, 0))):
        axes.fill_between(x, part, color=colour, alpha=0.22, linewidth=0)
    axes.plot(x, value, color=INK, linewidth=1.2)
    axes.axhline(0, color=INK, linewidth=0.8)
    for i in {int(value.argmin()), int(value.argmax())}:
        if value[i]:
            offset = (0, 5 if value[i] > 0 else -13)
            axes.annotate(
                digits(value[i]),
                (x[i], value[i]),
                offset,
                textcoords="offset points",
                ha="center",
                fontsize=9,
            )
    axes.set(xlabel=f"position of the unit downward force, {display.head(along)}", ylabel=unit.label)
    axes.margins(y=0.15)
    axes.grid(alpha=0.3)
    return figure
