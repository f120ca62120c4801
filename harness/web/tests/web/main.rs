//! What the tables in cases/web cannot reach: readers, headers, the typed API and properties.

mod pager;
mod query;
mod response;
mod script;

use proptest::test_runner::{Config, RngSeed};

fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
