//! Other people's suites, and workers in other languages.

mod known;
mod shaping;
mod workers;
