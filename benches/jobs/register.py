"""Converting a large risk register, beside a peer that only reads it."""

import csv
from pathlib import Path

from harness import PROJECT, Bench

READ_WORKBOOK = """
import sys, openpyxl
sheet = openpyxl.load_workbook(sys.argv[1], read_only=True).worksheets[0]
print(sum(1 for _ in sheet.iter_rows(values_only=True)))
"""
FREE_TEXT = ("Risk ID", "Risk", "Description", "Causes", "Event", "Consequences", "Treatments")


def write_register(path: Path, count: int) -> Path:
    """Copies of the example's rows, each with its own texts, so that little can be shared."""
    with open(PROJECT / "examples/register.csv", encoding="utf-8", newline="") as example:
        rows = list(csv.DictReader(example))
    with open(path, "w", encoding="utf-8", newline="") as out:
        writer = csv.DictWriter(out, list(rows[0]))
        writer.writeheader()
        for number in range(count):
            copy, index = divmod(number, len(rows))
            row = rows[index]
            writer.writerow(row | {key: f"{row[key]}.{copy}" for key in FREE_TEXT if row[key]})
    return path


def run(bench: Bench) -> None:
    rows = bench.size(10_000)
    small = write_register(bench.work / "small.csv", rows)
    large = write_register(bench.work / "large.csv", 10 * rows)

    from_csv = bench.steprdf("convert", small, "-o", "small.stp", repeat=3)
    bench.report(
        f"Register of {rows:,} rows, CSV to Part 21",
        from_csv.seconds,
        "s",
        str(from_csv),
        at_most=3,
    )

    tenfold = bench.steprdf("convert", large, "-o", "large.stp", repeat=3)
    ratio = tenfold.seconds / from_csv.seconds
    bench.report("Register of ten times the rows, time", ratio, "x", str(tenfold), at_most=12)

    to_workbook = bench.steprdf("convert", "small.stp", "-o", "small.xlsx", repeat=3)
    bench.report(
        f"Register of {rows:,} rows, Part 21 to XLSX", to_workbook.seconds, "s", str(to_workbook)
    )

    from_workbook = bench.steprdf("convert", "small.xlsx", "-o", "again.stp", repeat=3)
    peer = bench.python(READ_WORKBOOK, "small.xlsx", repeat=3)
    if int(peer.stdout) != rows + 1:
        raise RuntimeError(f"the workbook has {peer.stdout.strip()} rows, not {rows + 1}")
    job = f"Register of {rows:,} rows, XLSX to Part 21"
    bench.report(job, from_workbook.seconds, "s", str(from_workbook), at_most=3)
    detail = f"steprdf {from_workbook}; openpyxl {peer}"
    bench.report(
        f"{job}, speed against openpyxl only reading it",
        peer.seconds / from_workbook.seconds,
        "x",
        detail,
    )
