//! Data that is no `Value` is read from a flat copy, which must change nothing.

use std::cell::Cell;
use std::collections::BTreeMap;

use playtable_render::blitz::{self, Rule};
use playtable_render::{ErrorKind, Limits, Loader, Result, Source, Template, Value, html_template, tal};
use pretty_assertions::assert_eq;
use proptest::prelude::*;
use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use crate::support::{hostile_text, json, seeded};

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
enum Data {
    Null,
    Flag(bool),
    Whole(i64),
    Fraction(f64),
    Text(String),
    List(Vec<Data>),
    Map(BTreeMap<String, Data>),
    Struct(Box<Row>),
    Tagged(Box<Tagged>),
    Prepared(Value),
}

#[derive(Clone, Debug, Serialize)]
struct Row {
    #[serde(skip_serializing_if = "Option::is_none")]
    a: Option<Data>,
    b: Data,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    l: Vec<Data>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
enum Tagged {
    A(Data),
    B { a: Data },
    L(Data, Data),
}

/// The same data, by a way that has no arena in it.
fn by_way_of_json(data: &impl Serialize) -> Value {
    json(&serde_json::to_string(data).unwrap())
}

fn row(part: BoxedStrategy<Data>) -> impl Strategy<Value = Row> {
    let scalar = || prop_oneof![4 => scalar(), 1 => part.clone()];
    (prop::option::of(scalar()), scalar(), prop::collection::vec(part.clone(), 0..3)).prop_map(|(a, b, l)| Row {
        a,
        b,
        l,
    })
}

fn scalar() -> impl Strategy<Value = Data> {
    prop_oneof![
        Just(Data::Null),
        any::<bool>().prop_map(Data::Flag),
        (-2..200_i64).prop_map(Data::Whole),
        (-4..40).prop_map(|quarters| Data::Fraction(f64::from(quarters) / 4.0)),
        prop_oneof![hostile_text(), "0?|x{300}"].prop_map(Data::Text),
    ]
}

fn data() -> BoxedStrategy<Data> {
    let nested = scalar().prop_recursive(3, 40, 4, |part| {
        let tagged = prop_oneof![
            part.clone().prop_map(Tagged::A),
            part.clone().prop_map(|a| Tagged::B { a }),
            (part.clone(), part.clone()).prop_map(|(first, second)| Tagged::L(first, second)),
        ];
        prop_oneof![
            6 => row(part.clone()).prop_map(|row| Data::Struct(row.into())),
            1 => prop::collection::vec(part.clone(), 0..4).prop_map(Data::List),
            1 => prop::collection::btree_map("[abl]", part.clone(), 0..3).prop_map(Data::Map),
            1 => tagged.prop_map(|tagged| Data::Tagged(tagged.into())),
            1 => part.prop_map(|part| Data::Prepared(by_way_of_json(&part))),
        ]
    });
    nested.boxed()
}

fn with_modifiers(source: &str) -> Template {
    tal::Options::new().modifiers(tal::ModifierSet::All).compile(&Loader::new(), Source::Inline(source)).unwrap()
}

fn templates() -> Vec<Template> {
    let tmpl = "<TMPL_VAR a><TMPL_LOOP l><TMPL_IF b><TMPL_VAR a ESCAPE=1></TMPL_IF><TMPL_LOOP l><TMPL_VAR b></TMPL_LOOP></TMPL_LOOP>";
    let inner =
        blitz::compile("<b>b</b><i></i>", [Rule::new("b").replace_inner_var("b"), Rule::new("i").remove_if("a")]);
    let rows = Rule::new("p").repeat_outer("l", [Rule::new("u").replace_inner_template(&inner.unwrap())]);
    let mut templates = vec![html_template::compile(tmpl).unwrap(), blitz::compile("<p><u></u></p>", [rows]).unwrap()];
    let expressions = ["x", "x/a", "x/l/0/b", "x/1", "true:x/l", "string:$b ${x/b}", "x/var:b", "if: x/a then: x/b"];
    templates.extend(
        expressions.into_iter().chain(["equal: x/a x/b", "equal: x/a 1", "and: x/a x/l", "dump: x", "set: b x"]).map(
            |expression| {
                let element = format!(
                    r#"<i petal:on-error="!" petal:attributes="t {expression}" petal:content="{expression}"/>"#
                );
                with_modifiers(&format!(r#"<p petal:repeat="x l">{element}</p>"#))
            },
        ),
    );
    templates
}

fn outcome(page: Result<String>) -> std::result::Result<String, String> {
    page.map_err(|error| error.to_string())
}

#[test]
fn a_struct_renders_and_converts_as_its_json_does() {
    let templates = templates();
    proptest!(seeded(), |(data in row(data()))| {
        let value = by_way_of_json(&data);
        prop_assert_eq!(&Value::from_serialize(&data).unwrap(), &value);
        for template in &templates {
            prop_assert_eq!(outcome(template.render(&data)), outcome(template.render(&value)));
        }
    });
}

#[test]
fn a_modifier_prints_what_it_gives() {
    let formats =
        ["%s", "a%db", "%.2f", "%f", "%.0f", "%.19f", "%05d", "%%%s%"].map(|format| format!("printf: {format}"));
    let modifiers = ["uc:", "lc:", "uc_first:", "uri_escape:"].map(String::from).into_iter().chain(formats);
    let pair = |modifier| {
        let element = |value: &str| format!(r#"<p petal:attributes="t {value}" petal:content="{value}"/>"#);
        let kept = format!(r#"<b petal:define="y {modifier} x">{}</b>"#, element("y"));
        [format!("<b>{}</b>", element(&format!("{modifier} x"))), kept].map(|source| tal::compile(&source).unwrap())
    };
    let pairs: Vec<_> = modifiers.map(pair).collect();
    proptest!(seeded(), |(x in prop_oneof![scalar(), "[aZßΣǆ<]{0,3}".prop_map(Data::Text)])| {
        let data = BTreeMap::from([("x", x)]);
        for [printed, kept] in &pairs {
            prop_assert_eq!(printed.render(&data).unwrap(), kept.render(&data).unwrap());
        }
    });
}

#[test]
fn a_flag_is_the_same_whether_or_not_its_arguments_take_work() {
    let pair = |modifier| {
        // A step through a list is never taken as a shortcut.
        ["x y", "l/0 l/1"].map(|arguments| tal::compile(&format!("<b>${{{modifier}: {arguments}}}</b>")).unwrap())
    };
    let pairs = ["and", "or", "equal"].map(pair);
    let scalar = || prop_oneof![scalar(), "[01a]{0,2}".prop_map(Data::Text)];
    proptest!(seeded(), |(x in scalar(), y in scalar())| {
        let data = BTreeMap::from([("l", Data::List(vec![x.clone(), y.clone()])), ("x", x), ("y", y)]);
        for [direct, worked_out] in &pairs {
            prop_assert_eq!(direct.render(&data).unwrap(), worked_out.render(&data).unwrap());
        }
    });
}

#[test]
fn a_struct_keeps_the_last_of_a_repeated_field() {
    struct Twice(u8);
    impl Serialize for Twice {
        fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
            let mut fields = serializer.serialize_struct("Twice", 1)?;
            [("a", 0), ("b", 0), ("a", self.0)].iter().try_for_each(|(name, n)| fields.serialize_field(name, n))?;
            fields.end()
        }
    }
    assert_eq!(Value::from_serialize(&[Twice(1), Twice(2)]).unwrap(), json(r#"[{"a": 1, "b": 0}, {"a": 2, "b": 0}]"#));
}

#[test]
fn data_is_serialized_once_and_may_itself_render() {
    struct Part(Template, Cell<u8>);
    impl Serialize for Part {
        fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
            self.1.set(self.1.get() + 1);
            serializer.serialize_str(&self.0.render(&BTreeMap::from([("b", self.1.get())])).unwrap())
        }
    }
    let template = html_template::compile("(<TMPL_VAR a><TMPL_VAR b>)").unwrap();
    let part = Part(template.clone(), Cell::new(0));
    assert_eq!(template.render(&BTreeMap::from([("a", &part), ("b", &part)])).unwrap(), "((1)(2))");
}

#[test]
fn lists_maps_variants_and_newtypes_each_count_once_towards_the_depth() {
    #[derive(Serialize)]
    struct Newtype<T>(T);
    let data = [Newtype(Tagged::B { a: Data::List(vec![Data::Null]) })];
    let within = |depth| {
        let mut limits = Limits::default();
        limits.value_depth = depth;
        Value::from_serialize_within(&data, &limits).map(drop).map_err(|error| error.kind())
    };
    assert_eq!([within(3), within(4)], [Err(ErrorKind::Limit), Ok(())]);
}

#[test]
fn changing_a_converted_row_leaves_its_neighbours() {
    let row = |n| Row { a: None, b: Data::Whole(n), l: Vec::new() };
    let rows = Value::from_serialize(&[row(1), row(2)]).unwrap();
    let mut second = rows.as_list().unwrap()[1].as_map().unwrap().clone();
    second.extend([("b", 3), ("c", 4)]);
    assert_eq!(Value::from(second), json(r#"{"b": 3, "c": 4}"#));
    assert_eq!(rows, json(r#"[{"b": 1}, {"b": 2}]"#));
}

/// A field that says whether it was serialized.
#[derive(Default)]
struct Watched(Cell<bool>);

impl Serialize for Watched {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        self.0.set(true);
        serializer.serialize_str("seen")
    }
}

#[derive(Default, Serialize)]
struct Account {
    #[serde(rename = "Secret")]
    secret: Watched,
    name: &'static str,
}

#[test]
fn a_field_is_serialized_only_for_a_template_that_may_read_it() {
    let in_tal = |expression| with_modifiers(&format!(r#"<b petal:content="{expression}"/>"#));
    let in_loop = |body| html_template::compile(&format!("<TMPL_LOOP l>{body}</TMPL_LOOP>")).unwrap();
    let inner = blitz::compile("<b></b>", [Rule::new("b").replace_inner_var("Secret")]).unwrap();
    let embedding = Rule::new("p").repeat_outer("l", [Rule::new("u").replace_inner_template(&inner)]);
    // One thread renders them in turn, so each follows one that wanted other fields.
    for (template, page, is_read) in [
        (in_tal("l/0/name"), "<b>Secret</b>", false),
        (in_tal("l/0/Secret"), "<b>seen</b>", true),
        (in_tal("uc: l/0/name"), "<b>SECRET</b>", false),
        (in_tal("uc: l/0/Secret"), "<b>SEEN</b>", true),
        (in_tal("equal: l/0/name 'Secret'"), "<b>1</b>", false),
        (in_tal("equal: l/0 l/0"), "<b>1</b>", true),
        (in_loop("<TMPL_VAR name><TMPL_VAR secret>"), "Secretseen", true),
        (blitz::compile("<p><u></u></p>", [embedding]).unwrap(), "<p><u><b>seen</b></u></p>", true),
    ] {
        let data = BTreeMap::from([("l", [Account { name: "Secret", ..Account::default() }])]);
        assert_eq!((&*template.render(&data).unwrap(), data["l"][0].secret.0.get()), (page, is_read));
    }
    let data = BTreeMap::from([("l", [Account::default()])]);
    let refusal = in_loop("<TMPL_VAR name>").render(&data).unwrap_err();
    assert!(refusal.message().contains("no use for `Secret`"), "{refusal}");
    assert!(in_tal("dump: l").render(&data).unwrap().contains("seen"));
    assert_eq!(Value::from_serialize(&data).unwrap(), json(r#"{"l": [{"Secret": "seen", "name": ""}]}"#));
}
