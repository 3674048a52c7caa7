"""Fails if a dependency has a licence that is not on the list."""

import json
import re
import subprocess
import sys

ALLOWED = {
    "0BSD",
    "Apache-2.0",
    "BSD-2-Clause",
    "BSD-3-Clause",
    # Two small crates under sophia. Neither licence reaches past their own files.
    "CECILL-B",
    "MPL-2.0",
    "CDLA-Permissive-2.0",
    "ISC",
    "MIT",
    "Unicode-3.0",
    "Zlib",
}


def is_allowed(expression: str) -> bool:
    """Evaluates an SPDX expression, from its innermost brackets outwards."""
    while inner := re.search(r"\(([^()]*)\)", expression):
        expression = expression.replace(inner[0], "MIT" if is_allowed(inner[1]) else "refused")
    choices = re.split(r" OR |/", expression)
    return any(
        all(name.split(" WITH ")[0].strip() in ALLOWED for name in choice.split(" AND "))
        for choice in choices
    )


def main() -> int:
    command = ["cargo", "metadata", "--locked", "--format-version", "1"]
    packages = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    refused = [it for it in packages["packages"] if not is_allowed(it["license"] or "none")]
    for package in refused:
        print(f"{package['name']}: {package['license']}", file=sys.stderr)
    return 1 if refused else 0


if __name__ == "__main__":
    sys.exit(main())
