"""What is to be said of a model as a whole: the first page of the report, and the end of a summary."""

from collections.abc import Mapping
from typing import Any

from ..analysis.envelope import Envelope
from ..analysis.stability.verdict import SAFE, digits_below, only_symmetric
from ..equals import GREATEST_SHARE, first_greatest, first_least
from ..errors import LISTED
from ..results.cases import Results, magnitude
from ..results.modes import Stability
from .display import Display, digits, the
from .governing import Governing, cause, governing
from .stability import OUT_OF_PLANE, frequency_unit, lateral_stabilities, stabilities, traffic_clause, weakest

CHECKS = {
    "stress": "axial force and bending",
    "radial": "radial tension",
    "interaction": "the interaction of N and M",
}


def check_and_place(found: Mapping[str, Any], display: Display) -> str:
    return (
        f"{CHECKS.get(found['check'], found['check'])}, {'in' if found['check'] == 'tension' else 'at'} "
        f"{display.place(found)}"
    )


def _by_member(result: Results | Envelope) -> list[str]:
    """The utilisation of the arch and the deck, of the worst of each other kind, and of all that fail."""
    structure, found = (
        result._structure,
        Governing.of(result) if isinstance(result, Envelope) else governing(result),
    )
    names = [*(part.name for part in found.members), *structure.bar_names]
    kinds: dict[str, dict[str, float]] = {}
    for name, ranges in zip(names, [*found.members.values(), *found.bars], strict=True):
        if "utilisation" in ranges:
            kinds.setdefault(name.partition("[")[0], {})[name] = ranges["utilisation"]["max"]["value"]
    texts = []
    for values in kinds.values():
        worst = first_greatest(values, GREATEST_SHARE)
        failing = sorted(
            (name for name in values if values[name] > 1 and name != worst), key=lambda name: -values[name]
        )
        texts += [f"{name} {digits(values[name], 4)}" for name in (worst, *failing[:LISTED])]
        texts += [f"{len(failing) - LISTED} more above 1"] if len(failing) > LISTED else []
    return texts


def verdicts(result: Results | Envelope, display: Display) -> dict[str, str]:
    """The utilisation and the rating, which come before all else."""
    found = {}
    if worst := result.utilisation:
        judged = "ABOVE 1" if worst["value"] > 1 else "at most 1"
        found["Utilisation"] = (
            f"{digits(worst['value'], 4)}, {judged}: {check_and_place(worst, display)}, under "
            f"{cause(worst)}{traffic_clause(worst, display)}."
        )
        if forces := worst.get("with"):
            rounded = display.rounded_for(result)
            amounts = (f"{name} = {rounded.amount(name, value)}" for name, value in forces.items())
            found["Utilisation"] += f" The forces there are {', '.join(amounts)}."
        if isinstance(result, Results) and result._structure.model.traffic:
            found["Utilisation"] += " The traffic is not counted."
        if len(members := _by_member(result)) > 1:
            found["By member"] = f"{', '.join(members)}."
    if isinstance(result, Envelope) and (rating := result.rating):
        text = (
            f"{digits(rating['factor'], 4)} times the factored traffic: "
            f"{check_and_place(rating, display)}, under {cause(rating)}{traffic_clause(rating, display)}."
        )
        found["Rating"] = f"{digits(rating['factor'], 4)}. {rating['note']}" if "note" in rating else text
    return found


def _least(found: Mapping[str, Stability], plane: str) -> str:
    if (name := weakest(found)) is None:
        return f"None: no load buckles the arch {plane}."
    finding = f"{digits(found[name].governing or 0)}, the least, under '{name}'."
    if (modes := found[name].modes) and modes[0].shape.structure.deck:
        finding += f" Its mode lies mostly in {the(modes[0].member)}."
    return finding


def _checked(result: Results | Envelope, low: Mapping[str, float], key: str) -> str:
    """What is known without the factors themselves."""
    least = ""
    if low:
        name = first_least(low, GREATEST_SHARE)
        factor = digits_below(low[name], 1 if low[name] < 1 else SAFE)
        least = f"{factor}, the least, under '{name}': see the warnings."
    if result._structure.model.analysis.order == 2:
        carried = (
            "Not asked for. Every load shown is carried without a limit point or a bifurcation on the way."
        )
        return f"{carried} The factor is {least}" if low else carried
    if result._verdict.unchecked:
        return "It could not be checked for every load: see the warnings."
    return least or f"At least {SAFE} under every case and combination. For its value, set {key}."


