//! The versions that an experiment starts from: those that playtable was built with, and those of its project.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
struct LockFile {
    #[serde(default)]
    version: u32,
    package: Vec<Pin>,
}

/// Without its dependencies, which Cargo fills in from among the other pins.
#[derive(Serialize, Deserialize)]
struct Pin {
    name: String,
    version: String,
    source: Option<String>,
    checksum: Option<String>,
}

impl Pin {
    fn numbers(&self) -> Vec<u64> {
        self.version.split(['.', '-', '+']).take(3).map(|number| number.parse().unwrap_or(0)).collect()
    }

    /// Cargo allows one version of a crate among those that share this.
    fn series(&self) -> (String, Option<String>, Vec<u64>) {
        let mut numbers = self.numbers();
        numbers.truncate(numbers.iter().position(|&number| number > 0).map_or(3, |first| first + 1));
        (self.name.clone(), self.source.clone(), numbers)
    }
}

/// One lock file from several. Of two versions that cannot stand together the newer is kept, as it suits both users.
/// `earlier`, the experiment's last, adds only the crates that the others lack.
pub fn merge<'a>(lock_files: impl IntoIterator<Item = &'a str>, earlier: &str) -> String {
    let read = |text: &str| {
        let pins = toml::from_str::<LockFile>(text).unwrap_or_default().package;
        pins.into_iter().filter(|pin| pin.source.is_some())
    };
    let mut pins: Vec<Pin> = lock_files.into_iter().flat_map(read).collect();
    pins.sort_by_key(Pin::numbers);
    let pins: BTreeMap<_, _> = read(earlier).chain(pins).map(|pin| (pin.series(), pin)).collect();
    toml::to_string(&LockFile { version: 4, package: pins.into_values().collect() }).expect("pins are only text")
}
