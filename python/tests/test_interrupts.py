"""Long calls let other threads run, and stop on Ctrl-C."""

import signal
import threading
import time
from pathlib import Path

import pytest
import steprdf


def interrupt_when(has_begun):
    """Presses Ctrl-C from another thread, which can run only if the call has let go."""

    def press():
        while not has_begun():
            time.sleep(0.01)
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=press, daemon=True).start()


def interrupt_soon():
    moment = time.monotonic() + 0.3
    interrupt_when(lambda: time.monotonic() > moment)


@pytest.fixture(autouse=True)
def default_handler():
    # A process that is started in the background ignores Ctrl-C.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.fixture
def large_file():
    head, tail = Path("examples/assembly.stp").read_text("utf-8").rsplit("ENDSEC;", 1)
    points = (f"#{n}=CARTESIAN_POINT('',({n}.,2.,3.));\n" for n in range(100_000, 2_100_000))
    Path("large.stp").write_text(head + "".join(points) + "ENDSEC;" + tail, "utf-8")
    return "large.stp"


def test_an_endless_query_stops_and_the_repository_goes_on(pump):
    interrupt_soon()
    with pytest.raises(KeyboardInterrupt):
        pump.query("SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }")
    assert pump.query("ranking")[0]["risk_id"] == "FM-01"


def test_an_interrupted_replace_keeps_the_old_model(large_file):
    with steprdf.Repository("store") as repository:
        repository.import_file("examples/assembly.stp")
        before = repository.models()
        interrupt_soon()
        with pytest.raises(KeyboardInterrupt):
            repository.import_file(large_file, name="assembly", replace=True)
        assert repository.models() == before


def test_an_interrupted_conversion_leaves_no_file(large_file):
    interrupt_when(lambda: any(Path().glob(".steprdf-*")))
    with pytest.raises(KeyboardInterrupt):
        steprdf.convert(large_file, "large.nt")
    assert sorted(path.name for path in Path().iterdir()) == ["examples", "large.stp"]
