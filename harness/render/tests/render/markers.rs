use playtable_render::markers::{self, Options};
use playtable_render::{Loader, Source, Value};
use pretty_assertions::assert_eq;
use proptest::prelude::*;

use crate::support::{hostile_text, json, seeded, soup, structure};

#[test]
fn the_same_template_finds_other_markers_live_for_other_data() {
    let template = markers::compile("<!--A-->1<!--B-->2<!--/A-->3<!--/B-->").unwrap();
    assert_eq!(template.render(&json(r#"{"A": 0}"#)).unwrap(), "3<!--/B-->");
    assert_eq!(template.render(&json(r#"{"B": 0}"#)).unwrap(), "<!--A-->1");
    let error = template.render(&json(r#"{"A": 0, "B": 0}"#)).unwrap_err();
    assert_eq!((error.location().unwrap().column(), error.related().unwrap().1.column()), (19, 10));
}

#[test]
fn rows_rendered_one_by_one_fill_a_raw_slot() {
    let row = markers::compile("<li><!--NAME--></li>").unwrap();
    let rows = ["a", "<b>"].map(|name| row.render(&Value::from_iter([("NAME", name)])).unwrap());
    let page = Options::new().raw(["ROWS"]).compile(&Loader::new(), Source::Inline("<ul><!--ROWS--></ul>")).unwrap();
    let data = Value::from_iter([("ROWS", rows.to_vec())]);
    assert_eq!(page.render(&data).unwrap(), "<ul><li>a</li>\n<li>&lt;b&gt;</li></ul>");
}

#[test]
fn regions_nest_to_any_depth() {
    let page = "<!--A-->".repeat(10_000) + "x" + &"<!--/A-->".repeat(10_000);
    assert_eq!(markers::compile(&page).unwrap().render(&json(r#"{"A": true}"#)).unwrap(), "x");
}

const PIECES: &[&str] =
    &["<!--A-->", "<!-- /A -->", "<!--B-->", "<!--/B-->", "<!--", "-->", "<!-->", "A", "é", "\r\n", "<p>", "&amp;"];

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn with_nothing_to_do_the_page_comes_back(page in soup(PIECES)) {
        let template = markers::compile(&page).unwrap();
        prop_assert_eq!(&template.render(&()).unwrap(), &page);
        prop_assert_eq!(&template.render(&json(r#"{"OTHER": 1}"#)).unwrap(), &page);
    }

    #[test]
    fn data_adds_no_markup_unless_it_is_raw(text in hostile_text()) {
        let source = r#"<title><!--X--></title><p id="<!--X-->" lang='<!--X-->'><!--X--></p><textarea><!--X--></textarea>"#;
        let page = |options: Options, text: &str| {
            let template = options.compile(&Loader::new(), Source::Inline(source)).unwrap();
            structure(&template.render(&Value::from_iter([("X", vec![text, text])])).unwrap())
        };
        prop_assert_eq!(page(Options::new().raw(["Y"]), &text), page(Options::new(), "plain"));
        prop_assert_ne!(page(Options::new().raw(["X"]), "<hr>"), page(Options::new(), "<hr>"));
    }
}
