#!/bin/sh
# Checks the workflows. Debian has no actionlint, so setup.sh gets it from conda-forge if it can.
set -eu
cd "$(dirname "$0")/.."

PATH="${STEPRDF_TOOLS:?}/actionlint/bin:$PATH"
if ! command -v actionlint >/dev/null; then
    echo "Skipped: the workflows are checked with actionlint. Install it, or micromamba." >&2
    exit 0
fi
actionlint .github/workflows/*.yml
