"""Each corpus file takes the place of the one before it, on both Virtuosos.

The sound files up to 12 kB are used. With STEPRDF_CORPUS_BYTES, all files up to that size are.
"""

import os
import subprocess

import engines
import pytest
from test_stores import Store


@pytest.mark.parametrize("engine", engines.VIRTUOSOS)
def test_a_file_replaces_the_last_or_leaves_it_whole(binary, corpus, tmp_path, engine):
    most = int(os.environ.get("STEPRDF_CORPUS_BYTES", 12_000))
    rows = [row for row in corpus if row["path"].stat().st_size <= most]
    if "STEPRDF_CORPUS_BYTES" not in os.environ:
        rows = [row for row in rows if row["check"] == "same"]
    stored, refused = None, []
    with getattr(engines, engine)(tmp_path) as environment:
        store = Store(binary, tmp_path, environment)
        for row in rows:
            read = [
                row["path"],
                *([] if row["encoding"] == "-" else ["--encoding", row["encoding"]]),
            ]
            command = [binary, "import", *read, "--name", "model", "--replace"]
            done = subprocess.run(
                command, env={**os.environ, **environment}, capture_output=True, text=True
            )
            print(row["path"].name, done.returncode, done.stderr[-300:], flush=True)
            if done.returncode == 0:
                stored = store("convert", *read, "--to", "stp")
            elif row["check"] == "same" or "the server" in done.stderr:
                assert done.returncode == 2 and "the server" in done.stderr, done.stderr
                refused.append(row["path"].name)
            if stored is not None:
                assert store("export", "model", "--to", "stp") == stored, row["path"]
    assert len(refused) * 5 < len(rows), refused
