"""`analyse`: every load case and combination of a model."""

from collections.abc import Container, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from ..errors import AccuracyError, MechanismError, StabilityError
from ..model.frame.loading import case_named
from ..model.frame.scaled_arch import ScaledArch
from ..model.model import Model, structure_of
from ..model.structure import Structure
from ..progress import progress
from . import limits
from .cases import Result, Results, magnitude, summarise
from .deformed.contact import first_order, unloaded
from .deformed.second_order import Outcome, governing, second_order
from .deformed.snapping import snaps
from .first_order import Linear, added_up, factor_matrix
from .lateral.analysis import LateralAnalysis
from .lateral.result import LateralResult
from .modes import Stability
from .response import Response
from .stability import check
from .stability.buckling import buckle, report
from .stability.preload import Carried, no_preload
from .stability.shapes import modes_of
from .stability.verdict import Verdict
from .stability.vibration import Vibration, vibrate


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
    results = solve_structure(structure_of(model))
    if model.traffic:
        results.warnings.append("The traffic is left out of these results: only the envelope places it.")
    limits.announce(results.warnings)
    return results


def solve_structure(structure: Structure) -> Results:
    return CaseAnalysis(ScaledArch(structure)).results()


class CaseAnalysis:
    """The first-order solutions, and all that the model asks for on top of them.

    A case that cannot stand by itself is left out of the results, if it is part of a combination or if only
    the combinations count.
    """

    def __init__(self, arch: ScaledArch, only_combinations_count: bool = False) -> None:
        self.arch, self._structure = arch, arch.structure
        structure, self._left_out = arch.structure, dict[str, str]()
        combined = {case for factors, _ in structure.combinations.values() for case in factors}
        optional = set(structure.cases) if only_combinations_count and structure.combinations else combined
        self._optional = optional - {structure.mass_case}
        self._outcomes: dict[str, Outcome] = {}
        names = [*structure.cases, *structure.combinations]
        self.lateral = LateralAnalysis(arch) if structure.bracing else None
        # The cases' solution and response, if they add up
        self.linear: Linear | None = None
        self.response: Response | None = None
        self._first_order: dict[str, Result] = {}
        self.preloads: dict[str, Carried] = {}
        if arch.has_contact:
            self._one_by_one(names)
        else:
            combinations = factor_matrix(structure, list(structure.combinations.values()))
            factors = np.vstack([np.eye(len(structure.cases)), combinations])
            self.linear = Linear.solve(arch, list(structure.cases.values()))
            self.response = self.linear.response()
            self._first_order = added_up(structure, names, factors, self.response)
            self.preloads = self.linear.preloads(names, factors)
        self._errors = [result.error_estimate for result in self._first_order.values()]

    def _one_by_one(self, names: list[str]) -> None:
        """Each case and combination solved by itself, as one-sided ground and slack ties demand."""
        with progress("contact", len(names)) as show:
            for done, name in enumerate(names, 1):
                with self._by_itself(name):
                    loads = case_named(self._structure, name)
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

    def results(self, checked: Container[str] | None = None) -> Results:
        """`checked` names those that may get a warning of buckling: by default all."""
        structure, analysis = self._structure, self._structure.model.analysis
        stabilities = self.stabilities(self.preloads)
        if analysis.order == 2:
            results, verdict = self._second_order(), Verdict()
            shapes = {
                name: each.deformed and each.deformed.imperfection for name, each in self._outcomes.items()
            }
            notes = limits.second_order_notes(
                structure, {name: s.number if s else None for name, s in shapes.items()}
            )
            doubts = list(
                limits.rigid_imperfection_warnings([name for name, s in shapes.items() if s and not s.bends])
            )
        else:
            results, notes = self._first_order, []
            preloads = {name: self.preloads[name] for name in results if checked is None or name in checked}
            verdict = verdict_on(preloads, stabilities, self.linear)
            doubts = list(limits.displacement_warnings(structure, results.values()))
        vibration = self._vibration() if analysis.frequencies else None
        sideways = None
        if lateral := self.lateral:
            results, factors = self._out_of_plane(lateral, results)
            verdict |= lateral.verdict(
                {name: factors[name] for name in factors if checked is None or name in checked}
            )
            notes += lateral.notes()
            if lateral.asked.frequencies:
                mass = structure.mass_case
                sideways = lateral.vibration(self.preloads[mass] if mass else no_preload(self.arch))
                self._errors.append(sideways.error)
        vibrations = [each for each in (vibration, sideways) if each]
        notes += [
            *dict.fromkeys(note for each in vibrations for note in each.notes),
            *limits.heat_notes(structure),
        ]
        if analysis.buckling or (
            analysis.order == 1 and any(each.compresses for each in self.preloads.values())
        ):
            notes += limits.contact_notes(structure)
        warnings = [
            *structure.warnings,
            *structure.case_warnings,
            *limits.section_warnings(structure),
            *limits.movement_warnings(structure),
            *doubts,
            *verdict.warnings(),
            *limits.tie_warnings(structure, limits.pushed_ties(results)),
            *self._left_out.values(),
            *dict.fromkeys(warning for each in vibrations for warning in each.warnings),
            *limits.round_off_warnings(max(self._errors), analysis.tolerance),
            *limits.idle_warnings(structure),
        ]
        results = {name: replace(case, _stability=stabilities.get(name)) for name, case in results.items()}
        return Results(
            results,
            warnings,
            structure,
            notes,
            vibration.modes if vibration else None,
            verdict,
            self._left_out,
            sideways.modes if sideways else None,
        )

    def _out_of_plane(
        self, lateral: LateralAnalysis, results: dict[str, Result]
    ) -> tuple[dict[str, Result], dict[str, float | None]]:
        """The same results with their lateral part, and the least lateral factors."""
        found, factors = {}, {}
        with progress("out of the plane", len(results)) as show:
            for done, (name, result) in enumerate(results.items(), 1):
                with self._by_itself(name):
                    case = lateral.case(name, result._factors, self.preloads[name])
                    stability = case.modes.stability() if case.modes and lateral.asked.buckling else None
                    size = case.governing(self.arch.tolerance)
                    error = max(result.error_estimate, float(case.responses[size].error[0]))
                    own = LateralResult(self._structure, case.responses, size, stability)
                    found[name], factors[name] = (
                        replace(result, lateral=own, error_estimate=error),
                        case.factor,
                    )
                    self._errors += [error, case.modes.error if case.modes and stability else 0.0]
                show(done)
        return found, factors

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

    def stabilities(self, preloads: dict[str, Carried]) -> dict[str, Stability]:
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

    def _second_order(self) -> dict[str, Result]:
        results = {}
        with progress("second order", len(self.preloads)) as show:
            for done, name in enumerate(self.preloads, 1):
                with self._by_itself(name):
                    results[name] = self._deformed(name)
                show(done)
        return results

    def _deformed(self, name: str) -> Result:
        outcome = governing(second_order(self.preloads[name], f"'{name}'"), self.arch.tolerance)
        # Only the case that vibrates needs its state again.
        self._outcomes[name] = outcome if name == self._structure.mass_case else replace(outcome, state=None)
        result = summarise(self._structure, [name], outcome.response)[name]
        self._errors.append(result.error_estimate)
        linear = magnitude(self._first_order[name].extremes["M"])
        ratio = magnitude(result.extremes["M"]) / linear if linear else None
        shape = outcome.deformed and outcome.deformed.imperfection
        mode = modes_of(self.arch, np.zeros(1), shape.fields[None])[0] if shape else None
        return replace(result, imperfection=outcome.imperfection, amplification=ratio, _imperfect=mode)


def verdict_on(preloads: dict[str, Carried], known: dict[str, Stability], linear: Linear | None) -> Verdict:
    """From the factors that are `known`, or else by the automatic check."""
    if known:
        verdict = Verdict.of({name: known[name].governing for name in preloads})
    else:
        verdict = check.automatic(preloads, linear.converged.solved.factored if linear else None)
    return verdict | snaps(preloads, verdict)
