//! The `tal` dialect.

mod files;
mod host;
mod robustness;

use playtable_render::tal::Options;
use playtable_render::{Loader, Result, Source, Value};

fn render(options: &Options, template: &str, data: &Value) -> Result<String> {
    options.compile(&Loader::new(), Source::Inline(template))?.render(data)
}
