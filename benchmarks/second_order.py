"""The 215° arch's limit load against OpenSees, a second-order envelope, and the first nonlinear compile."""

from timing import output, report, seconds  # isort: skip

import sys
import tempfile
import warnings

import peers
from models import example

from arch_fenicsx import Model, envelope, load_path

warnings.simplefilter("ignore", UserWarning)
# EI = 1 and EA = 1e4, as OpenSees needs a finite axial stiffness
DEEP = {
    "arch": {"radius": 1, "angle": 215},
    "section": {"area": 1e4, "inertia": 1},
    "material": {"E": 1},
    "supports": {"left": "pinned", "right": "clamped"},
    "load": [{"type": "point", "at": "crown", "fy": -1}],
}


def limit_load(tolerance=1e-8):
    model = Model(**DEEP, analysis={"theory": "euler-bernoulli", "tolerance": tolerance})
    return load_path(model, until="critical").critical["factor"]


exact = limit_load(1e-11)
ours, theirs = seconds(lambda _: limit_load(), lambda _: peers.opensees_limit_load(2048), repeats=9)
error, their_error = (abs(found / exact - 1) for found in (limit_load(), peers.opensees_limit_load(2048)))
report("Limit load of the 215° arch", f"{ours:.2f} s, error {error:.0e}", "at most 1e-8", error <= 1e-8)
report(
    "The same by 2,048 corotational elements in OpenSees",
    f"{theirs:.2f} s, error {their_error:.0e}, {theirs / ours:.1f} times",
    "at least 12",
    theirs / ours >= 12,
)

imperfect = Model(**example("road-bridge"), analysis={"order": 2, "imperfection": "50 mm"})
took, theirs = seconds(lambda _: envelope(imperfect), lambda _: peers.opensees_limit_load(2048), repeats=3)
measured = f"{took:.1f} s, {took / theirs:.1f} of the peer's runs"
report(
    "Road bridge: second-order envelope, 50 mm imperfection", measured, "at most 2.5", took <= 2.5 * theirs
)

FIRST_RUN = f"""
import time
from arch_fenicsx import Model, analyse
analyse(Model(**{example("haunched")}))
start = time.perf_counter()
analyse(Model(**{DEEP}, analysis={{"theory": "euler-bernoulli", "order": 2}}))
print(time.perf_counter() - start)
"""
with tempfile.TemporaryDirectory() as cache:
    took = float(output(sys.executable, "-c", FIRST_RUN, XDG_CACHE_HOME=cache))
report("First second-order solve, with its compile", f"{took:.1f} s", "under 15 s", took < 15)
