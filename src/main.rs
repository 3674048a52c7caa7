//! The `steprdf` command.

/// Parsing and deriving make many small values on several threads, which the system's allocator is
/// slow at.
#[cfg(all(feature = "mimalloc", target_os = "linux"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    steprdf::cli::main()
}
