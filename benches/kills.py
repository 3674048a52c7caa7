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
WRITES = {
    "import": ["import", "new.stp"],
    "replace a little": ["import", "near.stp", "--name", "small", "--replace"],
    "replace it all": ["import", "new.stp", "--name", "large", "--replace"],
    "remove the smaller model": ["remove", "small"],
    "remove the larger model": ["remove", "large"],
    "update": ["update", RENAME],
}


class Trial:
    """A store with two models, and what each write makes of it when it is left alone."""

    def __init__(self, binary: Path, work: Path, risks: int = 60) -> None:
        self.binary, self.work = binary, work
        for name, count in [("small", risks), ("large", risks * 2), ("new", risks // 2)]:
            write_risks(work / f"{name}.stp", count)
        (work / "near.stp").write_text((work / "small.stp").read_text().replace("'R-7'", "'R-x'"))
        self.run("import", "small.stp", "large.stp")
        self.old = self.state()
        (work / "store").rename(work / "original")
        self.new: dict[str, str] = {}
        self.seconds: dict[str, float] = {}
        for name, command in WRITES.items():
            self.reset()
            start = time.perf_counter()
            self.run(*command)
            self.seconds[name] = time.perf_counter() - start
            self.new[name] = self.state()
            assert self.new[name] != self.old, name

    def command(self, *args: str) -> list[str]:
        return [str(self.binary), *args, "--store", str(self.work / "store"), "--quiet"]

    def run(self, *args: str) -> bytes:
        done = subprocess.run(self.command(*args), cwd=self.work, capture_output=True, check=False)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout

    def reset(self) -> None:
        shutil.rmtree(self.work / "store", ignore_errors=True)
        shutil.copytree(self.work / "original", self.work / "store")

    def state(self) -> str:
        """A hash of every quad, the derived ones too."""
        lines = self.run("query", ALL_QUADS, "--format", "tsv", "--no-entailment").splitlines()
        return hashlib.sha256(b"\n".join(sorted(lines))).hexdigest()

    def judge(self, name: str, acknowledged: bool) -> str:
        """Checks the store after a write that may have been cut off, then finishes that write."""
        state = self.state()
        assert state in (self.old, self.new[name]), f"{name}: neither old nor new"
        assert state == self.new[name] or not acknowledged, f"{name}: acknowledged and lost"
        store = self.work / "store"
        leftovers = [*store.rglob("bulk-*"), *store.rglob(".tmp-*"), *[*store.glob("data-*")][1:]]
        assert not leftovers, f"{name}: {leftovers}"
        if state == self.old:
            self.run(*WRITES[name])
            assert self.state() == self.new[name], f"{name}: wrong when it is run again"
        return "finished" if acknowledged else "old" if state == self.old else "new"

    def kill(self, seed: int) -> tuple[str, str]:
        chance = random.Random(seed)
        name = list(WRITES)[seed % len(WRITES)]
        self.reset()
        process = subprocess.Popen(self.command(*WRITES[name]), cwd=self.work)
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
