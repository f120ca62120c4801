use playtable_render::empty::{self, Page};
use playtable_render::{ErrorKind, Loader, Source, Template, Value, markers};
use pretty_assertions::assert_eq;
use proptest::prelude::*;

use crate::support::{folder, hostile_text, json, seeded, soup, structure};

const PAGE: &str = "<title>A &amp; B</title><p id=note class=x>Hi <b id=who>you</b></p>\
    <form name=login action='/old'><input name=user value=ann><textarea name=bio>\n&lt;</textarea>\
    <input type=checkbox name=keep value=a checked><input type=checkbox name=keep value=b>\
    <select name=size><option>S<option selected>M</select></form>";

fn page() -> Page {
    Page::new(PAGE).unwrap()
}

#[test]
fn a_page_lists_its_targets_and_their_values() {
    let page = page();
    assert_eq!((page.title().unwrap(), page.text("note").unwrap()), ("A & B".into(), "Hi you".into()));
    assert_eq!(page.ids(), ["note", "who"]);
    assert_eq!(page.attribute("note", "CLASS").unwrap(), Some("x"));
    assert_eq!(page.forms().map(|form| (form.id(), form.name())).collect::<Vec<_>>(), [(None, Some("login"))]);
    let form = page.form_named("login").unwrap();
    assert_eq!((form.action(), form.method()), (Some("/old"), None));
    assert_eq!(form.fields(), ["user", "bio", "keep", "size"]);
    let values: Vec<_> = form.fields().iter().map(|field| form.values(field).unwrap()).collect();
    assert_eq!(values, [["ann"], ["<"], ["a"], ["M"]]);
}

#[test]
fn what_is_set_is_read_back_and_rendered_in_that_copy_only() {
    let blank = page();
    let mut page = blank.clone();
    page.set_title("first").unwrap().set_title(2).unwrap().set_text("who", "<me>").unwrap();
    page.switch_attribute("note", "class", false).unwrap().set_attribute("note", "lang", "en").unwrap();
    let mut form = page.form_named_mut("login").unwrap();
    form.set_action("/new").set_method("post").set_value("user", "bo").unwrap().set_value("bio", "&").unwrap();
    form.set_checked("keep", true).unwrap().set_values("keep", ["b"]).unwrap().clear("size").unwrap();

    assert_eq!((page.title().unwrap(), page.text("who").unwrap()), ("2".into(), "<me>".into()));
    assert_eq!(page.attribute("note", "class").unwrap(), None);
    let form = page.form().unwrap();
    assert_eq!((form.action(), form.method()), (Some("/new"), Some("post")));
    let values: Vec<_> = form.fields().iter().map(|field| form.value(field).unwrap()).collect();
    assert_eq!(values, [Some("bo".into()), Some("&".into()), Some("b".into()), None]);
    assert_eq!(
        page.render().unwrap(),
        "<title>2</title><p id=note lang=\"en\">Hi <b id=who>&lt;me&gt;</b></p>\
        <form name=login action='/new' method=\"post\"><input name=user value=\"bo\"><textarea name=bio>&amp;</textarea>\
        <input type=checkbox name=keep value=a><input type=checkbox name=keep value=b checked=\"checked\">\
        <select name=size><option>S<option>M</select></form>"
    );
    assert_eq!(blank.render().unwrap(), PAGE);
}

#[test]
fn a_setter_fails_at_once_and_changes_nothing() {
    let mut page = page();
    let errors = [
        (page.set_text("nite", "x").unwrap_err(), "did you mean `note`?"),
        (page.set_attribute("note", "a b", "x").unwrap_err(), "cannot name an attribute"),
        (page.form_named_mut("logon").unwrap_err(), "did you mean `login`?"),
        (page.form_mut().unwrap().set_value("usr", "x").unwrap_err(), "did you mean `user`?"),
        (page.form_mut().unwrap().set_values("keep", ["b", "c"]).unwrap_err(), "does not offer the value `c`"),
    ];
    for (error, message) in errors {
        assert!(error.kind() == ErrorKind::Rules && error.message().contains(message), "{error:?}");
    }
    assert_eq!(page.render().unwrap(), PAGE);
}

#[test]
fn a_target_in_replaced_content_is_not_silently_lost() {
    let error = page().set_text("who", "a").unwrap().set_text("note", "b").unwrap().render().unwrap_err();
    assert_eq!((error.location().unwrap().column(), error.related().unwrap().1.column()), (47, 25));
}

