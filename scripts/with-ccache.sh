#!/bin/sh
# Runs a build command with ccache where there is one, so that RocksDB compiles once for every profile.
if [ -z "${CXX:-}" ] && command -v ccache >/dev/null && command -v g++ >/dev/null; then
    export CXX="ccache g++"
fi
exec "$@"
