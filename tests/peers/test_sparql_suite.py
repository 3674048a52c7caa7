"""The W3C query and update suites on `steprdf serve`, with `oxigraph serve` as the control."""

import os
import re
import subprocess
import sys

import pytest

# As many as the first release passes. The tool itself fails if the control passes more.
PASSED = 933


@pytest.mark.parametrize(("threshold", "modes"), [("never", "memory"), ("0", "memory,disk,twice")])
def test_no_answer_is_worse_than_the_control(binary, shared, tmp_path, threshold, modes):
    suite = [shared / "tools/sparql-suite", binary, shared / "w3c/sparql", "--modes", modes]
    environment = {**os.environ, "STEPRDF_PACK_ABOVE": threshold}
    done = subprocess.run(
        [sys.executable, *suite], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr[-2000:]
    assert int(re.search(r"^memory: (\d+) passed", done.stdout, re.MULTILINE)[1]) >= PASSED
