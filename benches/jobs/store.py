"""Import, export, replacement and removal, beside oxigraph's own command."""

import os
import re
import shutil

from harness import IFC4, LARGE_IFC, Bench, Run

GRAPH = "http://localhost:7878/models/house"
POINT = re.compile(rb"IFCCARTESIANPOINT\(\(")
STEP_FILE = "files/step/occt-ap214-as1-assembly.stp"


def run(bench: Bench) -> None:
    schema = bench.corpus(IFC4)
    house = bench.enlarged(bench.corpus(LARGE_IFC), bench.size(20))

    def fresh(*args: str | os.PathLike[str]) -> Run:
        shutil.rmtree(bench.work / "store", ignore_errors=True)
        return bench.steprdf("import", *map(str, args), "--name", "house", "--store", "store")

    def compare(job: str, ours: Run, other: Run, at_most: float) -> None:
        ratio = ours.seconds / other.seconds
        bench.report(job, ratio, "x", f"{ours} against {other}", at_most=at_most)

    def skipping(job: str, full: Run, *args: str | os.PathLike[str]) -> None:
        partial = fresh(*args, "--skip-geometry")
        ratio, detail = full.seconds / partial.seconds, f"{partial} against {full}"
        bench.report(f"`--skip-geometry` on {job}, speed-up", ratio, "x", detail, at_least=10)

    bench.steprdf("convert", house, "--schema", schema, "--name", "house", "-o", "house.nq")
    oxigraph = bench.peer("oxigraph")
    loaded = bench.measure([oxigraph, "load", "--location", "peer", "--file", "house.nq"])
    imported = fresh(house, "--schema", schema)
    compare("`import` 20 MB of IFC, against `oxigraph load`", imported, loaded, 1)

    dump = ["dump", "--location", "peer", "--graph", GRAPH, "--file", "dump.nt"]
    dumped = bench.measure([oxigraph, *dump])
    exported = bench.steprdf("export", "house", "--store", "store", "-o", "out.ifc")
    compare("`export` to Part 21, against `oxigraph dump`", exported, dumped, 1)

    text = house.read_bytes()
    every = max(1, len(POINT.findall(text)) // (text.count(b"\n#") // 100))
    seen = iter(range(len(text)))
    moved = POINT.sub(lambda point: point[0] + (b"" if next(seen) % every else b"1.,"), text)
    (bench.work / "moved.ifc").write_bytes(moved)
    replace = ["moved.ifc", "--name", "house", "--replace", "--store", "store"]
    replaced = bench.steprdf("import", *replace)
    compare("`import --replace` with 1% changed, against the import", replaced, imported, 1)

    shutil.copytree(bench.work / "store", bench.work / "crowded")
    removed = bench.steprdf("remove", "house", "--store", "store")
    compare("`remove` the only model, against its import", removed, imported, 3)
    larger = bench.enlarged(bench.corpus(LARGE_IFC), bench.size(24) + 1)
    bench.steprdf("import", larger, "--store", "crowded")
    removed = bench.steprdf("remove", "house", "--store", "crowded")
    compare("`remove` beside a larger model, against its import", removed, imported, 3)

    skipping("IFC", imported, house, "--schema", schema)
    assembly = bench.enlarged(bench.corpus(STEP_FILE), bench.size(20))
    skipping("AP214", fresh(assembly), assembly)
