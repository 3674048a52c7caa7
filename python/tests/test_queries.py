"""Rows as Python values, parameters, and triples for other libraries."""

import datetime
import json
import subprocess
from pathlib import Path

import pyoxigraph
import pytest
import rdflib
import steprdf


def test_rows_have_what_the_command_prints(pump):
    command = ["steprdf", "query", "ranking", "--data", "examples/fmea.csv", "--format", "json"]
    printed = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    rows = pump.query("ranking")
    assert rows.columns == printed["head"]["vars"]
    expected = printed["results"]["bindings"]
    assert [(row["risk_id"], row["score"]) for row in rows] == [
        (row["risk_id"]["value"], int(row["score"]["value"])) for row in expected
    ]
    assert rows[0]["score"] == 280 and rows[0]["expected_loss"] is None


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("'007'", "007"),
        ("'Dichtung'@de", "Dichtung"),
        ("12", 12),
        ("1.5", 1.5),
        ("1e3", 1000.0),
        ("'-INF'^^xsd:double", float("-inf")),
        ("false", False),
        ("true", True),
        ("'2027-02-26'^^xsd:date", datetime.date(2027, 2, 26)),
        (
            "'2027-02-26T08:00:00Z'^^xsd:dateTime",
            datetime.datetime(2027, 2, 26, 8, tzinfo=datetime.timezone.utc),
        ),
        ("'2027-02-26+02:00'^^xsd:date", "2027-02-26+02:00"),
        ("'2027-02'^^xsd:gYearMonth", "2027-02"),
        ("'many'^^xsd:integer", "many"),
        ("<urn:a>", steprdf.IRI("urn:a")),
    ],
)
def test_a_term_becomes_its_python_value(term, expected):
    value = steprdf.Repository().query(f"SELECT ({term} AS ?value) {{}}")[0]["value"]
    assert (value, type(value)) == (expected, type(expected))


@pytest.mark.parametrize(
    "value",
    [
        *["12", "1e3", "true", '"quoted"', "C:\\new", "", "' } DROP ALL #", "Öl\n泵"],
        *["risk:high", "https://example.org/a", "<b>", '1"^^xsd:integer', 'a"@en', " a "],
        *[12, -3, 0.1, True, datetime.date(2027, 2, 26), steprdf.IRI("mailto:a@example.org")],
    ],
)
def test_a_parameter_keeps_its_value_and_its_type(value):
    back = steprdf.Repository().query("SELECT ?x {}", x=value)[0]["x"]
    assert (back, type(back)) == (value, type(value))


def test_a_list_stands_for_any_of_its_values_and_never_for_all(pump):
    rows = pump.query("risks-of-product", product=["impeller", "shaft"])
    assert {row["risk_id"] for row in rows} == {"FM-03", "FM-04"}
    with pytest.raises(ValueError, match="no value"):
        pump.query("risks-of-product", product=[])
    with pytest.raises(TypeError):
        pump.query("risks-of-product", product=None)


def test_a_product_is_found_by_its_name_or_its_iri_and_a_wrong_one_is_warned_of(pump):
    part = pump.query("SELECT ?part { ?part mim:product.name 'Pump' }")[0]["part"]
    by_id = pump.query("risks-of-product", product="pump-unit")
    assert pump.query("risks-of-product", product=part) == by_id != []
    assert pump.query("risks-of-product", product="Pump") == by_id
    with pytest.warns(steprdf.DataWarning, match="no product has the id 'rudder';"):
        assert pump.query("risks-of-product", product="rudder") == []


def test_rows_go_into_a_dataframe(pump):
    frame = pump.query("ranking").to_pandas()
    assert frame.set_index("risk_id").loc["FM-01", "score"] == 280
    assert frame["score"].dtype.kind == "i"
    empty = pump.query("SELECT ?a ?b { ?a <urn:none> ?b }").to_pandas()
    assert (list(empty.columns), len(empty)) == (["a", "b"], 0)


def test_ask_and_a_query_in_a_file(pump):
    Path("ask.rq").write_text("ASK { ?part mim:product.id ?id }")
    assert pump.query(Path("ask.rq"), id="impeller") is True
    assert pump.query("ASK { ?part mim:product.id 'rudder' }") is False


def test_constructed_triples_go_into_rdflib_and_pyoxigraph(pump):
    triples = pump.query("CONSTRUCT { <urn:s> <urn:p> 'Öl \"heiß\"'@de, 1.5 } {}")
    assert {row["object"] for row in triples} == {'Öl "heiß"', 1.5}
    decimal = rdflib.Literal("1.5", datatype=rdflib.XSD.decimal)
    assert set(triples.to_rdflib().objects()) == {rdflib.Literal('Öl "heiß"', lang="de"), decimal}
    objects = [quad.object for quad in triples.to_pyoxigraph()]
    assert pyoxigraph.Literal('Öl "heiß"', language="de") in objects


def test_other_engines_answer_from_a_copy(pump, project):
    text = (project / "queries/risks-of-product.rq").read_text("utf-8")
    theirs = pump.to_pyoxigraph().query(text, use_default_graph_as_union=True)
    ours = {(row["product_id"], row["risk_id"]) for row in pump.query("risks-of-product")}
    assert {(row["product_id"].value, row["risk_id"].value) for row in theirs} == ours != set()

    risks = "SELECT DISTINCT ?risk { ?risk a risk:Risk }"
    assert len(pump.to_rdflib().query(risks)) == len(pump.query("ranking"))
    assert len(pump.to_rdflib(derived=False).query(risks)) == 0


def test_an_update_takes_parameters_and_shows_in_the_export(pump):
    pump.update(
        """DELETE { ?part mim:product.name ?old } INSERT { ?part mim:product.name ?new }
           WHERE { GRAPH <http://localhost:7878/models/assembly> {
             ?part mim:product.id ?id ; mim:product.name ?old } }""",
        id="impeller",
        new="Rotor 'B'",
    )
    assert b"'impeller','Rotor ''B'''" in pump.export("assembly", to="stp")
