#!/bin/sh
# Fails if the library's API would break a program that was written against the first release.
set -eu
cd "$(dirname "$0")/.."

RELEASE=a40c8e2
tools="${STEPRDF_TOOLS:?}"
target="${CARGO_TARGET_DIR:?}"

if ! git cat-file -e "$RELEASE^{commit}" 2>/dev/null; then
    echo "Skipped: the API is compared with commit $RELEASE, which this copy does not have." >&2
    exit 0
fi

scripts/setup.sh semver

# describe FOLDER FILE: writes the API of the crate in FOLDER as rustdoc's JSON. No feature adds to
# the API, so RocksDB is left out.
describe() {
    (cd "$1" && RUSTC_BOOTSTRAP=steprdf cargo rustdoc --quiet --locked --lib --no-default-features -- \
        -Z unstable-options --output-format json --document-private-items --document-hidden-items \
        --cap-lints allow)
    mv "$target/doc/steprdf.json" "$2"
}

work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
git archive --prefix=release/ "$RELEASE" | tar -x -C "$work"
describe "$work/release" "$work/release.json"
describe . "$work/current.json"
"$tools/bin/cargo-semver-checks" semver-checks --release-type minor \
    --baseline-rustdoc "$work/release.json" --current-rustdoc "$work/current.json"
