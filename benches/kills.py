"""Kills writes at seeded moments, and checks that the store is wholly old or wholly new."""

import argparse
import hashlib
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from risk_data import write_risks

ALL_QUADS = "SELECT * { GRAPH ?g { ?s ?p ?o } }"
RENAME = (
    "DELETE { ?r mim:product.name ?old } INSERT { ?r mim:product.name 'Renamed' }"
    " WHERE { ?r a mim:risk ; mim:product.name ?old }"
)
RENAME_ONE = RENAME.replace("a mim:risk ;", "mim:product.id 'R-7' ;")
NO_NAMES = "DELETE WHERE { ?item mim:representation_item.name ?name }"
RELEASED_STORE = Path(__file__).resolve().parents[1] / "tests/store/format-1.zip"
# Each write with the store that it starts from. In the usual one, "large" is packed and "small" is
# in oxigraph.
WRITES = {
    "import into oxigraph": ("usual", ["import", "new.stp", "--pack-above", "never"]),
    "import a pack": ("usual", ["import", "large.stp", "--name", "more"]),
    "replace a little": ("usual", ["import", "near.stp", "--name", "small", "--replace"]),
    "replace a pack": ("usual", ["import", "other.stp", "--name", "large", "--replace"]),
    "remove from oxigraph": ("usual", ["remove", "small"]),
    "remove a pack": ("usual", ["remove", "large"]),
    "update": ("usual", ["update", RENAME_ONE]),
    "update and pack again": ("usual", ["update", f"{RENAME} ; {NO_NAMES}"]),
    "unpack": ("usual", ["repack", "--pack-above", "never"]),
    "migrate format 1": ("released", ["repack", "--pack-above", "0"]),
    "derive format 1 again": ("released", ["refresh"]),
}


class Trial:
    """Two stores, and what each write makes of one when it is left alone."""

    def __init__(self, binary: Path, work: Path) -> None:
        self.binary, self.work = binary, work
        for name, count in [("small", 20), ("large", 120), ("other", 110), ("new", 30)]:
            write_risks(work / f"{name}.stp", count)
        (work / "near.stp").write_text((work / "small.stp").read_text().replace("'R-7'", "'R-x'"))
        self.run("import", "small.stp", "large.stp", "--pack-above", "6000")
        assert len(self.packs()) == 2, "only the large model is to be packed"
        (work / "store").rename(work / "usual")
        shutil.unpack_archive(RELEASED_STORE, work)
        (work / "store").rename(work / "released")
        self.old: dict[str, str] = {}
        for start in ("usual", "released"):
            self.reset(start)
            self.old[start] = self.state()
        self.new: dict[str, str] = {}
        self.seconds: dict[str, float] = {}
        for name, (start, command) in WRITES.items():
            self.reset(start)
            begun = time.perf_counter()
            self.run(*command)
            self.seconds[name] = time.perf_counter() - begun
            self.new[name] = self.state()
            keeps_quads = command[0] in ("repack", "refresh")
            assert (self.new[name] == self.old[start]) == keeps_quads, name

    def packs(self) -> list[Path]:
        return list((self.work / "store").glob("packs/*"))

    def command(self, *args: str) -> list[str]:
        return [str(self.binary), *args, "--store", str(self.work / "store"), "--quiet"]

    def run(self, *args: str) -> bytes:
        done = subprocess.run(self.command(*args), cwd=self.work, capture_output=True, check=False)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout

    def reset(self, start: str) -> None:
        shutil.rmtree(self.work / "store", ignore_errors=True)
        shutil.copytree(self.work / start, self.work / "store")

    def state(self) -> str:
        """A hash of every quad, the derived ones too."""
        lines = self.run("query", ALL_QUADS, "--format", "tsv", "--no-entailment").splitlines()
        return hashlib.sha256(b"\n".join(sorted(lines))).hexdigest()

    def judge(self, name: str, acknowledged: bool) -> str:
        """Checks the store after a write that may have been cut off, then finishes that write."""
        start, command = WRITES[name]
        state, old, new = self.state(), self.old[start], self.new[name]
        assert state in (old, new), f"{name}: neither old nor new"
        assert state == new or not acknowledged, f"{name}: acknowledged and lost"
        store = self.work / "store"
        leftovers = [*store.rglob("bulk-*"), *store.rglob(".tmp-*"), *[*store.glob("data-*")][1:]]
        assert not leftovers, f"{name}: {leftovers}"
        graphs = len(self.run("query", "SELECT * { GRAPH ?g {} }").splitlines()) - 1
        assert len(self.packs()) <= graphs, f"{name}: packs are left over"
        if state == old:
            self.run(*command)
            assert self.state() == new, f"{name}: wrong when it is run again"
        return "finished" if acknowledged else "old" if state == old else "new"

    def kill(self, seed: int) -> tuple[str, str]:
        chance = random.Random(seed)
        name = list(WRITES)[seed % len(WRITES)]
        start, command = WRITES[name]
        self.reset(start)
        process = subprocess.Popen(self.command(*command), cwd=self.work)
        # Late moments are the likelier, since the commit is near the end.
        time.sleep(self.seconds[name] * chance.random() ** 0.5)
        process.send_signal(signal.SIGINT if seed % 7 == 6 else signal.SIGKILL)
        return name, self.judge(name, acknowledged=process.wait() == 0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200, help="writes to cut off (default: 200)")
    parser.add_argument("--seed", type=int, default=0, help="the first seed (default: 0)")
    args = parser.parse_args()
    outcomes: Counter[tuple[str, str]] = Counter()
    with tempfile.TemporaryDirectory(prefix="steprdf-kills-") as work:
        trial = Trial(Path(os.environ["STEPRDF_BIN"]).resolve(), Path(work))
        seed, kills = args.seed, 0
        while kills < args.kills:
            name, outcome = trial.kill(seed)
            outcomes[name, outcome] += 1
            seed, kills = seed + 1, kills + (outcome != "finished")
    print("| Write | Killed, old | Killed, new | Finished first |\n|---|---|---|---|")
    for name in WRITES:
        counts = " | ".join(str(outcomes[name, outcome]) for outcome in ("old", "new", "finished"))
        print(f"| {name} | {counts} |")
    return 0


if __name__ == "__main__":
    sys.exit(main())
