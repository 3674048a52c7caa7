"""The answer to a query, as Python values."""

import datetime
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from . import _graphs
from ._native import PREFIXES

if TYPE_CHECKING:
    import pandas
    import pyoxigraph
    import rdflib

Cell = str | tuple[str, str] | None


class IRI(str):
    """An IRI in a row. As a parameter, it is an IRI whatever its scheme."""

    __slots__ = ()


class BlankNode(str):
    """The label of a blank node in a row."""

    __slots__ = ()


class Rows(list[dict[str, Any]]):
    """The rows of a SELECT query, each a dict by column name. An unbound value is None."""

    def __init__(self, columns: list[str], rows: Iterable[Iterable[Cell]]) -> None:
        super().__init__(dict(zip(columns, map(value, row), strict=True)) for row in rows)
        self.columns = columns

    def to_pandas(self) -> "pandas.DataFrame":
        """A DataFrame, which has the query's columns even if there is no row."""
        import pandas

        return pandas.DataFrame(self, columns=self.columns)


class Triples(Rows):
    """The answer of CONSTRUCT or DESCRIBE, as rows of subject, predicate and object."""

    def __init__(self, columns: list[str], rows: Iterable[Iterable[Cell]], ntriples: str) -> None:
        super().__init__(columns, rows)
        self.ntriples = ntriples

    def to_rdflib(self) -> "rdflib.Graph":
        """The triples in a new rdflib graph, with their datatypes and languages."""
        return _graphs.rdflib_graph(self.ntriples.encode())

    def to_pyoxigraph(self) -> "pyoxigraph.Store":
        """The triples in the default graph of a new pyoxigraph store in memory."""
        return _graphs.pyoxigraph_store(self.ntriples.encode())


def boolean(text: str) -> bool:
    return ["false", "true", "0", "1"].index(text) % 2 == 1


def moment(text: str) -> datetime.datetime:
    # Python 3.10 does not read the Z.
    return datetime.datetime.fromisoformat(text.replace("Z", "+00:00"))


XSD = dict(PREFIXES)["xsd"]
INTEGERS = """integer long int short byte unsignedLong unsignedInt unsignedShort unsignedByte
    positiveInteger negativeInteger nonPositiveInteger nonNegativeInteger""".split()
READERS: dict[str, Callable[[str], object]] = {
    "iri": IRI,
    "blank": BlankNode,
    XSD + "boolean": boolean,
    XSD + "date": datetime.date.fromisoformat,
    XSD + "dateTime": moment,
    **{XSD + name: float for name in ("decimal", "double", "float")},
    **{XSD + name: int for name in INTEGERS},
}


def value(cell: Cell) -> object:
    """A literal that Python has no type for, or whose text does not fit it, stays text."""
    if not isinstance(cell, tuple):
        return cell
    text, datatype = cell
    try:
        return READERS.get(datatype, str)(text)
    except ValueError:
        return text
