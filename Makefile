# Set-up and the everyday commands. Each target installs what it needs.

export CARGO_TARGET_DIR ?= $(CURDIR)/target
export STEPRDF_TOOLS ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/steprdf
CARGO = scripts/cargo.sh
PYTHON_BIN = $(STEPRDF_TOOLS)/venv/bin

.PHONY: demo test install lint semver peers bench kills fuzz build-tools peer-tools

# In memory and unoptimised, so that it waits for neither RocksDB nor the optimiser.
demo:
	cargo run --locked --profile demo --no-default-features -- \
		query risks-of-product --param product=pump-unit --format table \
		--data examples/risks.stp --data examples/assembly.stp

test: build-tools
	$(CARGO) test --locked

install: build-tools
	$(CARGO) install --locked --path .

lint: build-tools peer-tools
	cargo fmt --check
	rustfmt --edition 2024 --check fuzz/fuzz_targets/*.rs
	$(CARGO) check --locked
	$(CARGO) check --locked --no-default-features
	$(CARGO) clippy --locked --all-targets -- -D warnings
	$(CARGO) clippy --locked --all-targets --no-default-features -- -D warnings
	cargo clippy --manifest-path fuzz/Cargo.toml -- -D warnings
	$(PYTHON_BIN)/ruff check .
	$(PYTHON_BIN)/ruff format --check .
	$(PYTHON_BIN)/mypy
	$(PYTHON_BIN)/python scripts/licences.py
	shellcheck .ci/run scripts/*.sh

semver:
	scripts/semver.sh

# Checks against other tools: IfcOpenShell, OpenCASCADE, rdflib, pySHACL, Virtuoso, a browser.
peers: build-tools peer-tools
	$(CARGO) build --locked
	PATH="$(PYTHON_BIN):$$PATH" STEPRDF_BIN="$(CARGO_TARGET_DIR)/debug/steprdf" \
		pytest --numprocesses 2 --dist loadfile

bench: build-tools peer-tools
	$(CARGO) build --locked --release
	PATH="$(PYTHON_BIN):$$PATH" STEPRDF_BIN="$(CARGO_TARGET_DIR)/release/steprdf" \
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

peer-tools:
	@scripts/setup.sh peers
