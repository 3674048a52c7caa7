"""Hands triples to rdflib and pyoxigraph, which are imported only when they are asked for."""

from typing import TYPE_CHECKING

from ._native import PREFIXES

if TYPE_CHECKING:
    import pyoxigraph
    import rdflib


def bind_prefixes(graph: "rdflib.Graph") -> None:
    for prefix, namespace in PREFIXES:
        graph.bind(prefix, namespace)


def rdflib_graph(ntriples: bytes) -> "rdflib.Graph":
    import rdflib

    graph = rdflib.Graph().parse(data=ntriples, format="nt")
    bind_prefixes(graph)
    return graph


def rdflib_dataset(nquads: bytes) -> "rdflib.Dataset":
    import rdflib

    dataset = rdflib.Dataset(default_union=True)
    dataset.parse(data=nquads, format="nquads")
    bind_prefixes(dataset)
    return dataset


def pyoxigraph_store(nquads: bytes) -> "pyoxigraph.Store":
    import pyoxigraph

    store = pyoxigraph.Store()
    store.bulk_load(nquads, pyoxigraph.RdfFormat.N_QUADS)
    return store
