"""Compare all that is reported for two models that differ by round-off."""

import contextlib
import io
import re

from arch_fenicsx.output.terminal import show
from arch_fenicsx.results import json
from arch_fenicsx.results.public import Results
from arch_fenicsx.results.quantities import IN_PLANE

# These are round-off themselves.
NOISE = ("error_estimate", "equilibrium")


def nudged(tree, steps):
    """Return a model's tables with every E larger by so many times 1e-15."""
    if isinstance(tree, list):
        return [nudged(item, steps) for item in tree]
    if not isinstance(tree, dict):
        return tree
    tables = {key: nudged(value, steps) for key, value in tree.items()}
    if "E" in tables:
        number, _, unit = str(tables["E"]).partition(" ")
        modulus = float(number) * (1 + 1e-15 * steps)
        tables["E"] = f"{modulus!r} {unit}" if unit else modulus
    return tables


def reported(result):
    """Return the JSON, the report's governing values and the lines of the summary."""
    with contextlib.redirect_stdout(io.StringIO()) as text:
        show(result)
    summary = re.sub(
        r"(Estimated|Equilibrium|Error).*?\n(?=\n|[A-Z]|$)", "", text.getvalue(), flags=re.DOTALL
    )
    tree = result.to_dict() | {"summary": [" ".join(line.split()) for line in summary.splitlines()]}
    if isinstance(result, Results):
        tree["governing"] = [ranges_of(plane) for plane in result.record.extremes.values()]
    return tree


def ranges_of(plane):
    """Return the ranges of a plane's members, supports and bars, as the JSON would have them."""
    members = [member.extremes for member in plane.members]
    elements = [element.values for element in [*plane.supports, *plane.bars]]
    return [json.ranges(ranges) for ranges in members + elements]


def governing(results):
    """Return the arch's ranges over all the results of `analyse`."""
    return json.ranges(results.record.extremes[IN_PLANE].arch.extremes)


def leaves(tree, path=()):
    if isinstance(tree, dict):
        for key, value in tree.items():
            if key not in NOISE:
                yield from leaves(value, (*path, key))
    elif isinstance(tree, list | tuple):
        for number, value in enumerate(tree):
            yield from leaves(value, (*path, number))
    else:
        yield path, tree


def differences(one, other, share=1e-4):
    """Return the entries that differ by more than this share of the largest of their kind, or in a word."""
    one = dict(leaves(one))
    other = dict(leaves(other))
    sizes = {}
    for path, value in one.items():
        if isinstance(value, float):
            sizes[_kind(path)] = max(sizes.get(_kind(path), 0), abs(value))
    found = []
    for path in one | other:
        first = one.get(path, "absent")
        second = other.get(path, "absent")
        if isinstance(first, float) and isinstance(second, float):
            agree = abs(first - second) <= share * sizes[_kind(path)]
        else:
            agree = first == second
        if not agree:
            found.append((path, first, second))
    return found


def _kind(path):
    names = [key for key in path if isinstance(key, str) and key not in ("min", "max", "value")]
    return names[-1] if names else "value"
