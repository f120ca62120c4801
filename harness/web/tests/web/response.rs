use playtable_web::{Error, Request, Response, Status};
use pretty_assertions::assert_eq;
use rstest::rstest;

fn written(response: &Response, method: &str) -> String {
    let mut output = Vec::new();
    response.write_to(&mut output, &Request::new(method)).unwrap();
    String::from_utf8(output).unwrap()
}

#[test]
fn the_length_counts_bytes_and_a_head_gets_no_body() -> Result<(), Error> {
    let response =
        Response::new(Status::SeeOther, "é").header("Location", "?x")?.header("content-type", "text/plain")?;
    let head = "Status: 303 See Other\r\nContent-Type: text/plain\r\nLocation: ?x\r\nContent-Length: 2\r\n\r\n";
    assert_eq!(written(&response, "GET"), format!("{head}é"));
    assert_eq!(written(&response, "HEAD"), head);
    Ok(())
}

#[rstest]
#[case("Location", "/\r\nSet-Cookie: a=b")]
#[case("Location", "/\n")]
#[case("Content-Type", "text/plain\0")]
#[case("A: b\r\nC", "d")]
#[case("", "x")]
#[case("Content-LENGTH", "1")]
#[case("Status", "200 OK")]
fn a_header_cannot_change_the_rest_of_the_response(#[case] name: &str, #[case] value: &str) {
    assert!(matches!(Response::new(Status::Ok, "").header(name, value), Err(Error::BadHeader { .. })));
}
