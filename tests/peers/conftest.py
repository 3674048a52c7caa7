"""Fixtures for the checks that run steprdf beside other tools."""

import csv
import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session", autouse=True)
def no_fetched_schemas(tmp_path_factory):
    """Keeps the schemas that the developer has fetched out of every command."""
    os.environ["STEPRDF_SCHEMAS"] = str(tmp_path_factory.mktemp("schemas"))


@pytest.fixture(scope="session")
def project():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def binary():
    if "STEPRDF_BIN" not in os.environ:
        pytest.exit("set STEPRDF_BIN to the steprdf binary, or run `make peers`", returncode=2)
    return Path(os.environ["STEPRDF_BIN"]).resolve()


@pytest.fixture(scope="session")
def shared():
    if "STEPRDF_SHARED" not in os.environ:
        # A skipped test would count as passed.
        if os.environ.get("CI") == "true":
            pytest.fail("CI=true, but STEPRDF_SHARED is not set")
        pytest.skip("STEPRDF_SHARED is not set")
    return Path(os.environ["STEPRDF_SHARED"]).resolve()


@pytest.fixture(scope="session")
def corpus(shared):
    """The rows of the corpus's expected.tsv, with `path` and `schema` as full paths."""
    folder = shared / "corpus"
    with open(folder / "expected.tsv", encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
    for row in rows:
        row["path"] = folder / row["path"]
        row["schema"] = None if row["schema"] == "-" else folder / "schemas" / row["schema"]
    return rows


@pytest.fixture
def steprdf(binary, tmp_path):
    def run(*args, ok=True):
        done = subprocess.run(
            [binary, *map(str, args)],
            cwd=tmp_path,
            env={**os.environ, "STEPRDF_STORE": str(tmp_path / "store")},
            capture_output=True,
            text=True,
            timeout=600,
        )
        assert not ok or done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
        return done

    return run
