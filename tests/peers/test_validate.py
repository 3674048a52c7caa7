"""pySHACL finds what steprdf finds, with the same shapes."""

import functools
import json
from pathlib import Path

import pyshacl
import pytest
import tomllib
from rdflib import RDF, SH, Graph, URIRef
from rdflib.plugins.sparql import prepareQuery
from rdflib.plugins.sparql.processor import SPARQLProcessor

pytestmark = pytest.mark.filterwarnings("ignore:Dataset.default_context:DeprecationWarning")

DATA = Path(__file__).parent.parent / "validate" / "data"
CASES = tomllib.loads((DATA / "constraints.toml").read_text())["case"]


prepared = functools.cache(prepareQuery)


@pytest.fixture(autouse=True)
def parse_each_query_once(monkeypatch):
    """pySHACL parses a constraint's query again for each node, which is most of its time."""
    run = SPARQLProcessor.query
    monkeypatch.setattr(
        SPARQLProcessor,
        "query",
        lambda self, text, *args, **options: run(self, prepared(text), *args, **options),
    )


def sound_with(layer, records):
    lines = (DATA / f"sound.{layer}.stp").read_text().splitlines()
    replaced = {record.split("=")[0] for record in records}
    kept = [line for line in lines if line.split("=")[0] not in replaced]
    return "\n".join(kept[:-2] + records + kept[-2:])


@functools.cache
def constraints(project):
    shapes = Graph()
    for file in (project / "ontology" / "constraints").glob("*.ttl"):
        shapes.parse(file)
    return shapes


def pyshacl_findings(data, shapes):
    """The constraint, the instance and the severity of each result."""
    _, report, text = pyshacl.validate(str(data), shacl_graph=shapes)
    assert isinstance(report, Graph), text
    findings = set()
    for result in report.subjects(RDF.type, SH.ValidationResult):
        shape = report.value(result, SH.sourceShape)
        if not isinstance(shape, URIRef):
            shape = shapes.value(predicate=SH.property, object=shape)
        instance = int(report.value(result, SH.focusNode).rsplit("/", 1)[1])
        findings.add(
            (shape.fragment, instance, report.value(result, SH.resultSeverity).fragment.lower())
        )
    return findings


@pytest.mark.parametrize("variant", ["breaks", "keeps"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['constraint']}-{case['layer']}")
def test_pyshacl_agrees_on_a_mapping_constraint(case, variant, steprdf, project, tmp_path):
    (tmp_path / "case.stp").write_text(sound_with(case["layer"], case[variant]))
    steprdf("convert", "case.stp", "--infer", "-o", "case.ttl")
    fault = (case["constraint"], case["instance"], case.get("severity", "violation"))
    expected = {fault} if variant == "breaks" else set()
    assert pyshacl_findings(tmp_path / "case.ttl", constraints(project)) == expected

    ours = json.loads(steprdf("validate", "case.stp", "--format", "json", ok=False).stdout)[
        "results"
    ]
    assert [(result["instance"], result["severity"]) for result in ours] == [
        (f"#{instance}", severity) for _, instance, severity in expected
    ]


def test_pyshacl_finds_no_violation_in_the_samples(steprdf, project, shared, tmp_path):
    samples = sorted((shared / "samples").glob("*.stp"))
    assert samples
    for sample in samples:
        steprdf("convert", str(sample), "--infer", "-o", "sample.ttl")
        assert pyshacl_findings(tmp_path / "sample.ttl", constraints(project)) == set()


def test_the_constraints_are_well_formed_shacl(project):
    conforms, _, text = pyshacl.validate(Graph(), shacl_graph=constraints(project), meta_shacl=True)
    assert conforms, text
