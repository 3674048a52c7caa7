//! The `steprdf` command.

fn main() -> std::process::ExitCode {
    steprdf::cli::main()
}
