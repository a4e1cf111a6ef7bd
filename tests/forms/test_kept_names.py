"""What the manual of any release showed being imported, or named in `forms/`, is kept."""

import json
import re
from importlib import import_module

import older_calls
import pytest
from helpers import ROOT

from arch_fenicsx.forms import joints
from arch_fenicsx.sweeps.fingerprint import fingerprint

# By module below arch_fenicsx. Add to this, and never take away.
KEPT = {
    "": "DPG Exact Model PointLoad Problem ReducedStrainFEM System analyse buckling check "
    "curvature_constants eigenmodes envelope inf_sup influence load_path matrices plot read_model save solve "
    "stability_constant sweep vibration",
    ".dpg.frame": "Frame Joint Member",
    ".dpg.loading": "Loading",
    ".forms": "Coefficients End adjoint axially_fixed balanced_norm clamped free graph_norm pinned "
    "rotational_restraint sliding standard_norm",
    ".forms.arch": "Coefficients Load adjoint",
    ".forms.in_plane": "IN_PLANE",
    ".forms.joints": "Bar Bearing Rotation Turn cable corner elastic hinge ring tension tie",
    ".forms.nonlinear": "lift_off reissner rotating_tie turning_tie",
    ".forms.norms": "balanced_norm graph_norm standard_norm",
    ".forms.reduced_strain": "bilinear_form strains",
    ".forms.stability": "buckling geometric_load inertial_load vibration",
    ".forms.supports": "SUPPORTS clamped elastic pinned",
    ".forms.theory": "Theory",
    ".forms.ultraweak": "bilinear_form broken_element linear_form trial_element",
    ".studies.static": "Statics",
}


@pytest.mark.parametrize("module", KEPT)
def test_a_kept_name_is_there(module):
    found = import_module(f"arch_fenicsx{module}")
    assert [name for name in KEPT[module].split() if not hasattr(found, name)] == []


def test_whatever_the_manual_imports_is_among_them():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md"), ROOT / "tests/forms/test_several_members.py"]
    text = "".join(page.read_text(encoding="utf-8") for page in pages)
    imports = re.findall(r"from arch_fenicsx([\w.]*) import (\([^)]*\)|[\w, ]+)", text)
    shown = {(module, name) for module, names in imports for name in re.findall(r"\w+", names)}
    assert (".studies.static", "Statics") in shown
    assert shown <= {(module, name) for module, names in KEPT.items() for name in names.split()}


@pytest.mark.parametrize(
    ("release", "calls"), [("0.1.0", older_calls.of_0_1_0), ("0.2.0", older_calls.of_0_2_0)]
)
def test_an_older_call_gives_what_it_gave(release, calls):
    then = json.loads((ROOT / "tests/reference/older-calls.json").read_text(encoding="utf-8"))[release]
    assert calls() == {name: pytest.approx(rows, rel=1e-13, abs=1e-15) for name, rows in then.items()}


def test_a_sweep_saved_with_0_3_0_knows_the_joints():
    assert fingerprint([joints.corner, joints.elastic, joints.ring, joints.tie]).startswith(
        "a87a2b8ac11ce40e"
    )
