//! Properties, and templates that ask for too much.

use playtable_render::tal::{self, Format, ModifierSet, Options};
use playtable_render::{ErrorKind, Limits, Loader, Source, Value};
use proptest::prelude::*;
use rstest::rstest;

use super::render;
use crate::support::{hostile_text, json, seeded, soup, structure};

#[rustfmt::skip]
const MARKUP: &[&str] = &[
    "<a>", "</a>", "<a ", "/>", ">", "\"", "é", " ", "&#60;", "&", "$vv", "${", "}", "<!--", "<!--?", "-->", "<?", "?>",
    "<![CDATA[", "]]>", "<!DOCTYPE", "<?if name='vv'?>", "<?for name='x xs'?>", "<?else?>", "<?end?>", "<?eval?>",
    "<?endeval errormsg='e'?>", "<a petal:repeat='x xs' petal:omit-tag='x'>", "<a metal:use-macro='#m'>",
    "<a metal:define-macro='m'>", "<a metal:fill-slot='s'>", "<a metal:define-slot='s'>", "<a i18n:translate=''>",
];

#[rustfmt::skip]
const EXPRESSION: &[&str] = &[
    " ", " ", "vv", "xs", "/", ".", "'", "\\", "$", "é", "-9", "1e99", "&#59;", ";", "%", "%*", "[", "[:", "--", ":",
    "string:", "set:", "var:", "not:", "if:", " then: ", " else: ", "like:vv ", "decode:", "printf:", "substr:vv ",
    "limit:xs ", "date:", "us_date:", "dump:", "uc_first:", "eq:", "repeat",
];

/// Renders, or fails with a place.
fn survives(options: &Options, template: &str) -> Result<(), TestCaseError> {
    if let Err(error) = render(options, template, &json(r#"{"vv": "é1", "xs": [0, "a"]}"#)) {
        prop_assert!(error.location().is_some(), "{error:?}");
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_markup_renders_or_is_refused(template in soup(MARKUP)) {
        survives(&Options::new(), &template)?;
        survives(&Options::new().gettext("locale", "fr").error_on_include_error(false), &template)?;
    }

    #[test]
    fn any_expression_renders_or_is_refused(expression in soup(EXPRESSION)) {
        survives(&Options::new().modifiers(ModifierSet::All), &format!(r#"<a petal:content="{expression}"/>"#))?;
    }

    #[test]
    fn data_never_changes_the_structure_of_a_page(text in hostile_text()) {
        let template = r#"<p title="${v}" petal:attributes="id v; class string:a ${v}" i18n:translate="">
            ${v}<!-- ${v} ${string:-${v}} --><b petal:content="uc: v"/></p>"#;
        let plain = Options::new().output(Format::Html);
        for options in [plain.clone().gettext("locale", "fr"), plain] {
            let outline = |text| structure(&render(&options, template, &Value::from_iter([("v", text)])).unwrap());
            prop_assert_eq!(outline(text.as_str()), outline("x"));
        }
    }
}

#[rstest]
#[case("<a>".repeat(10_000) + &"</a>".repeat(10_000), "template_depth")]
#[case("<?if name='a'?>".repeat(10_000), "template_depth")]
#[case(format!("${{{}a}}", "uc:".repeat(10_000)), "expression_depth")]
#[case(format!("${{{}}}", "dump:".repeat(60) + "'\\''"), "output_size")]
#[case("<a metal:define-macro='m' petal:on-error='e'><a metal:use-macro='#m'/></a>".to_owned(), "include_depth")]
fn too_much_is_refused(#[case] template: String, #[case] limit: &str) {
    let mut limits = Limits::default();
    limits.output_size = 10_000;
    let options = Options::new().modifiers(ModifierSet::All).max_includes(usize::MAX);
    let page = options.compile(&Loader::new().limits(limits), Source::Inline(&template)).and_then(|it| it.render(&()));
    let error = page.unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.message().contains(limit), "{error:?}");
}

#[test]
fn the_deepest_template_allowed_fits_a_test_threads_stack() {
    let nested = |content: &str| "<a petal:repeat='x xs'>".repeat(190) + content + &"</a>".repeat(190);
    let deepest = format!("${{{}x}}", "uc:".repeat(63));
    let loader = Loader::new().file("part", &nested(&deepest));
    let template = Options::new().compile(&loader, Source::Inline(&nested("<?include file='part'?>"))).unwrap();
    assert!(template.render(&json(r#"{"xs": ["x"]}"#)).unwrap().contains("<a>X</a>"));
}

#[test]
fn a_page_of_any_depth_can_be_translated() {
    let deep = "<a>".repeat(20_000) + &"</a>".repeat(20_000);
    let page = render(&Options::new().gettext("locale", "fr"), "${structure v}", &Value::from_iter([("v", &*deep)]));
    assert!(page.unwrap() == deep);
}

#[test]
fn a_pattern_that_backtracks_without_end_is_an_error() {
    let data = Value::from_iter([("v", "a".repeat(60))]);
    let error = tal::compile(r"${like: v ^(a|aa)+\1(?!a)[^a]}").unwrap().render(&data).unwrap_err();
    assert!(error.message().contains("gave up matching"), "{error}");
}
