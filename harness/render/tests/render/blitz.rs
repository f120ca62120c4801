use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use playtable_render::blitz::{self, Markup, Options, Rule, Setting, Transform};
use playtable_render::{Error, ErrorKind, Loader, Result, Source, Template, Value, html_template};
use pretty_assertions::assert_eq;
use proptest::prelude::*;
use rstest::rstest;
use serde::Serialize;

use crate::support::{folder, hostile_text, json, seeded, soup, structure};

fn render(page: &str, rule: Rule, data: &impl Serialize) -> Result<String> {
    blitz::compile(page, [rule])?.render(data)
}

fn with(value: impl Into<Value>) -> Value {
    Value::from_iter([("v", value.into())])
}

fn append(suffix: &'static str) -> impl Fn(&str) -> Result<String> {
    move |text| Ok(format!("{text}{suffix}"))
}

#[test]
fn one_set_of_rules_serves_many_pages() {
    let settings = [("SRC", Setting::Var("v".into())), ("alt", Setting::Text(String::new()))];
    let options = Options::new().rule(Rule::new("img").replace_all_attributes(settings)).keep_comments_re("keep");
    let loader = Loader::new().file("a.html", "<img id=a><!--drop-->").file("b.html", "<!--keep--><img>");
    let page = |name| options.compile(&loader, Source::File(name)).unwrap().render(&with("x")).unwrap();
    assert_eq!([page("a.html"), page("b.html")], [r#"<img alt src="x">"#, r#"<!--keep--><img alt src="x">"#]);
}

#[test]
fn a_sub_template_of_any_dialect_reads_the_row() {
    let cell = html_template::compile("[<TMPL_VAR n>]").unwrap();
    let rule = || Rule::new("p").repeat_outer("v", [Rule::itself().replace_inner_template(&cell)]);
    assert_eq!(render("<p></p>", rule(), &with(json(r#"[{"n": 1}, {"n": 2}]"#))).unwrap(), "<p>[1]</p><p>[2]</p>");
    let error = render("<p></p>", rule(), &with(json("[{}, null]"))).unwrap_err();
    assert_eq!(error.message(), "row 2 of `v`: each row must be a map, not null");
}

#[test]
fn transforms_chain_from_the_last_with_those_of_compile_time_first() {
    let rule = Rule::new("p")
        .transform_inner_at_render(append("4"))
        .transform_inner(append("2"))
        .transform_inner_var("v")
        .transform_inner(append("1"));
    let page = render("<p>a<b>&lt;<!--x--></b></p>", rule, &with(Transform::text(append("3"))));
    assert_eq!(page.unwrap(), "<p>a&lt;1234</p>");
}

#[rstest]
#[case(Rule::new("p").transform_outer(append("<")), "a&lt;")]
#[case(Rule::new("p").transform_outer_var("v").transform_outer_at_render(append("1")), "a1&amp;")]
#[case(Rule::new("p").transform_inner(|_| panic!("it loses")).replace_inner_text("b"), "<p id=x>b</p>")]
#[case(Rule::new("p").transform_attribute("id", |_| Ok(None)), "<p>a</p>")]
#[case(Rule::new("p").transform_attribute("lang", |old| Ok(Some(format!("{old:?}")))), "<p id=x lang=None>a</p>")]
#[case(Rule::new("p").transform_attribute_var("id", "v").add_attribute_word("id", ["y"]), r#"<p id="x y&amp;">a</p>"#)]
#[case(Rule::new("p").transform_attribute_var("lang", "v"), "<p id=x>a</p>")]
#[case(Rule::new("p").transform_attribute_at_render("id", |_| Ok(None)), "<p>a</p>")]
#[case(Rule::new("p").transform_attribute_var("id", "unset").set_attribute_text("id", "y"), "<p id=y>a</p>")]
fn transforms_take_their_turn_among_other_actions(#[case] rule: Rule, #[case] expected: &str) {
    assert_eq!(render("<p id=x>a</p>", rule, &with(Transform::text(append("&")))).unwrap(), expected);
}

#[test]
fn a_closure_runs_once_or_at_each_render() {
    let counter = || {
        let calls = Arc::new(AtomicUsize::new(1));
        move |_: &str| Ok(calls.fetch_add(1, Ordering::Relaxed).to_string())
    };
    let rules = [Rule::new("a").transform_outer(counter()), Rule::new("b").transform_outer_at_render(counter())];
    let template = blitz::compile("<a></a> <b></b>", rules).unwrap();
    assert_eq!([template.render(&()).unwrap(), template.render(&()).unwrap()], ["1 1", "1 2"]);
}

#[rstest]
#[case(Rule::new("script").transform_inner(|_| Err(Error::new(ErrorKind::Host, "no"))), "no")]
#[case(Rule::new("script").transform_inner_at_render(|_| Err(Error::new(ErrorKind::Host, "no"))), "no")]
#[case(Rule::new("script").transform_inner(append("</script>")), "would end `<script>` early")]
#[case(Rule::new("script").transform_inner_var("v"), "`v` must be a `blitz::Transform`, not the number 1")]
#[case(Rule::new("script").replace_outer_markup("unset"), "`unset` must hold text or `blitz::Markup`, not null")]
fn a_failure_is_placed_at_its_element(#[case] rule: Rule, #[case] message: &str) {
    let error = render("a\n <script></script>", rule, &with(1)).unwrap_err();
    assert!(error.message().contains(message), "{error}");
    assert_eq!(error.location().unwrap().to_string(), "<template>:2:2");
}

#[test]
fn markup_and_transforms_can_be_fields_of_a_struct() {
    #[derive(Serialize)]
    struct Data {
        items: Vec<Markup>,
        shout: Transform,
    }
    let items = ["a", "<b>"].map(|text| Markup::element("LI", &[("title", text), ("id", "")], text).unwrap());
    let data = Data { items: items.into(), shout: Transform::text(append("!")) };
    let rules = [Rule::new("ul").replace_inner_markup("items"), Rule::new("h1").transform_inner_var("shout")];
    assert_eq!(
        blitz::compile("<h1>Hi</h1><ul></ul>", rules).unwrap().render(&data).unwrap(),
        r#"<h1>Hi!</h1><ul><li id="" title="a">a</li><li id="" title="&lt;b>">&lt;b></li></ul>"#
    );
}

#[test]
fn a_built_style_is_raw_except_in_svg() {
    let style = || Markup::element("style", &[], "a<b&amp;").unwrap();
    let svg = Markup::element("svg", &[], ["x".into(), style()]).unwrap();
    let fragment = Markup::from([Markup::doctype(), Markup::comment(" c ").unwrap(), style(), svg]);
    let (raw, escaped) = ("<style>a<b&amp;</style>", "<style>a&lt;b&amp;amp;</style>");
    assert_eq!(fragment.to_string(), format!("<!DOCTYPE html><!-- c -->{raw}<svg>x{escaped}</svg>"));
    let page = render("<math></math>", Rule::new("math").replace_inner_markup("v"), &with(fragment)).unwrap();
    assert_eq!(page, format!("<math><!DOCTYPE html><!-- c -->{escaped}<svg>x{escaped}</svg></math>"));
}

#[rstest]
#[case(Markup::element("1a", &[], ()), "cannot name an element")]
#[case(Markup::element("a b", &[], ()), "cannot name an element")]
#[case(Markup::element("a", &[("b=", "")], ()), "cannot name an attribute")]
#[case(Markup::element("a", &[("b", ""), ("B", "")], ()), "is repeated")]
#[case(Markup::element("br", &[], "x"), "void element")]
#[case(Markup::element("title", &[], Markup::doctype()), "holds only text")]
#[case(Markup::element("style", &[], Markup::doctype()), "holds only text")]
#[case(Markup::element("script", &[], Markup::from_iter(["</scr", "ipt>"])), "would end `<script>`")]
#[case(Markup::element("noscript", &[], Markup::comment("</noscript>").unwrap()), "would end `<noscript>`")]
#[case(Markup::element("select", &[], Markup::element("style", &[], "<input>").unwrap()), "as a tag in a `<select>`")]
#[case(Markup::comment("a-->"), "cannot hold `-->`")]
fn the_builder_refuses_what_is_ill_formed(#[case] built: Result<Markup>, #[case] message: &str) {
    let error = built.unwrap_err();
    assert!(error.message().contains(message), "{error}");
}

#[test]
fn a_parse_error_shows_where_the_element_was_opened() {
    let loader = Loader::new().file("list.html", "<ul>\r\n  <li>é\r\n</ul>");
    let expected = "\
list.html:3:1: `</ul>` comes while `<li>` is open; add `</li>`
 3 | </ul>
   | ^
list.html:2:3: `<li>` was opened here
 2 |   <li>é
   |   ^";
    assert_eq!(Options::new().compile(&loader, Source::File("list.html")).unwrap_err().to_string(), expected);
}

#[test]
fn nesting_works_up_to_the_limit_and_is_refused_beyond() {
    let nested = |depth| "<b>".repeat(depth) + &"</b>".repeat(depth);
    let rule = || Rule::new("b").repeat_inner("v", []);
    assert_eq!(render(&nested(256), rule(), &with(json("[{}]"))).unwrap(), nested(256));
    assert_eq!(render(&nested(100_000), rule(), &()).unwrap_err().kind(), ErrorKind::Limit);
    let rules = (0..300).fold(rule(), |inner, _| Rule::new("b").repeat_outer("v", [inner]));
    assert_eq!(render("", rules, &()).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn all_that_is_blitzs_own_survives_saving() {
    let style = blitz::compile("<style></style>", [Rule::new("style").replace_inner_var("css")]).unwrap();
    let rules = [
        Rule::new("svg").replace_inner_template(&style),
        Rule::new("b").transform_inner(append("1")).transform_inner_var("f").transform_attribute_var("id", "f"),
        Rule::new("i").replace_outer_markup("m"),
    ];
    let saved = blitz::compile("<svg/><b id=a></b><i></i>", rules).unwrap().save().unwrap();
    let (f, m) = (Transform::text(append("2")), Markup::element("hr", &[], ()).unwrap());
    let data = Value::from_iter([("css", Value::from("<")), ("f", f.into()), ("m", m.into())]);
    let page = Template::load(&saved).unwrap().render(&data).unwrap();
    assert_eq!(page, r#"<svg><style>&lt;</style></svg><b id="a2">12</b><hr>"#);
}

#[test]
fn a_template_that_holds_a_closure_says_why_it_cannot_be_saved() {
    let inner = blitz::compile("<p></p>", [Rule::new("p").transform_inner_at_render(append("x"))]).unwrap();
    let outer = blitz::compile("<p></p>", [Rule::new("p").replace_outer_template(&inner)]).unwrap();
    for error in [inner.save().unwrap_err(), outer.save().unwrap_err()] {
        assert!(error.kind() == ErrorKind::Saved && error.message().contains("it holds a closure"), "{error:?}");
    }
}

#[test]
fn caches_tell_rules_closures_and_sub_templates_apart() {
    let cache = folder(&[]);
    let loader = Loader::new().memory_cache(9).disk_cache(cache.path());
    let page = |rule| Options::new().rule(rule).compile(&loader, Source::Inline("<p></p>")).unwrap().render(&());
    for text in ["a", "b"] {
        let (rule, inner) = (Rule::new("p"), blitz::compile(text, []).unwrap());
        assert_eq!(page(rule.clone().replace_outer_text(text)).unwrap(), text);
        assert_eq!(page(rule.clone().transform_outer(append(text))).unwrap(), text);
        assert_eq!(page(rule.replace_outer_template(&inner)).unwrap(), text);
    }
}

#[test]
fn a_common_page_needs_only_the_shared_instructions() {
    let cell = Rule::new("a").set_attribute_var("href", "url").replace_inner_var("name");
    let row = Rule::new("li").add_class(["row"]).repeat_outer("people", [cell, Rule::new("b").remove_if("plain")]);
    let listing = blitz::compile("<ul><li><a></a><b>*</b></li></ul>", [row]).unwrap().explain();
    let lines = listing.lines().skip(1).filter_map(|line| line.trim().split([' ', '(']).next());
    let ops: Vec<&str> = lines.filter(|word| word.starts_with(char::is_uppercase) && *word != "Text").collect();
    assert_eq!(ops, ["Loop", "Print", "Print", "If"], "{listing}");
}

/// Each puts the variable `v` in another kind of place.
fn places() -> Vec<Template> {
    let fill = |name| Rule::new(name).replace_inner_var("v");
    let style = blitz::compile("<style></style>", [fill("style")]).unwrap();
    let pages = [
        ("<title></title><p></p><textarea></textarea>", fill("title, p, textarea").set_attribute_var("id", "v")),
        ("<p><b></b></p>", Rule::new("b").replace_outer_var("v")),
        ("<p></p>", Rule::new("p").replace_inner_markup("v")),
        ("<p id=a></p>", Rule::new("p").transform_inner_var("f").transform_attribute_var("id", "f")),
        ("<script></script>", fill("script")),
        ("<script></script>", Rule::new("script").repeat_inner("twice", []).replace_inner_var("v")),
        ("<style></style>", fill("style")),
        ("<noscript><style></style></noscript>", fill("style")),
        ("<svg><style/><script/><title/></svg><math><style/></math>", fill("style, script, title")),
        ("<svg></svg>", Rule::new("svg").replace_inner_template(&style)),
        ("<noscript></noscript>", Rule::new("noscript").replace_inner_template(&style)),
    ];
    pages.into_iter().map(|(page, rule)| blitz::compile(&format!("{page}<hr>"), [rule]).unwrap()).collect()
}

/// Valid or not, with `@` for the content.
const CONTAINERS: &[&str] = &[
    "@",
    "<svg>@</svg>",
    "<svg><foreignObject>@</foreignObject></svg>",
    "<math><mi>@</mi></math>",
    "<select>@</select>",
    "<table>@</table>",
    "<colgroup>@</colgroup>",
    "<template><col>@</template>",
    "<frameset>@</frameset>",
    "<frameset></frameset>@",
    "<noscript>@</noscript>",
    "<iframe>@</iframe>",
    "<!--a-->@<!--b-->",
];

#[rstest]
fn data_adds_no_markup_to_an_invalid_page(#[values("style", "script", "title", "textarea", "b")] name: &str) {
    let tags = "<img added><frame added><col added><html added>";
    let texts = [tags.to_owned(), format!("\" added ' added --></noscript></iframe></select></svg>{tags}")];
    for (outer, inner) in CONTAINERS.iter().flat_map(|outer| CONTAINERS.iter().map(move |inner| (outer, inner))) {
        let source = outer.replace('@', &inner.replace('@', &format!("<{name}></{name}>")));
        let rule = Rule::new(name).replace_inner_var("v").set_attribute_var("id", "v");
        let template = blitz::compile(&source, [rule]).unwrap();
        for text in &texts {
            match template.render(&with(&**text)) {
                Ok(page) => assert!(!structure(&page).contains(" added"), "{page}"),
                Err(error) => assert!(matches!(name, "style" | "script"), "{error}"),
            }
        }
    }
}

const ENDINGS: &[&str] = &["<!--", "-->", "<script>", "</script", "</STYLE", "</noscript", ">", "\r", "<b>"];

const PAGE_PIECES: &[&str] = &[
    "<p>",
    "</p>",
    "<svg>",
    "</svg>",
    "<g/>",
    "<br a='",
    "'>",
    "<title>",
    "</title>",
    "<script>",
    "</script>",
    "<!--",
    "-->",
    "<![CDATA[",
    "]]>",
    "<!doctype",
    " html>",
    "&amp;",
    "&",
    "é",
    "\"",
    "\r",
];

const SELECTOR_PIECES: &[&str] =
    &["p", "*", "#", ".", "[", "]", "=", "'", "\\", "é", "1", " ", ">", ",", ":not(", ":nth-child(", "-n", "+", ")"];

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn data_adds_no_markup(text in prop_oneof![hostile_text(), soup(ENDINGS)]) {
        let data = |text: String| {
            let (v, f) = (Value::from(&*text), Transform::text(move |_| Ok(text.clone())));
            Value::from_iter([("v", v), ("f", f.into()), ("twice", json("[{}, {}]"))])
        };
        for template in places() {
            let plain = template.render(&data("plain".into())).unwrap();
            match template.render(&data(text.clone())) {
                Ok(page) => prop_assert_eq!(structure(&page), structure(&plain), "{}", page),
                Err(error) => prop_assert!(error.message().contains("end") && text.contains('<'), "{}", error),
            }
        }
    }

    #[test]
    fn strings_given_to_the_builder_add_no_markup(text in hostile_text()) {
        let page = |text: &str| {
            let parts = [Markup::element("textarea", &[("id", text)], text).unwrap(), text.into()];
            let markup = with(Markup::element("p", &[], parts).unwrap());
            structure(&render("<b></b>", Rule::new("b").replace_outer_markup("v"), &markup).unwrap())
        };
        prop_assert_eq!(page(&text), page("plain"));
        prop_assert!(page(&text).contains("<p><textarea id></></>"));
    }

    #[test]
    fn a_page_is_refused_at_a_place_or_written_in_a_form_that_stays(page in soup(PAGE_PIECES)) {
        match render(&page, Rule::new("*"), &()) {
            Ok(once) => prop_assert_eq!(render(&once, Rule::new("*"), &()).unwrap(), once),
            Err(error) => prop_assert!(error.kind() == ErrorKind::Syntax && error.location().is_some()),
        }
    }

    #[test]
    fn any_selector_matches_or_is_refused(selector in soup(SELECTOR_PIECES)) {
        match render("<p></p>", Rule::new(&selector).remove(), &()) {
            Ok(page) => prop_assert!(["", "<p></p>"].contains(&&*page)),
            Err(error) => prop_assert_eq!(error.kind(), ErrorKind::Rules),
        }
    }
}
