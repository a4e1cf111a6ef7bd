"""Combinations, and the choices that their lists of factors and their alternatives leave."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from ..errors import quote, suggest
from .faults import Fault, KeyFault, KeyPath
from .schema import TrafficParts
from .schema.combinations import TRAFFIC
from .tables import Tables

TOGETHER = "all loads"

# The factor that was chosen for each case, and for the traffic
Picks = dict[str, Any]


class TrafficFactors(NamedTuple):
    axles: float = 0.0
    lane: float = 0.0

    @property
    def written(self) -> float | dict[str, float]:
        return self.axles if self.axles == self.lane else self._asdict()


class Option(NamedTuple):
    case: str
    factor: float


@dataclass(frozen=True, eq=False)
class Choice:
    """This is a combination with all its choices made. `picks` has the factor on each chosen case."""

    combination: "Combination"
    factors: dict[str, float]
    traffic: TrafficFactors
    picks: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def label(self) -> str:
        """Return its name in messages and among results. No other choice, case or combination has it."""
        return self.combination.labels.of(self.combination.name, self.picks)

    @property
    def keys(self) -> dict[str, Any]:
        """Return the keys and values that name it in the results."""
        keys: dict[str, Any] = {"case": self.combination.name}
        if self.picks:
            keys["choice"] = self.picks
        return keys


def by_combination(choices: Iterable[Choice]) -> dict[str, list[Choice]]:
    groups: dict[str, list[Choice]] = {}
    for choice in choices:
        groups.setdefault(choice.combination.name, []).append(choice)
    return groups


def picked(picks: Mapping[str, Any] | None) -> str:
    """Write the chosen factors, such as "1 dead, 1.5 left"."""
    terms = []
    for key, pick in (picks or {}).items():
        factors = pick if isinstance(pick, dict) else {key: pick}  # The traffic may have one for each part.
        terms += [f"{factor:g} {name}" for name, factor in factors.items()]
    return ", ".join(terms)


def labelled(name: str, picks: Mapping[str, Any] | None) -> str:
    """Write a combination's name with its chosen factors, such as "uls [1 dead, 1.5 left]"."""
    return f"{name} [{picked(picks)}]" if picks else name


class Labels:
    """This gives each choice in a model a label of its own, and the same one whenever it asks again.

    A label may read like one of the model's `names`, or like that of another choice, whose factors differ
    only in late digits or whose cases have commas in their names. It then gets a number: uls [1 dead] (2).
    """

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._taken = set(names)
        self._by_choice: dict[tuple[str, str], str] = {}

    def of(self, name: str, picks: Mapping[str, Any]) -> str:
        """Return the label of the combination `name` with these picks."""
        if not picks:
            return name
        choice = name, json.dumps(picks)
        if choice not in self._by_choice:
            self._by_choice[choice] = self._take(labelled(name, picks))
        return self._by_choice[choice]

    def _take(self, plain: str) -> str:
        label = plain
        number = 1
        while label in self._taken:
            number += 1
            label = f"{plain} ({number})"
        self._taken.add(label)
        return label


@dataclass(frozen=True, eq=False)
class Combination:
    """A choice of it takes the `fixed` factors, one option of each of the `terms`, and one `traffic`."""

    name: str
    fixed: dict[str, float]
    terms: Sequence[Sequence[Option]] = ()
    traffic: Sequence[TrafficFactors] = (TrafficFactors(),)
    service: bool = False
    labels: Labels = field(default_factory=Labels, repr=False)  # shared by the combinations of a model

    @property
    def ways(self) -> int:
        """Return in how many ways it can be chosen, apart from the traffic."""
        return math.prod(map(len, self.terms))

    @property
    def has_traffic(self) -> bool:
        return any(factors.axles or factors.lane for factors in self.traffic)

    @property
    def cases(self) -> set[str]:
        return {*self.fixed, *(case for options in self.terms for case, _ in options)}

    def chosen(self, options: Sequence[Option] = (), traffic: TrafficFactors | None = None) -> Choice:
        """Return the choice with one option for each term, and with no traffic unless it is given."""
        factors = dict(self.fixed)
        picks: Picks = {}
        for case, factor in options:
            factors[case] = factors.get(case, 0.0) + factor
            picks[case] = picks.get(case, 0.0) + factor
        return Choice(self, factors, traffic or TrafficFactors(), picks | self.traffic_pick(traffic))

    def traffic_pick(self, traffic: TrafficFactors | None) -> dict[str, Any]:
        """Return the pick that names these factors on the traffic, if there are others to choose."""
        if traffic and len(self.traffic) > 1:
            return {TRAFFIC: traffic.written}
        return {}

    def written_out(self) -> Iterator[Sequence[Option]]:
        return product(*self.terms)


