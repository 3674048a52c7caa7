# Builds and tests the wheels and the binaries, and keeps them as the run's artifacts.
# It publishes nothing: a maintainer uploads them.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

env:
  # RocksDB needs C++20.
  MACOSX_DEPLOYMENT_TARGET: "11.0"

jobs:
  build:
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 180
    defaults:
      run:
        shell: bash
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc, suffix: .exe }
    steps:
      # The wheel's licence files are links.
      - run: git config --global core.symlinks true
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Install Rust
        run: rustup toolchain install 1.95.0 --profile minimal && rustup default 1.95.0

      # On Linux it is built in a manylinux container, so that it runs with an old C library.
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          maturin-version: v1.16.0
          rust-toolchain: 1.95.0
          target: ${{ matrix.target }}
          manylinux: "2_28"
          before-script-linux: dnf install -y clang-devel
          args: --locked --release --manifest-path python/Cargo.toml --out dist
      - name: Test the wheel
        env:
          PYTHON: python
        run: scripts/test-wheel.sh dist/*.whl

      - name: Build the binary
        env:
          TARGET: ${{ matrix.target }}
          PROGRAM: steprdf${{ matrix.suffix }}
        run: |
          cargo build --locked --release --target "$TARGET"
          mkdir -p "steprdf-$TARGET" binaries
          cp -r "target/$TARGET/release/$PROGRAM" README.md LICENSE-* examples "steprdf-$TARGET"
          tar -czf "binaries/steprdf-$TARGET.tar.gz" "steprdf-$TARGET"
      - name: Test the binary
        working-directory: steprdf-${{ matrix.target }}
        run: |
          ./steprdf import examples/fmea.csv examples/assembly.stp
          ./steprdf query risks-of-product --param product=pump-unit | grep FM-01

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: |
            dist/*.whl
            binaries/*.tar.gz
          if-no-files-found: error
