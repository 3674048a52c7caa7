"""Conversion beside IfcOpenShell's parser, at scale, and the cost of starting up."""

import os

from harness import IFC4, LARGE_IFC, OPEN_IFC, Bench


def run(bench: Bench) -> None:
    original, schema = bench.corpus(LARGE_IFC), bench.corpus(IFC4)
    small = bench.enlarged(original, bench.size(50))
    out = bench.work / "out.nt"

    def clear() -> None:
        out.unlink(missing_ok=True)
        os.sync()

    # In turns, as the machine's speed drifts.
    runs, peers = [], []
    for _ in range(5):
        clear()
        peers.append(bench.python(OPEN_IFC, small))
        runs.append(bench.steprdf("convert", small, "--schema", schema, "-o", out))
    clear()
    ours = min(runs, key=lambda run: run.seconds)
    parse = min(float(peer.stdout.split()[0]) for peer in peers)
    bench.report(
        "`convert` 50 MB of IFC to N-Triples, against `ifcopenshell.open` alone",
        ours.seconds / parse,
        "x",
        f"{ours}; peer {parse:.3g} s, {peers[0].peak_mb:.0f} MB",
        at_most=0.3,
    )

    # Both go to the null device: the disk would be measured otherwise, on 15 GB of output.
    large = bench.enlarged(original, bench.size(1000))
    flags = ["--schema", str(schema), "--to", "nt", "-o", os.devnull]
    base = bench.steprdf("convert", small, *flags, repeat=3)
    scaled = bench.steprdf("convert", large, *flags)
    growth = (scaled.seconds / large.stat().st_size) / (base.seconds / small.stat().st_size)
    bench.report("`convert` 1 GB: peak memory", scaled.peak_mb, "MB", str(scaled), at_most=256)
    bench.report("`convert` 1 GB: time a byte, against 50 MB", growth, "x", str(base), at_most=1.2)

    tiny = bench.corpus("files/handmade/ed3-raw-utf8.p21")
    ap242 = bench.corpus("schemas/ap242e4.exp")
    compiled = bench.steprdf("convert", tiny, "--schema", ap242, repeat=5)
    bench.report("Compile `ap242e4.exp`", compiled.seconds, "s", str(compiled), at_most=0.3)

    sample = bench.shared / "samples/bracket-risks.mim.stp"
    query = bench.steprdf("query", "register", "--data", sample, repeat=10)
    bench.report("`query register --data` on a small file", query.seconds * 1000, "ms", at_most=50)