#[test]
fn a_page_comes_from_a_file_or_a_cache() {
    let site = folder(&[("a.html", PAGE)]);
    assert_eq!(Page::from_file(site.path().join("a.html")).unwrap().render().unwrap(), PAGE);
    assert!(Page::from_file(site.path().join("b.html")).unwrap_err().message().contains("b.html"));
    let loader = Loader::new().root(site.path()).disk_cache(site.path().join("cache")).cache_only();
    for _ in 0..2 {
        assert_eq!(Page::load(&loader, Source::File("a.html")).unwrap().ids(), ["note", "who"]);
    }
}

#[test]
fn a_saved_page_is_filled_in_either_way() {
    let loaded = Template::load(&page().template().save().unwrap()).unwrap();
    let by_rules = loaded.render(&json(r#"{"who": "me", "form": {"fields": {"size": "S"}}}"#)).unwrap();
    let mut page = Page::try_from(loaded).unwrap();
    page.set_text("who", "me").unwrap().form_mut().unwrap().set_value("size", "S").unwrap();
    assert_eq!(page.render().unwrap(), by_rules);
    assert!(by_rules.contains(">me</b>") && by_rules.contains("<option selected=\"selected\">S<option>M"));
    assert_eq!(Page::try_from(markers::compile("").unwrap()).unwrap_err().kind(), ErrorKind::Saved);
}

#[test]
fn elements_nest_to_any_depth() {
    let source = format!("<p id=a>{}</p>", "<p><form><select>".repeat(20_000) + &"</p>".repeat(20_000));
    assert_eq!(empty::compile(&source).unwrap().render(&json(r#"{"a": 1}"#)).unwrap(), "<p id=a>1</p>");
}

const PIECES: &[&str] = &[
    "<p id=a>",
    "</p>",
    "<title>",
    "</title>",
    "<form>",
    "<input name=q ",
    "<select name=q>",
    "<option>",
    "<!--",
    "-->",
    "<?",
    "<![CDATA[",
    "<",
    ">",
    "'",
    "\"",
    "=",
    "/",
    " ",
    "é",
    "\r\n",
    "&amp;",
];

const ATTRIBUTES: &[&str] = &[" k", " k=1", " K = 'x'", " k=\"\"", " m", " m=a/", " n=\"1\"", " ", "\n"];

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn with_nothing_to_do_the_page_comes_back(source in soup(PIECES)) {
        prop_assert_eq!(&empty::compile(&source).unwrap().render(&()).unwrap(), &source);
        prop_assert_eq!(&Page::new(&source).unwrap().render().unwrap(), &source);
    }

    #[test]
    fn what_is_set_is_what_a_new_scan_finds(attributes in soup(ATTRIBUTES), text in hostile_text()) {
        let mut page = Page::new(&format!("<pre id=a{attributes}></pre>")).unwrap();
        let untouched = page.attribute("a", "n").unwrap().map(String::from);
        page.set_attribute("a", "k", &text).unwrap().switch_attribute("a", "m", false).unwrap();
        let again = Page::new(&page.set_text("a", &text).unwrap().render().unwrap()).unwrap();
        let found = ["k", "m", "n"].map(|name| again.attribute("a", name).unwrap());
        prop_assert_eq!(found, [Some(&*text), None, untouched.as_deref()]);
        prop_assert_eq!(again.text("a").unwrap(), text);
    }

    #[test]
    fn data_adds_no_markup(text in hostile_text()) {
        let source = "<title></title><p id=p a=\"\" b='' c=bare d e=></p><noscript id=n></noscript>\
            <form><input name=q><textarea name=t></textarea></form>";
        let template = empty::compile(source).unwrap();
        let page = |text: &str| {
            let all = |names: &[&str]| names.iter().map(|name| (name, text)).collect::<Value>();
            let element = Value::from_iter([("text", text.into()), ("attrs", all(&["a", "b", "c", "d", "z"]))]);
            let form = Value::from_iter([("action", text.into()), ("fields", all(&["q", "t"]))]);
            let rules = Value::from_iter([("title", text.into()), ("n", text.into()), ("p", element), ("form", form)]);
            structure(&template.render(&rules).unwrap())
        };
        prop_assert_eq!(page(&text), page("plain"));
    }
}
