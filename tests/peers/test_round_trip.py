"""The corpus to RDF and back, judged by readers that share no code with steprdf."""

import subprocess
import sys

import ifcopenshell
import pytest
import rdflib
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer


def files(corpus, check):
    rows = [row for row in corpus if row["check"] == check]
    assert rows
    return rows


def encoding_flags(row):
    return [] if row["encoding"] == "-" else ["--encoding", row["encoding"]]


def schema_flags(row):
    return ["--schema", row["schema"]] if row["schema"] else []


def assert_same(shared, row, copy):
    judge = [sys.executable, shared / "tools/p21same", *encoding_flags(row), row["path"], copy]
    done = subprocess.run(judge, capture_output=True, text=True)
    assert done.returncode == 0, f"{row['path']}: {done.stdout}"


def test_every_file_comes_back_the_same_by_every_route(steprdf, shared, corpus, tmp_path):
    for row in files(corpus, "same"):
        read = [row["path"], *encoding_flags(row)]
        for flags, copy in [([], "bare.stp"), (schema_flags(row), "named.stp")]:
            summary = steprdf("convert", *read, *flags, "-o", "x.ttl").stderr
            assert f" {row['instances']} instance" in summary, summary
            assert "cannot carry" not in steprdf("convert", "x.ttl", "-o", copy).stderr
        steprdf(
            "import", *read, *schema_flags(row), "--name", row["path"].name, "--pack-above", "0"
        )
        steprdf("export", row["path"].name, "-o", "stored.stp")
        steprdf("export", row["path"].name, "--infer", "-o", "inferred.ttl")
        steprdf("convert", "inferred.ttl", "-o", "inferred.stp")

        assert_same(shared, row, tmp_path / "bare.stp")
        expected = (tmp_path / "bare.stp").read_bytes()
        assert expected.isascii()
        for copy in ["named.stp", "stored.stp", "inferred.stp"]:
            assert (tmp_path / copy).read_bytes() == expected, f"{row['path']}: {copy}"


@pytest.mark.parametrize("with_schema", [False, True])
def test_rdflib_finds_no_ill_typed_literal(steprdf, corpus, tmp_path, with_schema):
    for row in files(corpus, "same"):
        flags = schema_flags(row) if with_schema else []
        steprdf("convert", row["path"], *flags, "-o", "x.ttl")
        graph = rdflib.Graph(store="SimpleMemory").parse(tmp_path / "x.ttl")
        literals = [term for term in graph.objects() if isinstance(term, rdflib.Literal)]
        assert [term for term in literals if term.ill_typed] == [], row["path"]
        typed = set(graph.subjects(rdflib.RDF.type))
        instances = [iri for iri in typed if iri.split("/models/")[1].partition("/")[2].isdigit()]
        assert len(instances) == int(row["instances"]), row["path"]


def test_damaged_files_are_kept_whole(steprdf, shared, corpus, tmp_path):
    warnings = {
        "revit-nan-raw-latin1.ifc": "NaN",
        "cp1251-through-s-escapes.ifc": "FILE_NAME",
        "ed3-all-sections.p21": "signature",
        "ed3-anchor-reference.p21": "",
        "bad-multibyte.ifc": "backslash",
    }
    for row in files(corpus, "damaged"):
        forth = steprdf("convert", row["path"], *schema_flags(row), "-o", "x.ttl")
        assert warnings[row["path"].name] in forth.stderr
        steprdf("convert", "x.ttl", "-o", "x.stp")
        assert_same(shared, row, tmp_path / "x.stp")


def test_a_building_takes_at_most_five_triples_an_instance(steprdf, corpus):
    (row,) = [row for row in corpus if "fzk-haus" in row["path"].name]
    triples = steprdf("convert", row["path"], *schema_flags(row), "--to", "nt").stdout.count("\n")
    assert int(row["instances"]) < triples <= 5 * int(row["instances"])


def round_trip(steprdf, row, copy):
    steprdf("convert", row["path"], *encoding_flags(row), "-o", "x.nt")
    steprdf("convert", "x.nt", "-o", copy)
    return copy


def test_ifcopenshell_finds_the_same_instances(steprdf, corpus, tmp_path):
    compared = 0
    for row in files(corpus, "same"):
        if row["path"].suffix != ".ifc":
            continue
        try:
            original = ifcopenshell.open(row["path"])
        except (ifcopenshell.Error, OSError):
            continue
        copy = ifcopenshell.open(round_trip(steprdf, row, tmp_path / "x.ifc"))
        classes = [{item.id(): item.is_a() for item in model} for model in (original, copy)]
        assert classes[0] == classes[1], row["path"]
        points = [
            {point.id(): point.Coordinates for point in model.by_type("IfcCartesianPoint")}
            for model in (original, copy)
        ]
        assert points[0] == points[1], row["path"]
        compared += 1
    assert compared >= 12


def solid_volumes(path):
    reader = STEPControl_Reader()
    reader.ReadFile(str(path))
    entities = reader.StepModel().NbEntities()
    reader.TransferRoots()
    volumes = []
    solids = TopExp_Explorer(reader.OneShape(), TopAbs_SOLID)
    while solids.More():
        properties = GProp_GProps()
        BRepGProp.VolumeProperties_s(solids.Current(), properties)
        volumes.append(properties.Mass())
        solids.Next()
    return entities, sorted(volumes)


def test_opencascade_finds_the_same_solids(steprdf, corpus, tmp_path):
    solids = 0
    for row in files(corpus, "same"):
        if row["path"].parent.name == "step" and row["schema"]:
            entities, volumes = solid_volumes(row["path"])
            copy = solid_volumes(round_trip(steprdf, row, tmp_path / "x.stp"))
            assert copy == (entities, pytest.approx(volumes, rel=1e-6)), row["path"]
            solids += len(volumes)
    assert solids >= 40
