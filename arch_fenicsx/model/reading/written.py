"""Checks on how a model's values were written, taken together."""

from collections.abc import Iterator

from ..faults import KeyPath, UnitFault, dotted
from .units import Measured, unit_names
from .values import Place, Table

Written = list[tuple[KeyPath, Measured]]

# Valid units that are a slip of one key from a common one: what each is, and what was likely meant
SLIPS = {
    "millinewton": "millinewtons. Meganewtons are MN",
    "decinewton": "decinewtons. Decanewtons are daN",
    "milligram": "milligrams. Tonnes are Mg or t",
    "megaradian": "megaradians. Milliradians are mrad",
}
# Forces below a newton suit a laboratory model, which is at most this many metres long.
TABLE_TOP = 1.0
# No solid is lighter than air, in kg/m³.
AIR = 1.2


def written_values(value: object, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Measured]]:
    """Yield every number in a table, with the path of its key."""
    if isinstance(value, Measured):
        yield path, value
    elif isinstance(value, Place):
        yield from written_values(value.x, path)
    elif isinstance(value, Table):
        for name, item in vars(value).items():
            if name in value.model_fields_set and name != "sweep":
                yield from written_values(item, (*path, name.rstrip("_")))
    elif isinstance(value, dict):
        for name, item in value.items():
            yield from written_values(item, (*path, name))
    elif isinstance(value, tuple):
        for i, item in enumerate(value):
            yield from written_values(item, path if isinstance(item, Measured) else (*path, i))


def has_units(values: Written) -> bool:
    """Tell whether the dimensioned values have units. Refuse a mixture, but 0 is the same in any unit."""
    dimensioned = [(path, value) for path, value in values if value.kind not in ("angle", "plain number")]
    bare = [(path, value) for path, value in dimensioned if not value.unit and value != 0]
    with_unit = [(path, value) for path, value in dimensioned if value.unit]
    if bare and with_unit:
        path, value = bare[0]
        other_path, other = with_unit[0]
        raise UnitFault(
            f"{value!r} has no unit, but {dotted(other_path)} is '{other!r}'. "
            "Give every dimensioned value a unit, or none.",
            *path,
        )
    return bool(with_unit)


def slips(values: Written, length: float) -> Iterator[str]:
    """Warn of the first use of each unit that was probably not meant, in an arch this long."""
    first_use: dict[str, tuple[KeyPath, Measured]] = {}
    for path, value in values:
        if value:
            for name in unit_names(value):
                first_use.setdefault(name, (path, value))
    is_large = length > TABLE_TOP or bool(first_use.keys() & {"kilonewton", "meganewton", "kip"})
    meanings = dict(SLIPS)
    if not any(value.imperial for _, value in values):
        meanings["short_kip"] = "kips, of 4.448 kN each. Kilonewtons are kN"
    for name, (path, value) in first_use.items():
        plausible = (name.endswith("newton") and not is_large) or (name == "milligram" and value > AIR)
        if name in meanings and not plausible:
            yield f"{dotted(path)}: '{value!r}' is read as {meanings[name]}."
