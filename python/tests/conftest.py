"""Each test runs in an empty folder that has a copy of the examples."""

import shutil
from pathlib import Path

import pytest
import steprdf


@pytest.fixture(scope="session")
def project():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def empty_folder(project, tmp_path, monkeypatch):
    shutil.copytree(project / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("STEPRDF_SCHEMAS", str(tmp_path / "schemas"))
    monkeypatch.delenv("STEPRDF_STORE", raising=False)


@pytest.fixture
def pump():
    with steprdf.Repository() as repository:
        repository.import_file("examples/fmea.csv")
        repository.import_file("examples/assembly.stp")
        yield repository
