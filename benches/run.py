"""Runs the benchmarks and prints a Markdown table of ratios and peak memory."""

import argparse
import importlib
import os
import sys
import tempfile
import traceback
from pathlib import Path

from harness import Bench

JOBS = sorted(path.stem for path in (Path(__file__).parent / "jobs").glob("[a-z]*.py"))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", help=f"any of {', '.join(JOBS)} (default: all)")
    parser.add_argument("--quick", action="store_true", help="use inputs of a tenth the size")
    args = parser.parse_args()
    if unknown := set(args.jobs) - set(JOBS):
        parser.error(f"no job is called {', '.join(unknown)}")
    if not {"STEPRDF_BIN", "STEPRDF_SHARED"} <= os.environ.keys():
        parser.error("set STEPRDF_BIN to an optimised binary and STEPRDF_SHARED to the corpus")
    binary = Path(os.environ["STEPRDF_BIN"]).resolve()
    shared = Path(os.environ["STEPRDF_SHARED"]).resolve()

    print("| Job | Result | Target | | Measured |\n|---|---|---|---|---|")
    missed, failed = [], []
    for job in args.jobs or JOBS:
        with tempfile.TemporaryDirectory(prefix=f"steprdf-{job}-") as work:
            bench = Bench(binary, shared, Path(work), args.quick)
            try:
                importlib.import_module(f"jobs.{job}").run(bench)
            except Exception:
                traceback.print_exc()
                failed.append(job)
            missed += bench.missed
    print(f"\nTargets missed: {len(missed)}. Jobs that failed: {', '.join(failed) or 'none'}.")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
