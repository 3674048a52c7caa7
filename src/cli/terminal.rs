//! Standard error: notes, warnings, errors and progress.

use crate::text::printable;
use crate::{Error, Warnings};
use indicatif::{HumanCount, ProgressBar, ProgressState, ProgressStyle};
use std::collections::HashSet;
use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub(super) struct Terminal {
    quiet: bool,
    /// The warnings so far. An import and a query over it can give the same one.
    warned: Mutex<HashSet<String>>,
}

impl Terminal {
    pub fn new(quiet: bool) -> Self {
        Self {
            quiet,
            warned: Mutex::default(),
        }
    }

    pub fn note(&self, message: &str) {
        if !self.quiet {
            say("", message);
        }
    }

    pub fn warning(&self, message: &str) {
        if !self.quiet {
            self.warned().insert(message.to_owned());
            say("warning: ", message);
        }
    }

    pub fn warnings(&self, warnings: &Warnings) {
        for message in warnings.messages() {
            self.warning(&message);
        }
    }

    /// Prints the warnings that have not been printed yet.
    pub fn new_warnings(&self, warnings: &Warnings) {
        let mut messages = warnings.messages();
        messages.retain(|message| !self.warned().contains(message));
        messages.iter().for_each(|message| self.warning(message));
    }

    fn warned(&self) -> MutexGuard<'_, HashSet<String>> {
        self.warned.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn error(error: &Error) {
        say("error: ", &error.to_string());
    }

    /// A spinner that shows on a terminal only, and clears itself when dropped.
    pub fn progress(&self, activity: &str) -> ProgressBar {
        tracing::info!("{}", printable(activity));
        // A spinner would draw over the lines of the log.
        if self.quiet || tracing::enabled!(tracing::Level::INFO) {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template("{spinner} {prefix} {msg} ({elapsed})");
        let bar = ProgressBar::new_spinner()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
            .with_prefix(printable(activity))
            .with_finish(indicatif::ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        bar
    }

    /// A spinner that shows a count which another thread keeps.
    pub fn counter(
        &self,
        activity: &str,
        unit: &'static str,
        count: &Arc<AtomicU64>,
    ) -> ProgressBar {
        let (bar, count) = (self.progress(activity), Arc::clone(count));
        let show = move |_: &ProgressState, out: &mut dyn std::fmt::Write| {
            let _ = write!(out, "{} {unit}", HumanCount(count.load(Ordering::Relaxed)));
        };
        if let Ok(style) = ProgressStyle::with_template("{spinner} {prefix} {count} ({elapsed})") {
            bar.set_style(style.with_key("count", show));
        }
        bar
    }
}

fn say(label: &str, message: &str) {
    let lines: Vec<String> = message.split('\n').map(printable).collect();
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(std::io::stderr(), "{label}{}", lines.join("\n"));
}

/// Shows on a spinner how much has been written.
pub(super) struct CountingWriter<'a, W> {
    out: W,
    bar: &'a ProgressBar,
    written: u64,
}

impl<'a, W> CountingWriter<'a, W> {
    pub fn new(out: W, bar: &'a ProgressBar) -> Self {
        Self {
            out,
            bar,
            written: 0,
        }
    }
}

impl<W: Write> Write for CountingWriter<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        let length = self.out.write(bytes)?;
        self.written += length as u64;
        self.bar
            .set_message(format!("{} written", indicatif::HumanBytes(self.written)));
        Ok(length)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.out.flush()
    }
}
