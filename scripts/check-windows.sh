#!/bin/sh
# Type-checks the crate and the Python module for Windows, on another system.
set -eu
cd "$(dirname "$0")/.."

TARGET=x86_64-pc-windows-msvc

if [ ! -d "$(rustc --print target-libdir --target "$TARGET")" ]; then
    if ! command -v micromamba >/dev/null; then
        echo "Add the target first: rustup target add $TARGET" >&2
        exit 1
    fi
    # conda-forge repackages Rust's own builds, so its standard library fits this compiler.
    version="$(rustc --version | cut -d ' ' -f 2)"
    sysroot="${STEPRDF_TOOLS:?}/rust-std-$version"
    [ -d "$sysroot" ] || micromamba create --yes --quiet --prefix "$sysroot" \
        --override-channels --channel conda-forge "rust-std-$TARGET=$version"
    export CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS="--sysroot $sysroot"
fi
cargo clippy --locked --workspace --no-default-features --target "$TARGET" -- -D warnings
