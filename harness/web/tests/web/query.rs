use std::io::{self, Cursor};

use playtable_web::{Error, Params, Request};
use pretty_assertions::assert_eq;
use proptest::collection::vec;
use proptest::prelude::*;

fn post(length: u64) -> Request {
    Request::new("POST").content_length(length)
}

fn multipart() -> Request {
    Request::new("POST").content_type("multipart/form-data; boundary=cut")
}

#[test]
fn a_body_over_the_limit_is_not_read() {
    let mut input = Cursor::new("x=123");
    assert!(matches!(post(5).read(&mut input, 4), Err(Error::TooLarge { limit: 4 })));
    assert_eq!(input.position(), 0);
    assert_eq!(post(5).read(&mut input, 5).unwrap().get("x"), Some("123"));
}

#[test]
fn only_the_stated_length_is_read() {
    assert_eq!(post(3).read(io::repeat(b'x'), 10).unwrap().all("keywords"), ["xxx"]);
}

#[test]
fn a_stated_length_reserves_no_memory() {
    let error = post(u64::MAX).read(&b"x=1"[..], u64::MAX).unwrap_err();
    assert!(matches!(error, Error::ShortBody { stated: u64::MAX, received: 3 }));
}

#[test]
fn a_get_leaves_its_input_alone() {
    let mut input = Cursor::new("x=body");
    let params = Request::new("GET").query_string("x=query").content_length(6).read(&mut input, 0).unwrap();
    assert_eq!((params.get("x"), input.position()), (Some("query"), 0));
}

#[test]
fn raw_bytes_that_are_not_utf8_are_replaced() {
    let params = multipart().parse(b"--cut\r\nContent-Disposition: form-data; name=\xFE\r\n\r\n\xFF\r\n--cut--");
    assert_eq!(params.unwrap(), Params::from_iter([("\u{FFFD}", "\u{FFFD}")]));
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn a_link_gives_back_its_parameters(pairs in vec(("[a&=%]{0,2}", "(?s).{0,8}"), 0..6)) {
        let params = Params::from_iter(pairs);
        prop_assert_eq!(Request::new("GET").query_string(params.to_query_string()).parse(b"")?, params);
    }

    #[test]
    fn a_multipart_body_gives_back_its_fields(pairs in vec(("[a; =é]{0,4}", "(\r|\n|\r\n|-|x--cut|é){0,8}"), 0..4)) {
        let part = |(name, value): &(String, String)| {
            format!("--cut\r\nContent-Disposition: form-data; name=\"{name}\"\r\n\r\n{value}\r\n")
        };
        let body = pairs.iter().map(part).collect::<String>() + "--cut--";
        prop_assert_eq!(multipart().parse(body.as_bytes())?, Params::from_iter(pairs));
    }

    #[test]
    fn a_cut_multipart_body_is_an_error(length in 0..64_usize) {
        let body = b"--cut\r\nContent-Disposition: form-data; name=\"tea\"\r\n\r\nsencha\r\n--cut--";
        prop_assert!(matches!(multipart().parse(&body[..length]), Err(Error::Multipart(_))));
    }
}
