//! The `steprdf` command.

use alloc_metrics::MetricAlloc;

// Parsing and deriving make many small values on several threads, which the system's allocator is
// slow at.
#[cfg(all(feature = "mimalloc", target_os = "linux"))]
use mimalloc::MiMalloc as Allocator;
#[cfg(not(all(feature = "mimalloc", target_os = "linux")))]
use std::alloc::System as Allocator;

/// Counts what each thread holds, for the server's `--max-memory`.
#[global_allocator]
static ALLOCATOR: MetricAlloc<Allocator> = MetricAlloc::new(Allocator);

fn main() -> std::process::ExitCode {
    steprdf::cli::main()
}
