//! The row key `lock`. Locks are files, so that they hold between processes, and end with theirs.

use std::io;
use std::time::Duration;

use playtable_platform::Lock;
use playtable_table::text;

use super::Context;
use crate::ambient::TEMPORARY_FOLDER;

/// A lock is tried again and again, so that a run which is cancelled stops waiting.
const FIRST_PAUSE: Duration = Duration::from_micros(200);
const LONGEST_PAUSE: Duration = Duration::from_millis(20);

/// Waits for all of the locks.
pub fn take(context: &Context<'_>, names: &[String]) -> Result<Vec<Lock>, String> {
    let user = ["USER", "USERNAME"].into_iter().find_map(std::env::var_os).unwrap_or_default();
    let folder = std::env::temp_dir().join(format!("playtable-locks-{:x}", text::stable_hash(user.as_encoded_bytes())));
    // In one order for everyone, so that no two wait for each other.
    let mut hashes: Vec<u64> = names.iter().map(|name| text::stable_hash(name.as_bytes())).collect();
    hashes.sort_unstable();
    hashes.dedup();
    let take = |hash: &u64| {
        std::fs::create_dir_all(&folder)?;
        let mut pause = FIRST_PAUSE;
        while !context.is_cancelled() {
            if let Some(lock) = Lock::try_take(&folder.join(format!("{hash:016x}")))? {
                return Ok(lock);
            }
            std::thread::sleep(pause);
            pause = (2 * pause).min(LONGEST_PAUSE);
        }
        Err(io::Error::from(io::ErrorKind::Interrupted))
    };
    hashes.iter().map(take).collect::<Result<_, _>>().map_err(|cause| {
        format!(
            "cannot take the row's `lock` in {}: {cause}; set {TEMPORARY_FOLDER} to a folder that can be written",
            text::path(&folder)
        )
    })
}
