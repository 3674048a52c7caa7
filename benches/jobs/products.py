"""The product queries on a store with a large assembly, and how their time grows."""

from assembly_data import write_assembly, write_register
from harness import Bench, Run

RISKS = 100
QUERIES = ["assembly", "bom", "risks-of-product"]


def timed(bench: Bench, occurrences: int, equal_ids: bool) -> dict[str, Run]:
    store = ("--store", f"store-{occurrences}-{equal_ids}")
    write_assembly(bench.work / "plant.stp", occurrences, equal_ids)
    write_register(bench.work / "risks.csv", occurrences, RISKS)
    for file in ("plant.stp", "risks.csv"):
        bench.steprdf("import", file, *store)
    runs = {}
    for name in QUERIES:
        options = ("--param", "product=plant", "--format", "csv")
        runs[name] = bench.steprdf("query", name, *options, *store, repeat=3)
        rows = len(runs[name].stdout.splitlines()) - 1
        if rows != (RISKS if name == "risks-of-product" else occurrences):
            raise RuntimeError(f"`{name}` gave {rows} rows for {occurrences} occurrences")
    return runs


def run(bench: Bench) -> None:
    count = bench.size(50_000)
    for equal_ids, ids in [(False, "distinct ids"), (True, "equal ids")]:
        tenth, whole = (timed(bench, size, equal_ids) for size in (count // 10, count))
        for name in QUERIES:
            job = f"`{name}` on {count} occurrences, {ids}"
            bench.report(job, whole[name].seconds, "s", str(whole[name]), at_most=2)
            ratio = whole[name].seconds / tenth[name].seconds
            detail = f"{whole[name]} against {tenth[name]}"
            bench.report(f"{job}, against a tenth", ratio, "x", detail, at_most=15)
