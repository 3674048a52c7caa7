"""Risk queries in a store with 200 CAD models, beside the same store without them."""

from harness import ASSEMBLY, PROJECT, Bench

QUERIES = [
    ["ranking"],
    ["register"],
    ["consequence-chain", "--param", "perception=R-01.P1"],
    ["risks-of-product", "--param", "product=pump-unit"],
]


def run(bench: Bench) -> None:
    count, text = bench.size(200), bench.corpus(ASSEMBLY).read_text()
    for number in range(count):
        own_ids = text.replace("PRODUCT('", f"PRODUCT('{number}-")
        (bench.work / f"cad-{number}.stp").write_text(own_ids)
    examples = [PROJECT / "examples" / name for name in ("register.csv", "assembly.stp")]
    bench.steprdf("import", *examples, "--store", "alone")
    bench.steprdf("import", *examples, *bench.work.glob("cad-*.stp"), "--store", "crowded")
    for query in QUERIES:
        commands = [
            [str(bench.binary), "query", *query, "--store", it] for it in ("crowded", "alone")
        ]
        crowded, alone = bench.in_turns(commands, rounds=10)
        # GROUP_CONCAT has no fixed order.
        if sorted(crowded.stdout) != sorted(alone.stdout) or len(alone.stdout.splitlines()) < 2:
            raise RuntimeError(f"the answers of {query} differ, or are empty")
        job = f"`{query[0]}` beside {count} CAD models, against none"
        detail = f"{crowded.seconds * 1000:.0f} ms against {alone.seconds * 1000:.0f} ms"
        bench.report(job, crowded.seconds / alone.seconds, "x", detail, at_most=1.5)
