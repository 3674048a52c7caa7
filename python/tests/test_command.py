"""The wheel's command, and the manual's examples."""

import re
import shlex
import shutil
import signal
import subprocess
import sys
import urllib.error
import urllib.parse
import urllib.request

import pytest
import steprdf


def run(*command):
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300)


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def test_the_readmes_commands_run_with_no_rust(project):
    assert not shutil.which("cargo") and not shutil.which("rustc")
    printed, compared = "", 0
    for language, text in blocks(project / "README.md"):
        if language == "sh" and text.startswith("steprdf"):
            printed = ""
            for line in text.splitlines():
                done = run(*shlex.split(line, comments=True))
                assert done.returncode == line.startswith("steprdf diff"), done.stderr
                printed += done.stdout
        elif language == "text":
            assert printed.startswith(text.removesuffix("...\n"))
            compared += 1
    assert compared


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manuals_python_runs(project, page):
    script = "".join(text for language, text in blocks(project / page) if language == "python")
    done = run(sys.executable, "-c", script)
    assert done.returncode == 0, done.stderr
    assert "FM-01" in done.stdout


def test_the_command_keeps_its_exit_codes_and_its_flags():
    assert run("steprdf", "--version").stdout == f"steprdf {steprdf.__version__}\n"
    assert run(sys.executable, "-m", "steprdf", "import", "examples/fmea.csv").returncode == 0
    again = run("steprdf", "import", "examples/fmea.csv")
    assert again.returncode == 2 and "give --replace" in again.stderr
    stray = run("steprdf", "convert", "a.stp", "a.ttl")
    assert stray.returncode == 2 and "name the output with -o" in stray.stderr


def test_python_and_the_command_share_a_store():
    with steprdf.Repository("store") as repository:
        repository.import_file("examples/fmea.csv")
    assert run("steprdf", "import", "examples/assembly.stp", "--store", "store").returncode == 0
    with steprdf.Repository("store", read_only=True) as repository:
        assert [model.name for model in repository.models()] == ["assembly", "fmea"]
        with pytest.raises(steprdf.Error):
            repository.remove("fmea")
    with pytest.raises(ValueError, match="closed"):
        repository.models()


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_the_server_bounds_its_memory_and_stops_on_ctrl_c():
    flags = ["examples/risks.stp", "--bind", "127.0.0.1:0", "--max-memory", "8MB"]
    with subprocess.Popen(
        ["steprdf", "serve", *flags], stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            found = (re.search(r"http://[\w.]+:\d+", line) for line in server.stderr)
            address = next(filter(None, found))[0]
            query = urllib.parse.quote("SELECT * { ?a ?b ?c . ?d ?e ?f } ORDER BY ?c ?f")
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with pytest.raises(urllib.error.HTTPError) as refusal:
                direct.open(f"{address}/sparql?query={query}", timeout=120)
            assert b"too much memory" in refusal.value.read()
            server.send_signal(signal.SIGINT)
            assert server.wait(60) == 0
        finally:
            server.kill()
