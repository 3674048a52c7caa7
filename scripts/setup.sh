#!/bin/sh
# Installs what is missing, or says what to install.
#   setup.sh build   what RocksDB needs to compile
#   setup.sh wheel   what builds the Python wheel
#   setup.sh semver  the checker of the library's API
#   setup.sh peers   the linters, and the tools that we are checked and measured against
set -eu
cd "$(dirname "$0")/.."

missing=""

# need COMMAND PACKAGE
need() {
    command -v "$1" >/dev/null || missing="$missing $2"
}

has_libclang() {
    [ -n "${LIBCLANG_PATH:-}" ] || [ "$(uname)" = Darwin ] && return
    for library in /usr/lib/llvm-*/lib/libclang.so /usr/lib*/libclang.so*; do
        [ -e "$library" ] && return
    done
    return 1
}

can_install() {
    [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null
}

install_missing() {
    [ -n "$missing" ] || return 0
    if ! can_install; then
        echo "Some packages are missing. Install them, then run this again:" >&2
        echo "    sudo apt-get install$missing" >&2
        echo "Those are their names on Debian and Ubuntu. Fedora calls the compiler" >&2
        echo "and libclang gcc-c++ and clang-devel." >&2
        exit 1
    fi
    apt-get update -qq
    # shellcheck disable=SC2086 # one word a package
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
}

case "${1:-}" in
build)
    need c++ g++
    has_libclang || missing="$missing libclang-dev"
    # Only saves time, so nobody is stopped for want of it.
    if can_install; then need ccache ccache; fi
    install_missing
    ;;
wheel)
    python3 -c 'import ensurepip' 2>/dev/null || missing="$missing python3-venv"
    install_missing
    venv="${STEPRDF_TOOLS:?}/maturin"
    [ -x "$venv/bin/pip" ] || python3 -m venv "$venv"
    "$venv/bin/pip" install --quiet maturin==1.16.0
    ;;
semver)
    # Unoptimised, since compiling the checker takes far longer than running it.
    [ -x "${STEPRDF_TOOLS:?}/bin/cargo-semver-checks" ] ||
        CARGO_PROFILE_DEV_DEBUG=false env -u CARGO_TARGET_DIR \
            cargo install --quiet --locked --debug --root "$STEPRDF_TOOLS" cargo-semver-checks@0.51.0
    ;;
peers)
    python3 -c 'import ensurepip' 2>/dev/null || missing="$missing python3-venv"
    need chromium chromium
    need curl curl
    need npm npm
    need openssl openssl
    need shellcheck shellcheck
    need soffice libreoffice-calc
    need virtuoso-t virtuoso-opensource-7-bin
    need wrk wrk
    need /usr/bin/time time
    # OpenCASCADE links against it.
    ldconfig -p 2>/dev/null | grep -q 'libGL\.so\.1' || missing="$missing libgl1"
    install_missing
    venv="${STEPRDF_TOOLS:?}/venv"
    [ -x "$venv/bin/pip" ] || python3 -m venv "$venv"
    "$venv/bin/pip" install --quiet -r tests/peers/requirements.txt
    # A later Virtuoso than Debian's, with other faults. The tests skip it if it is not there.
    virtuoso="$STEPRDF_TOOLS/virtuoso"
    if [ ! -x "$virtuoso/bin/virtuoso-t" ] && command -v micromamba >/dev/null; then
        micromamba create --yes --quiet --prefix "$virtuoso" \
            --override-channels --channel conda-forge virtuoso-opensource=7.2.16
    fi
    actionlint="$STEPRDF_TOOLS/actionlint"
    if [ ! -x "$actionlint/bin/actionlint" ] && command -v micromamba >/dev/null; then
        micromamba create --yes --quiet --prefix "$actionlint" \
            --override-channels --channel conda-forge actionlint=1.7.12
    fi
    clients="$STEPRDF_TOOLS/node"
    if ! cmp -s tests/peers/package.json "$clients/installed.json"; then
        mkdir -p "$clients"
        cp tests/peers/package.json "$clients/"
        npm install --prefix "$clients" --ignore-scripts --no-audit --no-fund --loglevel error
        cp tests/peers/package.json "$clients/installed.json"
    fi
    ;;
*)
    echo "usage: $0 build|wheel|semver|peers" >&2
    exit 2
    ;;
esac
