//! A saved program and data for it. The checksum is made to fit, or no change would reach the reader.

#![no_main]

use playtable_render::{Template, Value};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let Some((program, data)) = input.split_once('\0') else { return };
    let checksum = xxhash_rust::xxh3::xxh3_128(program.trim_ascii().as_bytes());
    let Ok(template) = Template::load(&format!("playtable-template 1 {checksum:032x}\n{program}")) else { return };
    template.explain();
    let data: Value = serde_json::from_str(data).unwrap_or_default();
    let _ = template.limits(playtable_fuzz::limits()).render(&data).map_err(|error| error.to_string());
});
