"""`analyse`: every load case and combination of a model."""

from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from ..equals import first_greatest
from ..errors import AccuracyError, MechanismError, StabilityError, listed
from ..model.combinations import Combination, Option
from ..model.frame.loading import case_of
from ..model.frame.scaled_arch import ScaledArch
from ..model.model import Model, structure_of
from ..model.structure import Structure
from ..progress import progress
from ..results.messages import messages_of
from ..results.modes import Buckling, weakest_choices
from ..results.public.cases import Results
from ..results.quantities import IN_PLANE, LATERAL
from ..results.records import CaseRecord, SolveRecord
from ..results.stability import ONLY_SYMMETRIC, StabilityCheck, is_half
from ..studies.nonlinear.added_terms import added_term_warnings
from . import limits
from .choices import SOME_CHOICES, check_written_out, factor_rows, worth_solving
from .deformed.contact import first_order, unloaded
from .deformed.imperfection import imperfection_warnings
from .deformed.second_order import Outcome, governing, second_order
from .deformed.snapping import snaps
from .first_order import Linear, added_up
from .lateral.analysis import LateralAnalysis
from .lateral.assumptions import assumption_warnings, least_of
from .stability import check
from .stability.buckling import buckle, report
from .stability.preload import Carried, no_preload
from .stability.shapes import modes_of
from .stability.verdict import stability_warnings
from .stability.vibration import Vibration, vibrate
from .summary import summarise, summarise_sideways, with_utilisation
from .utilisation import NOT_STABILITY, LateralFaces, greatest_of, utilisation_warnings

ONE_CHOICE = (
    "Where a combination leaves choices, the one with the greatest {} is shown, or in service the one that "
    "moves most. The warnings cover the others too, and the envelope gives the ranges over all."
)

# The results by label, the notes and the warnings
_Solved = tuple[dict[str, CaseRecord], list[str], list[str]]


def analyse(model: Model) -> Results:
    """Solve the load cases and the combinations, and check them for buckling. Traffic is left to `envelope`.

    Args:
        model: A `Model`.

    Returns:
        A `Result` for each case and combination. What is in its `warnings` is also a Python warning.

    Raises:
        InputError: It is no `Model`, or its keys do not go together.
        MechanismError: The structure is free to move.
        AccuracyError: The model's tolerance cannot be reached.
        StabilityError: With `order = 2` or `mass`, a load lies past a critical point.
    """
    record = solve_structure(structure_of(model))
    if model.traffic:
        left_out = messages_of(["The traffic is left out of these results: only the envelope places it."], [])
        record = replace(record, messages=[*record.messages, *left_out])
    limits.announce(record.warnings)
    return Results(record)


def solve_structure(structure: Structure) -> SolveRecord:
    return CaseAnalysis(ScaledArch(structure)).record()


