"""Combinations, and the choices that their lists of factors and their alternatives leave."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from ..errors import quote, suggest
from .faults import Fault, KeyFault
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
    """A combination with all its choices made. `picks` has the factor on each case that was chosen."""

    combination: "Combination"
    factors: dict[str, float]
    traffic: TrafficFactors
    picks: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def label(self) -> str:
        """Its name in messages and its key among results. No other choice, case or combination has it."""
        return self.combination.labels.of(self.combination.name, self.picks)

    @property
    def keys(self) -> dict[str, Any]:
        """Those that name it in the results."""
        return {"case": self.combination.name} | ({"choice": self.picks} if self.picks else {})


def by_combination(choices: Iterable[Choice]) -> dict[str, list[Choice]]:
    groups: dict[str, list[Choice]] = {}
    for choice in choices:
        groups.setdefault(choice.combination.name, []).append(choice)
    return groups


def picked(picks: Mapping[str, Any] | None) -> str:
    """Such as: 1 dead, 1.5 left"""
    return ", ".join(
        f"{factor:g} {case}"
        for key, pick in (picks or {}).items()
        for case, factor in (pick if isinstance(pick, dict) else {key: pick}).items()
    )


def labelled(name: str, picks: Mapping[str, Any] | None) -> str:
    """Such as: uls [1 dead, 1.5 left]"""
    return f"{name} [{picked(picks)}]" if picks else name


class Labels:
    """Gives each choice in a model a label of its own, and the same one whenever it asks again.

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
    """Its `fixed` factors, one option of each of its `terms`, and one of its factors on the `traffic`."""

    name: str
    fixed: dict[str, float]
    terms: Sequence[Sequence[Option]] = ()
    traffic: Sequence[TrafficFactors] = (TrafficFactors(),)
    service: bool = False
    labels: Labels = field(default_factory=Labels, repr=False)  # shared by the combinations of a model

    @property
    def ways(self) -> int:
        """In which it can be chosen, but for the traffic."""
        return math.prod(map(len, self.terms))

    @property
    def has_traffic(self) -> bool:
        return any(map(any, self.traffic))

    @property
    def cases(self) -> set[str]:
        return {*self.fixed, *(case for options in self.terms for case, _ in options)}

    def chosen(self, options: Sequence[Option] = (), traffic: TrafficFactors | None = None) -> Choice:
        """With one option for each term, and with no traffic unless one is given."""
        factors, picks = dict(self.fixed), dict[str, Any]()
        for case, factor in options:
            factors[case], picks[case] = factors.get(case, 0.0) + factor, picks.get(case, 0.0) + factor
        return Choice(self, factors, traffic or TrafficFactors(), picks | self.traffic_pick(traffic))

    def traffic_pick(self, traffic: TrafficFactors | None) -> dict[str, Any]:
        return {TRAFFIC: traffic.written} if traffic and len(self.traffic) > 1 else {}

    def written_out(self) -> Iterator[Sequence[Option]]:
        return product(*self.terms)


def all_together(model: Tables, cases: Sequence[str]) -> Combination:
    """What an envelope takes where there is no combination."""
    factor = float(model.traffic is not None)
    return Combination(TOGETHER, dict.fromkeys(cases, 1.0), traffic=[TrafficFactors(factor, factor)])


def read_combinations(model: Tables, cases: Sequence[str]) -> dict[str, Combination]:
    known = {name.casefold(): name for name in cases}
    # What each name that a combination may use stands for
    meanings = {key: [name] for key, name in known.items()}
    for name, members in model.alternatives.items():
        if name.casefold() in known or name.casefold() == TRAFFIC:
            raise Fault("a load case or the traffic has this name already.", "alternatives", name)
        if not members:
            raise Fault("the list is empty: name the cases that it stands for.", "alternatives", name)
        for number, case in enumerate(members):
            if case.casefold() not in known:
                raise KeyFault(
                    f"{quote(case)} is no load case.{suggest(case, cases)}", "alternatives", name, number
                )
        meanings[name.casefold()] = [known[case.casefold()] for case in members]
    service = _service(model)
    for name in model.combinations:
        if name.casefold() in known:
            raise Fault("a load case has this name already.", "combinations", name)
    labels = Labels([*cases, *model.combinations])
    return {
        name: _combination(model, name, meanings, name.casefold() in service, labels)
        for name in model.combinations
    }


def _service(model: Tables) -> set[str]:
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
    fixed, terms, traffic = dict[str, float](), [], [TrafficFactors()]
    for key, given in model.combinations[name].items():
        path, factors = ("combinations", name, key), given if isinstance(given, tuple) else (given,)
        if key.casefold() in meanings:
            if any(isinstance(factor, TrafficParts) for factor in factors):
                raise Fault("only the table [traffic] has axles and a lane.", *path)
            # A factor of 0 leaves out whichever case it is on.
            cases = meanings[key.casefold()]
            options = list(
                dict.fromkeys(
                    Option(case if factor else cases[0], float(factor))
                    for case in cases
                    for factor in factors
                )
            )
            if len(options) > 1:
                terms.append(options)
            else:
                fixed[options[0].case] = fixed.get(options[0].case, 0.0) + options[0].factor
        elif key.casefold() == TRAFFIC and model.traffic:
            traffic = list(dict.fromkeys(_traffic(factor, path) for factor in factors))
        else:
            choices = [
                *(names[0] for folded, names in meanings.items() if folded == names[0].casefold()),
                *model.alternatives,
            ]
            raise KeyFault(
                f"{quote(key)} is no load "
                f"case.{suggest(key, [*choices, *([TRAFFIC] if model.traffic else [])])}",
                *path,
            )
    return Combination(name, fixed, terms, traffic, service, labels)


def _traffic(factor: float | TrafficParts, path: tuple[str, ...]) -> TrafficFactors:
    if isinstance(factor, TrafficParts):
        return TrafficFactors(float(factor.axles), float(factor.lane))
    if factor < 0:
        raise Fault(f"{factor!r} must be zero or positive.", *path)
    return TrafficFactors(float(factor), float(factor))
