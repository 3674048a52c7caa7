"""Ten questions on a building and an assembly, beside `oxigraph serve` with the same triples."""

import time
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

from harness import ASSEMBLY, IFC4, LARGE_IFC, Bench

from jobs.server import serving

PREFIXES = """PREFIX ifc: <https://w3id.org/steprdf/schema/ifc4_add2_tc1#>
PREFIX mim: <https://w3id.org/steprdf/mim#> PREFIX risk: <https://w3id.org/steprdf/risk#>
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> PREFIX bot: <https://w3id.org/bot#>
"""
# Only leaf classes are named, since the peer has no entailment.
QUESTIONS = {
    "instances by class": "SELECT ?class (COUNT(*) AS ?n) { ?x a ?class } GROUP BY ?class",
    "elements on each storey": """SELECT ?name (COUNT(?element) AS ?n) {
        ?storey a ifc:ifcbuildingstorey ; ifc:ifcroot.name ?name .
        ?rel ifc:ifcrelcontainedinspatialstructure.relatingstructure ?storey ;
             ifc:ifcrelcontainedinspatialstructure.relatedelements ?element } GROUP BY ?name""",
    "a property of every wall": """SELECT ?wall ?value {
        ?wall a ifc:ifcwallstandardcase .
        ?rel ifc:ifcreldefinesbyproperties.relatedobjects ?wall ;
             ifc:ifcreldefinesbyproperties.relatingpropertydefinition ?set .
        ?set ifc:ifcpropertyset.hasproperties ?property .
        ?property ifc:ifcproperty.name "ThermalTransmittance" ;
                  ifc:ifcpropertysinglevalue.nominalvalue/rdf:value ?value }""",
    "sums of areas": """SELECT ?name (ROUND(SUM(?area)) AS ?total) {
        ?quantity ifc:ifcquantityarea.areavalue ?area ; ifc:ifcphysicalquantity.name ?name
        } GROUP BY ?name""",
    "all that each building contains": """SELECT ?building (COUNT(?part) AS ?n) {
        ?building a bot:Building ; risk:hasPart+ ?part } GROUP BY ?building""",
    "the chain of placements of each door": """SELECT ?door ?point {
        ?door a ifc:ifcdoor ; ifc:ifcproduct.objectplacement ?own .
        ?own ifc:ifclocalplacement.placementrelto* ?placement .
        ?placement ifc:ifclocalplacement.relativeplacement/ifc:ifcplacement.location ?location .
        ?location ifc:ifccartesianpoint.coordinates ?point }""",
    "distinct points of all faces": """SELECT (COUNT(DISTINCT ?point) AS ?n) {
        ?loop ifc:ifcpolyloop.polygon ?cells . ?cells rdf:rest*/rdf:first ?vertex .
        ?vertex ifc:ifccartesianpoint.coordinates ?point }""",
    "walls with no opening": """SELECT ?wall { ?wall a ifc:ifcwallstandardcase
        FILTER NOT EXISTS { ?rel ifc:ifcrelvoidselement.relatingbuildingelement ?wall } }""",
    "uses of each part": """SELECT ?id (COUNT(*) AS ?n) {
        ?usage mim:product_definition_relationship.related_product_definition ?view .
        ?view mim:product_definition.formation ?version .
        ?version mim:product_definition_formation.of_product/mim:product.id ?id } GROUP BY ?id""",
    "faces of each solid by kind of surface": """SELECT ?solid ?kind (COUNT(*) AS ?n) {
        ?solid mim:manifold_solid_brep.outer ?shell .
        ?shell mim:connected_face_set.cfs_faces ?face .
        ?face mim:face_surface.face_geometry ?surface . ?surface a ?kind } GROUP BY ?solid ?kind""",
}


def ask(address: str, query: str) -> tuple[float, list[bytes]]:
    request = Request(address, urlencode({"query": PREFIXES + query}).encode())
    request.add_header("Accept", "text/csv")
    start = time.perf_counter()
    with build_opener(ProxyHandler({})).open(request) as response:
        rows = response.read().splitlines()
    return time.perf_counter() - start, sorted(rows)


def run(bench: Bench) -> None:
    for name, file, schema in [
        ("house", LARGE_IFC, IFC4),
        ("as1", ASSEMBLY, "schemas/ap214e3.exp"),
    ]:
        copies = bench.enlarged(bench.corpus(file), bench.size(20))
        options = ["--name", name, "--store", "store"]
        bench.steprdf("import", copies, "--schema", bench.corpus(schema), *options)
    with serving(bench, [bench.binary, "serve", "--store", "store"]) as port:
        request = Request(f"http://127.0.0.1:{port}/store", None, {"Accept": "application/n-quads"})
        with build_opener(ProxyHandler({})).open(request) as response:
            (bench.work / "all.nq").write_bytes(response.read())
        oxigraph, location = bench.peer("oxigraph"), ["--location", "peer"]
        bench.measure([oxigraph, "load", *location, "--file", "all.nq"])
        bench.measure([oxigraph, "optimize", *location])
        with serving(bench, [oxigraph, "serve", *location, "--union-default-graph"]) as peer_port:
            addresses = [
                f"http://127.0.0.1:{port}/sparql?entailment=false",
                f"http://127.0.0.1:{peer_port}/query",
            ]
            for name, query in QUESTIONS.items():
                turns = [[ask(address, query) for address in addresses] for _ in range(3)]
                (ours, rows), (peer, peer_rows) = map(min, zip(*turns, strict=True))
                if rows != peer_rows or len(rows) < 2:
                    raise RuntimeError(f"the answers on {name} differ, or are empty")
                detail = f"{ours * 1000:.0f} ms; peer {peer * 1000:.0f} ms"
                job = f"Query for {name}, against `oxigraph serve`"
                bench.report(job, ours / peer, "x", detail, at_most=1)
