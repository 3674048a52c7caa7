"""The pages and the report on a large risk register."""

import time
from urllib.request import ProxyHandler, build_opener

from harness import Bench

from jobs.register import write_register
from jobs.server import serving

PAGES = {
    "register": "/risks?page=2",
    "register, searched and sorted": "/risks?q=seal&sort=name",
    "matrix": "/matrix",
    "one risk": "/risk?id=R-01.0",
    "assembly": "/assembly",
}


def seconds_for(port: int, path: str) -> float:
    start = time.perf_counter()
    with build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}{path}") as response:
        response.read()
    return time.perf_counter() - start


def run(bench: Bench) -> None:
    rows = bench.size(10_000)
    register = write_register(bench.work / "register.csv", rows)
    subject = f"Pages on a register of {rows:,} rows"
    with serving(bench, [bench.binary, "serve", register]) as port:
        seconds_for(port, "/health")  # The port opens before the file is loaded.
        bench.report(f"{subject}, the first", seconds_for(port, "/risks"), "s")
        for name, path in PAGES.items():
            best = min(seconds_for(port, path) for _ in range(3))
            bench.report(f"{subject}, {name}", 1000 * best, "ms", at_most=200)
    report = bench.steprdf("report", register, "-o", "report.html")
    megabytes = (bench.work / "report.html").stat().st_size / 1e6
    detail = f"{report}; the file has {megabytes:.0f} MB"
    bench.report(f"Report on a register of {rows:,} rows", report.seconds, "s", detail, at_most=5)
    bench.report("The same: memory", report.peak_mb, "MB", at_most=500)
