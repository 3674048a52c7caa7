"""Writes to `oxigraph serve` behind proxies that act as other engines and as gateways do."""

import base64
import itertools
import json
import urllib.request

import engines
import pytest
from test_stores import GAUGES, Store, write_gauge

EXPORT = ("export", "gauge", "--to", "stp")
REPLACE = ("import", "gauge.stp", "--replace")
GRAPH = b"GRAPH <http://localhost:7878/models/gauge>"
UPDATE = "application/sparql-update"


@pytest.fixture(scope="module")
def server(binary, tmp_path_factory):
    folder = tmp_path_factory.mktemp("writes")
    with engines.oxigraph(folder) as environment:
        store = Store(binary, folder, environment)
        store.root = environment["STEPRDF_STORE"].removesuffix("/query")
        yield store


@pytest.fixture
def store(server):
    """It holds the old model, and `gauge.stp` is the new one."""
    server.old = write_gauge(server, GAUGES[0])
    server(*REPLACE)
    server.new = write_gauge(server, GAUGES[1])
    return server


def through(store, meddle, *args, code=0, path="/query", **environment):
    with engines.proxy(store.root, meddle, path=path) as address:
        return Store(store.binary, store.folder, {"STEPRDF_STORE": address, **environment})(
            *args, code=code
        )


def is_update(headers):
    return headers["Content-Type"].startswith(UPDATE)


def fills_the_model(body):
    return b"INSERT { " + GRAPH in body


def has_leftovers(store):
    request = urllib.request.Request(f"{store.root}/store", None, {"Accept": "application/n-quads"})
    everything = urllib.request.urlopen(request).read()
    return b"urn:steprdf:write" in everything or b"urn:steprdf:trial" in everything


@pytest.mark.parametrize(
    ("query_path", "update_path", "refusal"),
    [
        ("/rdf4j-server/repositories/r", "/rdf4j-server/repositories/r/statements", 415),
        ("/repositories/r", "/repositories/r/statements", 400),
        ("/ds/sparql", "/ds/update", 415),
        ("/ds/query", "/ds/update", 415),
        ("/sparql", "/sparql", None),
    ],
    ids=["RDF4J", "GraphDB", "Fuseki", "Fuseki's other name", "Neptune"],
)
def test_updates_find_their_endpoint_and_are_no_forms(store, query_path, update_path, refusal):
    def meddle(headers, body, forward):
        if body.startswith(b"update="):
            return 413, {}, b"form too large"
        wanted = update_path if is_update(headers) else query_path
        if headers["Path"] != wanted:
            return (refusal if headers["Path"] == query_path else 404), {}, b""
        return forward(body, "/update" if is_update(headers) else "/query")

    through(store, meddle, *REPLACE, path=query_path)
    assert store(*EXPORT) == store.new


def neptune_failure(start):
    failure = {"requestId": "1", "code": "TimeLimitExceededException", "detailedMessage": "Late"}
    return start + json.dumps(failure).encode()


def test_a_failure_in_the_body_of_a_200_fails_the_command(store):
    def failing(word):
        def meddle(_, body, forward):
            if word not in body:
                return forward(body)
            return 200, {"Content-Type": "application/json"}, neptune_failure(b'[{"type": "Upd')

        return meddle

    for word, *args in [
        (b"urn:x:s", "update", "INSERT DATA { <urn:x:s> <urn:x:p> <urn:x:o> }"),
        (b"DROP SILENT " + GRAPH, "remove", "gauge"),
        (b":staging:", *REPLACE),
    ]:
        assert "TimeLimitExceededException: Late" in through(store, failing(word), *args, code=2)
        assert store(*EXPORT) == store.old

    def after_the_rows(_, body, forward):
        status, headers, answer = forward(body)
        return status, headers, neptune_failure(answer) if b"arg1" in body else answer

    assert "Late" in through(store, after_the_rows, "query", "SELECT * { ?x p21:arg1 ?v }", code=2)


