"""Match the names in [combinations] and [alternatives] with the cases and the load models."""

from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

from ..errors import quote, suggest
from .combinations import Combination, FactoredTraffic, Labels, Option, TrafficFactors
from .faults import Fault, KeyFault, KeyPath
from .schema import TrafficParts
from .schema.combinations import TRAFFIC
from .tables import Tables
from .track import Track


class _Meaning(NamedTuple):
    """What a name in a combination stands for. A choice takes one of these cases or load models."""

    spelling: str
    cases: Sequence[str] = ()
    tracks: Sequence[Track] = ()


def read_combinations(model: Tables, cases: Sequence[str], tracks: Sequence[Track]) -> dict[str, Combination]:
    meanings = _meanings(model, cases, tracks)
    service = _service(model)
    folded_cases = {case.casefold() for case in cases}
    for name in model.combinations:
        if name.casefold() in folded_cases:
            raise Fault("a load case has this name already.", "combinations", name)
    labels = Labels([*cases, *model.combinations])
    return {
        name: _combination(model, name, meanings, name.casefold() in service, labels)
        for name in model.combinations
    }


def _meanings(model: Tables, cases: Sequence[str], tracks: Sequence[Track]) -> dict[str, _Meaning]:
    """Return what each name in a combination stands for, by that name in lower case."""
    plain = {case.casefold(): _Meaning(case, cases=[case]) for case in cases}
    if tracks:
        plain[TRAFFIC] = _Meaning(TRAFFIC, tracks=tracks)
    plain |= {track.name.casefold(): _Meaning(track.name, tracks=[track]) for track in tracks}
    meanings = dict(plain)
    for name, members in model.alternatives.items():
        if name.casefold() in plain or name.casefold() == TRAFFIC:
            raise Fault("a load case or the traffic has this name already.", "alternatives", name)
        if not members:
            raise Fault("the list is empty: name the cases that it stands for.", "alternatives", name)
        own = [_meaning(plain, member, "alternatives", name, index) for index, member in enumerate(members)]
        meanings[name.casefold()] = _Meaning(
            spelling=name,
            cases=[case for meaning in own for case in meaning.cases],
            tracks=[track for meaning in own for track in meaning.tracks],
        )
    return meanings


def _meaning(meanings: dict[str, _Meaning], name: str, *path: str | int) -> _Meaning:
    if name.casefold() in meanings:
        return meanings[name.casefold()]
    has_names = any(track.traffic.name for meaning in meanings.values() for track in meaning.tracks)
    what = "load case or load model" if has_names else "load case"
    advice = suggest(name, [meaning.spelling for meaning in meanings.values()])
    raise KeyFault(f"{quote(name)} is no {what}.{advice}", *path)


def _service(model: Tables) -> set[str]:
    """Return the names of the service combinations, in lower case."""
    names = {name.casefold() for name in model.combinations}
    for number, name in enumerate(model.analysis.service):
        if name.casefold() not in names:
            raise Fault(
                f"{quote(name)} is no combination.{suggest(name, model.combinations)}",
                "analysis",
                "service",
                number,
            )
    service = {name.casefold() for name in model.analysis.service}
    if service and service == names:
        raise Fault("this names every combination, and leaves none for the forces.", "analysis", "service")
    return service


def _combination(
    model: Tables, name: str, meanings: dict[str, _Meaning], service: bool, labels: Labels
) -> Combination:
    if not model.combinations[name]:
        raise Fault("a combination needs at least one case and its factor.", "combinations", name)
    fixed: dict[str, float] = {}
    terms: list[list[Option]] = []
    traffic = [FactoredTraffic()]
    instead_of_traffic = None
    acting_key = None
    for key, given in model.combinations[name].items():
        path = ("combinations", name, key)
        factors = given if isinstance(given, tuple) else (given,)
        meaning = _meaning(meanings, key, *path)
        options = _options(meaning.cases, factors, path) if meaning.cases else []
        own_traffic = _traffic_options(meaning.tracks, factors, path)
        has_traffic = any(each.acts for each in own_traffic)
        if has_traffic and acting_key:
            raise Fault(
                f"{quote(acting_key)} is traffic too, and two load models cannot act together. To try each "
                "in turn, name them in a list under [alternatives].",
                *path,
            )
        if has_traffic:
            acting_key = key
            traffic = own_traffic
        if has_traffic and options:
            traffic = [FactoredTraffic(), *(each for each in own_traffic if each.acts)]
            instead_of_traffic = len(terms)
            terms.append(options)
        elif len(options) > 1:
            terms.append(options)
        elif options:
            (only,) = options
            fixed[only.case] = fixed.get(only.case, 0.0) + only.factor
    return Combination(name, fixed, terms, traffic, service, labels, instead_of_traffic)


def _options(cases: Sequence[str], factors: Sequence[Any], path: KeyPath) -> list[Option]:
    """Return each distinct way to put one of the factors on one of the cases."""
    if any(isinstance(factor, TrafficParts) for factor in factors):
        raise Fault("only the table [traffic] has axles and a lane.", *path)
    options = []
    for case, factor in product(cases, factors):
        # A factor of 0 leaves out whichever case it is on, so the first stands for all.
        options.append(Option(case if factor else cases[0], float(factor)))
    return list(dict.fromkeys(options))


def _traffic_options(tracks: Sequence[Track], factors: Sequence[Any], path: KeyPath) -> list[FactoredTraffic]:
    """Return each distinct way to put one of the factors on one of the load models."""
    options = []
    for track, factor in product(tracks, factors):
        own = _traffic(factor, path)
        options.append(FactoredTraffic(track if any(own) else tracks[0], own))
    return list(dict.fromkeys(options))


def _traffic(factor: float | TrafficParts, path: KeyPath) -> TrafficFactors:
    if isinstance(factor, TrafficParts):
        return TrafficFactors(float(factor.axles), float(factor.lane))
    if factor < 0:
        raise Fault(f"{factor!r} must be zero or positive.", *path)
    return TrafficFactors(float(factor), float(factor))
