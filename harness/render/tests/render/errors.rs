use playtable_render::html_template::{self, Options};
use playtable_render::{ErrorKind, Loader, Source};
use pretty_assertions::assert_eq;

use crate::support::json;

#[test]
fn an_error_shows_both_places_and_the_chain_of_includes() {
    let loader = Loader::new()
        .file("page", "<h1>\n<TMPL_INCLUDE parts/list>")
        .file("parts/list", "<TMPL_LOOP rows><TMPL_INCLUDE row>")
        .file("parts/row", "\r\n\té </TMPL_IF> end\r\n");
    let error = Options::new().compile(&loader, Source::File("page")).unwrap_err();
    let expected = "\
parts/row:2:4: expected `</TMPL_LOOP>`, not `</TMPL_IF>`
 2 |  é </TMPL_IF> end
   |    ^
parts/list:1:1: the block opens here
 1 | <TMPL_LOOP rows><TMPL_INCLUDE row>
   | ^
included from parts/list:1:17
included from page:2:1";
    assert_eq!(error.to_string(), expected);

    let place = error.location().unwrap();
    assert_eq!((error.kind(), place.template(), place.line(), place.column()), (ErrorKind::Syntax, "parts/row", 2, 4));
    assert_eq!(place.excerpt(), "\té </TMPL_IF> end");
    assert_eq!((error.related().unwrap().0, error.includes().len()), ("the block opens here", 2));
}

#[test]
fn bad_data_is_reported_at_its_loop_with_its_row() {
    let template = html_template::compile("\n <TMPL_LOOP people><TMPL_VAR name></TMPL_LOOP>").unwrap();
    let error = template.render(&json(r#"{"people": [{"name": "a"}, {"nmae": "b"}]}"#)).unwrap_err();
    assert_eq!(
        error.to_string().lines().next().unwrap(),
        "<template>:2:2: row 2 of `people`: the template has no use for `nmae` here; did you mean `name`?"
    );
}

#[test]
fn a_long_line_is_cut_around_the_place() {
    let error = html_template::compile(&format!("{0}<TMPL_VAR>{0}", "é".repeat(10_000))).unwrap_err();
    assert_eq!(error.location().unwrap().column(), 10_001);
    assert!(error.to_string().contains("é<TMPL_VAR>é") && error.to_string().len() < 500, "{error}");
}

#[test]
fn control_characters_are_spelled_out() {
    let shown = html_template::compile("\x1b[2J<TMPL_\x1b>").unwrap_err().to_string();
    assert!(shown.contains("\\u{1b}[2J") && !shown.contains('\x1b'), "{shown:?}");
}

#[test]
fn a_long_chain_of_includes_loses_its_middle() {
    let loader = (0..30).fold(Loader::new(), |it, n| it.file(&n.to_string(), &format!("<TMPL_INCLUDE {}>", n + 1)));
    let error = Options::new().max_includes(0).compile(&loader, Source::File("0")).unwrap_err();
    assert_eq!(error.includes().len(), 29);
    assert!(error.to_string().ends_with("from 22:1:1\n... and 21 more ...\nincluded from 0:1:1"), "{error}");
}
