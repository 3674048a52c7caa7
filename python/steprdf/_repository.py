"""Models in a store."""

import json
import os
from collections.abc import Iterable
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, BinaryIO

from . import _graphs, _native
from ._arguments import (
    Layer,
    Parameter,
    Path,
    Paths,
    ReadOptions,
    reading,
    request,
    several,
    writing,
)
from ._errors import warned
from ._results import Diff, Imported, Model, Report, Simulation
from ._rows import Rows, Triples

if TYPE_CHECKING:
    import pyoxigraph
    import rdflib
    from typing_extensions import Self, Unpack


class Repository:
    """Models in memory, in the folder `path`, or on the SPARQL server at that address.

    A folder is made if need be. It stays locked against other writers until `close` is called
    or the `with` block ends. `schemas` are EXPRESS files, folders or names, which win over the
    schema that a file names. `base` is the IRI that model names are appended to. Threads can
    share a repository.
    """

    def __init__(
        self,
        path: Path | None = None,
        *,
        read_only: bool = False,
        base: str | None = None,
        schemas: Paths = (),
    ) -> None:
        opened = _native.Repository(path, read_only, base, several(schemas))
        self._opened: _native.Repository | None = opened

    @property
    def _store(self) -> _native.Repository:
        if self._opened is None:
            raise ValueError("the repository is closed")
        return self._opened

    def close(self) -> None:
        """Lets go of the store, once the calls that other threads are in have ended."""
        self._opened = None

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def models(self) -> list[Model]:
        """The models, in the order of their names."""
        return [Model(**fields) for fields in json.loads(self._store.models())]

    def import_file(
        self,
        path: Path | BinaryIO,
        *,
        name: str | None = None,
        replace: bool = False,
        validate: bool = False,
        **options: "Unpack[ReadOptions]",
    ) -> list[Imported]:
        """Stores a Part 21 file, an RDF file or a risk register as a model named after it.

        A folder, a zip archive or an assembly that refers to other files gives a model for each
        file. `path` can also be an open binary file. `replace` takes the place of a model of
        the same name, and `validate` refuses a file that has violations.
        """
        content = None
        if not isinstance(path, str | os.PathLike):
            content, own_name = path.read(), getattr(path, "name", None)
            if not isinstance(content, bytes):
                raise TypeError("open the file in binary mode, so that its encoding is detected")
            if not isinstance(own_name, str) and name is None:
                raise ValueError("this file has no name, so give its model a name")
            path = own_name if isinstance(own_name, str) else str(name)
        job = SimpleNamespace(
            path=path, content=content, name=name, replace=replace, validate=validate
        )
        files = json.loads(warned(self._store.import_file(job, reading(options))))
        return [
            Imported(**{**file, "changes": file["changes"] and Diff(*file["changes"])})
            for file in files
        ]

    def export(
        self,
        model: str,
        output: Path | None = None,
        *,
        to: str | None = None,
        view: Layer | None = None,
        infer: bool = False,
    ) -> bytes:
        """Writes a model as Part 21, RDF or a risk register. The arguments are as in `convert`."""
        return warned(self._store.export(model, writing(output, to, view, infer)))

    def remove(self, model: str) -> list[str]:
        """Removes a model with the files that were imported as its parts, and names them."""
        return self._store.remove(model)

    def query(self, text_or_name: Path, /, **parameters: Parameter) -> Rows | Any:
        """Runs SPARQL, a bundled query such as "ranking", or the file at a `pathlib.Path`.

        SELECT gives `Rows`, ASK a bool, and CONSTRUCT and DESCRIBE give `Triples`. A parameter is
        bound as an RDF term and never pasted into the text. A list stands for any of its values.
        """
        results = warned(self._store.query(request(text_or_name, parameters)))
        if isinstance(results, bool):
            return results
        columns, rows, ntriples = results
        return Rows(columns, rows) if ntriples is None else Triples(columns, rows, ntriples)

    def update(self, text: Path, /, **parameters: Parameter) -> None:
        """Runs a SPARQL update as a whole or not at all. The arguments are as in `query`."""
        warned(self._store.update(request(text, parameters)))

    def validate(self, model: str, *, shapes: Paths = ()) -> Report:
        """Checks a model against its schema, the mapping constraints and your SHACL `shapes`."""
        return Report(*warned(self._store.validate(model, several(shapes))))

    def diff(
        self, old: Path, new: Path, *, risks: Paths = (), **options: "Unpack[ReadOptions]"
    ) -> Diff:
        """Compares two revisions, and lists the `risks` whose part changed or is gone.

        Each is a stored model if it is a `str` that names one, and a file otherwise.
        """
        names = {model.name for model in self.models()}
        first, second, *registers = [
            (it if isinstance(it, str) and it in names else None, it)
            for it in [old, new, *several(risks)]
        ]
        document, html = warned(self._store.diff(first, second, registers, reading(options)))
        return Diff(*document, html)

    def simulate(
        self,
        *models: str,
        product: str | None = None,
        skip_statuses: str | Iterable[str] = (),
        seed: int = 0,
        trials: int | None = None,
        years: float = 1.0,
    ) -> Simulation:
        """Simulates the total cost and delay of the risks of these models, or of all models.

        Risks are taken as independent. `product` counts only those that hit it or its parts.
        """
        job = SimpleNamespace(
            models=models,
            product=product,
            skip_statuses=several(skip_statuses),
            seed=seed,
            trials=trials,
            years=years,
        )
        return Simulation(*warned(self._store.simulate(job)))

    def to_rdflib(self, *, derived: bool = True, inferred: bool = True) -> "rdflib.Dataset":
        """A copy of all graphs, whose default graph is their union.

        `derived` adds the `risk:` triples, and `inferred` each instance's supertypes.
        """
        return _graphs.rdflib_dataset(self._store.nquads(derived, inferred))

    def to_pyoxigraph(self, *, derived: bool = True, inferred: bool = True) -> "pyoxigraph.Store":
        """A copy of all graphs, in memory. Query it with `use_default_graph_as_union=True`."""
        return _graphs.pyoxigraph_store(self._store.nquads(derived, inferred))
