"""One contract for the embedded store, packed and not, `oxigraph serve` and two Virtuosos."""

import contextlib
import csv
import json
import os
import subprocess
import time
import urllib.request
from urllib.parse import urlencode

import engines
import pytest

MIM = "https://w3id.org/steprdf/mim#"
MEDIA_TYPES = {"csv": "text/csv", "nt": "application/n-triples", "html": "text/html"}
VALUES = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('STEPRDF_RISK_MIM'));
ENDSEC;
DATA;
#1=VALUES(0.12345678901234568,1.E-300,-1234567.125,2147483647,.T.,.F.,.U.,'',"0FF");
#2=TEXT('\\X2\\0436\\X0\\ \\X4\\0001D11E\\X0\\ it''s "x" \\\\ \\X\\0A %s } #');
"""


class Store:
    def __init__(self, binary, folder, environment):
        self.binary, self.folder, self.environment = binary, folder, environment

    def __call__(self, *args, code=0):
        done = subprocess.run(
            [self.binary, *map(str, args)],
            cwd=self.folder,
            env={**os.environ, **self.environment},
            capture_output=True,
            text=True,
            timeout=600,
        )
        assert done.returncode == code, done.stdout[-1000:] + done.stderr[-3000:]
        return done.stdout if code < 2 else done.stderr

    def column(self, query, name, *params):
        flags = [word for param in params for word in ("--param", param)]
        rows = csv.DictReader(self("query", query, *flags, "--format", "csv").splitlines())
        return sorted(row[name] for row in rows)

    def models(self):
        return [model["name"] for model in json.loads(self("models", "--format", "json"))]


@contextlib.contextmanager
def serving(store, *args):
    """Serves the store, or the files among the arguments, and gives a function to GET a path."""
    command = [store.binary, "serve", "--bind", "0", *args]
    environment = {**os.environ, **store.environment}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            root = server.stdout.readline().split()[-1].rstrip("/")

            def get(path, kind):
                request = urllib.request.Request(root + path, None, {"Accept": MEDIA_TYPES[kind]})
                with urllib.request.urlopen(request, timeout=120) as answer:
                    return answer.read().decode()

            yield get
        finally:
            server.kill()


@pytest.fixture(scope="module", params=["embedded", "packed", "oxigraph", *engines.VIRTUOSOS])
def engine(request, binary, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    threshold = "0" if request.param == "packed" else "never"
    embedded = contextlib.nullcontext({"STEPRDF_STORE": "store", "STEPRDF_PACK_ABOVE": threshold})
    start = getattr(engines, request.param, lambda _: embedded)
    with start(folder) as environment:
        yield Store(binary, folder, environment)


@pytest.fixture
def store(engine):
    yield engine
    engine("update", "DROP ALL")


def test_the_samples_give_their_answers(store, shared):
    samples, as1 = shared / "samples", shared / "corpus/files/step/occt-ap214-as1-assembly.stp"
    store("import", samples / "bracket-risks.mim.stp", as1, samples / "milestones.mim.stp")
    assert store.column("risks", "risk_id") == ["R-1", "R-2", "R-3"]
    assert store.column("consequences", "consequence_id", "perception=P-1b") == ["C-1"]
    chain = store.column("consequence-chain", "consequence_id", "perception=P-1b")
    assert chain == ["C-1", "C-2", "C-3"]
    for perception, stated in [("P-1b", 0.00015), ("P-3", 0.6827)]:
        (value,) = store.column("probabilities", "probability", f"perception={perception}")
        assert float(value) == stated
    assert store.column("probabilities", "probability_name", "perception=P-2") == ["likely"]
    assert store.column("sources", "source_name", "perception=P-2") == ["Supplier audit", "plate"]
    expected = {"as1": {"R-1", "R-2"}, "l-bracket-assembly": {"R-1"}, "rod-assembly": set()}
    for product, risks in expected.items():
        assert set(store.column("risks-of-product", "risk_id", f"product={product}")) == risks
    assert {"2027-02-25", "2027-03-04"} <= set(store.column("timeline", "planned_start"))
    assert "2027-03-09T10:30:00+03:00" in store.column("timeline", "actual_start")
    assert len(store.column("SELECT ?p { ?p a mim:product }", "p")) == 14
    # It has more triples than Virtuoso gives in one answer.
    assert store("export", as1.stem, "--to", "stp") == store("convert", as1, "--to", "stp")

    store("import", samples / "bracket-risk.arm.stp", "--name", "bracket-risks.mim", "--replace")
    assert store.column("consequences", "consequence_id", "perception=P-2") == ["C-4"]
    assert store.column("probabilities", "probability_name", "perception=P-2") == ["likely"]


def cells(answer):
    """The rows of an answer, without the order within a GROUP_CONCAT, which SPARQL leaves open."""
    rows = csv.reader(answer.splitlines())
    return [[sorted(cell.split("; ")) for cell in row] for row in rows]


def test_every_bundled_query_answers_as_in_memory(store, project):
    files = [project / "examples/risks.stp", project / "examples/assembly.stp"]
    store("import", *files)
    queries = [[path.stem] for path in sorted((project / "queries").glob("*.rq"))]
    queries += [[name, "--param", "product=pump-unit"] for name in ("risks-of-product", "bom")]
    with serving(store, *files) as local:
        for name, *flags in queries:
            parameters = dict(flag.split("=") for flag in flags[1:])
            kind = "nt" if name == "dpv" else "csv"
            stored = store("query", name, *flags, "--format", kind)
            expected = local(f"/queries/{name}?{urlencode(parameters)}", kind)
            if kind == "nt":
                assert sorted(stored.splitlines()) == sorted(expected.splitlines())
            else:
                assert cells(stored) == cells(expected), name


GAUGES = [
    "#1=SWITCH(.T.);#2=LENGTH(0.);#3=COUNT(3);",
    "#1=LENGTH(1.);#2=SWITCH(.F.);#3=LENGTH(3.);",
]


def write_gauge(store, instances):
    text = VALUES[: VALUES.index("#1=")] + instances + "ENDSEC;END-ISO-10303-21;"
    (store.folder / "gauge.stp").write_text(text)
    return store("convert", "gauge.stp", "--to", "stp")


def test_a_replacement_keeps_equal_values_of_other_types_apart(store):
    for instances in GAUGES:
        expected = write_gauge(store, instances)
        store("import", "gauge.stp", "--replace")
        assert store("export", "gauge", "--to", "stp") == expected


def test_an_update_keeps_equal_values_of_other_types_apart(store):
    write_gauge(store, GAUGES[0] + "#4=COUNT(1);#5=LENGTH(1.);")
    store("import", "gauge.stp")
    assert store.column("SELECT ?t { ?x p21:arg1 1 ; a ?t }", "t") == [f"{MIM}count"]
    assert len(store.column("SELECT DISTINCT ?v { ?x p21:arg1 ?v }", "v")) == 5
    store(
        "update",
        "DELETE { ?x p21:arg1 true } INSERT { ?x p21:arg1 1e0 } WHERE { ?x a mim:switch } ;"
        " DELETE { ?x p21:arg1 3e0 } WHERE { ?x a mim:count }",
    )
    assert "#1=SWITCH(1.);\n#2=LENGTH(0.);\n#3=COUNT(3);" in store("export", "gauge", "--to", "stp")


def test_answers_beyond_the_row_limit_are_whole(store):
    count = 10_250
    lines = (f"<urn:x:{n}> <urn:x:p> {n % 7}.{n}e0 ; <urn:x:q> {n % 3} .\n" for n in range(count))
    (store.folder / "many.ttl").write_text("".join(lines))
    store("import", "many.ttl")

    def rows(query):
        return list(csv.reader(store("query", query, "--format", "csv").splitlines()))[1:]

    pairs = [(f"urn:x:{n}", float(f"{n % 7}.{n}")) for n in range(count)]
    found = rows("SELECT ?s ?o { ?s <urn:x:p> ?o } ORDER BY DESC(?s)")
    assert [(s, float(o)) for s, o in found] == sorted(pairs, reverse=True)
    assert sorted(rows("SELECT ?s { ?s <urn:x:q> [] }")) == sorted([s] for s, _ in pairs)
    assert sorted(rows("SELECT ?o { ?s <urn:x:q> ?o }")) == sorted(
        [str(n % 3)] for n in range(count)
    )


def test_a_served_store_shows_what_is_imported_later(store, project):
    if not store.environment["STEPRDF_STORE"].startswith("http"):
        pytest.skip("one process at a time writes to a folder")
    store("import", project / "examples/suppliers.ttl")
    with serving(store) as get:
        assert "SEAL" not in get("/risks", "html")
        before = get("/.well-known/void", "nt")
        store("import", project / "examples/risks.stp")
        fleet = project / "tests/query/fleet"
        store("import", f"{fleet}.stp", "--schema", f"{fleet}.exp")
        # The server relies on what it has read for a quarter of a second.
        time.sleep(0.3)
        assert "SEAL" in get("/queries/risks", "csv")
        assert "SEAL" in get("/risks", "html")
        assert "models/risks" in get("/.well-known/void", "nt") and "models/risks" not in before
        # No instance has this class as its own, so only the schema can find any.
        query = ("query", "SELECT ?x { ?x a fleet:vehicle } ORDER BY ?x")
        expected = store(*query, "--format", "csv")
        assert len(expected.splitlines()) > 2
        assert cells(get(f"/sparql?{urlencode([query])}", "csv")) == cells(expected)
        store("remove", "risks")
        time.sleep(0.3)
        assert "SEAL" not in get("/risks", "html")


def test_values_come_back_exactly(store):
    (store.folder / "values.stp").write_text(VALUES + "ENDSEC;\nEND-ISO-10303-21;\n")
    store("import", "values.stp")
    assert store("export", "values", "--to", "stp") == store("convert", "values.stp", "--to", "stp")
    store(
        "update",
        "DELETE { ?x p21:arg1 ?v } INSERT { ?x p21:arg3 ?v }"
        " WHERE { ?x a mim:values ; p21:arg1 ?v } ;"
        " DELETE WHERE { ?x p21:arg3 -1234567.125e0 }",
    )
    assert "#1=VALUES($,1.E-300,0.12345678901234568," in store("export", "values", "--to", "stp")


def test_a_large_integer_is_right_or_refused(store):
    text = VALUES.replace("2147483647", "9007199254740993") + "ENDSEC;\nEND-ISO-10303-21;\n"
    (store.folder / "large.stp").write_text(text)
    if "sparql-auth" in store.environment["STEPRDF_STORE"]:
        # Virtuoso's Turtle loader makes a decimal of it.
        assert "as it was sent" in store("import", "large.stp", code=2)
    else:
        store("import", "large.stp")
        assert ",9007199254740993," in store("export", "large", "--to", "stp")


def test_our_functions_work(store):
    (store.folder / "p.stp").write_text(VALUES + "#3=POINT((1.5,2.5));ENDSEC;END-ISO-10303-21;")
    store("import", "p.stp")
    query = "SELECT (p21:at(?xy, 2) AS ?y) { ?p a mim:point ; p21:arg1 ?xy }"
    assert store.column(query, "y") == ["2.5"]


def test_an_update_shows_in_queries_and_exports(store, project):
    store("import", project / "examples/risks.stp")
    store(
        "update",
        "DELETE { ?r mim:product.name ?old } INSERT { ?r mim:product.name 'Renamed' }"
        " WHERE { ?r mim:product.id 'SEAL' ; mim:product.name ?old }",
    )
    assert "Renamed" in store.column("risks", "name")
    assert "RISK('SEAL','Renamed'," in store("export", "risks", "--to", "stp")
    assert json.loads(store("validate", "risks", "--format", "json"))["conforms"]
    store("update", "DELETE WHERE { ?r mim:product.id 'SEAL' } ; DROP GRAPH <urn:x:no>", code=2)
    assert "SEAL" in store.column("risks", "risk_id")
    store("update", "DELETE WHERE { ?r mim:product.id 'SEAL' }")
    assert not json.loads(store("validate", "risks", "--format", "json", code=1))["conforms"]


def test_a_failed_replacement_leaves_the_model_and_a_removal_takes_it(store, project):
    risks = project / "examples/risks.stp"
    store("import", risks, project / "examples/suppliers.ttl")
    assert "SEAL" in store.column(project / "examples/risks-by-supplier.rq", "risk_id")
    (store.folder / "risks.stp").write_text(risks.read_text()[:-400])
    store("import", "risks.stp", "--replace", code=2)
    assert store("export", "risks", "--to", "stp") == store("convert", risks, "--to", "stp")
    store("remove", "risks")
    assert store.models() == ["suppliers"]
    assert store.column("risks", "risk_id") == []


def test_a_schema_is_kept(store, project):
    store("schema", "add", project / "tests/query/fleet.exp")
    store("import", project / "tests/query/fleet.stp")
    assert (
        store("schema", "show", "fleet").strip()
        == (project / "tests/query/fleet.exp").read_text().strip()
    )
    assert "fleet#depot.name" in store("export", "fleet", "--to", "nt")
    if store.environment["STEPRDF_STORE"].startswith("http"):
        assert "cannot repeat" in store("query", "SELECT * { ?x fleet:taxi.rank+ ?y }", code=2)


def test_a_path_along_a_renamed_attribute_keeps_to_its_entity(store, project):
    store("import", project / "examples/assembly.stp")
    assert store.column("SELECT ?f { ?f mim:risk_perception_formation.of_risk+ ?r }", "f") == []


def test_the_default_graph_is_no_named_graph(store, project):
    store("import", project / "examples/suppliers.ttl")
    store("update", "INSERT DATA { <urn:x:s> <urn:x:p> 1 }")
    in_graphs = "{ GRAPH ?g { ?s <urn:x:p> ?o } }"
    assert store.column(f"SELECT ?g {in_graphs}", "g") == []
    store("update", "INSERT DATA { GRAPH <urn:x:g> { <urn:x:s> <urn:x:p> 2 } }")
    assert store.column(f"SELECT ?g {in_graphs}", "g") == ["urn:x:g"]
    assert store.column(f"SELECT ?g FROM <urn:x:g> {in_graphs}", "g") == []
    assert store.column("SELECT ?o FROM NAMED <urn:x:g> { ?s <urn:x:p> ?o }", "o") == []


QUERIES = [
    "SELECT (10 - (3 - 2) AS ?a) (2 * (3 + 4) AS ?b) (-(1 + 2) AS ?c) (1 / 2 AS ?d) {}",
    "SELECT ?context { ?p mim:product.frame_of_reference ?context }",
    "SELECT ?id { SELECT ?id { ?p mim:product.id ?id } ORDER BY ?id LIMIT 3 }"
    " ORDER BY DESC(?id) LIMIT 1",
    "SELECT * { [] mim:product.id 'SEAL' }",
    "SELECT ?x { ?x a ?t FILTER(sameTerm(?t, mim:product)) }",
    "SELECT (COUNT(*) AS ?n) { ?x a mim:product }",
    "SELECT ?x (?n > 6 AS ?high) { ?x risk:severityRating ?n }",
    "SELECT ?x { ?x a risk:Risk MINUS { ?y risk:id 'SEAL' } }",
    "SELECT ?g { GRAPH ?g {} } ORDER BY ?g LIMIT 2",
    "SELECT ?g ?n { GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?x a mim:product } } FILTER(?n > 0) }",
]


def test_queries_that_servers_misread_answer_as_in_memory(store, project):
    risks = project / "examples/risks.stp"
    store("import", risks)
    with serving(store, risks) as local:
        for query in QUERIES:
            expected = local(f"/sparql?{urlencode({'query': query})}", "csv").splitlines()
            assert len(expected) > 1, query
            found = store("query", query, "--format", "csv").splitlines()
            assert sorted(found) == sorted(expected), query
