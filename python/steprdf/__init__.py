"""Turns ISO 10303 (STEP) data into RDF and back, and joins risk sheets to CAD files.

import steprdf

repository = steprdf.Repository()
repository.import_file("fmea.xlsx")
repository.import_file("pump.stp")
frame = repository.query("risks-of-product", product="pump-unit").to_pandas()
"""

from . import _native
from ._arguments import ReadOptions
from ._errors import DataWarning, Error
from ._files import convert, diff, validate
from ._repository import Repository
from ._results import Diff, Imported, Model, Report, Simulation
from ._rows import IRI, BlankNode, Rows, Triples

__version__: str = _native.VERSION

PREFIXES: dict[str, str] = dict(_native.PREFIXES)
"""The prefixes that queries need not declare, with their namespaces."""

__all__ = [
    "IRI",
    "PREFIXES",
    "BlankNode",
    "DataWarning",
    "Diff",
    "Error",
    "Imported",
    "Model",
    "ReadOptions",
    "Report",
    "Repository",
    "Rows",
    "Simulation",
    "Triples",
    "convert",
    "diff",
    "validate",
]
