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


@pytest.mark.parametrize(
    ("name", "room"),
    [("import into oxigraph", 600_000), ("replace a pack", 300_000), ("migrate format 1", 200_000)],
)
def test_a_full_disk_loses_nothing(trial, name, room):
    start, write = WRITES[name]
    trial.reset(start)
    store = trial.work / "store"
    size = sum(path.stat().st_size for path in store.rglob("*"))
    mount = ["mount", "-t", "tmpfs", "-o", f"size={size + room}", "tmpfs", store]
    if os.geteuid() != 0 or subprocess.run(mount, capture_output=True).returncode != 0:
        pytest.skip("a small file system cannot be mounted here")
    try:
        shutil.copytree(trial.work / start, store, dirs_exist_ok=True)
        command = trial.command(*write)
        done = subprocess.run(command, cwd=trial.work, capture_output=True, text=True)
        assert done.returncode == 2 and "No space left" in done.stderr, done.stderr
        subprocess.run(["mount", "-o", "remount,size=200m", store], check=True)
        assert trial.judge(name, acknowledged=False) == "old"
    finally:
        subprocess.run(["umount", store], check=True)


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
