"""`analyse`: every load case and combination of a model."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..model.model import Model, structure_of
from ..model.structure import Structure
from ..progress import progress
from . import limits
from .deformed.second_order import governing, second_order
from .first_order import Linear, added_up, factor_matrix, one_by_one
from .response import Response
from .results import Result, Results, Stability, summarise
from .scaled_arch import ScaledArch
from .stability import check
from .stability.buckling import buckle, report
from .stability.preload import Preload, no_preload
from .stability.verdict import Verdict
from .stability.vibration import Vibration, vibrate


def analyse(model: Model) -> Results:
    """Solve the load cases and the combinations to `analysis.tolerance`, and check them for buckling.

    Traffic is left out: see `envelope`. What is in the result's `warnings` is also a Python warning.
    """
    results = solve_structure(structure_of(model))
    if model.traffic:
        results.warnings.append("The traffic is left out of these results: only the envelope places it.")
    limits.announce(results.warnings)
    return results


def solve_structure(structure: Structure) -> Results:
    return Analysis(ScaledArch(structure)).results()


class Analysis:
    """The first-order solutions, and all that the model asks for on top of them."""

    def __init__(self, arch: ScaledArch) -> None:
        self.arch, self._structure = arch, arch.structure
        structure = arch.structure
        names = [*structure.cases, *structure.combinations]
        factors = np.vstack(
            [np.eye(len(structure.cases)), factor_matrix(structure, list(structure.combinations.values()))]
        )
        # The cases' solution and response, if they add up
        self.linear: Linear | None = None
        self.response: Response | None = None
        self._first_order: dict[str, Result] = {}
        self.preloads: dict[str, Preload] = {}
        if arch.one_sided:
            for name, response, self.preloads[name] in one_by_one(arch, names, factors):
                self._first_order |= summarise(structure, [name], response)
        else:
            self.linear = Linear.solve(arch, list(structure.cases.values()))
            self.response = self.linear.response()
            self._first_order = added_up(structure, names, factors, self.response)
            self.preloads = self.linear.preloads(names, factors)
        self._errors = [result.error_estimate for result in self._first_order.values()]

    def results(self, checked: Iterable[str] | None = None) -> Results:
        """`checked` names those that may get a warning of buckling: by default all."""
        structure, analysis = self._structure, self._structure.model.analysis
        stabilities = self.stabilities(self.preloads)
        if analysis.order == 2:
            results, verdict, too_far = self._second_order(), Verdict(), []
            perfect = [name for name, result in results.items() if result.imperfection is None]
            notes = limits.second_order_notes(structure, perfect)
        else:
            results, notes = self._first_order, []
            preloads = {name: self.preloads[name] for name in (results if checked is None else checked)}
            verdict = verdict_on(preloads, stabilities, self.linear)
            too_far = list(limits.displacement_warnings(structure, results.values()))
        vibration = self._vibration() if analysis.frequencies else None
        pushed = [
            (i, name) for name, case in results.items() for i, tie in enumerate(case.ties) if tie["force"] < 0
        ]
        warnings = [
            *structure.warnings,
            *structure.case_warnings,
            *limits.section_warnings(structure),
            *limits.movement_warnings(structure),
            *too_far,
            *verdict.warnings(),
            *limits.tie_warnings(pushed),
            *(vibration.warnings if vibration else []),
            *limits.round_off_warnings(max(self._errors), analysis.tolerance),
            *limits.idle_warnings(structure),
        ]
        results = {name: replace(case, _stability=stabilities.get(name)) for name, case in results.items()}
        return Results(results, warnings, structure, notes, vibration.modes if vibration else None, verdict)

    def _vibration(self) -> Vibration:
        mass = self._structure.mass_case
        vibration = vibrate(self.preloads[mass] if mass else no_preload(self.arch))
        self._errors.append(vibration.error)
        if self.arch.one_sided and not mass:
            vibration.warnings.append(
                "Without analysis.mass, the frequencies take all the ground to be in contact."
            )
        return vibration

    def stabilities(self, preloads: dict[str, Preload]) -> dict[str, Stability]:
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
            for name, preload in self.preloads.items():
                outcome = governing(second_order(preload, f"'{name}'"), self.arch.tolerance)
                result = summarise(self._structure, [name], outcome.response)[name]
                linear = _largest_moment(self._first_order[name])
                ratio = _largest_moment(result) / linear if linear else None
                results[name] = replace(result, imperfection=outcome.imperfection, amplification=ratio)
                self._errors.append(result.error_estimate)
                show(len(results))
        return results


def verdict_on(preloads: dict[str, Preload], known: dict[str, Stability], linear: Linear | None) -> Verdict:
    """From the factors that are `known`, or else by the unasked check."""
    if known:
        return Verdict.of({name: known[name].governing for name in preloads})
    return check.unasked(preloads, linear.converged.solved.factored if linear else None)


def _largest_moment(result: Result) -> float:
    return max(abs(end["value"]) for end in result.extremes["M"].values())
