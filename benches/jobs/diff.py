"""`diff` beside ifcdiff, and at ten times the size."""

import hashlib
import json
import re
import sys
from collections import Counter
from pathlib import Path

from harness import LARGE_IFC, Bench

GLOBAL_ID = re.compile(rb"(= ?IFC\w+\()'([0-3][\w$]{21})'")
WALL_NAME = re.compile(rb"(= ?IFCWALLSTANDARDCASE\('[^']*',#\d+,')")


def revisions(bench: Bench, megabytes: int) -> tuple[Path, Path]:
    """Copies of a real building, each with GlobalIds of its own; then with ten walls renamed."""
    old = bench.enlarged(bench.corpus(LARGE_IFC), megabytes)
    copies: Counter[bytes] = Counter()

    def fresh(match: re.Match[bytes]) -> bytes:
        copies[match[2]] += 1
        digest = hashlib.sha256(b"%s %d" % (match[2], copies[match[2]])).hexdigest()
        return b"%s'0%s'" % (match[1], digest[:21].encode())

    text = GLOBAL_ID.sub(fresh, old.read_bytes())
    old.write_bytes(text)
    new = old.with_stem(f"{old.stem}-new")
    new.write_bytes(WALL_NAME.sub(rb"\1New ", text, count=10))
    return old, new


def run(bench: Bench) -> None:
    size = bench.size(10)
    small, large = revisions(bench, size), revisions(bench, 10 * size)
    ours, peer = bench.in_turns(
        [
            [bench.binary, "diff", *small, "--format", "json"],
            [sys.executable, "-m", "ifcdiff", *small, "-r", "attributes geometry property type"],
        ],
        rounds=2,
        codes=(0, 1),
    )
    found = {it["id"] for it in json.loads(ours.stdout)["products"]["changed"]}
    if len(found) != 10 or found != set(
        json.loads((bench.work / "diff.json").read_text())["changed"]
    ):
        raise RuntimeError("steprdf and ifcdiff do not both find the ten renamed walls")
    bench.report(
        f"`diff` of {size} MB of IFC, speed-up over `ifcdiff`",
        peer.seconds / ours.seconds,
        "x",
        f"{ours}; peer {peer}",
        at_least=10,
    )
    tenth, scaled = bench.in_turns(
        [[bench.binary, "diff", *files, "--format", "json"] for files in (small, large)],
        rounds=3,
        codes=(1,),
    )
    times_the_size = large[0].stat().st_size / small[0].stat().st_size
    bench.report(
        "`diff` at ten times the size, time",
        scaled.seconds / tenth.seconds * 10 / times_the_size,
        "x",
        f"{scaled} against {tenth}",
        at_most=15,
    )
