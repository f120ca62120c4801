//! Ending what descends from this process along with it.

use super::job::Job;

/// All that this process starts from now on is killed when it ends.
pub struct Family;

impl Family {
    /// It puts the whole process in a job, so it is for a program, not for a test among others.
    pub fn found() -> Self {
        // Each child gets a job of its own. This one covers the moment before that.
        let _ = Job::enter();
        Self
    }
}
