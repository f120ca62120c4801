//! The executor's shortcuts for rows, text and digits, which must change nothing.

use playtable_render::html_template::{self, Options};
use playtable_render::{Loader, Source, Value};
use proptest::prelude::*;

use crate::support::{hostile_text, json, seeded};

fn body() -> impl Strategy<Value = String> {
    let name = || prop::sample::select(&["a", "b", "c"][..]);
    let detail = prop::sample::select(&["", "ESCAPE=HTML", "ESCAPE=URL", "ESCAPE=JS", "DEFAULT=d"][..]);
    let leaf =
        prop_oneof!["[xé]{0,40}", (name(), detail).prop_map(|(name, detail)| format!("<TMPL_VAR {name} {detail}>"))];
    leaf.prop_recursive(4, 24, 3, move |part| {
        prop_oneof![
            prop::collection::vec(part.clone(), 0..4).prop_map(|parts| parts.concat()),
            (name(), part.clone()).prop_map(|(name, part)| format!("<TMPL_UNLESS {name}>{part}</TMPL_UNLESS>")),
            (name(), part.clone(), part)
                .prop_map(|(name, yes, no)| format!("<TMPL_IF {name}>{yes}<TMPL_ELSE>{no}</TMPL_IF>")),
        ]
    })
}

fn row() -> impl Strategy<Value = Value> {
    let value = prop_oneof![
        20 => hostile_text().prop_map(Value::from),
        20 => (any::<i32>(), 0..32_u32).prop_map(|(number, shift)| Value::from(number >> shift)),
        10 => any::<Option<bool>>().prop_map(Value::from),
        4 => (0..5000_usize).prop_map(|length| Value::from("é".repeat(length))),
        2 => Just(Value::from(0.5)),
        1 => Just(Value::from(vec![1])),
    ];
    prop::collection::vec(("[abcAz]", value), 0..3).prop_map(Value::from_iter)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_row_renders_alike_after_any_other(body in body(), rows in prop::collection::vec(row(), 0..24), global: bool) {
        let options = Options::new().die_on_bad_params(false).global_vars(global);
        let template = options.compile(&Loader::new(), Source::Inline(&format!("<TMPL_LOOP rows>{body}</TMPL_LOOP>"))).unwrap();
        let page = |rows: &[Value]| {
            let data = Value::from_iter([("rows", Value::from(rows.to_vec())), ("c", "outer".into())]);
            template.render(&data).map_err(|error| error.kind())
        };
        // Read from JSON, rows with the same keys share them.
        let shared = json(&serde_json::to_string(&rows).unwrap());
        prop_assert_eq!(page(shared.as_list().unwrap()), rows.chunks(1).map(page).collect());
    }

    #[test]
    fn every_special_character_is_escaped_at_every_position(text in r#"[a#é=?%&<>"']{0,3}a{0,50}[a#é&<>"']{0,3}a{0,20}"#) {
        let template = html_template::compile("<TMPL_VAR x ESCAPE=1><TMPL_LOOP l><TMPL_VAR x ESCAPE=1></TMPL_LOOP>").unwrap();
        let row = Value::from_iter([("x", &*text)]);
        let data = Value::from_iter([("x", Value::from(&*text)), ("l", vec![row].into())]);
        let references = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;"), ("'", "&#39;")];
        let escaped = references.iter().fold(text, |text, (special, reference)| text.replace(special, reference));
        prop_assert_eq!(template.render(&data).unwrap(), escaped.repeat(2));
    }
}

#[test]
fn a_long_loop_prints_every_number() {
    let numbers = || (-10..1200).chain(9_990..10_010).chain(99_990..100_010).chain(999_000..1_000_010);
    let data = Value::from_iter([("l", numbers().map(|n| Value::from_iter([("n", n)])).collect::<Value>())]);
    let page = html_template::compile("<TMPL_LOOP l><TMPL_VAR n>é</TMPL_LOOP>").unwrap().render(&data).unwrap();
    assert_eq!(page, numbers().map(|n| format!("{n}é")).collect::<String>());
}
