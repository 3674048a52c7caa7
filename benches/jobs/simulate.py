"""A million trials of a register with three-point costs, beside vectorised NumPy."""

import csv
import json
import random
import sys
from pathlib import Path

from harness import Bench, Command

# One risk at a time, and amounts only for the trials that it occurs in: faster and far smaller
# than one array of trials by risks.
NUMPY = """
import csv, json, sys
import numpy as np
trials, generator = int(sys.argv[2]), np.random.default_rng(0)
totals = np.zeros(trials)
for _, _, *numbers in list(csv.reader(open(sys.argv[1])))[1:]:
    probability, low, mode, high = map(float, numbers)
    hit = np.flatnonzero(generator.random(trials) < probability)
    totals[hit] += generator.triangular(low, mode, high, hit.size)
p50, p80, p90 = np.quantile(totals, [0.5, 0.8, 0.9])
print(json.dumps({"mean": totals.mean(), "p50": p50, "p80": p80, "p90": p90}))
"""


def write_register(path: Path, count: int) -> Path:
    numbers = random.Random(count)
    with open(path, "w", encoding="utf-8", newline="") as out:
        writer = csv.writer(out)
        writer.writerow(["ID", "Risk", "Probability", "Cost min", "Cost most likely", "Cost max"])
        for number in range(count):
            points = sorted(numbers.sample(range(1_000, 500_000), 3))
            probability = round(numbers.uniform(0.02, 0.6), 2)
            writer.writerow([f"R{number}", f"Risk {number}", probability, *points])
    return path


def run(bench: Bench) -> None:
    trials = bench.size(1_000_000)
    few, many = (write_register(bench.work / f"{count}.csv", count) for count in (100, 1_000))

    def simulate(register: Path, count: int) -> Command:
        return [bench.binary, "simulate", register, "--trials", str(count), "--format", "json"]

    numpy: Command = [sys.executable, "-c", NUMPY, few, str(trials)]
    ours, peer = bench.in_turns([simulate(few, trials), numpy], 5)
    found = json.loads(ours.stdout)["cost"]
    for name, figure in json.loads(peer.stdout).items():
        if abs(found[name] - figure) > 3 * found["error"][name]:
            raise RuntimeError(f"the {name} is {found[name]}, and by NumPy {figure}")
    bench.report(
        f"Simulation of {trials:,} trials of 100 risks, time against NumPy",
        ours.seconds / peer.seconds,
        "x",
        f"steprdf {ours}; NumPy {peer}",
        at_most=0.333,
    )

    least, most = (bench.measure(simulate(many, count)) for count in (1_000, trials))
    bench.report(
        f"Simulation of 1,000 risks, memory for {trials:,} trials over that for 1,000",
        most.peak_mb - least.peak_mb,
        "MB",
        f"{most}; with 1,000 trials {least}",
        at_most=16,
    )
