"""The memory that importing a 500 MB file takes, and the disk that it fills."""

from harness import IFC4, LARGE_IFC, Bench


def run(bench: Bench) -> None:
    house = bench.enlarged(bench.corpus(LARGE_IFC), bench.size(500))
    done = bench.steprdf("import", house, "--schema", bench.corpus(IFC4), "--store", "store")
    triples = bench.steprdf("models", "--store", "store").stdout.splitlines()[1].split()[1]
    size = sum(path.stat().st_size for path in (bench.work / "store").rglob("*"))
    detail = f"{done}; {int(triples) / 1e6:.1f} million triples in {size / 1e9:.1f} GB"
    bench.report("`import` 500 MB of IFC: peak memory", done.peak_mb, "MB", detail, at_most=2000)
