//! How much memory the system has free. Linux overcommits, so a reservation alone proves little.

use std::fs::read_to_string;
use std::path::Path;

/// The bytes that this process can still use, where that is known.
pub(super) fn free_bytes() -> Option<u64> {
    let membership = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let in_groups = free_in_groups(&membership, Path::new("/sys/fs/cgroup"));
    free_in_machine().into_iter().chain(in_groups).min()
}

/// Whether the address space had a cap when this was first asked.
pub(super) fn is_capped() -> bool {
    static IS_CAPPED: std::sync::OnceLock<bool> = std::sync::OnceLock::new();
    *IS_CAPPED.get_or_init(|| free_addresses().is_some())
}

/// What `ulimit -v` leaves of the address space, if there is such a cap.
pub(super) fn free_addresses() -> Option<u64> {
    let limits = read_to_string("/proc/self/limits").ok()?;
    let cap: u64 =
        limits.split_once("Max address space")?.1.split_whitespace().next()?.parse().ok()?;
    Some(cap.saturating_sub(1024 * figure(&read_to_string("/proc/self/status").ok()?, "VmSize:")?))
}

#[cfg(feature = "sysinfo")]
fn free_in_machine() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
    // A system that the library does not know reports 0.
    Some(system.available_memory()).filter(|&bytes| bytes > 0)
}

#[cfg(not(feature = "sysinfo"))]
fn free_in_machine() -> Option<u64> {
    let kilobytes = figure(&read_to_string("/proc/meminfo").ok()?, "MemAvailable:")?;
    Some(kilobytes * 1024)
}

/// The number after `key`, in lines of a key and a number.
fn figure(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| {
        let mut words = line.split_whitespace();
        if words.next() == Some(key) { words.next()?.parse().ok() } else { None }
    })
}

/// Where one version of Linux's control groups keeps its figures.
///
/// They are read here because `sysinfo` sees nested groups only from Rust 1.95 on, and counts
/// cached files as used.
struct Hierarchy {
    /// The controller that a line of `/proc/self/cgroup` names, which is also its folder.
    controller: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The keys in `memory.stat` of cached files, which the system drops when it needs room.
    cache: [&'static str; 2],
}

/// Version 1 says that there is no limit by a number above this.
const UNLIMITED: u64 = 1 << 62;

const HIERARCHIES: [Hierarchy; 2] = [
    Hierarchy {
        controller: "memory",
        limit: "memory.limit_in_bytes",
        usage: "memory.usage_in_bytes",
        cache: ["total_active_file", "total_inactive_file"],
    },
    Hierarchy {
        controller: "",
        limit: "memory.max",
        usage: "memory.current",
        cache: ["active_file", "inactive_file"],
    },
];

impl Hierarchy {
    /// The path of this process's group, from the lines of `/proc/self/cgroup`.
    fn group<'a>(&self, membership: &'a str) -> Option<&'a Path> {
        membership.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            let is_ours = controllers.split(',').any(|name| name == self.controller);
            is_ours.then(|| Path::new(path.trim_start_matches('/')))
        })
    }

    /// What the group in `folder` has left, if it has a limit.
    fn free_in(&self, folder: &Path) -> Option<u64> {
        let number = |file| read_to_string(folder.join(file)).ok()?.trim().parse::<u64>().ok();
        let statistics = read_to_string(folder.join("memory.stat")).unwrap_or_default();
        // Version 1 also tells the limit of the groups around this one, which a container may hide.
        let limits =
            number(self.limit).into_iter().chain(figure(&statistics, "hierarchical_memory_limit"));
        let limit = limits.min().filter(|&limit| limit < UNLIMITED)?;
        let cached: u64 = self.cache.iter().filter_map(|key| figure(&statistics, key)).sum();
        let used = number(self.usage).unwrap_or(0).saturating_sub(cached);
        Some(limit.saturating_sub(used))
    }
}

/// The least that this process's group, or any group around it, has left.
fn free_in_groups(membership: &str, root: &Path) -> Option<u64> {
    let free = |hierarchy: &Hierarchy| {
        // A container mounts its own group at the root, and the folders below it are missing.
        let groups = hierarchy.group(membership)?.ancestors();
        let mount = root.join(hierarchy.controller);
        groups.filter_map(|group| hierarchy.free_in(&mount.join(group))).min()
    };
    HIERARCHIES.iter().filter_map(free).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn free(membership: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, content).unwrap();
        }
        free_in_groups(membership, root.path())
    }

    #[test]
    fn the_tightest_of_nested_groups_counts_with_its_present_use() {
        let files = [
            ("slurm/memory.max", "9000\n"),
            ("slurm/job/memory.max", "1000\n"),
            ("slurm/job/memory.current", "700\n"),
            ("slurm/job/memory.stat", "anon 400\ninactive_file 200\nactive_file 100\n"),
            ("slurm/job/step/memory.max", "max\n"),
        ];
        assert_eq!(free("0::/slurm/job/step\n", &files), Some(600));
        assert_eq!(free("0::/other\n", &files), None);
    }

    #[test]
    fn the_limit_of_a_hidden_parent_counts() {
        let files = [
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/memory.usage_in_bytes", "300\n"),
            ("memory/memory.stat", "hierarchical_memory_limit 1000\n"),
        ];
        assert_eq!(free("4:memory:/job/task\n", &files), Some(700));
    }

    #[test]
    fn a_group_of_version_one_is_seen_from_inside_a_container() {
        let files = [
            ("memory/memory.limit_in_bytes", "1000\n"),
            ("memory/memory.usage_in_bytes", "300\n"),
            ("memory/memory.stat", "inactive_file 1\ntotal_inactive_file 50\n"),
        ];
        assert_eq!(free("5:cpu:/\n4:memory,pids:/docker/a1\n0::/\n", &files), Some(750));
    }
}
