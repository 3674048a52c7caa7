"""A remote store behind a proxy that asks for credentials, fails, truncates or rounds."""

import base64
import itertools
import json
import re
import ssl
import subprocess
import time
import urllib.error
import urllib.request
from urllib.parse import urlencode

import engines
import pytest
from test_stores import Store, serving


@pytest.fixture(scope="module")
def direct(binary, project, tmp_path_factory):
    folder = tmp_path_factory.mktemp("faults")
    with engines.oxigraph(folder) as environment:
        store = Store(binary, folder, environment)
        store("import", project / "examples/risks.stp")
        store.root = environment["STEPRDF_STORE"].removesuffix("/query")
        store.exported = store("export", "risks", "--to", "stp")
        yield store


def through(direct, meddle, *args, code=0, tls=None, **environment):
    with engines.proxy(direct.root, meddle, tls) as address:
        store = Store(direct.binary, direct.folder, {"STEPRDF_STORE": address, **environment})
        return store(*args, code=code)


def changing_rows(change):
    def meddle(_, body, forward):
        status, headers, answer = forward(body)
        if "json" in headers["Content-Type"]:
            results = json.loads(answer)
            results["results"]["bindings"] = change(results["results"]["bindings"], body)
            answer = json.dumps(results).encode()
        return status, headers, answer

    return meddle


def pass_on(_, body, forward):
    return forward(body)


EXPORT = ("export", "risks", "--to", "stp")


def test_results_that_are_cut_short_are_paged(direct):
    assert through(direct, changing_rows(lambda rows, _: rows[:77]), *EXPORT) == direct.exported


def test_rows_that_never_come_fail_the_export(direct):
    first_page_only = changing_rows(
        lambda rows, body: [] if b"OFFSET" in body or b"MD5" in body else rows[:77]
    )
    assert "but gives 77" in through(direct, first_page_only, *EXPORT, code=2)


def test_rounded_numbers_are_fetched_whole(direct):
    def rounded(rows, _):
        for cell in (cell for row in rows for cell in row.values()):
            if cell.get("datatype", "").endswith("#double"):
                cell["value"] = f"{float(cell['value']):.1g}"
        return rows

    assert through(direct, changing_rows(rounded), *EXPORT) == direct.exported


def test_a_server_that_changes_what_it_stores_keeps_the_old_model(direct, project):
    def meddle(_, body, forward):
        return forward(body.replace(b"seal leaks", b"seal leak"))

    replace = ("import", project / "examples/risks.stp", "--replace")
    assert "as it was sent" in through(direct, meddle, *replace, code=2)
    assert direct(*EXPORT) == direct.exported


def test_a_failed_upload_leaves_the_old_model_and_no_staging_graph(direct, project):
    uploads = itertools.count()

    def meddle(_, body, forward):
        fails = b"INSERT DATA { GRAPH <urn:steprdf:write" in body and next(uploads) == 1
        return (500, {}, b"out of order") if fails else forward(body)

    replace = ("import", project / "examples/risks.arm.stp", "--name", "risks", "--replace")
    assert "out of order" in through(direct, meddle, *replace, code=2)
    assert direct(*EXPORT) == direct.exported
    assert b"urn:steprdf:write" not in everything(direct)


def everything(direct):
    request = urllib.request.Request(
        f"{direct.root}/store", None, {"Accept": "application/n-quads"}
    )
    return urllib.request.urlopen(request).read()


def test_a_server_that_ignores_offset_and_filters_fails_and_does_not_loop(direct):
    def meddle(headers, body, forward):
        cut = changing_rows(lambda rows, _: rows[:100])
        body = body.replace(b"FILTER%28MD5", b"FILTER%28true%7C%7CMD5")
        return cut(headers, re.sub(rb"OFFSET\+\d+", b"", body), forward)

    assert "but gives 100" in through(direct, meddle, *EXPORT, code=2)
    assert "but gives 100" in through(direct, meddle, "query", "SELECT * { ?s ?p ?o }", code=2)


def test_pages_that_overlap_are_fetched_again_by_hash(direct):
    def meddle(headers, body, forward):
        body = body.replace(b"OFFSET+200", b"OFFSET+190")
        return changing_rows(lambda rows, _: rows[:100])(headers, body, forward)

    assert through(direct, meddle, *EXPORT) == direct.exported
    # Rows that repeat in their own right cannot show an overlap.
    query = ("query", "SELECT ?p { ?s ?p ?o }", "--format", "csv")
    found, expected = through(direct, meddle, *query), direct(*query)
    assert sorted(found.splitlines()) == sorted(expected.splitlines())


def test_one_fault_takes_only_its_own_queries_from_the_server(direct):
    sent = []

    def meddle(_, body, forward):
        sent.extend(word for word in (b"MINUS", b"OPTIONAL") if word in body and b"SEAL" in body)
        return forward(body.replace(b"MINUS", b"OPTIONAL"))

    def ids(word, **environment):
        query = f"SELECT ?id {{ ?r a risk:Risk ; risk:id ?id {word} {{ ?r risk:id 'SEAL' }} }}"
        return through(direct, meddle, "query", query, "--format", "csv", **environment)

    assert "SEAL" not in ids("MINUS") and "SEAL" in ids("OPTIONAL")
    assert sent == [b"OPTIONAL"]
    assert "SEAL" in ids("MINUS", STEPRDF_STORE_EVALUATE="server")


