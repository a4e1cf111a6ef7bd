"""What a limit analysis asks of a model, and which of its loads rise."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..errors import quote, suggest
from .faults import Fault
from .loads.fill import Fill
from .schema.combinations import TRAFFIC
from .tables import Tables, load_models

# No joint has a greater coefficient of friction.
ROUGHEST = 3
# No soil has a greater coefficient of pressure, which is the passive one at an angle of friction of 55°.
FIRMEST = 10


class RisingLoad(NamedTuple):
    """What a collapse factor multiplies: some cases, or else the traffic."""

    name: str = TRAFFIC
    cases: tuple[str, ...] = ()


def check_masonry(model: Tables) -> None:
    """Refuse by its key whatever the limit analysis cannot take."""
    if model.masonry is None:
        return
    if model.column:
        raise Fault("[masonry] takes no columns. Give what they carry as point loads.", "column")
    if model.deck:
        raise Fault("[masonry] takes no deck. Give what it carries as loads on the arch.", "deck")
    if model.bedding:
        raise Fault(
            "[masonry] takes no bedding, since a spring has no limit. Give a fill with `passive` instead.",
            "bedding",
        )
    if model.arch.closed:
        raise Fault("[masonry] takes an open arch, and no closed ring.", "arch", "closed")
    if model.section.shape != "rectangle":
        raise Fault('[masonry] needs the shape "rectangle", with its width and depth.', "section", "shape")
    if model.analysis.order == 2:
        raise Fault("[masonry] assumes small displacements, so the order must be 1.", "analysis", "order")
    for index, load in enumerate(model.load):
        if load.is_lateral:
            raise Fault("[masonry] takes no load out of the plane.", "load", index)


def about_masonry(model: Tables) -> Iterator[str]:
    """Warn of the keys of a limit analysis that were probably not meant."""
    yield from _about_earth_pressure(model)
    if model.masonry is None:
        for index, _ in resisting_fills(model):
            yield f"load[{index + 1}].passive: it has no effect without [masonry]."
    elif (model.masonry.friction or 0) > ROUGHEST:
        yield (
            f"masonry.friction: {model.masonry.friction!r} lets no joint slide. It is no angle, but its "
            "tangent: 0.577 for 30°."
        )


def _about_earth_pressure(model: Tables) -> Iterator[str]:
    for number, load in enumerate(model.load, 1):
        if not isinstance(load, Fill):
            continue
        for key, ratio in {"lateral": load.lateral, "passive": load.passive}.items():
            if ratio and ratio > FIRMEST:
                yield (
                    f"load[{number}].{key}: {ratio!r} is more than any soil gives. It is no angle, but the "
                    "horizontal over the vertical pressure: at most 3 for an angle of friction of 30°."
                )


def resisting_fills(model: Tables) -> Iterator[tuple[int, Fill]]:
    """Yield each fill that has a `passive` pressure, with its index among the loads."""
    for index, load in enumerate(model.load):
        if isinstance(load, Fill) and load.passive is not None:
            yield index, load


def rising_load(model: Tables, cases: Sequence[str]) -> RisingLoad:
    """Return what `masonry.rising` stands for: a case, some alternatives, or the traffic."""
    if model.masonry is None or model.masonry.rising is None:
        return RisingLoad()
    asked = model.masonry.rising
    if model.traffic and asked.casefold() == TRAFFIC:
        return RisingLoad()
    meanings = {case: (case,) for case in cases} | dict(model.alternatives)
    by_folded_name = {name.casefold(): members for name, members in meanings.items()}
    rising = {member.casefold() for member in by_folded_name.get(asked.casefold(), [asked])}
    if any(table.name and table.name.casefold() in rising for table, _ in load_models(model)):
        raise Fault("this takes a load case. Leave it out, and every load model rises.", "masonry", "rising")
    if asked.casefold() not in by_folded_name:
        raise Fault(f"{quote(asked)} is no load case.{suggest(asked, meanings)}", "masonry", "rising")
    for index, fill in resisting_fills(model):
        if fill.case.casefold() in rising:
            raise Fault(
                "a fill that resists cannot be part of the load that rises. Give it another case.",
                "load",
                index,
                "passive",
            )
    return RisingLoad(asked, tuple(case for case in cases if case.casefold() in rising))