def _buckling(result: Results | Envelope) -> dict[str, str]:
    results, verdict = result.results if isinstance(result, Envelope) else result, result._verdict
    structure, model = results._structure, results._structure.model
    if model.analysis.buckling:
        finding = _least(stabilities(results) | stabilities(result), "in its plane")
    else:
        finding = _checked(result, verdict.low, "analysis.buckling")
    if snaps := verdict.snaps:
        name = first_least({name: factor for name, (factor, _) in snaps.items()}, GREATEST_SHARE)
        if not (model.analysis.buckling or verdict.low or verdict.unchecked):
            finding = "It does not govern."
        finding += f" The load path of '{name}' gives way at {snaps[name][0]:.3g}: see the warnings."
    without = " The traffic is not counted." if model.traffic and result is results else ""
    if not structure.checks_laterally:
        return {"Buckling factor": f"{only_symmetric(structure, finding + without)} {OUT_OF_PLANE}"}
    if model.lateral and model.lateral.buckling:
        lateral = _least(lateral_stabilities(results) | lateral_stabilities(result), "out of its plane")
    else:
        lateral = _checked(result, verdict.lateral, "lateral.buckling")
    return {
        "Buckling factor in the plane": only_symmetric(structure, finding + without),
        "Buckling factor out of it": only_symmetric(structure, lateral + without),
    }


def analysis_finding(results: Results) -> str:
    structure = results._structure
    if structure.model.analysis.order == 2:
        kind = "Second order: equilibrium in the deformed shape. Elastic"
    elif any(bed.side for bed in structure.beds):
        kind = "First order, with ground that only pushes. Elastic"
    elif any(tie.tension_only for tie in structure.bar_tables):
        kind = "First order, with ties that go slack. Elastic"
    else:
        kind = "Linear, elastic"
    where = ", in the arch's plane and out of it" if structure.bracing else " and in the arch's plane"
    checked = (
        "Sections are checked against the strengths given. Joints, foundations and local buckling are not."
        if structure.checks
        else "No resistance is checked."
    )
    return f"{kind}{where}. {checked}"


def findings(result: Results | Envelope, display: Display) -> dict[str, str]:
    """By heading."""
    results = result.results if isinstance(result, Envelope) else result
    structure, found = results._structure, _buckling(result)
    if size := structure.model.analysis.imperfection:
        both = (
            "Both signs count"
            if result is not results
            else f"The sign with the larger {'utilisation' if structure.checks else '|M|'} counts"
        )
        found["Imperfection"] = (
            f"{display.amount('uy', size, 5)} in the shape of each load's first buckling mode, unless a note "
            f"says otherwise. {both}. After a case's name, (+) or (-) is that sign."
        )
    if structure.model.lateral and (size := structure.model.lateral.imperfection):
        found["Lateral imperfection"] = (
            f"{display.amount('uz', size, 5)} in the shape of each load's first lateral mode, with either "
            "sign."
        )
    if amplification := _amplification(results):
        found["Second order"] = amplification
    for heading, modes in (
        ("First frequency", results._vibration),
        ("First lateral frequency", results._lateral_vibration),
    ):
        if modes:
            found[heading] = f"{digits(modes[0].value)} {frequency_unit(structure)}."
    if result.notes:
        found["Notes"] = " ".join(result.notes)
    return found


def _amplification(results: Results) -> str | None:
    """That of the case or combination with the largest moment: a small moment's ratio says little."""
    structure, peaks = (
        results._structure,
        {case: magnitude(case.extremes["M"]) for case in results._candidates},
    )
    case = first_greatest(peaks, structure.model.analysis.tolerance)
    if case.amplification is None:
        return None
    without = ", without traffic," if structure.model.traffic else ""
    return f"The peak moment of '{case.name}'{without} is {case.amplification:.4g} times the linear one."
