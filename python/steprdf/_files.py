"""The calls on files, which need no store."""

from typing import TYPE_CHECKING

from . import _native
from ._arguments import Layer, Path, Paths, ReadOptions, reading, several, writing
from ._errors import warned
from ._results import Diff, Report

if TYPE_CHECKING:
    from typing_extensions import Unpack


def convert(
    source: Path,
    output: Path | None = None,
    *,
    to: str | None = None,
    view: Layer | None = None,
    infer: bool = False,
    name: str | None = None,
    base: str | None = None,
    schemas: Paths = (),
    **options: "Unpack[ReadOptions]",
) -> bytes:
    """Converts between Part 21, RDF and risk registers.

    It writes the file `output`, in the format of its extension, and returns no bytes. Without
    `output` it returns the content, as Turtle. `to` names another format in either case.
    """
    target = writing(output, to, view, infer)
    return warned(_native.convert(source, target, name, base, several(schemas), reading(options)))


def validate(
    source: Path, *, shapes: Paths = (), schemas: Paths = (), **options: "Unpack[ReadOptions]"
) -> Report:
    """Checks a file against its schema, the mapping constraints and your SHACL `shapes`."""
    checked = _native.validate(source, several(shapes), several(schemas), reading(options))
    return Report(*warned(checked))


def diff(
    old: Path,
    new: Path,
    *,
    risks: Paths = (),
    schemas: Paths = (),
    **options: "Unpack[ReadOptions]",
) -> Diff:
    """Compares two revisions, and lists the `risks` whose part changed or is gone."""
    compared = _native.diff(old, new, several(risks), several(schemas), reading(options))
    document, html = warned(compared)
    return Diff(*document, html)
