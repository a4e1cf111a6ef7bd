"""Real bridges to second order or with slack hangers: `check`, whole envelopes, and the slowest of many."""

from timing import output, report, seconds  # isort: skip

import resource
import statistics
import sys
import time
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from models import example
from ordinary import SLACK_NETWORK, ordinary_bridge

from arch_fenicsx import Model, check, envelope

BRIDGES = 50
# The random bridges are shared among so many processes, of one thread each.
PROCESSES = 2

STEEL = tomllib.loads((Path(__file__).parents[1] / "tests/reference/faults/steel-bowstring.toml").read_text())
FIRST_ORDER = STEEL | {"analysis": {}, "lateral": {}}
WITH_WAVES = STEEL | {"analysis": STEEL["analysis"] | {"imperfection_waves": 2}}


def timed(work, tables):
    """Return the processor's time for one run, and its result."""
    start = time.process_time()
    result = work(Model(**tables))
    return time.process_time() - start, result


def report_units(what, took, unit, target):
    report(what, f"{took:.1f} s, {took / unit:.1f} units", f"at most {target}", took <= target * unit)


def first_order_checks():
    models = {
        "steel bowstring": FIRST_ORDER,
        "road bridge": example("road-bridge") | {"lateral": {}},
        "rail bridge": example("rail-bridge") | {"lateral": {}},
    }
    for name, tables in models.items():
        model = Model(**tables)
        ours, whole = seconds(
            lambda _, model=model: check(model), lambda _, model=model: envelope(model), repeats=3
        )
        measured = f"{ours:.2f} s, {ours / whole:.2f} times"
        report(
            f"First-order check against the envelope: {name}", measured, "at most 1.5", ours <= 1.5 * whole
        )


def steel_bowstring():
    unit = statistics.median(timed(envelope, FIRST_ORDER)[0] for _ in range(3))
    report("Steel bowstring: first-order envelope, which is the unit", f"{unit:.2f} s")
    took, verdict = timed(check, STEEL)
    report_units("Its check to second order", took, unit, 10)
    found = verdict.to_dict()
    utilisation = found["items"]["strength"]["value"]
    rating = found["rating"]["factor"]
    is_right = abs(utilisation / 1.051 - 1) < 0.01 and abs(rating / 0.924 - 1) < 0.01
    report("Its utilisation and rating", f"{utilisation:.4f} and {rating:.4f}", "1.051 and 0.924", is_right)

    report_units("Its second-order envelope with two half waves", timed(envelope, WITH_WAVES)[0], unit, 20)
    report_units("The same with each placement's own mode", timed(envelope, STEEL)[0], unit, 50)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    report("The peak memory of all these", f"{peak:.2f} GB", "under 1 GB", peak < 1)


def slack_network():
    took, _ = timed(envelope, SLACK_NETWORK)
    report("Envelope with ten slack hangers, one axle and two choices", f"{took:.1f} s")


def random_bridges():
    def in_a_process(number):
        return output(sys.executable, __file__, *map(str, range(number, BRIDGES, PROCESSES)))

    with ThreadPoolExecutor(PROCESSES) as pool:
        times = [float(took) for lines in pool.map(in_a_process, range(PROCESSES)) for took in lines.split()]
    median = statistics.median(times)
    slowest = max(times)
    measured = f"{slowest:.0f} s, {slowest / median:.1f} times {median:.1f} s"
    report(
        f"The slowest check of {BRIDGES} bridges against the median",
        measured,
        "at most 10",
        slowest <= 10 * median,
    )


# This loads or compiles the kernels of both planes, and those of second order.
check(Model(**ordinary_bridge(0)))

if sys.argv[1:]:
    for seed in sys.argv[1:]:
        print(timed(check, ordinary_bridge(int(seed)))[0])
else:
    first_order_checks()
    steel_bowstring()
    slack_network()
    random_bridges()