def test_a_server_refuses_an_answer_that_is_too_large_and_goes_on(direct):
    def huge(rows, body):
        value = {"type": "literal", "value": "x" * 100_000}
        return [{"huge": value}] * 1501 if b"huge" in body else rows

    with engines.proxy(direct.root, changing_rows(huge)) as address:
        store = Store(direct.binary, direct.folder, {"STEPRDF_STORE": address})
        with serving(store, "--max-memory", "64MB") as get:
            query = urlencode({"query": "SELECT ?huge { ?r risk:id ?huge }"})
            with pytest.raises(urllib.error.HTTPError) as refusal:
                get(f"/sparql?{query}", "csv")
            assert b"memory" in refusal.value.read()
            assert "SEAL" in get("/queries/risks", "csv")


def test_a_failed_look_up_in_minus_fails_the_query(direct):
    def meddle(_, body, forward):
        return (500, {}, b"out of order") if b"product.name" in body else forward(body)

    query = (
        "SELECT (p21:size(?id) AS ?n) { ?p mim:product.id ?id MINUS { ?p mim:product.name [] } }"
    )
    assert "out of order" in through(direct, meddle, "query", query, code=2)


def test_retries_are_bounded(direct):
    for failures, code in [(2, 0), (99, 2)]:
        requests = []

        def meddle(_, body, forward, failures=failures, requests=requests):
            requests.append(body)
            return (503, {}, b"") if len(requests) <= failures else forward(body)

        through(direct, meddle, "models", code=code)
    assert len(requests) == 4


def test_a_silent_server_times_out(direct):
    def meddle(*_):
        time.sleep(3)
        return 500, {}, b""

    assert "in time" in through(direct, meddle, "models", code=2, STEPRDF_STORE_TIMEOUT="1")


@pytest.mark.parametrize(
    ("expected", "credentials"),
    [
        ("Bearer t0ken", {"STEPRDF_STORE_TOKEN": "t0ken"}),
        (
            "Basic " + base64.b64encode(b"user:secret").decode(),
            {"STEPRDF_STORE_USER": "user", "STEPRDF_STORE_PASSWORD": "secret"},
        ),
    ],
)
def test_credentials_come_from_the_environment(direct, expected, credentials):
    def meddle(headers, body, forward):
        allowed = headers["Authorization"] == expected
        return forward(body) if allowed else (401, {"WWW-Authenticate": 'Basic realm="x"'}, b"")

    assert "risks" in through(direct, meddle, "models", **credentials)
    assert "STEPRDF_STORE_USER" in through(direct, meddle, "models", code=2)


def test_tls_needs_a_trusted_certificate(direct, tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    make = "openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test".split()
    extensions = ["subjectAltName=IP:127.0.0.1", "basicConstraints=critical,CA:FALSE"]
    make += [word for extension in extensions for word in ("-addext", extension)]
    subprocess.run([*make, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    assert "certificate" in through(direct, pass_on, "models", code=2, tls=tls)
    assert "risks" in through(direct, pass_on, "models", tls=tls, SSL_CERT_FILE=str(certificate))


def test_parts_from_a_bulk_loader_can_be_queried(binary, project, tmp_path):
    with engines.oxigraph(tmp_path) as environment:
        store = Store(binary, tmp_path, environment)
        store(
            "convert", project / "examples/risks.stp", "--infer", "-o", "all.nq", "--part-size", 900
        )
        for part in tmp_path.glob("all*.nq"):
            headers = {"Content-Type": "application/n-quads"}
            address = environment["STEPRDF_GRAPH_STORE_URL"]
            urllib.request.urlopen(
                urllib.request.Request(address, part.read_bytes(), headers)
            ).close()
        assert "SEAL" in store.column("risks", "risk_id")
        assert store("export", "risks", "--to", "stp") == store(
            "convert", project / "examples/risks.stp", "--to", "stp"
        )


def test_more_loaded_models_than_the_row_limit_are_all_found(binary, tmp_path):
    models = [f"<http://localhost:7878/models/m{n}>" for n in range(130)]
    kind = "<https://w3id.org/steprdf/p21#Model>"
    quads = "".join(f"GRAPH {model} {{ {model} a {kind} }}" for model in models)
    with engines.oxigraph(tmp_path) as environment:
        store = Store(binary, tmp_path, environment)
        store.root = environment["STEPRDF_STORE"].removesuffix("/query")
        update = urlencode({"update": f"INSERT DATA {{ {quads} }}"}).encode()
        urllib.request.urlopen(f"{store.root}/update", update).close()
        query = ("query", "SELECT (COUNT(*) AS ?n) { ?m a p21:Model }", "--format", "csv")
        assert through(store, changing_rows(lambda rows, _: rows[:100]), *query).split()[1] == "130"
