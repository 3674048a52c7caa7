"""Queries and updates on a store of generated risks, and how import time grows."""

from harness import PROJECT, Bench, Run
from risk_data import write_risks

MODEL = "<http://localhost:7878/models/risks>"
POINT_QUERIES = [
    ("consequence-chain", "perception=P-77", "C-77b"),
    ("probabilities", "perception=P-77", "P-77"),
    ("sources", "perception=P-77", "part-16"),
    ("risks-of-product", "product=module-2", "R-77"),
]
UPDATES = [
    (
        "its name",
        "DELETE { ?r mim:product.name ?old } INSERT { ?r mim:product.name 'Renamed' }"
        " WHERE { ?r mim:product.id 'R-77' ; mim:product.name ?old }",
        "Renamed",
    ),
    (
        "its probability",
        "DELETE { ?v rdf:value ?old } INSERT { ?v rdf:value 0.123456e0 } WHERE {"
        " ?e mim:action_method.name 'Event 77' . ?p mim:action_property.definition ?e ."
        " ?l mim:action_property_representation.property ?p ;"
        " mim:action_property_representation.representation/mim:representation.items"
        "/mim:value_representation_item.value_component ?v . ?v rdf:value ?old }",
        "0.123456",
    ),
    (
        "its owner",
        "DELETE { ?old mim:applied_organization_assignment.items ?r }"
        " INSERT { ?new mim:applied_organization_assignment.items ?r } WHERE {"
        " ?r mim:product.id 'R-77' . ?old mim:applied_organization_assignment.items ?r ."
        " ?new mim:organization_assignment.assigned_organization/mim:organization.name 'Quality' }",
        "Quality",
    ),
]


def imported(bench: Bench, count: int) -> Run:
    write_risks(bench.work / "risks.stp", count)
    return bench.steprdf("import", "risks.stp", "--store", f"store-{count}")


def expect(run: Run, text: str) -> Run:
    if text not in run.stdout:
        raise RuntimeError(f"the answer lacks {text!r}: {run.stdout[:500]}")
    return run


def run(bench: Bench) -> None:
    example = PROJECT / "examples" / "risks.stp"
    small = expect(bench.steprdf("query", "register", "--data", example, repeat=10), "SEAL")
    bench.report("`register` on a small file", small.seconds * 1000, "ms", str(small), at_most=50)

    count = bench.size(10_000)
    tenth, whole = imported(bench, count // 10), imported(bench, count)
    ratio = whole.seconds / tenth.seconds
    detail = f"{whole} against {tenth}"
    bench.report(f"`import` of {count} risks against a tenth", ratio, "x", detail, at_most=15)

    store = ("--store", f"store-{count}")

    def query(name: str, *options: str, repeat: int = 1) -> Run:
        return bench.steprdf("query", name, *options, "--format", "csv", *store, repeat=repeat)

    for name, parameter, answer in POINT_QUERIES:
        point = expect(query(name, "--param", parameter, repeat=5), answer)
        job = f"`{name}` for one among {count} risks"
        bench.report(job, point.seconds * 1000, "ms", str(point), at_most=50)

    register = expect(query("register", repeat=2), f"P-{count},")
    bench.report(f"`register` of {count} risks", register.seconds, "s", str(register), at_most=5)

    for what, update, answer in UPDATES:
        done = bench.steprdf("update", f"WITH {MODEL} {update}", *store)
        expect(query("register", "--param", "risk=R-77"), answer)
        job = f"`update` of one among {count} risks: {what}"
        bench.report(job, done.seconds, "s", str(done), at_most=1)
