"""SPARQL servers on loopback, and a proxy that makes one misbehave."""

import contextlib
import http.server
import os
import socket
import subprocess
import threading
import time
import urllib.error
import urllib.request
from pathlib import Path

import pytest

VIRTUOSOS = ["virtuoso", "newer_virtuoso"]
VIRTUOSO_INI = """[Database]
DatabaseFile=v.db
ErrorLogFile=v.log
TransactionFile=v.trx
xa_persistent_file=v.pxa
[Parameters]
ServerPort=127.0.0.1:{sql}
DisableUnixSocket=1
NumberOfBuffers=20000
[HTTPServer]
ServerPort=127.0.0.1:{http}
ServerThreads=8
[SPARQL]
ResultSetMaxRows=10000
"""


def unused_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextlib.contextmanager
def running(command, port, folder):
    log = subprocess.DEVNULL
    process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
    try:
        deadline = time.monotonic() + 180
        while True:
            assert process.poll() is None and time.monotonic() < deadline, command
            with contextlib.suppress(OSError):
                urllib.request.urlopen(f"http://127.0.0.1:{port}/sparql?query=ASK%7B%7D").close()
                break
            time.sleep(0.2)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()
        process.wait()


@contextlib.contextmanager
def oxigraph(folder):
    """Gives the environment that makes steprdf use the server."""
    port = unused_port()
    with running(["oxigraph", "serve", "--bind", f"127.0.0.1:{port}"], port, folder) as root:
        yield {"STEPRDF_STORE": f"{root}/query", "STEPRDF_GRAPH_STORE_URL": f"{root}/store"}


@contextlib.contextmanager
def virtuoso(folder, program="virtuoso-t"):
    """Debian's, which is 7.2.5."""
    port = unused_port()
    (folder / "virtuoso.ini").write_text(VIRTUOSO_INI.format(sql=unused_port(), http=port))
    with running([program, "-f", "-c", "virtuoso.ini"], port, folder) as root:
        yield {
            "STEPRDF_STORE": f"{root}/sparql-auth",
            "STEPRDF_GRAPH_STORE_URL": f"{root}/sparql-graph-crud-auth",
            # What a new Virtuoso database comes with.
            "STEPRDF_STORE_USER": "dba",
            "STEPRDF_STORE_PASSWORD": "dba",
        }


def newer_virtuoso(folder):
    """7.2.16, which `scripts/setup.sh` installs from conda-forge."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    program = Path(os.environ.get("STEPRDF_TOOLS", cache / "steprdf")) / "virtuoso/bin/virtuoso-t"
    if not program.exists():
        missing = "Virtuoso 7.2.16 is missing; `make peers` installs it if micromamba is on PATH"
        # A skipped test would count as passed.
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(missing)
    return virtuoso(folder, program)


@contextlib.contextmanager
def proxy(root, meddle, tls=None, path="/query"):
    """`meddle(headers, body, forward)` gives the status, the headers and the body to answer.

    The request's path is among the headers, as `Path`. `forward` may be called after the answer.
    """

    class Handler(http.server.BaseHTTPRequestHandler):
        def forward(self, body, path=None):
            headers = {name: self.headers[name] for name in ("Content-Type", "Accept")}
            request = urllib.request.Request(root + (path or self.path), body, headers)
            try:
                answer = urllib.request.urlopen(request)
            except urllib.error.HTTPError as refusal:
                answer = refusal
            with answer:
                kind = answer.headers.get("Content-Type", "text/plain")
                return answer.status, {"Content-Type": kind}, answer.read()

        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            self.headers["Path"] = self.path
            status, headers, answer = meddle(self.headers, body, self.forward)
            self.send_response(status)
            for name, value in {**headers, "Content-Length": len(answer)}.items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(answer)

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}{path}"
        finally:
            server.shutdown()
