//! The tokenizers, expressions, selectors and rules of each dialect.

#![no_main]

use playtable_render::Template;

libfuzzer_sys::fuzz_target!(|input: &str| {
    let Some(request) = playtable_fuzz::request(input) else { return };
    let _ = request.render().map_err(|error| error.to_string());
    let Ok(template) = request.compile() else { return };
    let program = template.explain();
    if let Ok(saved) = template.save() {
        assert_eq!(Template::load(&saved).expect("what was saved loads").explain(), program);
    }
});
