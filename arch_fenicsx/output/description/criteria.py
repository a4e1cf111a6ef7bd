"""Sentences on what the results are held to, besides the strengths."""

from collections.abc import Iterator, Mapping

from ...errors import listed
from ...model.faults import dotted
from ...model.structure import Structure


def criteria_sentences(structure: Structure) -> Iterator[str]:
    tables = {dotted(member.path): member.table for member in structure.checks.faces.values()}
    for name, table in tables.items():
        if table.factors:
            yield f"Factors on {name}: {_by_combination(table.factors)}."
    struts = [str(bar.id) for bar in structure.bars if bar.table.buckling_resistance]
    if struts:
        yield f"Bars with a buckling resistance: {listed(struts, quoted=False)}."
    limits = structure.model.limits
    if limits and isinstance(limits.deflection, dict):
        yield f"Limits on the deflection: {_by_combination(limits.deflection)}."
    elif limits:
        yield f"Limit on the deflection in service: {limits.deflection!r}."


def _by_combination(values: Mapping[str, object]) -> str:
    return listed([f"{value!r} in {name}" for name, value in values.items()], quoted=False)
