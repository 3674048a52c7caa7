"""Importing, converting, checking, comparing and simulating, with their errors and warnings."""

import io
import json
import pickle
import subprocess
from pathlib import Path

import pytest
import steprdf

BAD = "ISO-10303-21;\nHEADER;ENDSEC;DATA;\n#1=A(1.,,2.);\n#2=A(1.);\nENDSEC;END-ISO-10303-21;"
SHEET = b"ID,Risk,Likelihood,Severity\nR-1,Leak,2,3\nR-2,Fire,2,1\n"


def printed(*arguments):
    done = subprocess.run(["steprdf", *arguments, "--format", "json"], capture_output=True)
    return json.loads(done.stdout)


def test_an_error_has_its_file_line_and_hint():
    Path("bad.stp").write_text(BAD)
    repository = steprdf.Repository()
    with pytest.raises(steprdf.Error) as raised:
        repository.import_file("bad.stp")
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.kind, error.file, error.line) == ("Syntax", "bad.stp", 3)
    assert "`lenient`" in error.hint and "--" not in str(error)
    assert str(error).startswith(f"bad.stp:3:{error.column}: {error.message}")
    assert repository.models() == []
    with pytest.warns(steprdf.DataWarning):
        assert repository.import_file("bad.stp", lenient=True)[0].instances >= 1


def test_a_warning_points_at_the_callers_line_and_settings_settle_it(recwarn):
    repository = steprdf.Repository()
    repository.import_file(io.BytesIO(SHEET), name="sheet", format="csv")
    warning = recwarn.pop(steprdf.DataWarning)
    assert "assumed" in str(warning.message) and warning.filename == __file__
    assert repository.query("ranking")[0]["risk_id"] == "R-1"

    recwarn.clear()
    settings = {
        "steps": {"likelihood": 4, "severity": 4},
        "worst": {"likelihood": "highest", "severity": "lowest"},
    }
    sheet = io.BytesIO(SHEET)
    repository.import_file(sheet, name="sheet", format="csv", settings=settings, replace=True)
    assert [str(warning.message) for warning in recwarn] == []
    assert repository.query("ranking")[0]["risk_id"] == "R-2"


@pytest.mark.parametrize(
    ("arguments", "exception"),
    [
        ({"lenent": True}, TypeError),
        ({"lenient": "no"}, TypeError),
        ({"view": "ARM"}, ValueError),
        ({"to": "pdf"}, steprdf.Error),
        ({"settings": {"colums": {}}}, steprdf.Error),
    ],
)
def test_a_wrong_argument_is_refused(arguments, exception):
    with pytest.raises(exception):
        steprdf.convert("examples/fmea.csv", **arguments)


def test_a_file_in_text_mode_is_refused():
    with pytest.raises(TypeError, match="binary mode"):
        steprdf.Repository().import_file(io.StringIO("ID,Risk"), name="sheet")


def test_a_file_comes_back_the_same_through_rdf():
    steprdf.convert("examples/assembly.stp", Path("assembly.nq.gz"))
    assert Path("assembly.nq.gz").read_bytes().startswith(b"\x1f\x8b")
    Path("back.stp").write_bytes(steprdf.convert("assembly.nq.gz", to="stp"))
    assert steprdf.diff("examples/assembly.stp", "back.stp").same


def test_a_failed_conversion_keeps_the_old_output():
    Path("bad.stp").write_text(BAD)
    Path("out.ttl").write_text("old")
    with pytest.raises(steprdf.Error):
        steprdf.convert("bad.stp", "out.ttl")
    assert Path("out.ttl").read_text() == "old" and not list(Path().glob(".steprdf*"))


def test_a_model_is_exported_and_removed(pump):
    pump.export("fmea", "fmea.xlsx")
    assert not pump.diff("fmea", "fmea.xlsx")["risks"]["changed"]
    assert pump.remove("fmea") == ["fmea"]
    with pytest.raises(steprdf.Error, match="no model named 'fmea'"):
        pump.export("fmea")


def test_validation_finds_what_the_command_finds(pump):
    assert pump.validate("fmea").conforms
    text = Path("examples/risks.stp").read_text("utf-8")
    Path("broken.stp").write_text(text.replace("=RISK('", "=RISK(1,'", 1), "utf-8")
    report = steprdf.validate("broken.stp")
    assert not report and report["results"] == printed("validate", "broken.stp")["results"]
    assert "violation" in str(report)


def test_a_diff_names_the_risks_to_review_and_a_replace_warns_of_them(pump):
    old, new, risks = (
        "examples/assembly.stp",
        "examples/revision-b/assembly.stp",
        "examples/fmea.csv",
    )
    diff = steprdf.diff(old, new, risks=risks)
    assert diff == printed("diff", old, new, "--risks", risks)
    assert "FM-01" in str(diff) and "FM-01" in diff.html
    assert pump.diff("assembly", new, risks="fmea")["review"] == diff["review"]
    with pytest.warns(steprdf.DataWarning) as warnings:
        (imported,) = pump.import_file(new, replace=True)
    assert str(warnings[0].message) == "these risks lost a part: FM-01, FM-02"
    assert imported.changes["review"] == diff["review"]


def test_a_simulation_has_the_commands_figures():
    repository = steprdf.Repository()
    repository.import_file("examples/costs.csv")
    ours = repository.simulate(seed=7, trials=10_000)
    theirs = printed("simulate", "examples/costs.csv", "--seed", "7", "--trials", "10000")
    assert (ours["cost"], ours["delay"]) == (theirs["cost"], theirs["delay"])
    assert ours["cost"]["p50"] < ours["cost"]["p90"]
