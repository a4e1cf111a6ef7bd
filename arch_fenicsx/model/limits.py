"""The limit on the deflection in each service combination, as a length."""

from collections.abc import Mapping

from ..errors import quote, suggest
from .combinations import Combination
from .faults import Fault, KeyFault, KeyPath
from .parts import ArchPart
from .schema.limits import Limit, ShareOfSpan
from .tables import Tables

PATH = ("limits", "deflection")
# A limit above this share of the arc is a slip, such as 400 for L/400.
LARGEST_LIMIT = 0.1


def deflection_limits(
    model: Tables, arch: ArchPart, combinations: Mapping[str, Combination]
) -> dict[str, float]:
    """Return the limit of each combination that has one, by its name and in their order."""
    if model.limits is None:
        return {}
    service = [name for name, combination in combinations.items() if combination.service]
    if not service:
        raise Fault("it needs a service combination. Name one in analysis.service.", *PATH)
    given = model.limits.deflection
    if not isinstance(given, dict):
        return dict.fromkeys(service, _as_length(given, arch, PATH))

    spellings = {name.casefold(): name for name in combinations}
    limits = {}
    for written, limit in given.items():
        path = (*PATH, written)
        name = spellings.get(written.casefold())
        if name is None:
            raise KeyFault(f"{quote(written)} is no combination.{suggest(written, service)}", *path)
        if name not in service:
            raise Fault(f"{quote(written)} is not for service. Add it to analysis.service.", *path)
        limits[name] = _as_length(limit, arch, path)
    return {name: limits[name] for name in service if name in limits}


def _as_length(limit: Limit, arch: ArchPart, path: KeyPath) -> float:
    axis = arch.axis
    if isinstance(limit, ShareOfSpan):
        return axis.span / limit.divisor
    if limit > LARGEST_LIMIT * axis.length:
        raise Fault(
            f"{limit!r} is more than {LARGEST_LIMIT:g} of the arc length, {axis.length:.4g}{arch.unit}. "
            'Write a share of the span as "L/400".',
            *path,
        )
    return float(limit)
