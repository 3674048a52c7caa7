"""Import, export, removal and one-off queries on large models, beside IfcOpenShell and oxigraph."""

import os
import shutil
import sys
from pathlib import Path

from harness import ASSEMBLY, IFC4, LARGE_IFC, OPEN_IFC, Bench, Command, Run

WALLS = "SELECT (COUNT(*) AS ?n) { ?wall a ifc:ifcwall }"
OPEN_AND_WRITE = """
import os, sys, time, ifcopenshell
start = time.perf_counter()
ifcopenshell.open(sys.argv[1]).write("peer.ifc")
print(time.perf_counter() - start, flush=True)
os._exit(0)
"""


def size_of(path: Path) -> int:
    return sum(file.stat().st_size for file in path.rglob("*") if file.is_file())


def imported(bench: Bench, *args: str | Path) -> Run:
    shutil.rmtree(bench.work / "store", ignore_errors=True)
    os.sync()
    return bench.steprdf("import", *args, "--name", "model", "--store", "store")


def best(runs: list[Run]) -> Run:
    return min(runs, key=lambda run: run.seconds)


def beside_ifcopenshell(
    bench: Bench, job: str, runs: list[Run], peers: list[Run], at_most: float
) -> None:
    """The peer's time is that of its call alone, without Python's start."""
    ours, peer = best(runs), min(float(run.stdout.split()[0]) for run in peers)
    detail = f"{ours}; peer {peer:.3g} s, {peers[0].peak_mb:.0f} MB"
    bench.report(job, ours.seconds / peer, "x", detail, at_most=at_most)


def beside_oxigraph(bench: Bench, kind: str, file: Path, ours: Run) -> None:
    store = size_of(bench.work / "store") / file.stat().st_size
    bench.report(f"{kind}: size on disk, against the file", store, "x", at_most=1.5)
    bench.steprdf("export", "model", "--store", "store", "-o", "model.nq")
    load: Command = [bench.peer("oxigraph"), "load", "--location", "peer", "--file", "model.nq"]
    loaded = bench.measure(load)
    shutil.rmtree(bench.work / "peer")
    job, detail = f"{kind}: `import`, speed over `oxigraph load`", f"{ours}; peer {loaded}"
    bench.report(job, loaded.seconds / ours.seconds, "x", detail, at_least=8)


def building(bench: Bench, megabytes: int) -> Run:
    kind = f"{megabytes} MB of IFC"
    file, schema = bench.enlarged(bench.corpus(LARGE_IFC), megabytes), bench.corpus(IFC4)
    imports, counts, opens, exports, writes = [], [], [], [], []
    for _ in range(3):
        opens.append(bench.python(OPEN_IFC, file))
        counts.append(bench.steprdf("query", WALLS, "--data", file, "--schema", schema))
        imports.append(imported(bench, file, "--schema", schema))
        exports.append(bench.steprdf("export", "model", "--store", "store", "-o", "out.ifc"))
        writes.append(bench.measure([sys.executable, "-c", OPEN_AND_WRITE, file]))
    if counts[0].stdout.split()[-1] != opens[0].stdout.split()[-1]:
        raise RuntimeError("steprdf and IfcOpenShell count different numbers of walls")
    beside_ifcopenshell(
        bench, f"{kind}: `import`, against `ifcopenshell.open`", imports, opens, 1.5
    )
    beside_oxigraph(bench, kind, file, best(imports))
    beside_ifcopenshell(bench, f"{kind}: `query --data`, against the same", counts, opens, 1)
    memory = best(counts).peak_mb / opens[0].peak_mb
    bench.report(f"{kind}: `query --data`, memory against the same", memory, "x", at_most=1)
    beside_ifcopenshell(bench, f"{kind}: `export`, against open and write", exports, writes, 1)

    alone = size_of(bench.work / "store")
    bench.steprdf("import", file, "--name", "other", "--store", "store")
    removed = bench.steprdf("remove", "other", "--store", "store")
    growth = size_of(bench.work / "store") / alone
    bench.report(f"{kind}: `remove` beside its like", removed.seconds, "s", at_most=1)
    bench.report(f"{kind}: the store after that, against before", growth, "x", at_most=1.1)
    return best(imports)