class CaseAnalysis:
    """The first-order solutions, and all that the model asks for on top of them.

    Each choice of a combination is solved under its label, and the one that governs stands for them all. A
    case that cannot stand by itself is left out of the results, if it is part of a combination or if only
    the combinations count.
    """

    def __init__(self, arch: ScaledArch, only_combinations_count: bool = False) -> None:
        self.arch, self._structure = arch, arch.structure
        structure, self._left_out = arch.structure, dict[str, str]()
        self.adds_up = structure.model.analysis.order == 1 and not arch.has_contact
        if not self.adds_up:
            check_written_out(structure.combinations.values())
        combined = {case for combination in structure.combinations.values() for case in combination.cases}
        optional = set(structure.cases) if only_combinations_count and structure.combinations else combined
        self._optional = optional - {structure.mass_case}
        self._outcomes: dict[str, Outcome] = {}
        # Where strength is checked: the result under the sign of the imperfection that has the smaller |M|
        self._other_sign: dict[str, CaseRecord] = {}
        # The warnings of large lateral displacements
        self._sways: dict[str, list[str]] = {}
        # What the forces out of the plane add to the checks
        self._lateral_faces: dict[str, LateralFaces] = {}
        self.lateral = LateralAnalysis(arch) if structure.bracing else None
        # The cases' solution and response, if they add up to first order
        self.linear = None if arch.has_contact else Linear.solve(arch, list(structure.cases.values()))
        self.response = self.linear.response() if self.linear else None
        # By combination: the options of each of its choices
        self.options = {
            name: self._options(combination) for name, combination in structure.combinations.items()
        }
        choices = (
            structure.combinations[name].chosen(each)
            for name, options in self.options.items()
            for each in options
        )
        self._choices = {choice.label: choice for choice in choices}
        factors = {name: {name: 1.0} for name in structure.cases} | {
            label: choice.factors for label, choice in self._choices.items()
        }
        self._first_order: dict[str, CaseRecord] = {}
        self.preloads: dict[str, Carried] = {}
        if self.linear and self.response:
            rows = factor_rows(structure, list(factors.values()))
            self._first_order = added_up(structure, list(factors), rows, self.response)
            self.preloads = self.linear.preloads(list(factors), rows)
        else:
            self._one_by_one(factors)
        self._errors = [result.error_estimate for result in self._first_order.values()]

    def _options(self, combination: Combination) -> list[Sequence[Option]]:
        if not self.adds_up or not combination.terms:
            return list(combination.written_out())
        assert self.response is not None
        return worth_solving(
            self._structure, combination, self.response, self.lateral.linear if self.lateral else None
        )

    def _one_by_one(self, factors: dict[str, dict[str, float]]) -> None:
        """Each case and combination solved by itself, as one-sided ground and slack ties demand."""
        with progress("contact", len(factors)) as show:
            for done, name in enumerate(factors, 1):
                with self._by_itself(name):
                    loads = case_of(self._structure, factors[name])
                    response, self.preloads[name] = first_order(self.arch, name, loads)
                    self._first_order |= summarise(self._structure, [name], response)
                show(done)

    @contextmanager
    def _by_itself(self, name: str) -> Iterator[None]:
        """A case such as an uplift may give way without the others of its combinations."""
        try:
            yield
        except (MechanismError, StabilityError, AccuracyError) as error:
            if name not in self._optional:
                raise
            self._left_out[name] = f"{error} Only its combinations are in the results."

    def record(self, checked: Container[str] | None = None) -> SolveRecord:
        """`checked` names those that may get a warning of buckling: by default all."""
        structure, analysis = self._structure, self._structure.model.analysis
        stabilities = self.stabilities(self.preloads)
        solved, notes, doubts = self._second_order() if analysis.order == 2 else self._linear()
        preloads = {name: self.preloads[name] for name in solved if checked is None or name in checked}
        verdict = verdict_on(structure, preloads, stabilities, self.linear)
        solved = {
            name: replace(result, choice=self._choices.get(name)).with_buckling(
                IN_PLANE, stabilities.get(name)
            )
            for name, result in solved.items()
        }
        if self.lateral:
            solved, factors = self._out_of_plane(self.lateral, solved)
            factors = {name: factor for name, factor in factors.items() if name in preloads}
            verdict |= self.lateral.verdict(factors)
            notes += self.lateral.notes()
            doubts += self.lateral.warnings()
            doubts += self._first_of_each({name: self._sways[name] for name in factors})
            if checked is None:
                doubts += self._assumption_warnings(self.lateral, factors)
        verdict = verdict.weakest(self._choices.values())
        vibration, sideways = self._vibration() if analysis.frequencies else None, self._lateral_vibration()
        vibrations = [each for each in (vibration, sideways) if each]
        notes += [
            *dict.fromkeys(note for each in vibrations for note in each.notes),
            *structure.load_notes,
        ]
        if analysis.buckling or (
            analysis.order == 1 and any(each.compresses for each in self.preloads.values())
        ):
            notes += limits.contact_notes(structure)
        if is_half(structure):
            notes.append(f"In buckling: {ONLY_SYMMETRIC}")
        if many := [
            name for name, options in self.options.items() if len(options) < structure.combinations[name].ways
        ]:
            notes.append(SOME_CHOICES.format(listed(many)))

        utilisation, lesser = None, list[CaseRecord]()
        if structure.checks:
            signs = {name: self._both_signs(result) for name, result in solved.items()}
            solved = {name: each[0] for name, each in signs.items()}
            lesser = [
                other for name, each in signs.items() for other in each[1:] if self._is_designed_for(name)
            ]
            notes += structure.checks.notes()
        candidates = [result for name, result in solved.items() if self._is_designed_for(name)]
        if utilised := [
            each.utilisation for each in candidates if each.utilisation and not each.is_for_service
        ]:
            utilisation = greatest_of(structure, utilised)
        warnings = [
            *(utilisation_warnings(utilisation) if checked is None else []),
            *structure.warnings,
            *structure.case_warnings,
            *limits.section_warnings(structure),
            *limits.movement_warnings(structure),
            *doubts,
            *stability_warnings(structure, verdict),
            *([NOT_STABILITY] if utilisation and verdict.is_low and analysis.order == 1 else []),
            *limits.half_model_warnings(structure),
            *limits.tie_warnings(structure, limits.pushed_ties(solved)),
            *self._left_out.values(),
            *dict.fromkeys(warning for each in vibrations for warning in each.warnings),
            *limits.round_off_warnings(max(self._errors), analysis.tolerance),
            *limits.idle_warnings(structure),
        ]
        shown = {
            name: result for name, result in solved.items() if name in structure.cases
        } | self._governing(candidates)
        if checked is None and any(result.picks for result in shown.values()):
            notes.append(ONE_CHOICE.format("utilisation" if structure.checks else "|M|"))
        planes = {IN_PLANE: vibration, LATERAL: sideways}
        return SolveRecord(
            structure=structure,
            messages=messages_of(warnings, notes),
            stability=verdict,
            utilisation=utilisation,
            cases=shown,
            candidates=candidates + lesser,
            left_out=self._left_out,
            frequencies={plane: found.modes for plane, found in planes.items() if found},
        )

    def _is_designed_for(self, name: str) -> bool:
        """Whether it is a choice of a combination, or a case of a model that has no combinations."""
        return name in self._choices or not self._choices

    def _both_signs(self, result: CaseRecord) -> list[CaseRecord]:
        """With its utilisation, under each sign of an imperfection. The greater comes first."""
        faces = self._lateral_faces.get(result.name)
        found = [with_utilisation(result, faces)]
        if other := self._other_sign.get(result.name):
            other = replace(
                other,
                choice=result.choice,
                planes={**result.planes, IN_PLANE: other.in_plane},
                error_estimate=max(result.error_estimate, other.error_estimate),
            )
            found.append(with_utilisation(other.with_buckling(IN_PLANE, result.buckling(IN_PLANE)), faces))
        return found if _governs(found) is found[0] else found[::-1]

    def _linear(self) -> _Solved:
        results = self._first_order
        found = {
            name: list(limits.displacement_warnings(self._structure, [each]))
            for name, each in results.items()
        }
        return results, [], self._first_of_each(found)

    def _first_of_each(self, warnings: dict[str, list[str]]) -> list[str]:
        """Return the first warning of each case and combination, from those of the cases and the choices."""
        found: dict[str, str] = {}
        for label, own in warnings.items():
            choice = self._choices.get(label)
            if own:
                found.setdefault(choice.combination.name if choice else label, own[0])
        return list(found.values())

    def _assumption_warnings(self, lateral: LateralAnalysis, factors: dict[str, float | None]) -> list[str]:
        designed = {name: factor for name, factor in factors.items() if self._is_designed_for(name)}
        preloads = {name: self.preloads[name] for name in designed}
        return assumption_warnings(lateral, designed, partial(least_of, preloads))

    def _governing(self, candidates: list[CaseRecord]) -> dict[str, CaseRecord]:
        """One choice for each combination."""
        groups: dict[str, list[CaseRecord]] = {}
        for result in candidates:
            if result.choice:
                groups.setdefault(result.choice.combination.name, []).append(result)
        return {
            name: group[0] if group[0].name == name else _standing_for(name, group)
            for name, group in groups.items()
        }

    def _out_of_plane(
        self, lateral: LateralAnalysis, results: dict[str, CaseRecord]
    ) -> tuple[dict[str, CaseRecord], dict[str, float | None]]:
        """The same results with their lateral part, and the least lateral factors."""
        found, factors = {}, {}
        with progress("out of the plane", len(results)) as show:
            for done, (name, result) in enumerate(results.items(), 1):
                with self._by_itself(name):
                    case = lateral.case(name, result.factors, self.preloads[name])
                    stability = case.modes.stability() if case.modes and lateral.asked.buckling else None
                    size = case.governing(self.arch.tolerance)
                    error = max(result.error_estimate, float(case.responses[size].error[0]))
                    plane = summarise_sideways(self._structure, case.responses[size], size)
                    result = replace(result, error_estimate=error).with_plane(plane)
                    found[name] = result.with_buckling(LATERAL, stability)
                    factors[name] = case.factor
                    if self._structure.checks.lateral:
                        self._lateral_faces[name] = LateralFaces(
                            self._structure, list(case.responses.values())
                        )
                    self._sways[name] = list(
                        limits.sway_warnings(self._structure, name, case.responses.values())
                    )
                    self._errors += [error, case.modes.error if case.modes and stability else 0.0]
                show(done)
        return found, factors

    def _lateral_vibration(self) -> Vibration | None:
        if not (self.lateral and self.lateral.asked.frequencies):
            return None
        mass = self._structure.mass_case
        vibration = self.lateral.vibration(self.preloads[mass] if mass else no_preload(self.arch))
        self._errors.append(vibration.error)
        return vibration

    def _vibration(self) -> Vibration:
        if mass := self._structure.mass_case:
            vibration = vibrate(self.preloads[mass], self._outcomes[mass].state if self._outcomes else None)
        else:
            vibration = self._unloaded_vibration()
        self._errors.append(vibration.error)
        return vibration

    def _unloaded_vibration(self) -> Vibration:
        if not self.arch.has_contact:
            return vibrate(no_preload(self.arch))
        try:
            preload, held = (
                unloaded(self.arch),
                "no one-sided ground, and no tension-only tie without prestress",
            )
        except MechanismError:
            preload, held = no_preload(self.arch), "all the ground and all the ties, which may be too stiff"
        vibration = vibrate(preload)
        vibration.warnings.append(
            f"Without analysis.mass the arch is unloaded, and the frequencies count {held}. "
            "Name the case that it carries."
        )
        return vibration

    def stabilities(self, preloads: dict[str, Carried]) -> dict[str, Buckling]:
        """The buckling factors, if the model asks for them."""
        count, found = self._structure.model.analysis.buckling, {}
        if count:
            with progress("buckling", len(preloads)) as show:
                for name, preload in preloads.items():
                    buckling = buckle(preload, count, self.arch.tolerance)
                    found[name] = report(buckling, check.TOLERANCE)
                    self._errors.append(buckling.error)
                    show(len(found))
        return found

    def _second_order(self) -> _Solved:
        results = {}
        with progress("second order", len(self.preloads)) as show:
            for done, name in enumerate(self.preloads, 1):
                with self._by_itself(name):
                    results[name] = self._deformed(name)
                show(done)
        shapes = {
            name: each.deformed.imperfection if each.deformed else None
            for name, each in self._outcomes.items()
        }
        notes = limits.second_order_notes(
            self._structure, {name: shape.number if shape else None for name, shape in shapes.items()}
        )
        designed = [(name, shapes[name]) for name in shapes if self._is_designed_for(name)]
        loading = self.arch.loading(list(self._structure.cases.values()))
        return (
            results,
            notes,
            [*imperfection_warnings(designed), *added_term_warnings(self.arch.frame, loading)],
        )

    def _deformed(self, name: str) -> CaseRecord:
        outcomes = second_order(self.preloads[name], f"'{name}'")
        outcome = governing(outcomes, self.arch.tolerance)
        # Only the case that vibrates needs its state again.
        self._outcomes[name] = outcome if name == self._structure.mass_case else replace(outcome, state=None)
        for other in outcomes:
            if self._structure.checks and other is not outcome:
                self._other_sign[name] = self._summary(name, other)
        return self._summary(name, outcome)

    def _summary(self, name: str, outcome: Outcome) -> CaseRecord:
        result = summarise(self._structure, [name], outcome.response)[name]
        self._errors.append(result.error_estimate)
        linear = self._first_order[name].in_plane.arch.extremes["M"].magnitude
        ratio = result.in_plane.arch.extremes["M"].magnitude / linear if linear else None
        shape = outcome.deformed and outcome.deformed.imperfection
        mode = modes_of(self.arch, np.zeros(1), shape.fields[None])[0] if shape else None
        return replace(
            result.with_imperfection(outcome.imperfection), amplification=ratio, imperfect_mode=mode
        )


