//! `-v`: what the program is doing, on standard error.

use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::time::Uptime;
use tracing_subscriber::prelude::*;

/// One `-v` shows the steps, and a second their details. Only this crate's events are shown.
pub(super) fn start(verbosity: u8, is_server: bool) {
    let level = match verbosity {
        0 => return,
        1 => Level::INFO,
        _ => Level::DEBUG,
    };
    let ours = Targets::new().with_target(env!("CARGO_CRATE_NAME"), level);
    let log = tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .with_max_level(level)
        .with_target(false)
        .log_internal_errors(false);
    // A server's log needs the time of day; a command's, the time since its start.
    if is_server {
        log.finish().with(ours).init();
    } else {
        log.with_timer(Uptime::default()).finish().with(ours).init();
    }
}
