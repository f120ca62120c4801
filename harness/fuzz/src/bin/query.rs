//! A request: its method, query string, content type and body.

#![no_main]

use playtable_web::Request;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let parts: Vec<&[u8]> = input.splitn(4, |&byte| byte == 0).collect();
    let [method, query, content_type, body] = parts[..] else { return };
    let request = Request::new(String::from_utf8_lossy(method)).query_string(query).content_type(content_type);
    if let Ok(params) = request.parse(body) {
        let again = Request::new("GET").query_string(params.to_query_string()).parse(b"").unwrap();
        // No link can spell a name that has no value.
        let named = params.iter().filter(|(_, values)| !values.is_empty());
        assert!(again.iter().eq(named));
    }
});
