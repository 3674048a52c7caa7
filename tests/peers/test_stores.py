"""One contract for the embedded store, packed and not, `oxigraph serve` and Virtuoso."""

import contextlib
import csv
import json
import os
import subprocess

import engines
import pytest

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


@pytest.fixture(scope="module", params=["embedded", "packed", "oxigraph", "virtuoso"])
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


def test_every_bundled_query_answers_as_in_memory(store, project):
    files = [project / "examples/risks.stp", project / "examples/assembly.stp"]
    store("import", *files)
    for name in sorted(path.stem for path in (project / "queries").glob("*.rq")):
        local = store("query", name, "--format", "tsv", "--data", files[0], "--data", files[1])
        stored = store("query", name, "--format", "tsv")
        assert len(stored.splitlines()) == len(local.splitlines()), name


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


def test_the_default_graph_is_no_named_graph(store, project):
    store("import", project / "examples/suppliers.ttl")
    store("update", "INSERT DATA { <urn:x:s> <urn:x:p> 1 }")
    in_graphs = "{ GRAPH ?g { ?s <urn:x:p> ?o } }"
    assert store.column(f"SELECT ?g {in_graphs}", "g") == []
    store("update", "INSERT DATA { GRAPH <urn:x:g> { <urn:x:s> <urn:x:p> 2 } }")
    assert store.column(f"SELECT ?g {in_graphs}", "g") == ["urn:x:g"]
    assert store.column(f"SELECT ?g FROM <urn:x:g> {in_graphs}", "g") == []
    assert store.column("SELECT ?o FROM NAMED <urn:x:g> { ?s <urn:x:p> ?o }", "o") == []


@pytest.mark.parametrize(
    "query",
    [
        "SELECT (10 - (3 - 2) AS ?a) (2 * (3 + 4) AS ?b) (-(1 + 2) AS ?c) {}",
        "SELECT ?context { ?p mim:product.frame_of_reference ?context }",
        "SELECT ?id { SELECT ?id { ?p mim:product.id ?id } ORDER BY ?id LIMIT 3 }"
        " ORDER BY DESC(?id) LIMIT 1",
        "SELECT * { [] mim:product.id 'SEAL' }",
    ],
)
def test_a_query_keeps_its_brackets_and_its_repeated_rows(store, project, query):
    risks = project / "examples/risks.stp"
    store("import", risks)
    expected = store("query", query, "--format", "csv", "--data", risks)
    assert sorted(store("query", query, "--format", "csv").splitlines()) == sorted(
        expected.splitlines()
    )
