//! What the tables in cases/ cannot express: the Rust API, the disk, and properties.

mod blitz;
mod caches;
mod empty;
mod errors;
mod html_template;
mod instrumented;
mod lenient;
mod limits;
mod loader;
mod loops;
mod markers;
mod request;
mod saved;
mod structs;
mod support;
mod tal;
mod values;
