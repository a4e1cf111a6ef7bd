"""Whole bridges: how the time grows with hangers, the envelope, a peer, and the memory at the limits."""

from timing import output, report, seconds  # isort: skip

import resource
import sys
import time

import numpy as np
from models import at_the_limits, crossing, example

from arch_fenicsx import Model, analyse, envelope

if sys.argv[1:]:
    start = time.perf_counter()
    {"solve": analyse, "envelope": envelope}[sys.argv[1]](Model(**at_the_limits()))
    print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6)
    sys.exit()

import peers

few, many = seconds(*(lambda _, n=n: analyse(Model(**crossing(n))) for n in (20, 200)), repeats=3)
report(
    "200 crossing hangers against 20",
    f"{many * 1e3:.0f} ms, {many / few:.1f} times",
    "at most 15",
    many <= 15 * few,
)

road, bowstring = seconds(
    *(lambda _, name=name: envelope(Model(**example(name))) for name in ("road-bridge", "bowstring")),
    repeats=3,
)
report(
    "The bowstring's envelope against the road bridge's",
    f"{bowstring:.2f} s, {bowstring / road:.1f} times",
    "at most 5",
    bowstring <= 5 * road,
)


def ours(tolerance=1e-6):
    return analyse(Model(**peers.BOWSTRING, analysis={"tolerance": tolerance}))["default"]


exact, count = ours(1e-11), 4
true = np.array([[exact.deck.at(x)["uy"], exact.deck.at(x)["M"], exact.at(x)["M"]] for x in range(6, 60, 6)])
while (
    error := (np.abs(peers.opensees_bowstring(count) - true) / np.abs(true).max(axis=0)).max()
) > 1e-6 and count < 1000:
    count = round(count * 1.25)
own, peer = seconds(lambda _: ours(), lambda _: peers.opensees_bowstring(count), repeats=7)
report(
    f"A bowstring against OpenSeesPy, {count} elements a panel, {error:.0e}",
    f"{own * 1e3:.0f} ms, {peer / own:.1f} times as fast",
    "at least 3",
    peer >= 3 * own,
)

for command in ("solve", "envelope"):
    took, memory = map(float, output(sys.executable, __file__, command).split())
    report(
        f"200 hangers, 100 columns and 100 supports: {command}",
        f"{took:.1f} s, {memory:.2f} GB",
        "under 2 GB",
        memory < 2,
    )
