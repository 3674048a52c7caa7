"""A few of the kills of benches/kills.py, and writes that run out of space."""

import os
import resource
import shutil
import signal
import subprocess
import time

import pytest
from kills import WRITES, Trial
from risk_data import write_risks


@pytest.fixture(scope="module")
def trial(binary, tmp_path_factory):
    return Trial(binary, tmp_path_factory.mktemp("kills"))


@pytest.mark.parametrize("seed", range(len(WRITES)))
def test_a_killed_write_is_whole_or_absent(trial, seed):
    assert trial.kill(seed)[1] in ("old", "new", "finished")


@pytest.mark.parametrize("name", ["import into oxigraph", "replace a pack", "unpack"])
def test_a_write_that_cannot_grow_its_files_is_absent(trial, name):
    def limit_file_size():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        # RocksDB must be able to write the 100 kB in which it records its options.
        resource.setrlimit(resource.RLIMIT_FSIZE, (120_000, 120_000))

    trial.reset(WRITES[name][0])
    command = trial.command(*WRITES[name][1])
    done = subprocess.run(
        command, cwd=trial.work, preexec_fn=limit_file_size, capture_output=True, text=True
    )
    assert done.returncode == 2 and "File too large" in done.stderr, done.stderr
    assert trial.judge(name, acknowledged=False) == "old"


@pytest.mark.parametrize("name", ["import into oxigraph", "replace a pack", "migrate format 1"])
def test_a_full_disk_loses_nothing(trial, name):
    """The disk gets more room each time, so the write fails at one stage after another."""
    (start, write), store = WRITES[name], trial.work / "store"
    trial.reset(start)
    size = sum(path.stat().st_size for path in store.rglob("*"))
    outcomes = []
    for room in (int(150_000 * 1.5**step) for step in range(12)):
        mount = ["mount", "-t", "tmpfs", "-o", f"size={size + room}", "tmpfs", store]
        if os.geteuid() != 0 or subprocess.run(mount, capture_output=True).returncode != 0:
            pytest.skip("a small file system cannot be mounted here")
        try:
            shutil.copytree(trial.work / start, store, dirs_exist_ok=True)
            command = trial.command(*write)
            done = subprocess.run(command, cwd=trial.work, capture_output=True, text=True)
            subprocess.run(["mount", "-o", "remount,size=200m", store], check=True)
            state = trial.state()
        finally:
            subprocess.run(["umount", store], check=True)
        outcomes.append(done.returncode)
        if done.returncode == 0:
            assert state == trial.new[name]
            break
        assert done.returncode == 2 and "No space left" in done.stderr, done.stderr
        assert state in (trial.old[start], trial.new[name])
    assert outcomes[0] == 2 and outcomes[-1] == 0, outcomes


def test_an_interrupted_conversion_leaves_no_file(binary, tmp_path):
    write_risks(tmp_path / "risks.stp", 5000)
    command = [binary, "convert", "risks.stp", "--infer", "-o", "risks.ttl"]
    process = subprocess.Popen(command, cwd=tmp_path)
    while not list(tmp_path.glob(".steprdf-*")):
        assert process.poll() is None
        time.sleep(0.01)
    process.send_signal(signal.SIGTERM)
    assert process.wait() == -signal.SIGTERM
    assert os.listdir(tmp_path) == ["risks.stp"]
