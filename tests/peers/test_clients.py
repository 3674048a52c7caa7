"""Other people's SPARQL clients against the server. Everything listens on loopback."""

import contextlib
import functools
import http.server
import json
import os
import shutil
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
import rdflib
import SPARQLWrapper
from playwright.sync_api import expect, sync_playwright
from rdflib.plugins.stores.sparqlstore import SPARQLStore, SPARQLUpdateStore

MODEL = "http://localhost:7878/models/risks"
MIM = rdflib.Namespace("https://w3id.org/steprdf/mim#")
PREFIX = f"PREFIX mim: <{MIM}> "
# The risks are products by entailment only.
PATTERN = "{ ?p a mim:product ; mim:product.id ?id }"
IDS = f"{PREFIX} SELECT ?id WHERE {PATTERN} ORDER BY ?id"
EXPECTED = ["R-1", "R-2", "hose"]
TOKEN = "not-a-secret"


@pytest.fixture
def serve(binary, project):
    with contextlib.ExitStack() as stack:

        def start(*flags):
            command = [binary, "serve", project / "tests/query/risks.stp", "--bind", "0", *flags]
            env = {**os.environ, "STEPRDF_TOKEN": TOKEN}
            server = subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True)
            stack.enter_context(server)
            stack.callback(server.terminate)
            return server.stdout.readline().split()[-1].rstrip("/")

        yield start


@pytest.fixture(scope="session")
def node_modules():
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = Path(os.environ.get("STEPRDF_TOOLS", cache / "steprdf")) / "node" / "node_modules"
    assert folder.is_dir(), "the JavaScript clients are missing; `make peers` installs them"
    return folder


def output(*command):
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def curl(*args):
    return output("curl", "--silent", "--show-error", "--fail-with-body", "--noproxy", "*", *args)


def values(results, name):
    return [row[name]["value"] for row in results["results"]["bindings"]]


def test_curl(serve, project):
    url = serve("--allow-write")
    for method in (["--get"], ["--compressed"], ["-H", "Accept:"]):
        answer = curl(*method, "--data-urlencode", f"query={IDS}", f"{url}/sparql")
        assert values(json.loads(answer), "id") == EXPECTED

    file = project / "tests/query/risks.stp"
    token = ("--oauth2-bearer", TOKEN)
    curl(*token, "--upload-file", file, f"{url}/store?graph={MODEL}-put")
    curl("--user", f":{TOKEN}", "-F", f"file=@{file}", "-F", "name=posted", f"{url}/models")
    names = [model["name"] for model in json.loads(curl(f"{url}/models"))]
    assert sorted(names) == ["posted", "risks", "risks-put"]
    assert "RISK('R-1'" in curl("-H", "Accept: model/step", f"{url}/store?graph={MODEL}-put")
    assert json.loads(curl("--data-binary", f"@{file}", f"{url}/validate"))["conforms"]


@pytest.mark.parametrize("method", ["GET", "POST", "direct"])
def test_sparqlwrapper(serve, method):
    client = SPARQLWrapper.SPARQLWrapper(f"{serve('--allow-write')}/sparql")
    client.setMethod("GET" if method == "GET" else "POST")
    if method == "direct":
        client.setRequestMethod(SPARQLWrapper.POSTDIRECTLY)

    def ask(query, form):
        client.setQuery(query)
        client.setReturnFormat(form)
        return client.queryAndConvert()

    assert values(ask(IDS, "json"), "id") == EXPECTED
    literals = ask(IDS, "xml").getElementsByTagName("literal")
    assert [literal.firstChild.data for literal in literals] == EXPECTED
    assert ask(IDS, "csv").decode().split() == ["id", *EXPECTED]
    construct = f"{PREFIX} CONSTRUCT WHERE {{ ?p mim:product.id ?id }}"
    for form in ("xml", "rdf+xml", "json-ld"):
        assert sorted(map(str, ask(construct, form).objects())) == EXPECTED
    assert len(rdflib.Graph().parse(data=ask(construct, "turtle"))) == 3

    client.setMethod("POST")
    client.setCredentials("anyone", TOKEN)
    client.setQuery("INSERT DATA { <urn:s> <urn:p> 'é' }")
    client.query()
    assert values(ask("SELECT ?o { <urn:s> ?p ?o }", "json"), "o") == ["é"]


