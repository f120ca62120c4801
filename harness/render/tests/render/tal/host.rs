//! The calling program's objects, modifiers and translations.

use std::sync::{Arc, Mutex};

use playtable_render::tal::{Modifier, ModifierSet, Options, Translator};
use playtable_render::{Error, ErrorKind, Loader, Object, Result, Source, Value};
use pretty_assertions::assert_eq;
use rstest::rstest;

use super::render;
use crate::support::json;

struct User;

impl Object for User {
    fn call(&self, name: &str, arguments: &[Value]) -> Result<Value> {
        match name {
            "name" => Ok("Ada".into()),
            "friends" => Ok(vec![Value::object(Self)].into()),
            "echo" => echo(arguments),
            _ => Err(Error::new(ErrorKind::Host, format!("a user has no `{name}`"))),
        }
    }
}

fn echo(arguments: &[Value]) -> Result<Value> {
    Ok(serde_json::to_string(arguments).unwrap().into())
}

fn data() -> Value {
    Value::from_iter([("user", Value::object(User)), ("m", json(r#"{"k": [1]}"#))])
}

#[test]
fn a_map_can_be_swapped_for_an_object() {
    let template = r#"$user/name<b petal:repeat="friend user/friends" petal:content="uc: friend.name"/>"#;
    for data in [data(), json(r#"{"user": {"name": "Ada", "friends": [{"name": "Ada"}]}}"#)] {
        assert_eq!(render(&Options::new(), template, &data).unwrap(), "Ada<b>ADA</b>");
    }
}

#[rstest]
#[case("user/echo 'Jack' --x m/k", r#"["Jack","x",[1]]"#)]
#[case(r#"user/echo "a b" 'it\'s' '' &quot;&amp;&quot;"#, r#"["a b","it's","","&"]"#)]
#[case("user/echo 5 -- $user/name uc:user/name missing", r#"["Ada","ADA",null]"#)]
#[case("user/friends/0/echo\n--x", r#"["x"]"#)]
#[case("user/string:echo --x", r#"["x"]"#)]
fn a_method_takes_arguments(#[case] expression: &str, #[case] expected: &str) {
    assert_eq!(render(&Options::new(), &format!("${{structure {expression}}}"), &data()).unwrap(), expected);
}

#[test]
fn a_failing_method_has_a_place_and_can_be_caught() {
    let error = render(&Options::new(), "\n ${user/age 'years'}", &data()).unwrap_err();
    assert_eq!((error.kind(), error.location().unwrap().line()), (ErrorKind::Host, 2));
    assert_eq!(render(&Options::new(), r#"<p petal:on-error="?">$user/age</p>"#, &data()).unwrap(), "?");
}

#[test]
fn a_modifier_gets_evaluated_arguments_and_its_result_is_escaped() {
    let options = Options::new().modifier("uc", echo);
    let page = render(&options, r#"${structure uc: 'a b' "7" --c 7 -0.5 m/k lc:user/name} ${uc: '&lt;'}"#, &data());
    assert_eq!(page.unwrap(), r#"["a b","7","c",7,-0.5,[1],"ada"] [&quot;&lt;&quot;]"#);
}

fn with_raw_modifiers() -> Options {
    Options::new()
        .raw_modifier("raw", |text, _| Ok(text.into()))
        .raw_modifier("eval", |text, scope| scope.evaluate(scope.evaluate(text)?.as_str().unwrap_or_default()))
}

#[test]
fn a_raw_modifier_gets_the_text_and_sees_the_variables() {
    assert_eq!(render(&with_raw_modifiers(), "${raw:  no/such  'a &amp; b}", &data()).unwrap(), "no/such  'a &amp; b");
    let data = json(r#"{"codes": ["repeat/number", "uc: code", "unmentioned"], "unmentioned": "!"}"#);
    let page = render(&with_raw_modifiers(), r#"<b petal:repeat="code codes" petal:replace="eval: code"/>"#, &data);
    assert_eq!(page.unwrap(), "1UC: CODE!");
}

#[test]
fn a_raw_modifier_cannot_recurse_without_end() {
    let error = render(&with_raw_modifiers(), "${eval: code}", &json(r#"{"code": "eval: code"}"#)).unwrap_err();
    assert!(error.message().contains("expression_depth"), "{error}");
}

/// Which of one modifier from each set are there.
fn installed(options: &Options) -> String {
    let uses = ["lc: no", "date: no", "or: no no", "limit: no 1", "keys: m", "uri_escape: no", "dump: no", "test: no"];
    let works = |it: &&str| render(options, &format!("${{true: {it}}}"), &data()).is_ok();
    uses.into_iter().filter(works).map(|it| it.split_once(':').unwrap().0).collect::<Vec<_>>().join(" ")
}

#[rstest]
#[case(ModifierSet::None, "test")]
#[case(ModifierSet::Default, "lc date or limit uri_escape test")]
#[case(ModifierSet::All, "lc date or limit keys uri_escape dump test")]
#[case(ModifierSet::Text, "lc test")]
#[case(ModifierSet::Date, "date test")]
#[case(ModifierSet::Logic, "or test")]
#[case(ModifierSet::List, "limit test")]
#[case(ModifierSet::Hash, "keys test")]
#[case(ModifierSet::Uri, "uri_escape test")]
#[case(ModifierSet::Debug, "dump test")]
fn a_set_installs_its_modifiers(#[case] set: ModifierSet, #[case] expected: &str) {
    assert_eq!(installed(&Options::new().modifiers(set)), expected);
}

#[test]
fn single_modifiers_and_sets_add_up() {
    let options = Options::new().modifiers([Modifier::LowerCase]).install(ModifierSet::Debug);
    assert_eq!(installed(&options), "lc dump test");
    let error = render(&options, "${uc: no}", &data()).unwrap_err();
    assert_eq!(error.message(), "the modifier `uc` is not installed; install `UpperCase`");
}

#[derive(Clone)]
struct Greeter(Arc<Mutex<&'static str>>);

impl Translator for Greeter {
    fn translate(&self, domain: &str, id: &str) -> Result<Option<String>> {
        match id {
            "Hi $who" | "Hi ${who}" => Ok(Some(format!("{domain}: {} ${{who}}", self.0.lock().unwrap()))),
            "broken" => Err(Error::new(ErrorKind::Host, "the service is down")),
            _ => Ok(None),
        }
    }
}

#[test]
fn a_translation_service_is_asked_at_each_render_even_through_a_cache() {
    let greeter = Greeter(Arc::default());
    let (options, loader) = (Options::new().translation_service(greeter.clone()), Loader::new().memory_cache(1));
    let source = r#"<p i18n:domain="d" i18n:translate="">Hi <b i18n:name="who"/></p>${string:Hi $who}, ${string:bye}"#;
    for word in ["Salut", "Hola"] {
        *greeter.0.lock().unwrap() = word;
        let page = options.compile(&loader, Source::Inline(source)).unwrap().render(&json(r#"{"who": "<Jo>"}"#));
        assert_eq!(page.unwrap(), format!("<p>d: {word} <b></b></p>default: {word} &lt;Jo>, bye"));
    }
    assert_eq!(render(&options, "${string:broken}", &data()).unwrap_err().kind(), ErrorKind::Host);
}