def largest(bench: Bench, megabytes: int, tenth: Run) -> None:
    kind = f"{megabytes} MB of IFC"
    file = bench.enlarged(bench.corpus(LARGE_IFC), megabytes)
    done = imported(bench, file, "--schema", bench.corpus(IFC4))
    growth = done.seconds / tenth.seconds / 10
    bench.report(f"{kind}: `import`, time a byte against a tenth", growth, "x", str(done), 1.5)
    bench.report(f"{kind}: `import`, memory", done.peak_mb, "MB", at_most=1500)

    def run(command: str, *args: str, repeat: int = 1) -> Run:
        return bench.steprdf(command, *args, "--store", "store", repeat=repeat)

    def one(pattern: str) -> str:
        found = run("query", f"SELECT ?x {{ {pattern} }} OFFSET 100 LIMIT 1")
        return f"<{found.stdout.split()[1]}>"

    wall = one("?x a ifc:ifcwall")
    sets = (
        f"SELECT ?set ?name ?value {{ {wall} risk:propertySet [ risk:name ?set ; risk:member ?p ] ."
        " ?p risk:name ?name ; risk:value ?value }"
    )
    asked = run("query", sets, repeat=5)
    if len(asked.stdout.splitlines()) < 10:
        raise RuntimeError("the wall has too few properties")
    bench.report(f"{kind}: one wall's properties", asked.seconds * 1000, "ms", str(asked), 100)
    for what, node, attribute, value in [
        ("a coordinate", one("?x a ifc:ifccartesianpoint"), "ifc:ifccartesianpoint.coordinates",
         '"[1.0,2.0]"^^rdf:JSON'),
        ("a wall's name", wall, "ifc:ifcroot.name", '"Renamed"'),
        ("a quantity", one("?x a ifc:ifcquantityarea"), "ifc:ifcquantityarea.areavalue", "7e0"),
    ]:  # fmt: skip
        old, new = f"{node} {attribute} ?old", f"{node} {attribute} {value}"
        changed = run("update", f"DELETE {{ {old} }} INSERT {{ {new} }} WHERE {{ {old} }}")
        if "true" not in run("query", f"ASK {{ {new} }}").stdout:
            raise RuntimeError(f"{what} was not changed")
        bench.report(f"{kind}: `update` of {what}", changed.seconds, "s", str(changed), at_most=1)
    exported = run("export", "model", "-o", "out.ifc")
    bench.report(f"{kind}: `export`, memory", exported.peak_mb, "MB", str(exported), at_most=256)
    bench.report(f"{kind}: `remove`", run("remove", "model").seconds, "s", at_most=1)


def assembly(bench: Bench, megabytes: int) -> None:
    kind = f"{megabytes} MB of AP214"
    file = bench.enlarged(bench.corpus(ASSEMBLY), megabytes)
    beside_oxigraph(bench, kind, file, best([imported(bench, file) for _ in range(3)]))
    exported = bench.steprdf("export", "model", "--store", "store", "-o", "out.stp")
    bench.report(f"{kind}: `export`", exported.seconds, "s", str(exported))
    name = "?product mim:product.name ?old"
    first = "{ SELECT ?product { ?product a mim:product } LIMIT 1 }"
    rename = f"DELETE {{ {name} }} INSERT {{ ?product mim:product.name 'Renamed' }}"
    changed = bench.steprdf("update", f"{rename} WHERE {{ {first} {name} }}", "--store", "store")
    bench.report(f"{kind}: `update` of a product's name", changed.seconds, "s", str(changed), 1)


def real_sizes(bench: Bench) -> None:
    """Copies of a file share their texts, so only a file as it came tells the size of those."""
    for kind, name in [("IFC", LARGE_IFC), ("AP242", "files/step/nist-ctc02-ap242-pmi.stp")]:
        imported(bench, bench.corpus(name))
        size = size_of(bench.work / "store") / bench.corpus(name).stat().st_size
        bench.report(f"A real {kind} file of 2 MB: size on disk", size, "x", at_most=1.5)


def run(bench: Bench) -> None:
    real_sizes(bench)
    tenth = building(bench, bench.size(50))
    assembly(bench, bench.size(50))
    largest(bench, bench.size(500), tenth)
