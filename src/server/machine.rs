//! How much memory the server may count on.

use std::fs::read_to_string;
use std::path::Path;

/// For a system that does not say.
const ASSUMED_MEMORY: u64 = 5 << 30;
const LARGEST_DEFAULT: u64 = 2 << 30;

/// A fifth of the memory: a table that grows holds three times its size for a moment, and the
/// store needs some too.
pub(crate) fn default_max_memory() -> u64 {
    let read = |path: &str| read_to_string(path).unwrap_or_default();
    let limits = read("/proc/self/limits");
    let installed = number_after(&read("/proc/meminfo"), "MemTotal:").map(|kb| kb << 10);
    let of_process = ["Max address space", "Max data size"].map(|it| number_after(&limits, it));
    let all = (of_process.into_iter().chain([installed]).flatten())
        .chain(of_control_groups(&read("/proc/self/cgroup")));
    (all.min().unwrap_or(ASSUMED_MEMORY) / 5).min(LARGEST_DEFAULT)
}

/// The limits of a container or a service, and of those around it.
fn of_control_groups(memberships: &str) -> Vec<u64> {
    let own = memberships.lines().find_map(|it| it.strip_prefix("0::/"));
    let root = Path::new("/sys/fs/cgroup");
    let groups = Path::new(own.unwrap_or_default()).ancestors();
    let files = groups.map(|group| root.join(group).join("memory.max"));
    (files.chain([root.join("memory/memory.limit_in_bytes")]))
        .filter_map(|file| read_to_string(file).ok()?.trim().parse().ok())
        .collect()
}

fn number_after(table: &str, name: &str) -> Option<u64> {
    let values = table.lines().find_map(|line| line.strip_prefix(name))?;
    values.split_whitespace().next()?.parse().ok()
}
