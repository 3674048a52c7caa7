"""Runs commands beside their peers and prints the ratios."""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

Command = Sequence[str | Path]

PROJECT = Path(__file__).resolve().parents[1]
LARGE_IFC = "files/ifc/archicad-20-fzk-haus-ifc4-large.ifc"
IFC4 = "schemas/IFC4_ADD2_TC1.exp"
ASSEMBLY = "files/step/occt-ap214-as1-assembly.stp"
# Prints the seconds that opening takes, and then the number of walls.
OPEN_IFC = """
import os, sys, time, ifcopenshell
start = time.perf_counter()
model = ifcopenshell.open(sys.argv[1])
print(time.perf_counter() - start, len(model.by_type("IfcWall")), flush=True)
os._exit(0)
"""
STRING_OR_REFERENCE = re.compile(rb"('[^']*')|#(\d+)")


@dataclass(frozen=True)
class Run:
    """One whole process, from its start to its end."""

    seconds: float
    cpu_seconds: float
    peak_mb: float
    stdout: str

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.peak_mb:.0f} MB"


@dataclass
class Bench:
    binary: Path
    shared: Path
    work: Path
    """An empty folder for this job."""
    quick: bool
    """Whether to use inputs of a tenth the size, to see that the job runs."""
    missed: list[str] = field(default_factory=list)

    def size(self, full: int) -> int:
        return max(1, full // 10) if self.quick else full

    def corpus(self, path: str) -> Path:
        return self.shared / "corpus" / path

    def peer(self, name: str) -> Path:
        """A command that was installed beside this Python."""
        return Path(sys.executable).parent / name

    def measure(self, command: Command, repeat: int = 1, codes: Sequence[int] = (0,)) -> Run:
        """The fastest of `repeat` runs in the job's folder."""
        return self.in_turns([command], repeat, codes)[0]

    def in_turns(
        self, commands: Sequence[Command], rounds: int, codes: Sequence[int] = (0,)
    ) -> list[Run]:
        """The fastest run of each. Taking turns gives all the same share of the machine's drift."""
        runs = [[self._run(command, codes) for command in commands] for _ in range(rounds)]
        return [min(own, key=lambda run: run.seconds) for own in zip(*runs, strict=True)]

    def steprdf(self, *args: str | Path, repeat: int = 1, codes: Sequence[int] = (0,)) -> Run:
        return self.measure([self.binary, *args], repeat, codes=codes)

    def python(self, code: str, *args: str | Path, repeat: int = 1) -> Run:
        return self.measure([sys.executable, "-c", code, *args], repeat)

    def _run(self, command: Command, codes: Sequence[int]) -> Run:
        # A child of this process would inherit its peak memory, so GNU time stands between.
        with tempfile.NamedTemporaryFile("r") as usage:
            timed: Command = ["/usr/bin/time", "-o", usage.name, "-f", "%U %S %M", *command]
            start = time.perf_counter()
            done = subprocess.run(timed, cwd=self.work, capture_output=True, check=False)
            seconds = time.perf_counter() - start
            user, system, peak_kb = usage.read().split()[-3:]
        if done.returncode not in codes:
            problem = done.stderr.decode(errors="replace")[-2000:]
            raise RuntimeError(f"{command} ended with {done.returncode}:\n{problem}")
        stdout = done.stdout.decode(errors="replace")
        return Run(seconds, float(user) + float(system), int(peak_kb) / 1024, stdout)

    def report(
        self,
        job: str,
        value: float,
        unit: str,
        detail: str = "",
        at_most: float | None = None,
        at_least: float | None = None,
    ) -> None:
        """Prints a row of the table: a ratio (unit "x") or a figure, against its target."""
        target, verdict = "", ""
        if at_most is not None:
            target, verdict = f"at most {at_most:g} {unit}", "met" if value <= at_most else "missed"
        elif at_least is not None:
            target = f"at least {at_least:g} {unit}"
            verdict = "met" if value >= at_least else "missed"
        if verdict == "missed":
            self.missed.append(job)
        figure = f"{value:.0f}" if value >= 100 else f"{value:.3g}"
        print(f"| {job} | {figure} {unit} | {target} | {verdict} | {detail} |", flush=True)

    def enlarged(self, original: Path, megabytes: int) -> Path:
        """A Part 21 file of at least this size, made of renumbered copies of a real one."""
        path = self.work / f"{original.stem}-{megabytes}mb{original.suffix}"
        text = original.read_bytes()
        start, end = text.index(b"DATA;") + len(b"DATA;"), text.rindex(b"ENDSEC;")
        numbers: list[int] = []

        def hold_place(match: re.Match[bytes]) -> bytes:
            if match[1]:
                return match[1]
            numbers.append(int(match[2]))
            return b"#%d"

        template = STRING_OR_REFERENCE.sub(hold_place, text[start:end].replace(b"%", b"%%"))
        step = max(numbers) + 1
        with open(path, "wb") as out:
            out.write(text[:start])
            offset = 0
            while offset == 0 or out.tell() < megabytes * 1_000_000:
                out.write(template % tuple([number + offset for number in numbers]))
                offset += step
            out.write(text[end:])
            out.flush()
            os.fsync(out.fileno())
        return path