def test_a_403_is_answered_with_the_password(store):
    expected = "Basic " + base64.b64encode(b"user:secret").decode()

    def meddle(headers, body, forward):
        allowed = not is_update(headers) or headers["Authorization"] == expected
        return forward(body) if allowed else (403, {}, b"")

    user = {"STEPRDF_STORE_USER": "user"}
    refusal = through(store, meddle, *REPLACE, code=2, **user, STEPRDF_STORE_PASSWORD="wrong")
    assert "403" in refusal and "STEPRDF_STORE_PASSWORD" in refusal
    through(store, meddle, *REPLACE, **user, STEPRDF_STORE_PASSWORD="secret")
    assert store(*EXPORT) == store.new


@pytest.mark.parametrize("delay", ["none", "until the next request", "until the end"])
def test_a_request_that_runs_after_its_504_does_no_harm(store, delay):
    seen, late = set(), []

    def meddle(headers, body, forward):
        if is_update(headers) and body not in seen and b"?write" in body:
            seen.add(body)
            late.append(lambda: forward(body))
            if delay == "none":
                late.pop()()
            return 504, {}, b""
        if delay == "until the next request" and late and body not in seen:
            late.pop()()
        return forward(body)

    through(store, meddle, *REPLACE)
    assert any(map(fills_the_model, seen))
    for deliver in late:
        assert deliver()[0] < 300
    assert store(*EXPORT) == store.new
    assert not has_leftovers(store)


@pytest.mark.parametrize("has_run", [False, True])
def test_a_removal_is_not_sent_twice(store, has_run):
    removals = []

    def meddle(_, body, forward):
        if b"DROP SILENT " + GRAPH not in body:
            return forward(body)
        removals.append(has_run and forward(body))
        return 504, {}, b""

    message = through(store, meddle, "remove", "gauge", code=0 if has_run else 2)
    assert len(removals) == 1
    assert store.models() == ([] if has_run else ["gauge"])
    assert has_run or "may still" in message


def test_what_ends_up_in_the_graph_is_verified(store):
    def meddle(_, body, forward):
        if fills_the_model(body) and b":staging:" in body:
            body += b"; INSERT DATA { " + GRAPH + b" { <urn:x:s> <urn:x:p> 1 } }"
        return forward(body)

    assert "as it was sent" in through(store, meddle, *REPLACE, code=2)
    assert store(*EXPORT) == store.old
    assert not has_leftovers(store)


def dying_at(last):
    """A server that runs the first operation of its last request, and then answers no more."""
    updates, is_dead = itertools.count(), []

    def meddle(headers, body, forward):
        if not is_dead and is_update(headers) and b"?write" in body and next(updates) == last:
            is_dead.append(forward(body.split(b";\n")[0]))
        return (500, {}, b"gone") if is_dead else forward(body)

    return meddle


# The steps: back up, send readers to the backup, fill the graph, and send them back.
@pytest.mark.parametrize("last", range(4))
def test_a_replacement_that_is_cut_off_leaves_the_old_model(store, last):
    through(store, dying_at(last), *REPLACE, code=2)
    assert store(*EXPORT) == store.old
    for query in ["{ ?x p21:arg1 ?v }", "{ GRAPH ?g { ?x p21:arg1 ?v } }"]:
        assert store.column(f"SELECT ?v {query}", "v") == ["0", "3", "true"]
    store("update", "INSERT { ?x p21:arg2 7 } WHERE { ?x a mim:count }")
    assert store(*EXPORT) == store.old.replace("COUNT(3)", "COUNT(3,7)")
    assert not has_leftovers(store)


def test_a_first_import_that_is_cut_off_leaves_no_model(store):
    store("remove", "gauge")
    through(store, dying_at(1), *REPLACE, code=2)
    assert store.models() == []
    store("import", "gauge.stp")
    assert store(*EXPORT) == store.new


def test_of_two_writers_of_a_model_the_earlier_fails(store):
    others = []

    def meddle(_, body, forward):
        if fills_the_model(body) and not others:
            assert store(*EXPORT) == store.old
            others.append(write_gauge(store, "#1=COUNT(9);"))
            store(*REPLACE)
        return forward(body)

    assert "another process" in through(store, meddle, *REPLACE, code=2)
    assert [store(*EXPORT)] == others
