"""Combinations, and the choices that their lists of factors and their alternatives leave."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from .schema.combinations import TRAFFIC
from .track import Track

TOGETHER = "all loads"

# The factor that was chosen for each case, and for the load model
Picks = dict[str, Any]


class TrafficFactors(NamedTuple):
    axles: float = 0.0
    lane: float = 0.0

    @property
    def written(self) -> float | dict[str, float]:
        return self.axles if self.axles == self.lane else self._asdict()


class FactoredTraffic(NamedTuple):
    """A load model with the factors on it. By default there is no traffic."""

    track: Track | None = None
    factors: TrafficFactors = TrafficFactors()

    @property
    def acts(self) -> bool:
        return any(self.factors)

    def times(self, multiple: float) -> "FactoredTraffic":
        return self._replace(factors=TrafficFactors(*(multiple * factor for factor in self.factors)))


class Placing(NamedTuple):
    """All that decides where a choice's traffic is worst on a line. Many choices share one.

    The factors count only by their ratio, and only if the lane keeps clear of the vehicle.
    """

    track: Track
    factors: TrafficFactors = TrafficFactors(1.0, 1.0)


class Option(NamedTuple):
    case: str
    factor: float


@dataclass(frozen=True, eq=False)
class Choice:
    """This is a combination with all its choices made. `picks` has the factor on each chosen case."""

    combination: "Combination"
    factors: dict[str, float]
    load_model: FactoredTraffic
    picks: dict[str, Any] = field(default_factory=dict)

    @property
    def traffic(self) -> TrafficFactors:
        """Return the factors on the axles and the lane of its load model."""
        return self.load_model.factors

    @property
    def track(self) -> Track | None:
        """Return its load model, or None if no traffic acts."""
        return self.load_model.track if self.load_model.acts else None

    @property
    def placing(self) -> Placing | None:
        """Return what its traffic is placed by, or None if none acts."""
        if self.track is None:
            return None
        if not self.track.keeps_clear:
            return Placing(self.track)
        # Without its last digits, the ratio is the same for every multiple of the traffic.
        shares = (round(factor / max(self.traffic), 12) for factor in self.traffic)
        return Placing(self.track, TrafficFactors(*shares))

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


def by_placing(choices: Iterable[Choice]) -> dict[Placing, list[int]]:
    """Return the indices of the choices that have traffic, by what that is placed by."""
    groups: dict[Placing, list[int]] = {}
    for index, choice in enumerate(choices):
        if placing := choice.placing:
            groups.setdefault(placing, []).append(index)
    return groups


def picked(picks: Mapping[str, Any] | None) -> str:
    """Write the chosen factors, such as "1 dead, 1.5 left"."""
    terms = []
    for key, pick in (picks or {}).items():
        if isinstance(pick, dict):  # A load model may have a factor for each part.
            terms += [f"{factor:g} {part_of(key, part)}" for part, factor in pick.items()]
        else:
            terms.append(f"{pick:g} {key}")
    return ", ".join(terms)


def part_of(load_model: str, part: str) -> str:
    """Name the axles or the lane of a load model, such as "lm1 axles"."""
    return part if load_model == TRAFFIC else f"{load_model} {part}"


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
    traffic: Sequence[FactoredTraffic] = (FactoredTraffic(),)
    service: bool = False
    labels: Labels = field(default_factory=Labels, repr=False)  # shared by the combinations of a model
    # The index of the term whose cases are alternatives to the traffic, and never act with it
    instead_of_traffic: int | None = None

    @property
    def ways(self) -> int:
        """Return in how many ways it can be chosen, apart from the traffic."""
        return math.prod(map(len, self.terms))

    @property
    def has_traffic(self) -> bool:
        return bool(self.tracks)

    @property
    def tracks(self) -> set[Track]:
        """Return the load models that act in any of its choices."""
        return {each.track for each in self.traffic if each.track and each.acts}

    @property
    def cases(self) -> set[str]:
        return {*self.fixed, *(case for options in self.terms for case, _ in options)}

    @property
    def acting_cases(self) -> set[str]:
        """Return the cases that have a factor other than 0 in any of its choices."""
        options = [*self.fixed.items(), *(option for term in self.terms for option in term)]
        return {case for case, factor in options if factor}

    def idle_term(self, traffic: FactoredTraffic) -> int | None:
        """Return the index of any term that this traffic takes the place of."""
        return self.instead_of_traffic if traffic.track else None

    def chosen(self, options: Sequence[Option] = (), traffic: FactoredTraffic | None = None) -> Choice:
        """Return the choice with one option for each term, and with no traffic unless it is given."""
        traffic = traffic or FactoredTraffic()
        factors = dict(self.fixed)
        picks: Picks = {}
        for term, (case, factor) in enumerate(options):
            if term != self.idle_term(traffic):
                factors[case] = factors.get(case, 0.0) + factor
                picks[case] = picks.get(case, 0.0) + factor
        if traffic.track and len(self.traffic) > 1:
            picks[traffic.track.name] = traffic.factors.written
        return Choice(self, factors, traffic, picks)

    def choices(self, ways: Iterable[Sequence[Option]]) -> list[Choice]:
        """Return the distinct choices of these ways with each of its load models and their factors."""
        made = (self.chosen(options, traffic) for options in ways for traffic in self.traffic)
        if self.instead_of_traffic is None:
            return list(made)
        return list({choice.label: choice for choice in made}.values())

    def written_out(self) -> Iterator[Sequence[Option]]:
        return product(*self.terms)


def all_together(tracks: Sequence[Track], cases: Sequence[str]) -> Combination:
    """Return what an envelope takes without combinations: all cases, with each load model in turn."""
    traffic = [FactoredTraffic(track, TrafficFactors(1.0, 1.0)) for track in tracks]
    return Combination(TOGETHER, dict.fromkeys(cases, 1.0), traffic=traffic or [FactoredTraffic()])
