"""Checks a page in Playwright with axe-core, the accessibility checker."""

import functools
import os
from pathlib import Path

RUN = """async () => (await axe.run({ resultTypes: ["violations"] })).violations
    .filter(rule => ["serious", "critical"].includes(rule.impact))
    .map(rule => `${rule.id}, ${rule.nodes.length} times, first at ${rule.nodes[0].html}`
        + ` (${rule.nodes[0].failureSummary})`)"""


@functools.cache
def source():
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    tools = Path(os.environ.get("STEPRDF_TOOLS", cache / "steprdf"))
    script = tools / "node" / "node_modules" / "axe-core" / "axe.min.js"
    assert script.is_file(), "axe-core is missing; `make peers` installs it"
    return script.read_text(encoding="utf-8")


def serious_faults(page):
    """One line for each rule that the page breaks seriously. JavaScript must be enabled."""
    # The Content-Security-Policy would refuse a script element, but does not bind the debugger.
    page.evaluate(source())
    return page.evaluate(RUN)
