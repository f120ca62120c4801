//! What the fuzz targets share. An input is several parts with NUL between them, so that each mutates freely.

use playtable_render::{Limits, Request, Source, Value};

/// Low, so that a template which only asks for much work ends at once.
pub fn limits() -> Limits {
    let mut limits = Limits::default();
    (limits.output_size, limits.template_size, limits.regex_size, limits.passes) = (1 << 16, 1 << 16, 1 << 16, 2000);
    limits
}

/// From the dialect, the template, its data, options and rules as JSON, and then each file's name and text.
pub fn request(input: &str) -> Option<Request<'_>> {
    let mut parts = input.split('\0');
    let request = Request::new(parts.next()?.parse().ok()?, Source::Inline(parts.next()?));
    let [data, options, rules] = [(); 3].map(|()| serde_json::from_str::<Value>(parts.next()?).ok());
    let mut request = request.data(data?).options(options?).rules(rules?).limits(limits());
    while let Some((name, text)) = parts.next().zip(parts.next()) {
        request = request.file(name, text);
    }
    Some(request)
}
