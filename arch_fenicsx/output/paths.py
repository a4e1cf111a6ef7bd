"""A load path in words and as a table."""

import numpy as np

from ..analysis.path import LoadPath
from ..model.combinations import labelled
from .display import Display, Rounding, digits
from .findings import check_and_place
from .governing import cause
from .stability import OUT_OF_PLANE, imperfection_note
from .tables import TextTable, accuracy

ROWS = 21
KINDS = {"limit": "limit point", "bifurcation": "bifurcation"}
MEANINGS = {
    "limit": "The load can rise no further there, and the arch snaps through.",
    "bifurcation": "The arch buckles into another shape there. That branch is not followed.",
}


def path_title(path: LoadPath, display: Display) -> str:
    return f"Load path of {labelled(path.case, path.choice)}, at {display.place(path.at)}"


def state_title(path: LoadPath) -> str:
    where, factor = (
        ("At the critical point", path.critical["factor"])
        if path.critical
        else ("At the end of the path", path.factor[-1])
    )
    return f"{where}: {digits(factor)} times {labelled(path.case, path.choice)}"


def critical_index(path: LoadPath) -> int | None:
    """The critical point's place in the lists."""
    return int(np.argmax(path.factor == path.critical["factor"])) if path.critical else None


def path_table(path: LoadPath, display: Display) -> TextTable:
    """Some states, with the critical one and those at which the load turns or the stability changes."""
    even = np.linspace(0, len(path.factor) - 1, ROWS).round().astype(int)
    turns = np.flatnonzero(np.diff(np.sign(np.diff(path.factor)))) + 1
    changes = np.flatnonzero(np.diff(path.stable))
    states = {i: "stable" if path.stable[i] else "unstable" for i in {*even, *turns, *changes}}
    if path.critical:
        states[critical_index(path)] = KINDS[path.critical["kind"]]
    columns = [path.factor, path.ux / display.unit("ux").size, path.uy / display.unit("uy").size]
    cells = [list(map(Rounding(np.abs(column).max()), column)) for column in columns]
    rows = [[*(column[i] for column in cells), states[i]] for i in sorted(states)]
    title = f"The factor on the loads, and the displacement ({len(rows)} of {len(path.factor)} states)"
    return TextTable(title, ["factor", display.head("ux"), display.head("uy"), ""], rows, text=(3,))


def path_notes(path: LoadPath, display: Display) -> list[str]:
    if path.critical:
        kind, factor = path.critical["kind"], digits(path.critical["factor"])
        notes = [f"Critical point: a {KINDS[kind]} at the factor {factor}. {MEANINGS[kind]}"]
    else:
        notes = [f"Critical point: none up to the factor {digits(path.factor.max())}."]
    if reached := path.utilisation:
        notes.append(
            f"The utilisation reaches 1 at the factor {digits(reached['factor'])}: "
            f"{check_and_place(reached, display)}, under {cause(reached)}."
        )
    elif path._structure.checks:
        notes.append("The utilisation stays below 1 up to there.")
    if path.imperfection:
        notes.append(imperfection_note(path.imperfection, display))
    notes += [*path.notes, *([] if path._structure.bracing else [OUT_OF_PLANE])]
    # The estimate is that of the critical factor.
    return [*notes, accuracy(path._structure, path.error_estimate)] if path.critical else notes
