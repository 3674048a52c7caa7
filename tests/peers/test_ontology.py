"""The ontologies under the reasoner owlrl, and the generated shapes under pySHACL."""

from pathlib import Path

import owlrl
import pyshacl
import pytest
import tomllib
from rdflib import OWL, RDF, SH, Graph, Namespace, URIRef

DATA = Path(__file__).parent.parent / "ontology"
FAULTS = tomllib.loads((DATA / "faults.toml").read_text())["faults"]
WORKSHOP = ("--schema", DATA / "workshop.exp")
ERROR = URIRef("http://www.daml.org/2002/03/agents/agent-ont#error")
# owlrl's own range check on xsd:double leaves out zero.
ZERO_IS_NO_DOUBLE = (
    "Lexical value of the literal '0.0' does not match its datatype"
    " (http://www.w3.org/2001/XMLSchema#double)"
)


def workshop_with(record=None):
    lines = (DATA / "workshop.stp").read_text().splitlines()
    if record:
        lines = [line for line in lines if line.split("=")[0] != record.split("=")[0]]
        lines.insert(-2, record)
    return "\n".join(lines)


def closure(*texts):
    graph = Graph()
    for text in texts:
        graph.parse(data=text, format="turtle")
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    return graph


def contradictions(graph):
    errors = [error for error in graph.objects(None, ERROR) if str(error) != ZERO_IS_NO_DOUBLE]
    return [*errors, *graph.subjects(RDF.type, OWL.Nothing)]


def merged_individuals(graph):
    """Functional properties and cardinalities merge what they cannot tell apart."""
    return [(one, other) for one, other in graph.subject_objects(OWL.sameAs) if one != other]


@pytest.mark.parametrize("layer", ["mim", "arm"])
def test_the_samples_are_consistent_and_a_risk_is_a_product(layer, steprdf, project, shared):
    samples = sorted((shared / "samples").glob(f"*.{layer}.stp"))
    data = [steprdf("convert", sample, "--to", "nt").stdout for sample in samples]
    terms = Namespace(f"https://w3id.org/steprdf/{layer}#")
    stated = Graph().parse(data="".join(data), format="nt")
    risks = set(stated.subjects(RDF.type, terms.risk))
    assert risks and risks.isdisjoint(stated.subjects(RDF.type, terms.product))

    graph = closure((project / "ontology" / f"{layer}.ttl").read_text(), *data)
    assert contradictions(graph) == []
    assert merged_individuals(graph) == []
    assert risks <= set(graph.subjects(RDF.type, terms.product))


@pytest.mark.parametrize("record", [None, "#30=(DRILL()SAW()TOOL('X',1.,$));"])
def test_the_reasoner_objects_to_a_broken_oneof_only(record, steprdf, tmp_path):
    (tmp_path / "data.stp").write_text(workshop_with(record))
    data = steprdf("convert", "data.stp", *WORKSHOP).stdout
    graph = closure(steprdf("ontology", *WORKSHOP).stdout, data)
    assert bool(contradictions(graph)) == bool(record), contradictions(graph)


def at_fault(steprdf, file, *schema):
    """The instances at which pySHACL finds a fault with the generated shapes."""
    shapes = Graph().parse(data=steprdf("ontology", "--shapes", *schema).stdout)
    data = Graph().parse(data=steprdf("convert", file, "--infer", *schema).stdout)
    _, report, text = pyshacl.validate(data, shacl_graph=shapes)
    assert isinstance(report, Graph), text
    nodes = report.objects(None, SH.result / SH.focusNode)
    return {int(node.split("/")[5]) for node in nodes}


def test_pyshacl_accepts_sound_data(steprdf, project):
    assert at_fault(steprdf, DATA / "workshop.stp", *WORKSHOP) == set()
    assert at_fault(steprdf, project / "examples/risks.stp", "--schema", "mim") == set()
    assert at_fault(steprdf, project / "examples/risks.arm.stp", "--schema", "arm") == set()


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault["why"])
def test_pyshacl_finds_a_fault_where_it_is(fault, steprdf, tmp_path):
    (tmp_path / "data.stp").write_text(workshop_with(fault["record"]))
    own = int(fault["record"][1:].split("=")[0])
    assert at_fault(steprdf, "data.stp", *WORKSHOP) == {fault.get("instance", own)}


def test_the_shapes_are_well_formed_shacl(steprdf):
    shapes = Graph().parse(data=steprdf("ontology", "--shapes", *WORKSHOP).stdout)
    conforms, _, text = pyshacl.validate(Graph(), shacl_graph=shapes, meta_shacl=True)
    assert conforms, text
