//! A result is compared as exactly as its type compares.

use std::collections::HashSet;

use pretty_assertions::assert_eq;

use crate::{csv, problems, statuses};

#[test]
fn an_f32_is_compared_as_one() {
    let table = csv("given,expected\n3.14159274,3.14159274\n0.1,0.1\n3.14159274,3.1415925\n16777216,16777218\n");
    assert_eq!(statuses(&table.run(|number: f32| number).unwrap()), "pass pass fail fail");
}

#[test]
fn some_nothing_is_told_from_none() {
    let spelled = r#""{""Some"": """"}""#;
    let table = csv(&format!("name,given,expected\na,false,\nb,true,\nc,true,{spelled}\nd,false,{spelled}\n"));
    let results = table.run(|is_some: bool| is_some.then(String::new)).unwrap();
    assert_eq!(statuses(&results), "pass pass pass fail");
    let warnings: Vec<String> = results.warnings().collect();
    assert!(
        warnings.len() == 1 && warnings[0].starts_with("t.csv:3: ") && warnings[0].ends_with("do so"),
        "{warnings:?}"
    );
}

#[test]
fn a_failure_of_order_alone_names_unordered() {
    let table = csv("given,expected\n\"[1,2]\",\"[2,1]\"\n\"[1,3]\",\"[2,1]\"\n");
    let results = table.run(|items: Vec<u8>| items).unwrap();
    assert_eq!(statuses(&results), "fail fail");
    assert_eq!([0, 1].map(|row| problems(&results, row).contains("`unordered`")), [true, false]);
}

#[test]
fn a_set_is_held_by_unordered() {
    let table = csv("given,result.unordered\n\"[1,2,3,4,5,1]\",\"[5,4,3,2,1]\"\n\"[1,1]\",\"[1,1]\"\n");
    assert_eq!(statuses(&table.run(|items: HashSet<u8>| items).unwrap()), "pass fail");
}