def test_rdflib_store(serve):
    endpoint = f"{serve('--allow-write')}/sparql"
    model = rdflib.Graph(SPARQLStore(endpoint), identifier=MODEL)
    assert [str(row.id) for row in model.query(IDS)] == EXPECTED
    assert model.value(rdflib.URIRef(f"{MODEL}/20"), MIM["product.name"]) == rdflib.Literal(
        "Hose bursts"
    )

    store = SPARQLUpdateStore(endpoint, endpoint, auth=("anyone", TOKEN))
    notes = rdflib.Graph(store, identifier="urn:notes")
    note = (rdflib.URIRef(f"{MODEL}/20"), rdflib.RDFS.comment, rdflib.Literal("Seen 日本"))
    notes.add(note)
    assert list(notes) == [note]
    notes.remove(note)
    assert len(notes) == 0


def test_oxigraph_federates_to_it(serve):
    endpoint = f"{serve()}/sparql"
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    query = (
        f"{PREFIX} SELECT ?id ?supplier {{ VALUES (?id ?supplier) {{ ('hose' 'Rubber works')"
        f" ('pipe' 'Steel works') }} SERVICE <{endpoint}> {PATTERN} }}"
    )
    command = [Path(sys.executable).parent / "oxigraph", "serve", "--bind", address]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as peer:
        try:
            assert address in peer.stderr.readline()
            time.sleep(0.1)
            answer = curl("--data-urlencode", f"query={query}", f"http://{address}/query")
        finally:
            peer.terminate()
    assert values(json.loads(answer), "supplier") == ["Rubber works"]


def test_comunica(serve, node_modules):
    url = serve()

    def ask(source, query):
        rows = json.loads(output(node_modules / ".bin" / "comunica-sparql", source, query))
        return [row["id"].strip('"') for row in rows]

    assert ask(f"{url}/sparql", IDS) == EXPECTED
    of_document = f"{PREFIX} SELECT ?id {{ ?p mim:product.id ?id }}"
    assert ask(f"{url}/models/risks/20", of_document) == ["R-1"]


@pytest.fixture
def yasgui(node_modules, tmp_path):
    """The origin of a page that holds YASGUI."""
    for name in ("yasgui.min.js", "yasgui.min.css"):
        shutil.copy(node_modules / "@zazuko" / "yasgui" / "build" / name, tmp_path)
    (tmp_path / "index.html").write_text(
        '<!doctype html><meta charset="utf-8"><link rel="stylesheet" href="yasgui.min.css">'
        '<div id="editor"></div><script src="yasgui.min.js"></script>'
    )
    files = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), files) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{site.server_port}"
        site.shutdown()


# YASGUI's completers call public services, so they are off.
RUN_IN_YASGUI = """([endpoint, query]) => {
    Yasgui.Yasqe.defaults.autocompleters = [];
    const options = { requestConfig: { endpoint }, persistenceId: null };
    const tab = new Yasgui(document.getElementById("editor"), options).getTab();
    tab.setQuery(query);
    tab.query().catch(() => {});
}"""


def test_yasgui_reads_only_where_cors_allows_it(serve, yasgui):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))

        def results(url):
            page = browser.new_page()
            page.route(lambda to: not to.startswith((yasgui, url)), lambda route: route.abort())
            page.goto(yasgui)
            page.evaluate(RUN_IN_YASGUI, [f"{url}/sparql", IDS])
            return page.locator(".yasr_results")

        rows = results(serve("--cors", yasgui)).locator("tbody tr")
        expect(rows).to_contain_text(EXPECTED, timeout=30_000)
        expect(results(serve()).locator(".errorResult")).to_be_visible(timeout=30_000)