def _governs(group: list[CaseRecord]) -> CaseRecord:
    """That with the greatest utilisation, or else the largest |M|. In service, that which moves most."""

    def size(result: CaseRecord) -> float:
        if result.utilisation and not result.is_for_service:
            return result.utilisation.value
        names = ("ux", "uy") if result.is_for_service else ("M",)
        return max(member.extremes[name].magnitude for member in result.in_plane.members for name in names)

    return first_greatest(
        {result: size(result) for result in group}, group[0].structure.model.analysis.tolerance
    )


def _standing_for(name: str, group: list[CaseRecord]) -> CaseRecord:
    """The choice that governs, under its combination's name. The buckling factors are the least of any."""
    chosen = replace(_governs(group), name=name)
    choices = [result.choice for result in group if result.choice]
    for plane in chosen.planes:
        by_label = {result.name: found for result in group if (found := result.buckling(plane))}
        chosen = chosen.with_buckling(plane, weakest_choices(choices, by_label).get(name))
    return chosen


def verdict_on(
    structure: Structure, preloads: dict[str, Carried], known: dict[str, Buckling], linear: Linear | None
) -> StabilityCheck:
    """From the factors that are `known`, or else by the automatic check.

    To second order, a low factor counts only if the arch is taken to be perfect, and a snap is an error.
    """
    analysis = structure.model.analysis
    if analysis.order == 2 and analysis.imperfection:
        return StabilityCheck()
    if known:
        verdict = StabilityCheck.of(IN_PLANE, {name: known[name].governing for name in preloads})
    else:
        verdict = check.automatic(preloads, linear.converged.solved.factored if linear else None)
    return verdict | snaps(preloads, verdict) if analysis.order == 1 else verdict
