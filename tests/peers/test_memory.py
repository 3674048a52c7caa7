"""The server under a cap on its memory, with several clients that send what would fill it."""

import os
import resource
import subprocess
import threading
import time
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

import pytest

CAP = 2 << 30
SECONDS = float(os.environ.get("STEPRDF_LOAD_SECONDS", "10"))
PAIRS = "?a a ?t . ?b a ?t"
HEAVY = [
    f"SELECT ?a ?b (COUNT(*) AS ?n) {{ {PAIRS} }} GROUP BY ?a ?b",
    f"SELECT (COUNT(*) AS ?n) {{ SELECT DISTINCT ?a ?b {{ {PAIRS} }} }}",
    f"SELECT * {{ ?a <urn:number> 1 MINUS {{ {PAIRS} }} }}",
    f"SELECT * {{ {PAIRS} }} ORDER BY ?b",
    f"SELECT (GROUP_CONCAT(CONCAT(STR(?a), '{'x' * 2000}')) AS ?all) {{ {PAIRS} }}",
    "SELECT (STRLEN(?t40) AS ?n) { BIND('ab' AS ?t0) "
    + " ".join(f"BIND(CONCAT(?t{n}, ?t{n}) AS ?t{n + 1})" for n in range(40))
    + "}",
]


def ask(address, query):
    data = urlencode({"query": query, "format": "csv"}).encode()
    try:
        with build_opener(ProxyHandler({})).open(f"{address}sparql", data) as response:
            return response.status, response.read().decode()
    except HTTPError as refusal:
        return refusal.code, refusal.read().decode()


@pytest.mark.parametrize("on_disk", [False, True])
def test_a_point_query_is_answered_throughout(binary, steprdf, tmp_path, on_disk):
    with open(tmp_path / "things.ttl", "w", encoding="utf-8") as out:
        for n in range(40_000 * int(os.environ.get("STEPRDF_LOAD_SCALE", "1"))):
            out.write(f"<urn:thing:{n}> a <urn:kind:{n % 3}> ; <urn:number> {n} .\n")
    source = ["things.ttl"]
    if on_disk:
        steprdf("import", "things.ttl")
        source = ["--store", "store"]
    with subprocess.Popen(
        [binary, "serve", *source, "--bind", "0", "--timeout", str(SECONDS)],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP)),
    ) as server:
        try:
            address, end = server.stdout.readline().split()[-1], time.monotonic() + SECONDS
            refusals = []

            def load(query):
                while time.monotonic() < end:
                    refusals.append(ask(address, query))

            clients = [threading.Thread(target=load, args=[query]) for query in HEAVY]
            for client in clients:
                client.start()
            while any(client.is_alive() for client in clients):
                answer = ask(address, "SELECT ?n { <urn:thing:7> <urn:number> ?n }")
                assert answer == (200, "n\r\n7\r\n")
                time.sleep(0.05)
            assert server.poll() is None
            assert any("may hold 410 MB" in text for _, text in refusals)
            for _, text in refusals:
                assert "--max-memory" in text or "--timeout" in text, text[:500]
        finally:
            server.kill()
