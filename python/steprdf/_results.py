"""What the calls other than queries return."""

import json
from dataclasses import dataclass
from typing import Any


class Document(dict[str, Any]):
    """What the command prints: its JSON as this dict, and its text from `str`."""

    def __init__(self, as_json: str, text: str) -> None:
        super().__init__(json.loads(as_json))
        self._text = text

    def __str__(self) -> str:
        return self._text


class Report(Document):
    """The findings of a validation, under "results". It is true if there is no violation."""

    @property
    def conforms(self) -> bool:
        """Whether there is no violation. "not_evaluated" lists what could not be checked."""
        return bool(self["conforms"])

    def __bool__(self) -> bool:
        return self.conforms


class Diff(Document):
    """The differences under "risks", "products" and "instances", and the risks to "review"."""

    def __init__(self, as_json: str, text: str, html: str) -> None:
        super().__init__(as_json, text)
        self.html = html
        """The differences as one page that needs no other file."""

    @property
    def same(self) -> bool:
        """Whether the revisions have the same instances, whatever their numbers and order."""
        return bool(self["same"])

    def __bool__(self) -> bool:
        return not self.same


class Simulation(Document):
    """The total "cost" and "delay", each with its "mean", "p50", "p80" and "p90"."""


@dataclass(frozen=True)
class Model:
    """A model in a repository."""

    name: str
    iri: str
    schema: str | None
    file: str | None
    triples: int
    partial: bool
    """Whether its geometry was skipped."""


@dataclass(frozen=True)
class Imported:
    """What came of importing one file."""

    model: str
    instances: int
    positional: int
    """The instances whose values have no names, for want of a schema that fits."""
    triples: int
    skipped: int
    """The bad records that a lenient reading left out."""
    partial: bool
    schema: str | None
    summary: str
    """All that in a line, with advice on a schema that is missing."""
    changes: Diff | None
    """The differences from the model that it replaced."""
