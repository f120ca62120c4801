use std::fs;

use playtable_render::instrumented::{
    self, Change, Choice, Control, Controls, Element, Field, Form, Loop, Options, Page, WarningKind,
};
use playtable_render::{Error, ErrorKind, Limits, Loader, Source, Template};
use pretty_assertions::assert_eq;
use proptest::prelude::*;

use crate::support::{folder, hostile_text, json, reseal, seeded, soup, structure, write};

fn page(source: &str) -> Page {
    Options::new().load(&Loader::new(), Source::Inline(source)).unwrap()
}

fn filled(fields: &str, form: Form) -> String {
    let page = page(&format!("<body><form name='f'>{fields}</form></body>"));
    let whole = page.output(&Controls::new().with("f", form)).unwrap();
    whole.strip_prefix(r#"<form method="post" name="f">"#).unwrap().replace("</form>", "").replace('"', "'")
}

#[test]
fn one_page_renders_each_part_many_times() {
    let page = page("<html><head><title id='t'/></head><body><p>@@who@@</p></body></html>");
    for who in ["Ann", "Bo"] {
        let controls = Controls::from_iter([("t", who), ("who", who)]);
        assert_eq!(page.head(&controls).unwrap(), format!(r#"<title id="t">{who}</title>"#));
        assert_eq!(page.output(&controls).unwrap(), format!("<p>{who}</p>"));
        assert_eq!(page.instrument("p", &controls).unwrap(), who);
    }
    assert_eq!((page.filename(), page.cache_filename()), (None, None));
}

#[test]
fn controls_can_be_fields_of_a_struct() {
    #[derive(serde::Serialize)]
    struct Data {
        count: u8,
        rows: Control,
    }
    let cells: [Control; 3] = [1.5.into(), Change::new().remove(true).into(), None::<&str>.into()];
    let rows = Loop::new(["aa", "bb", "cc"]).row(cells).inclusive(true).default("-").defaults(["x"]).into();
    let source = "<p>@@count@@<b id='rows'><i class=':data'>@@aa@@@@bb@@@@cc@@</i>@@aa@@@@bb@@</b></p>";
    assert_eq!(
        instrumented::compile(source).unwrap().render(&Data { count: 7, rows }).unwrap(),
        r#"<p>7<b id="rows.1"><i class=":data">1.5-- @@cc@@ --</i>x-</b></p>"#
    );
}

#[test]
fn a_filter_runs_once_on_each_tag_before_class_words_and_ids() {
    let options = Options::new().filter(|tag, attributes| match tag {
        "a" => attributes.entry("href".into()).or_default().insert_str(0, "/app&"),
        "b" => _ = attributes.insert("class".into(), ":remove".into()),
        "i" => _ = attributes.insert("id".into(), "k".into()),
        _ => attributes.clear(),
    });
    let template = options.compile(&Loader::new(), Source::Inline("<p x='1'><a href='/x'/><b/><i/></p>")).unwrap();
    let loaded = Template::load(&template.save().unwrap()).unwrap();
    assert_eq!(loaded.render(&json(r#"{"k": 1}"#)).unwrap(), r#"<p><a href="/app&amp;/x"></a><i id="k">1</i></p>"#);
}

#[test]
fn elements_are_copied_and_added_for_later_renders() {
    let other = page("<ul><li id='item'>a &amp; <b>b</b></li><li/></ul>");
    let item = other.tag("li").unwrap();
    assert_eq!((item.text(), item.attribute("id"), item.children().count()), ("a & b".into(), Some("item"), 1));
    assert_eq!(other.tags("li").unwrap().len(), 2);
    assert_eq!(other.tag("ol").unwrap_err().message(), "unknown element `ol`; did you mean `ul`?");

    let before = page("<body>.</body>");
    let mut after = before.clone();
    let body = after.tag_mut("body").unwrap();
    body.append(item.clone());
    body.append_text(">");
    body.prepend(Element::new("hr").with_attribute("title", "\""));
    body.prepend_text("<");
    let controls = Controls::new().with("item", 1);
    assert_eq!(after.output(&controls).unwrap(), r#"&lt;<hr title="&quot;"/>.<li id="item">1</li>>"#);
    assert_eq!(before.output(&controls).unwrap(), ".");

    after.tag_mut("hr").unwrap().append(Element::new("b onclick=x"));
    assert_eq!(after.output(&controls).unwrap_err().kind(), ErrorKind::Syntax);
}

#[test]
fn a_form_is_changed_after_it_is_made() {
    let fields = [Field::hidden("gone").value(1), Field::text("q").default("d"), Field::select("s")];
    let mut form = Form::new().with_fields(fields).unwrap();
    assert!(form.add_field(Field::radio("q")).is_err());
    form.add_field(Field::checkbox("c").ticked(["a"])).unwrap();
    assert_eq!(form.remove_field("gone").unwrap().name(), "gone");
    assert_eq!(form.fields().iter().map(Field::name).collect::<Vec<_>>(), ["q", "s", "c"]);
    form.field_mut("s").unwrap().set_options(["A".into(), Choice::new(2, "B").disabled(true).attribute("lang", "en")]);
    assert_eq!(form.field("s").unwrap().choices().iter().map(Choice::value).collect::<Vec<_>>(), ["A", "2"]);

    assert_eq!(form.current("q").unwrap(), ["d"]);
    form.add_defaults([("q", "default"), ("s", "A")]);
    assert_eq!(form.current("q").unwrap(), ["default"]);
    form.field_mut("q").unwrap().set_values(["value"]);
    form.add_params([("c", "b"), ("c", "c")]);
    assert_eq!(
        filled("<input name='q'/><select name='s'/><i name='c' value='a'/><i name='c' value='b'/>", form),
        "<input name='q' value='value'/><select name='s'><option selected='selected' value='A'>A</option>\
        <option disabled='disabled' lang='en' value='2'>B</option></select>\
        <i checked='checked' name='c' value='a'/><i checked='checked' name='c' value='b'/>"
    );
}

#[test]
fn a_custom_field_decides_for_its_element() {
    let stars = Field::custom("stars", |tag, values| match values.first().map(|count| count.parse()) {
        Some(Ok(count)) => Ok(Change::new().text("*".repeat(count)).arg("title", tag)),
        _ => Err(Error::new(ErrorKind::Host, "no count")),
    });
    let form = |field| Form::new().with_fields([field]).unwrap();
    assert_eq!(filled("<b name='stars'/>", form(stars.clone().value(2))), "<b name='stars' title='b'>**</b>");
    let error = page("<form name='f'><b name='stars'/></form>").output(&Controls::new().with("f", form(stars)));
    assert_eq!(error.unwrap_err().location().unwrap().column(), 16);
}

#[test]
fn likely_mistakes_are_warnings() {
    let page = page("<p id='l'>\n<b id='a'/>\n<b id='a'/><b id='a.2'/>\n<form name='f'/>\n<form name='g'/></p>");
    let form = Form::new().with_fields([Field::hidden("h"), Field::hidden("i").optional(true)]).unwrap();
    let controls = Controls::new().with("l", Loop::new(["x"]).rows([[1], [2]])).with("g", form);
    let warnings = page.warnings(&controls).unwrap();
    assert_eq!(
        warnings.iter().map(|warning| (warning.kind(), warning.location().unwrap().line())).collect::<Vec<_>>(),
        [(WarningKind::RepeatedId, 3), (WarningKind::UncontrolledForm, 4), (WarningKind::EmptyHiddenField, 5)]
    );
}

#[test]
fn a_file_is_searched_for_or_named_and_nothing_is_written() {
    let site = folder(&[("s/en/a.html", "<en/>"), ("a", "<direct/>")]);
    let (loader, options) =
        (Loader::new().root(site.path()), Options::new().path("s").page_type("nl").default_type("en"));
    let found = options.load(&loader, Source::File("a")).unwrap();
    assert_eq!((found.filename(), found.path(), found.cache_filename()), (Some("s/en/a.html"), "s", None));
    assert_eq!(options.load_filename(&loader, "a").unwrap().output(&Controls::new()).unwrap(), "<direct/>");
    let entries = ["", "s", "s/en"].map(|name| fs::read_dir(site.path().join(name)).unwrap().count());
    assert_eq!(entries, [2, 1, 1]);
}

#[test]
fn the_cache_path_is_used_until_any_file_changes() {
    let source = "<html><head><b id='b' class=':replace'/></head><body>page</body></html>";
    let site = folder(&[("nl/a.html", source), ("home.html", "<b id='b'>old</b>")]);
    let options = Options::new().page_type("nl").cachepath(site.path().join("cache"));
    let load = || options.load(&Loader::new().root(site.path()), Source::File("a.html")).unwrap();
    let (file, none) = (site.path().join("cache/nl/a.cxi"), Controls::new());
    assert_eq!(load().cache_filename(), Some(&*file));

    // Only what is read from the cache can show this edit.
    let edited = fs::read_to_string(&file).unwrap().replace(r#""tail":"page""#, r#""tail":"cached""#);
    fs::write(&file, reseal(&edited)).unwrap();
    let cached = load();
    assert_eq!(cached.output(&none).unwrap(), "cached");

    write(site.path(), "home.html", "<b id='b'>new</b>");
    assert_eq!(cached.head(&none).unwrap(), r#"<b id="b">old</b>"#);
    assert_eq!(
        (load().output(&none).unwrap(), load().head(&none).unwrap()),
        ("page".into(), r#"<b id="b">new</b>"#.into())
    );
}

#[test]
fn nesting_up_to_the_limit_renders_and_saves() {
    let nested = |depth: usize| "<p id='k'>".repeat(depth) + "x" + &"</p>".repeat(depth);
    let depth = Limits::default().template_depth;
    let loaded = Template::load(&instrumented::compile(&nested(depth)).unwrap().save().unwrap()).unwrap();
    assert_eq!(loaded.render(&()).unwrap(), nested(depth).replace('\'', "\""));
    assert_eq!(instrumented::compile(&nested(100_000)).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn replacements_cannot_multiply_without_end() {
    let level = |next: usize| format!("<p id='a'>{}</p>", format!("<p id='a' class=':replace.{next}'/>").repeat(10));
    let mut limits = Limits::default();
    limits.template_size = 1 << 20;
    let last = Loader::new().limits(limits).file("30.html", "<p id='a'/>");
    let loader = (0..30).fold(last, |loader, number| loader.file(&format!("{number}.html"), &level(number + 1)));
    assert_eq!(Options::new().compile(&loader, Source::File("0")).unwrap_err().kind(), ErrorKind::Limit);
}

const EVERYTHING: &str = "<body><p id='aa'/>@@aa@@<script id='aa'/><ul id='rows'><li id='aa'/></ul><form name='f'>\
    <label for='q'>Q</label><input id='q' name='q'/><textarea name='t'/><select name='s'/></form></body>";

fn everywhere(text: &str, content: Change) -> Controls {
    let change = content.arg("title", text).arg("id", text);
    let choices = [Choice::new(text, text).attribute("label", text)];
    let fields = [
        Field::text("q").value(text).required(true),
        Field::textarea("t").value(text),
        Field::select("s").options(choices).onclick(text),
        Field::hidden("h").value(format!("-{text}")),
    ];
    let form = Form::new().action(format!("/{text}")).with_fields(fields).unwrap();
    Controls::new().with("rows", Loop::new(["aa"]).row([change.clone()])).with("aa", change).with("f", form)
}

#[test]
fn a_saved_page_renders_as_the_original() {
    let template = instrumented::compile(EVERYTHING).unwrap();
    let (loaded, controls) = (Template::load(&template.save().unwrap()).unwrap(), everywhere("x", Change::new()));
    assert_eq!(loaded.render(&controls).unwrap(), template.render(&controls).unwrap());
    assert_eq!(loaded.explain(), template.explain());
}

const PIECES: &[&str] = &[
    "<b id='aa.if'>",
    "<b>",
    "</b>",
    "<br/>",
    "<i a='",
    "'/>",
    "&",
    "amp;",
    "#233;",
    "@@",
    "aa",
    "é",
    "\r",
    "<!--",
    "-->",
    "<![CDATA[",
    "]]>",
    "<?x ",
    "?>",
];

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn data_adds_no_markup_unless_it_is_raw(text in hostile_text()) {
        let template = instrumented::compile(EVERYTHING).unwrap();
        let page = |text: &str, content| structure(&template.render(&everywhere(text, content)).unwrap());
        prop_assert_eq!(page(&text, Change::new().text(&text)), page("plain", Change::new().text("plain")));
        prop_assert_ne!(page(&text, Change::new().raw("<hr/>")), page(&text, Change::new().text("<hr/>")));
    }

    #[test]
    fn any_page_renders_or_is_refused_with_a_place(content in soup(PIECES)) {
        match instrumented::compile(&format!("<p>{content}</p>")) {
            Ok(template) => prop_assert!(template.render(&()).unwrap().starts_with("<p")),
            Err(error) => prop_assert!(error.kind() == ErrorKind::Syntax && error.location().is_some(), "{error:?}"),
        }
    }
}
