use std::collections::BTreeMap;

use playtable_render::{ErrorKind, Map, Object, Result, Value, html_template, tal};
use pretty_assertions::assert_eq;
use proptest::prelude::*;
use rstest::rstest;
use serde::Serialize;

use crate::support::{json, seeded};

fn printed(value: impl Serialize) -> String {
    html_template::compile("<TMPL_VAR x>").unwrap().render(&BTreeMap::from([("x", value)])).unwrap()
}

#[rstest]
#[case(2.0, "2")]
#[case(-2.5, "-2.5")]
#[case(-0.0, "0")]
#[case(0.1 + 0.2, "0.3")]
#[case(1.0 / 3.0, "0.333333333333333")]
#[case(0.0001, "0.0001")]
#[case(0.00001, "1e-05")]
#[case(100_000_000_000_000.0, "100000000000000")]
#[case(999_999_999_999_999.9, "1e+15")]
#[case(1.5e300, "1.5e+300")]
#[case(f64::NEG_INFINITY, "-Inf")]
#[case(f64::NAN, "NaN")]
fn floats_print_with_fifteen_digits(#[case] number: f64, #[case] text: &str) {
    assert_eq!(printed(number), text);
}

#[test]
fn a_single_precision_float_prints_as_written() {
    assert_eq!(printed(0.1_f32), "0.1");
}

#[test]
fn wide_integers_are_exact() {
    assert_eq!(printed(i64::MIN), "-9223372036854775808");
    assert_eq!(printed(u64::MAX), "18446744073709551615");
    assert_eq!(printed(i128::MIN), "-170141183460469231731687303715884105728");
    assert_eq!(printed(u128::MAX), "340282366920938463463374607431768211455");
    assert_eq!(Value::from(7_u128), Value::Int(7));
}

#[test]
fn serde_data_takes_the_shape_it_has_in_json() {
    #[derive(Serialize)]
    enum Shape {
        Dot,
        Circle(u8),
        Line(u8, u8),
        Box { wide: bool },
    }
    #[derive(Serialize)]
    struct Meters(f64);
    #[derive(Serialize)]
    struct Drawing {
        shapes: [Shape; 4],
        size: Meters,
        title: Option<char>,
        #[serde(flatten)]
        layers: BTreeMap<u8, ()>,
    }
    let shapes = [Shape::Dot, Shape::Circle(1), Shape::Line(2, 3), Shape::Box { wide: true }];
    let drawing = Drawing { shapes, size: Meters(1.5), title: Some('é'), layers: [(7, ())].into() };
    assert_eq!(Value::from_serialize(&drawing).unwrap(), json(&serde_json::to_string(&drawing).unwrap()));
}

#[test]
fn maps_keep_their_order_and_the_last_of_a_repeated_key() {
    let rows = json(r#"[{"b": 1, "a": 2, "b": 3}, {"b": 4, "a": 5, "b": 6}, {"": 7}, {}]"#);
    assert_eq!(serde_json::to_string(&rows).unwrap(), r#"[{"b":3,"a":2},{"b":6,"a":5},{"":7},{}]"#);
}

#[test]
fn changing_a_row_leaves_the_rows_that_shared_its_keys() {
    let rows = json(r#"[{"a": 1}, {"a": 2}]"#);
    let mut first = rows.as_list().unwrap()[0].as_map().unwrap().clone();
    first.insert("b", 3);
    assert_eq!(Value::from(first), json(r#"{"a": 1, "b": 3}"#));
    assert_eq!(rows, json(r#"[{"a": 1}, {"a": 2}]"#));
}

#[test]
fn a_key_that_is_a_list_is_refused() {
    let error = Value::from_serialize(&BTreeMap::from([([1], 2)])).unwrap_err();
    assert_eq!((error.kind(), error.message()), (ErrorKind::Data, "a map's key must be text or a number, not a list"));
}

#[test]
fn an_object_survives_inside_serialized_data() {
    struct Clock(u8);
    impl Object for Clock {
        fn call(&self, _: &str, _: &[Value]) -> Result<Value> {
            Ok(self.0.into())
        }
    }
    let data = Value::from_serialize(&(Value::object(Clock(9)), Some(Value::opaque("carried")))).unwrap();
    let [clock, carried] = data.as_list().unwrap() else { panic!("{data:?}") };
    assert_eq!(clock.downcast_ref::<Clock>().unwrap().0, 9);
    assert_eq!(carried.downcast_ref::<&str>(), Some(&"carried"));
    assert!(carried.downcast_ref::<Clock>().is_none());
    assert!(serde_json::to_string(&data).unwrap_err().to_string().contains("closure or an object"));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn integers_print_in_decimal(number: i64, shift in 0..64_u32) {
        prop_assert_eq!(printed(number >> shift), (number >> shift).to_string());
    }

    #[test]
    fn floats_are_rounded_exactly(digits: i64, shift in 0..64_u32, base in prop::sample::select(&[2.0_f64, 10.0][..]), scale in 0..20) {
        let number = (digits >> shift) as f64 / base.powi(scale);
        let rounded: f64 = format!("{number:.14e}").parse().unwrap();
        if (1e-4..1e15).contains(&rounded.abs()) {
            prop_assert_eq!(printed(number), rounded.to_string());
        }
        let (template, decimals) = (tal::compile(&format!("<b>${{printf: %.{}f x}}</b>", shift % 22)).unwrap(), shift as usize % 22);
        prop_assert_eq!(template.render(&BTreeMap::from([("x", number)])).unwrap(), format!("<b>{number:.decimals$}</b>"));
    }

    #[test]
    fn a_single_precision_float_is_its_shortest_decimal(digits: i32, shift in 0..32_u32, scale in 0..8) {
        let number = (digits >> shift) as f32 / 10_f32.powi(scale);
        prop_assert_eq!(Value::from(number), Value::Float(number.to_string().parse().unwrap()));
    }

    #[test]
    fn a_map_of_any_size_finds_its_keys(entries in prop::collection::vec(("(a{15})?[a-c]{0,3}", 0..99), 0..60)) {
        let map: Map = entries.iter().cloned().collect();
        let model: BTreeMap<String, i32> = entries.into_iter().collect();
        prop_assert_eq!(map.len(), model.len());
        prop_assert_eq!(map.get("z"), None);
        for (key, number) in model {
            let value = number.into();
            prop_assert_eq!(map.get(&key), Some(&value));
        }
    }
}
