//! The `select` matcher where it must not hold. `cases/harness/select.toml` has where it must.

use rstest::rstest;

use crate::support::{Folder, Ran};

const PAGE: &str = "<h1>Staff</h1><ul><li>Ada<li class=new>Jo</ul><a href=/1>1</a><a>2</a><pre>a  b</pre>";

fn select(selectors: &str) -> Ran {
    let table = format!("subject = 'html-template'\n[[case]]\ngiven.template = '{PAGE}'\nresult.select = {selectors}");
    Folder::with(&[("t.toml", &table)]).playtable(&["run", "t.toml"])
}

#[rstest]
#[case("{ h1 = 'Staf' }", r#"result has "Staff" at `h1`, and should have "Staf""#)]
#[case("{ h2 = '' }", r#"has no element at `h2`, and should have """#)]
#[case("{ li = 'Ada' }", r#"has 2 elements ("Ada", "Jo") at `li`, and should have "Ada""#)]
#[case("{ li = ['Jo', 'Ada'] }", r#"and should have 2 elements ("Jo", "Ada")"#)]
#[case("{ li = ['Ada', 'Jo', 'Jo'] }", "and should have 3 elements")]
#[case("{ '.new' = [] }", r#"has "Jo" at `.new`, and should have no element"#)]
#[case("{ 'a @href' = '/1' }", r#"has 2 elements ("/1", no such attribute) at `a @href`"#)]
#[case("{ 'h1 @id' = '' }", "has no such attribute at `h1 @id`")]
#[case("{ pre = 'a b' }", r#"has "a  b" at `pre`"#)]
#[case("{ h1 = 'x', li = ['Ada', 'Jo'], ul = [] }", r#""x"; and has "AdaJo" at `ul`"#)]
fn a_failure_shows_what_was_found(#[case] selectors: &str, #[case] message: &str) {
    select(selectors).exits(1).says(message);
}

#[rstest]
#[case("{ 'li >' = [] }", "bad selector `li >`: it does not parse")]
#[case("{ '' = [] }", "bad selector ``")]
#[case("{ '@href' = [] }", "bad selector `@href`")]
#[case("{ 'a[href' = [] }", "it lacks a closing `]`")]
#[case("{ 'li:frist-child' = [] }", "bad selector")]
#[case("{ ':is(li:frist-child)' = [] }", "bad selector")]
#[case("{ 'a @href b' = [] }", "`@` must come last")]
#[case("{ li.new = [] }", r#"quote a selector that has a dot, as in "li.new""#)]
#[case("{ li = [['Ada']] }", "`li` takes text, not a list")]
#[case("{}", "`select` has no selector")]
#[case("'h1'", "`select` takes a map from CSS selectors")]
fn a_slip_is_an_error_at_its_line(#[case] selectors: &str, #[case] message: &str) {
    select(selectors).exits(2).says("t.toml:4").says(message);
}

#[test]
fn a_selector_of_any_depth_is_no_crash() {
    select(&format!("{{ '{}a{}' = [] }}", ":not(".repeat(50_000), ")".repeat(50_000))).exits(2).says("bad selector");
}

#[test]
fn a_header_holds_a_whole_selector_and_a_cell_may_hold_a_list() {
    let table = format!(
        "# subject: html-template\nname,template,result.select.ul .new,result.select.li,result.select.li.new\n\
         right,{PAGE},Jo,\"[\"\"Ada\"\", \"\"Jo\"\"]\",Jo\nwrong,{PAGE},[]\n"
    );
    let ran = Folder::with(&[("t.csv", &table)]).playtable(&["run", "t.csv", "--format", "json"]);
    assert_eq!(ran.exits(1).column("status"), ["pass", "fail"]);
}

#[test]
fn a_cell_of_json_that_has_a_field_called_select_is_still_expected_as_text() {
    let table = "# subject: html-template\ntemplate\tresult\n{\"select\": 1}\t{\"select\": 1}\n";
    Folder::with(&[("t.tsv", table)]).playtable(&["run", "t.tsv", "--strict"]).exits(0);
}
