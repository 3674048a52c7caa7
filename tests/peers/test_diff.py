"""`steprdf diff` beside ifcdiff, on copies of real buildings that IfcOpenShell edits."""

import json
import random

import ifcdiff
import ifcopenshell
import ifcopenshell.guid
import ifcopenshell.util.element
import ifcopenshell.util.representation
import pytest

BUILDINGS = [
    "assemblies/bsi-architecture.ifc",
    "assemblies/revit21-example.ifc",
    "files/ifc/archicad-20-fzk-haus-ifc4-large.ifc",
    "files/ifc/revit-2011-duplex-2x3-large.ifc",
]


def is_compared(element):
    """ifcdiff leaves out the project, openings, grids and annotations."""
    is_object = element.is_a("IfcElement") or element.is_a("IfcSpatialStructureElement")
    return is_object and not element.is_a("IfcFeatureElement")


def has_model_view(element):
    """ifcdiff compares geometry only in this subcontext, which older Revit files lack."""
    find = ifcopenshell.util.representation.get_representation
    return find(element, "Model", "Body", "MODEL_VIEW") is not None


def rename(model, element):
    element.Name = "Renamed"


def describe(model, element):
    element.Description = "Described anew"


def move(model, element):
    axes = ifcopenshell.util.element.copy(model, element.ObjectPlacement.RelativePlacement)
    x, *others = axes.Location.Coordinates
    axes.Location = model.createIfcCartesianPoint((x + 100.0, *others))
    element.ObjectPlacement.RelativePlacement = axes


def reshape(model, element):
    body = next(
        shape
        for shape in element.Representation.Representations
        if shape.RepresentationIdentifier == "Body"
    )
    origin = model.createIfcAxis2Placement3D(model.createIfcCartesianPoint((0.0, 0.0, 0.0)))
    body.Items = [model.createIfcBlock(origin, 123.0, 45.0, 6.0)]
    body.RepresentationType = "CSG"


def add_property(model, element):
    value = model.createIfcPropertySingleValue("Checked", None, model.createIfcLabel("yes"))
    owner = element.OwnerHistory
    pset = model.createIfcPropertySet(ifcopenshell.guid.new(), owner, "Review", None, [value])
    model.createIfcRelDefinesByProperties(
        ifcopenshell.guid.new(), owner, None, None, [element], pset
    )


def duplicate(model, element):
    ifcopenshell.util.element.copy(model, element).Name = "Copy"


def remove(model, element):
    model.remove(element)


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("building", BUILDINGS)
def test_added_removed_and_changed_objects_agree(steprdf, shared, tmp_path, building, seed):
    original, copy = tmp_path / "original.ifc", tmp_path / "edited.ifc"
    model = ifcopenshell.open(shared / "corpus" / building)
    # IfcOpenShell pads a record that is too short, which would be one more change.
    model.write(original)
    solid = [
        element
        for element in model.by_type("IfcElement")
        if is_compared(element)
        and element.Representation
        and any(
            it.RepresentationIdentifier == "Body" for it in element.Representation.Representations
        )
    ]
    edits = [rename, describe, move, reshape, add_property, duplicate, remove]
    chosen = dict(zip(edits, random.Random(seed).sample(solid, len(edits)), strict=True))
    missed = {chosen[it].GlobalId for it in (move, reshape) if not has_model_view(chosen[it])}
    for edit, element in chosen.items():
        edit(model, element)
    model.write(copy)

    old, new = ifcopenshell.open(original), ifcopenshell.open(copy)
    peer = ifcdiff.IfcDiff(old, new, ["attributes", "geometry", "property", "type"])
    peer.diff()
    done = steprdf("diff", original, copy, "--format", "json", ok=False)
    assert done.returncode == 1, done.stderr
    products = json.loads(done.stdout)["products"]

    def ours(kind, model):
        return {it["id"] for it in products[kind] if is_compared(model.by_guid(it["id"]))}

    assert len(set(peer.change_register) | missed) >= 5
    assert ours("added", new) == peer.added_elements
    assert ours("removed", old) == peer.deleted_elements
    assert ours("changed", new) == set(peer.change_register) | missed
