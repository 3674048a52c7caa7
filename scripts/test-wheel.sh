#!/bin/sh
# Installs a wheel in a new virtual environment, and tests it there with no Rust on the path.
set -eu

wheel="${1:?usage: $0 WHEEL}"
tests="$(cd "$(dirname "$0")/../python/tests" && pwd)"
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT

"${PYTHON:-python3}" -m venv "$work/venv"
programs="$work/venv/bin"
[ -d "$programs" ] || programs="$work/venv/Scripts"
"$programs/python" -m pip install --quiet --only-binary :all: "$wheel" -r "$tests/requirements.txt"
PATH="$programs" "$programs/python" -m pytest -ra -p no:cacheprovider --rootdir "$tests" "$tests"
