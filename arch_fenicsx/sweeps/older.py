"""All that serves only to open the unfinished sweeps of older releases.

Their journals have the same format.
"""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..model.reading.values import fold
from .names import folded_path, holds_names, same

# The fingerprints that release 0.1.0 saved. Its journals have no id.
FIRST_FINGERPRINTS = ("grid", "model", "function", "script")
# It refused a longer path than combinations.COMBINATION.CASE.
LONGEST_FIRST_PATH = 3
# It saved faults of the compiler's cache as failed points, with nothing but these words to give them away.
CACHE_FAULT = re.compile(r"JIT |libffcx_|arch_fenicsx_dense|fenics/arch-fenicsx|flock|No locks available")
# Saved with each row of a model, but no column. Release 0.1.0 saved rows without it.
CHECKED = "buckling checked"
UNCHECKED = "Release 0.1.0 saved this row, and did not check buckling. --fresh computes it again."
# What has been corrected since each release. Those before 0.3.0 did not name themselves in a journal.
CORRECTED_SINCE = {
    "": "snapping, water, ground that only pushes, second-order frequencies, strength and lateral buckling",
    "0.3.0": "snapping, strength and lateral buckling",
}
# The default tolerance. An estimate of the error, or a result that should be 0, may be as large.
SOLVER_ERROR = 1e-8


def corrections(release: str) -> str:
    """Return the warning for a model's points that this release saved, or nothing if they still hold."""
    if release not in CORRECTED_SINCE:
        return ""
    return (
        f"warning: an older release saved these points. Results on {CORRECTED_SINCE[release]} have been "
        "corrected since, and --fresh computes them again."
    )


def as_shown(saved: Mapping[str, Any]) -> dict[str, Any]:
    """Return a model's saved row for the table, where no warning must mean that buckling was checked."""
    values = dict(saved)
    if values and not values.pop(CHECKED, False):
        values["warnings"] = f"{values.get('warnings', '')} {UNCHECKED}".strip()
    return values


def other_fingerprints(differing: list[str], models_in_grid: bool) -> list[str]:
    """Of the fingerprints that differ from a journal of release 0.1.0, return those that count."""
    others = [name for name in differing if name in FIRST_FINGERPRINTS]
    # It described a `Model` otherwise, so only the results can tell if that is the same.
    if models_in_grid and others in (["grid"], ["grid", "function"]):
        return ["function"]
    return others


def agree(new: Any, old: Any) -> bool:
    """Return whether two results are the same, but for a solver's error."""
    if isinstance(new, dict) and isinstance(old, dict):
        return all(key in new and agree(new[key], value) for key, value in old.items())
    if isinstance(new, list | tuple) and isinstance(old, list | tuple):
        return len(new) == len(old) and all(map(agree, new, old))
    if isinstance(new, float) and isinstance(old, float):
        return bool(np.isclose(new, old, rtol=10 * SOLVER_ERROR, atol=SOLVER_ERROR, equal_nan=True))
    return bool(new == old)


def once_misread(tables: dict[str, Any], paths: Mapping[str, tuple[str, ...]]) -> bool:
    """Return whether release 0.1.0 may have varied something else than these paths, by their columns.

    It dropped a key's spaces, folded its names, and took the first in the file that folded alike. Saved work
    does not record the file's order, so any second name that folds alike casts doubt.
    """
    for column, path in paths.items():
        if not holds_names(path) or len(path) > LONGEST_FIRST_PATH:
            continue
        folded = folded_path("".join(column.split()))
        table_is_swept = any(path[:depth] in paths.values() for depth in range(1, len(path)))
        if len(folded) != len(path) or table_is_swept:
            return True
        table = tables
        for part, name in zip(folded, path, strict=True):
            taken = [key for key in table if fold(key) == part] or [part.replace("-", "_")]
            if len(taken) > 1 or not same(taken[0], name):
                return True
            table = table.get(taken[0], {})
    return False