def all_together(model: Tables, cases: Sequence[str]) -> Combination:
    """Return what an envelope takes where there is no combination."""
    factor = float(model.traffic is not None)
    return Combination(TOGETHER, dict.fromkeys(cases, 1.0), traffic=[TrafficFactors(factor, factor)])


def read_combinations(model: Tables, cases: Sequence[str]) -> dict[str, Combination]:
    meanings = _meanings(model, cases)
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


def _meanings(model: Tables, cases: Sequence[str]) -> dict[str, list[str]]:
    """Return the cases that each name in a combination may stand for, by that name in lower case."""
    spellings = {case.casefold(): case for case in cases}
    meanings = {folded: [case] for folded, case in spellings.items()}
    for name, members in model.alternatives.items():
        if name.casefold() in spellings or name.casefold() == TRAFFIC:
            raise Fault("a load case or the traffic has this name already.", "alternatives", name)
        if not members:
            raise Fault("the list is empty: name the cases that it stands for.", "alternatives", name)
        for index, case in enumerate(members):
            if case.casefold() not in spellings:
                raise KeyFault(
                    f"{quote(case)} is no load case.{suggest(case, cases)}", "alternatives", name, index
                )
        meanings[name.casefold()] = [spellings[case.casefold()] for case in members]
    return meanings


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
    model: Tables, name: str, meanings: dict[str, list[str]], service: bool, labels: Labels
) -> Combination:
    if not model.combinations[name]:
        raise Fault("a combination needs at least one case and its factor.", "combinations", name)
    fixed: dict[str, float] = {}
    terms = []
    traffic = [TrafficFactors()]
    for key, given in model.combinations[name].items():
        path = ("combinations", name, key)
        factors = given if isinstance(given, tuple) else (given,)
        if key.casefold() in meanings:
            options = _options(meanings[key.casefold()], factors, path)
            if len(options) > 1:
                terms.append(options)
            else:
                (only,) = options
                fixed[only.case] = fixed.get(only.case, 0.0) + only.factor
        elif key.casefold() == TRAFFIC and model.traffic:
            traffic = list(dict.fromkeys(_traffic(factor, path) for factor in factors))
        else:
            raise KeyFault(f"{quote(key)} is no load case.{suggest(key, _usable(model, meanings))}", *path)
    return Combination(name, fixed, terms, traffic, service, labels)


def _options(cases: Sequence[str], factors: Sequence[Any], path: KeyPath) -> list[Option]:
    """Return each distinct way to put one of the factors on one of the cases."""
    if any(isinstance(factor, TrafficParts) for factor in factors):
        raise Fault("only the table [traffic] has axles and a lane.", *path)
    options = []
    for case, factor in product(cases, factors):
        # A factor of 0 leaves out whichever case it is on, so the first stands for all.
        options.append(Option(case if factor else cases[0], float(factor)))
    return list(dict.fromkeys(options))


def _usable(model: Tables, meanings: dict[str, list[str]]) -> list[str]:
    """Return the names that a combination may use, as they are spelt."""
    names = [case for folded, (case, *_) in meanings.items() if folded == case.casefold()]
    names.extend(model.alternatives)
    if model.traffic:
        names.append(TRAFFIC)
    return names


def _traffic(factor: float | TrafficParts, path: KeyPath) -> TrafficFactors:
    if isinstance(factor, TrafficParts):
        return TrafficFactors(float(factor.axles), float(factor.lane))
    if factor < 0:
        raise Fault(f"{factor!r} must be zero or positive.", *path)
    return TrafficFactors(float(factor), float(factor))
