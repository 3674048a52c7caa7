"""The trees and the property sets of IFC files, beside IfcOpenShell's."""

import csv
import io

import ifcopenshell
import ifcopenshell.util.element
import pytest

SCHEMAS = {"IFC2X3": "IFC2X3_TC1.exp", "IFC4": "IFC4_ADD2_TC1.exp", "IFC4X3": "IFC4X3_ADD2.exp"}


@pytest.fixture(scope="module")
def buildings(shared, corpus):
    """Each IFC file that IfcOpenShell opens, with its model and the flags that read it."""
    rows = [row for row in corpus if row["path"].parent.name == "ifc"]
    encodings = {row["path"]: row["encoding"] for row in rows}
    opened = []
    for path in [*encodings, *sorted((shared / "corpus/assemblies").glob("*.ifc"))]:
        try:
            model = ifcopenshell.open(path)
        except (ifcopenshell.Error, OSError):
            continue
        encoding = encodings.get(path, "-")
        opened.append((path, model, [] if encoding == "-" else ["--encoding", encoding]))
    assert len(opened) >= 15
    return opened


def answers(steprdf, shared, buildings, query):
    """The rows of a query on each file, without its schema and with it."""
    for path, model, flags in buildings:
        for schema in [[], ["--schema", shared / "corpus/schemas" / SCHEMAS[model.schema]]]:
            out = steprdf("query", query, "--data", path, "--format", "csv", *flags, *schema)
            yield (path.name, bool(schema)), model, list(csv.DictReader(io.StringIO(out.stdout)))


def plain(text):
    """IfcOpenShell keeps the line ends inside a string, which Part 21 says to drop."""
    return "".join((text or "").split())


def objects(model):
    """One exporter puts a type in a storey, which makes it a part of the building."""
    containments = model.by_type("IfcRelContainedInSpatialStructure")
    contained = {item for relation in containments for item in relation.RelatedElements}
    return {*model.by_type("IfcProject"), *model.by_type("IfcProduct"), *contained}


def test_the_products_are_the_project_and_every_ifc_product(steprdf, shared, buildings):
    for case, model, rows in answers(steprdf, shared, buildings, "products"):
        theirs = [(item.GlobalId, plain(item.Name)) for item in objects(model)]
        ours = [(row["product_id"], plain(row["name"])) for row in rows]
        assert sorted(ours) == sorted(theirs), case


def test_the_tree_is_that_of_aggregation_and_containment(steprdf, shared, buildings):
    for case, model, rows in answers(steprdf, shared, buildings, "assembly"):
        theirs = set()
        for whole in objects(model):
            parts = list(ifcopenshell.util.element.get_parts(whole))
            parts += ifcopenshell.util.element.get_contained(whole)
            theirs |= {(whole.GlobalId, part.GlobalId, "1") for part in parts}
        ours = [(row["parent_id"], row["component_id"], row["quantity"]) for row in rows]
        assert sorted(ours) == sorted(theirs), case


def comparable(value):
    if isinstance(value, list | tuple):
        return comparable(value[0]) if len(value) == 1 else "; ".join(map(str, value))
    if isinstance(value, bool):
        return str(value).lower()
    try:
        return repr(float(value))
    except (TypeError, ValueError):
        return plain(value)


def test_the_property_sets_are_the_same_with_what_types_hand_down(steprdf, shared, buildings):
    compared = 0
    for case, model, rows in answers(steprdf, shared, buildings, "properties"):
        theirs = {
            (item.GlobalId, group or "", name): comparable(value)
            for item in objects(model)
            for group, members in ifcopenshell.util.element.get_psets(item).items()
            for name, value in members.items()
            if name != "id" and not isinstance(value, ifcopenshell.entity_instance)
        }
        ours = {}
        for row in rows:
            key = (row["product_id"], row["set"], row["name"])
            ours.setdefault(key, set()).add(comparable(row["value"]))
        assert ours.keys() == theirs.keys(), case
        # Of two properties with one name in one set, IfcOpenShell keeps the last, and we keep both.
        assert [key for key, value in theirs.items() if value not in ours[key]] == [], case
        compared += len(theirs)
    assert compared > 10_000
