# Set-up and the everyday commands. Each target installs what it needs.

export CARGO_TARGET_DIR ?= $(CURDIR)/target
export STEPRDF_TOOLS ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/steprdf
CARGO = scripts/with-ccache.sh cargo
MATURIN = scripts/with-ccache.sh $(STEPRDF_TOOLS)/maturin/bin/maturin
PYTHON_BIN = $(STEPRDF_TOOLS)/venv/bin

.PHONY: demo test install wheel test-wheel lint windows semver peers bench kills fuzz \
	build-tools wheel-tools peer-tools

# In memory and unoptimised, so that it waits for neither RocksDB nor the optimiser.
demo:
	cargo run --locked --profile demo --no-default-features -- \
		query risks-of-product --param product=pump-unit --format table \
		--data examples/fmea.csv --data examples/assembly.stp

test: build-tools
	$(CARGO) test --locked

install: build-tools
	$(CARGO) install --locked --path .

wheel: build-tools wheel-tools
	$(MATURIN) build --locked --release --manifest-path python/Cargo.toml \
		--out "$(CARGO_TARGET_DIR)/wheels"

# Built like the tests, with which it shares its dependencies.
test-wheel: build-tools wheel-tools
	rm -rf "$(CARGO_TARGET_DIR)/test-wheels"
	$(MATURIN) build --locked --profile dev --manifest-path python/Cargo.toml \
		--out "$(CARGO_TARGET_DIR)/test-wheels"
	scripts/test-wheel.sh "$(CARGO_TARGET_DIR)"/test-wheels/*.whl

lint: build-tools peer-tools
	cargo fmt --all --check
	rustfmt --edition 2024 --check fuzz/fuzz_targets/*.rs
	$(CARGO) check --locked
	$(CARGO) check --locked --no-default-features
	$(CARGO) clippy --locked --all-targets --workspace -- -D warnings
	$(CARGO) clippy --locked --all-targets --no-default-features -- -D warnings
	cargo clippy --manifest-path fuzz/Cargo.toml -- -D warnings
	$(PYTHON_BIN)/ruff check .
	$(PYTHON_BIN)/ruff format --check .
	$(PYTHON_BIN)/mypy
	$(PYTHON_BIN)/python scripts/licences.py
	shellcheck .ci/run scripts/*.sh
	scripts/actionlint.sh

# RocksDB, mimalloc and TLS are left out, since they need a C compiler for Windows.
windows:
	scripts/check-windows.sh

semver:
	scripts/semver.sh

# Checks against other tools: IfcOpenShell, OpenCASCADE, rdflib, pySHACL, Virtuoso, a browser.
# The command is built with the tests, so that it is not compiled again after `make test`.
peers: build-tools peer-tools
	$(CARGO) test --locked --no-run
	PATH="$(PYTHON_BIN):$$PATH" STEPRDF_BIN="$(CARGO_TARGET_DIR)/debug/steprdf" \
		pytest --numprocesses 2 --dist loadfile

bench: wheel peer-tools
	$(CARGO) build --locked --release
	PATH="$(PYTHON_BIN):$$PATH" STEPRDF_BIN="$(CARGO_TARGET_DIR)/release/steprdf" \
		STEPRDF_WHEEL="$$(ls -t "$(CARGO_TARGET_DIR)"/wheels/*.whl | head -n 1)" \
		python benches/run.py $(JOBS)

kills: build-tools
	$(CARGO) build --locked --release
	STEPRDF_BIN="$(CARGO_TARGET_DIR)/release/steprdf" python3 benches/kills.py

# Ten minutes for each reader. It needs `cargo install cargo-fuzz`. Real packs seed the third.
fuzz:
	mkdir -p fuzz/corpus/pack && unzip -qoj tests/store/format-2.zip '*.pack' -d fuzz/corpus/pack
	for parser in part21 express pack; do \
		cargo fuzz run --sanitizer none $$parser -- -max_total_time=600 -timeout=10 || exit; \
	done

build-tools:
	@scripts/setup.sh build

wheel-tools:
	@scripts/setup.sh wheel

peer-tools:
	@scripts/setup.sh peers
