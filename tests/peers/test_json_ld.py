"""Our JSON-LD as PyLD reads it."""

import json
import subprocess
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

import pytest
import rdflib
from pyld import jsonld

MIM = "https://w3id.org/steprdf/mim#"
RISK = "https://w3id.org/steprdf/risk#"


def refuse(url, _options=None):
    raise AssertionError(f"the context is not inline: {url}")


OFFLINE = {"documentLoader": refuse}


def framed(document, kind):
    frame = {"@context": document["@context"], "@type": kind, "@embed": "@never"}
    return jsonld.frame(document, frame, {**OFFLINE, "omitGraph": False})["@graph"]


def test_a_frame_finds_every_product(steprdf, project):
    file = project / "examples/assembly.stp"
    document = json.loads(steprdf("convert", file, "--to", "jsonld").stdout)
    query = "SELECT ?id { [] a mim:product ; mim:product.id ?id }"
    ids = steprdf("query", query, "--data", file, "--format", "csv").stdout.split()[1:]
    assert len(ids) > 10
    assert sorted(it["mim:product.id"] for it in framed(document, "mim:product")) == sorted(ids)


@pytest.mark.parametrize("name", ["assembly.stp", "register.csv"])
def test_it_holds_the_same_triples_as_n_triples(steprdf, project, name):
    def converted(to):
        return steprdf("convert", project / "examples" / name, "--infer", "--to", to).stdout

    options = {**OFFLINE, "format": "application/n-quads"}
    read = rdflib.Graph().parse(data=jsonld.to_rdf(json.loads(converted("jsonld")), options))
    written = rdflib.Graph().parse(data=converted("nt"), format="nt")
    # Each import is stamped with its own time.
    for graph in (read, written):
        graph.remove((None, rdflib.PROV.generatedAtTime, None))
    assert set(read) == set(written)


def test_every_route_of_the_server_gives_it_compact(binary, project):
    command = [binary, "serve", project / "examples/risks.stp", "--bind", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            root = server.stdout.readline().split()[-1].rstrip("/")

            def get(path, **parameters):
                address = f"{root}{path}?{urlencode({**parameters, 'format': 'jsonld'})}"
                with build_opener(ProxyHandler({})).open(address) as response:
                    return json.load(response)

            described = get("/sparql", query="DESCRIBE ?risk { ?risk a risk:Risk }")
            risks = framed(described, "risk:Risk")
            assert risks and all(risk["rdfs:label"] == risk["risk:name"] for risk in risks)
            assert framed(get("/resource", iri=risks[0]["@id"]), "risk:Risk")
            model = "http://localhost:7878/models/risks"
            assert len(framed(get("/store", graph=model), "mim:risk")) == len(risks)
            derived = get("/store", graph=f"{model}/derived")
            assert len(framed(derived, "risk:Risk")) == len(risks)
            assert framed(get("/ontology/risk"), "owl:Class")
            assert framed(get("/.well-known/void"), "void:Dataset")
        finally:
            server.terminate()
