"""The wheel's command and module, beside the program that cargo builds."""

import os
import sys

from harness import IFC4, LARGE_IFC, OPEN_IFC, PROJECT, Bench, Command

IMPORT = """
import os, sys, steprdf
steprdf.Repository(schemas=sys.argv[2]).import_file(sys.argv[1])
os._exit(0)
"""


def run(bench: Bench) -> None:
    programs = bench.work / "venv/bin"
    bench.measure([sys.executable, "-m", "venv", programs.parent])
    bench.measure([programs / "pip", "install", "--no-index", os.environ["STEPRDF_WHEEL"]])
    megabytes = bench.size(50)
    file, schema = bench.enlarged(bench.corpus(LARGE_IFC), megabytes), bench.corpus(IFC4)

    jobs: dict[str, Command] = {
        "`ranking` of a small FMEA": ["query", "ranking", "--data", PROJECT / "examples/fmea.csv"],
        f"`products` of {megabytes} MB of IFC": [
            *("query", "products"),
            *("--data", file, "--schema", schema),
        ],
    }
    for job, arguments in jobs.items():
        both: list[Command] = [[it, *arguments] for it in (programs / "steprdf", bench.binary)]
        wheel, program = bench.in_turns(both, 5)
        if wheel.stdout != program.stdout:
            raise RuntimeError(f"{job}: the two commands print different answers")
        ratio, detail = wheel.seconds / program.seconds, f"wheel {wheel}; program {program}"
        bench.report(f"{job}, the wheel's time against the program's", ratio, "x", detail)

    module: Command = [programs / "python", "-c", IMPORT, file, schema]
    ours, peer = bench.in_turns([module, [sys.executable, "-c", OPEN_IFC, file]], 5)
    job = f"`import_file` of {megabytes} MB of IFC, time against `ifcopenshell.open`"
    bench.report(job, ours.seconds / peer.seconds, "x", f"steprdf {ours}; peer {peer}")
