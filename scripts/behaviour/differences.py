"""How two recordings of a job differ."""

import csv
import io
import json
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import ZipFile

# A number may differ by this share of its quantity's peak, and count as round-off.
ROUND_OFF = 1e-9
# These keys say which value of a quantity is meant, and not which quantity.
QUALIFIERS = {"value", "min", "max"}
# A reaction or a residual may be nothing but round-off, so it shares the peak of a section force.
SHARED_PEAKS = {"fx": "N", "fy": "N", "moment": "M"}
# These are shares of a peak already.
RELATIVE = {"error_estimate", "relative"}
# Under these keys stand modes, which have a scale of their own.
MODES = {"buckling", "frequencies", "mode()"}
EXCERPT = 110

Keys = tuple[str | int, ...]


class Difference(NamedTuple):
    record: str
    text: str
    is_round_off: bool = False


def compare_recordings(old_file: Path, new_file: Path, ignore_pixels: bool) -> Iterator[Difference]:
    with ZipFile(old_file) as old, ZipFile(new_file) as new:
        for name in dict.fromkeys(old.namelist() + new.namelist()):
            if name not in new.namelist():
                yield Difference(name, "is gone")
            elif name not in old.namelist():
                yield Difference(name, "is new")
            elif not (ignore_pixels and name.endswith(".png")):
                yield from _compare(name, old.read(name), new.read(name))


def _compare(name: str, old: bytes, new: bytes) -> Iterator[Difference]:
    if old == new:
        return
    if name.endswith(".png"):
        yield from _compare_pixels(name, old, new)
        return
    read = {".json": json.loads, ".csv": _read_csv, ".vtu": _read_vtu}.get(Path(name).suffix)
    difference = None
    if read and old and new:
        difference = _compare_trees(name, read(old), read(new))
    yield difference or _compare_lines(name, old, new)


def _compare_pixels(name: str, old: bytes, new: bytes) -> Iterator[Difference]:
    import numpy as np
    from PIL import Image

    before = np.asarray(Image.open(io.BytesIO(old)).convert("RGBA"))
    after = np.asarray(Image.open(io.BytesIO(new)).convert("RGBA"))
    if before.shape != after.shape:
        yield Difference(name, f"its height and width were {before.shape[:2]}, and are {after.shape[:2]}")
    elif count := (before != after).any(axis=2).sum():
        yield Difference(name, f"{count} pixels differ")


def _compare_lines(name: str, old: bytes, new: bytes) -> Difference:
    pairs = zip_longest(old.splitlines(keepends=True), new.splitlines(keepends=True), fillvalue=b"")
    number, (before, after) = next((i, pair) for i, pair in enumerate(pairs, 1) if pair[0] != pair[1])
    shown = _excerpts(before.decode(errors="replace"), after.decode(errors="replace"))
    return Difference(name, f"line {number}{shown}")


def _excerpts(old: Any, new: Any) -> str:
    """Return both values on lines of their own, from just before the place where they part."""
    before = repr(old)
    after = repr(new)
    parting = next((i for i, pair in enumerate(zip_longest(before, after)) if pair[0] != pair[1]), 0)
    start = max(0, parting - EXCERPT // 2)
    return f"\n  - {before[start : start + EXCERPT]}\n  + {after[start : start + EXCERPT]}"


def _compare_trees(name: str, old: Any, new: Any) -> Difference | None:
    """Return the first difference beyond round-off, or else the largest within it, if any value differs."""
    peaks: dict[Keys, float] = defaultdict(float)
    for keys, value in _leaves(old):
        if isinstance(value, float):
            quantity = _quantity(keys)
            peaks[quantity] = max(peaks[quantity], 1.0 if quantity[-1] in RELATIVE else abs(value))
    largest = None
    for (keys, before), (_, after) in zip(_leaves(old), _leaves(new), strict=True):
        if repr(before) == repr(after):
            continue
        place = ".".join(map(str, keys))
        if not (isinstance(before, float) and isinstance(after, float)):
            return Difference(name, place + _excerpts(before, after))
        peak = peaks[_quantity(keys)]
        if not abs(after - before) <= ROUND_OFF * peak:
            return Difference(name, f"{place}, with the peak {peak:.3g}{_excerpts(before, after)}")
        share = abs(after - before) / (peak or 1)
        if largest is None or share > largest[0]:
            largest = (share, place)
    if largest is None:
        return None
    return Difference(name, f"{largest[0]:.1e} of the peak at {largest[1]}", is_round_off=True)


def _leaves(tree: Any, keys: Keys = ()) -> Iterator[tuple[Keys, Any]]:
    """Yield every value with its keys. A dict first yields the list of its keys, and a list its length."""
    if isinstance(tree, dict):
        yield keys, ("keys", *tree)
        for key, value in tree.items():
            yield from _leaves(value, (*keys, key))
    elif isinstance(tree, list):
        yield keys, ("length", len(tree))
        for index, value in enumerate(tree):
            yield from _leaves(value, (*keys, index))
    else:
        yield keys, tree


def _quantity(keys: Keys) -> Keys:
    """Return what a number is a value of: M for extremes.M.max.value, and for the column N.min.with.M."""
    words = [word for key in keys if isinstance(key, str) for word in key.split(".")]
    names = [word for word in words if word not in QUALIFIERS and not word.startswith("<")] or ["value"]
    return (*sorted(MODES.intersection(names)), SHARED_PEAKS.get(names[-1], names[-1]))


def _read_csv(content: bytes) -> list[dict[str, Any]]:
    rows = csv.DictReader(io.StringIO(content.decode()))
    return [{head: _cell(text) for head, text in row.items()} for row in rows]


def _cell(text: Any) -> Any:
    """Return a float if the text is how Python writes one, so that another spelling is a difference."""
    try:
        number = float(text)
    except (TypeError, ValueError):
        return text
    return number if repr(number) == text else text


def _read_vtu(content: bytes) -> dict[str, Any]:
    import meshio

    with tempfile.NamedTemporaryFile(suffix=".vtu") as file:
        file.write(content)
        file.flush()
        mesh = meshio.read(file.name)
    arrays = {"points": mesh.points, "cells": mesh.cells[0].data, **mesh.point_data}
    arrays |= {name: blocks[0] for name, blocks in mesh.cell_data.items()}
    return {name: array.tolist() for name, array in arrays.items()}
