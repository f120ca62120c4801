//! What each matcher lets through, and what it does not.

use pretty_assertions::assert_eq;
use serde_json::Value;

use crate::{csv, statuses, toml};

/// Each line is a verdict, the keys of a row, and the JSON that its subject returns.
#[track_caller]
fn check(lines: &[(&str, &str, &str)]) {
    let rows: String =
        lines.iter().map(|(_, keys, result)| format!("[[case]]\ngiven = '''{result} '''\n{keys}\n")).collect();
    let results = toml(&rows).run(|json: String| serde_json::from_str::<Value>(&json).unwrap()).unwrap();
    assert_eq!(results.rows().len(), lines.len());
    for ((verdict, keys, result), row) in lines.iter().zip(results.rows()) {
        assert_eq!(row.status().to_string(), *verdict, "{keys} against {result}: {row:?}");
    }
}

#[test]
fn equals() {
    check(&[
        ("pass", "expected = { b = 2, a = [1.0] }", r#"{"a": [1], "b": 2}"#),
        ("fail", "expected = { a = 1 }", r#"{"a": 1, "b": null}"#),
        ("fail", "expected = [1, 2]", "[2, 1]"),
        ("fail", "expected = [1]", "[1, 1]"),
        ("fail", "expected = 42", r#""42""#),
        ("fail", "expected = '42'", "42"),
        ("fail", "expected = 1", "true"),
        ("fail", "expected = ''", "null"),
        ("fail", "expected = 9007199254740993", "9007199254740992"),
        ("fail", "expected = 9007199254740993", "9007199254740992.0"),
        ("pass", "expected = 18446744073709551615", "18446744073709551615"),
        ("fail", "expected = 'a'", r#""a\r""#),
        ("fail", "expected = 'a'", r#""a\n""#),
        ("fail", r"expected = 'a\b'", r#""a/b""#),
        ("fail", "expected = { contains = 'a' }", r#""a""#),
        ("pass", "result = 'a'", r#""a""#),
        ("pass", "result.json = '[null]'", "[null]"),
        ("fail", "result.json = 'null'", "0"),
        ("fail", "expected = 'ab'\nresult.lacks = 'b'", r#""ab""#),
    ]);
}

#[test]
fn contains_lacks_and_lines() {
    check(&[
        ("pass", "result = { contains = ['a', 'c'], lacks = ['d', 'e'] }", r#""abc""#),
        ("fail", "result.contains = ['a', 'x']", r#""abc""#),
        ("fail", "result.lacks = ['x', 'c']", r#""abc""#),
        ("fail", "result = { contains = 'a', lacks = 'b' }", r#""abc""#),
        ("fail", "result.lacks = 'x'", r#"["a"]"#),
        ("fail", "result.lacks = 'x'", "null"),
        ("pass", "result.lines = 0", r#""""#),
        ("fail", "result.lines = 0", r#""\n""#),
        ("pass", "result.lines = 2", r#""a\nb""#),
        ("pass", "result.lines = 2", r#""a\nb\n""#),
        ("fail", "result.lines = 2", r#""a\nb\n\n""#),
    ]);
}

#[test]
fn regex_and_matches() {
    check(&[
        ("pass", r"result.regex = ['^a', '\d$']", r#""ab1""#),
        ("fail", "result.regex = ['a', 'z']", r#""ab1""#),
        ("pass", "result = { regex = ['a', 'b'], matches = 3 }", r#""aab""#),
        ("fail", "result = { regex = ['a', 'b'], matches = 2 }", r#""aab""#),
        ("fail", "result = { regex = ['a', 'z'], matches = 2 }", r#""aab""#),
        ("pass", "result = { regex = 'z', matches = 0 }", r#""aab""#),
        ("fail", "result = { regex = 'a', matches = 0 }", r#""aab""#),
    ]);
}

#[test]
fn approx_and_subset() {
    check(&[
        ("pass", "result.approx = { x = [0.3] }", r#"{"x": [0.30000000000000004]}"#),
        ("fail", "result.approx = 0.3", "0.3001"),
        ("pass", "result = { approx = 0.3, tolerance = 0.001 }", "0.3001"),
        ("pass", "result.approx = 1e20", "1.0000000001e20"),
        ("fail", "result.approx = inf", "1e308"),
        ("fail", "result.approx = nan", "1"),
        ("fail", "result = { approx = 9007199254740993, tolerance = 0 }", "9007199254740992"),
        ("fail", "result.approx = { x = 1 }", r#"{"x": 1, "y": 1}"#),
        ("pass", "result.subset = { a = [{ b = 1 }] }", r#"{"a": [{"b": 1, "c": 2}], "d": 3}"#),
        ("fail", "result.subset = { a = [{ b = 1 }] }", r#"{"a": [{"b": 1}, {"b": 1}]}"#),
        ("fail", "result.subset = { a = 1, z = 1 }", r#"{"a": 1}"#),
    ]);
}

#[test]
fn the_bounds_of_approx() {
    check(&[
        ("pass", "result = { approx = 1000, within = 5 }", "1004"),
        ("fail", "result = { approx = 1000, within = 0.5 }", "1004"),
        ("pass", "result = { approx = 1000, relative = 0.005 }", "1004"),
        ("fail", "result = { approx = 500, relative = 0.6 }", "1004"),
        ("fail", "result.approx = 6.6e-34", "0"),
        ("fail", "result.approx = [1e-12]", "[5e-10]"),
        ("pass", "result.approx = 6.6e-34", "6.601e-34"),
        ("pass", "result.approx = 0", "1e-17"),
    ]);
}

#[test]
fn unordered() {
    check(&[
        ("pass", "result.unordered = [2, { a = 1 }, 2]", r#"[{"a": 1}, 2, 2]"#),
        ("fail", "result.unordered = [1, 1, 2]", "[2, 1, 2]"),
        ("fail", "result.unordered = [1, 2]", "[2, 1, 2]"),
        ("fail", "result.unordered = ['1']", "[1]"),
    ]);
}

#[test]
fn a_check_that_cannot_fail_is_none() {
    check(&[
        ("open", "result.contains = ''", r#""a""#),
        ("open", "result.regex = ''", r#""a""#),
        ("open", "stdout.regex = '.*'", r#""a""#),
        ("pass", "result.contains = ['', 'a']", r#""a""#),
        ("pass", "result = { regex = '', lacks = 'b' }", r#""a""#),
    ]);
}

#[test]
fn markup() {
    check(&[
        ("pass", "result.markup = '<p a=\"1\" b=\"&lt;\">x y<br></p>'", r#""\n<p b='&#60;' a=1>x \n y<br/></p> ""#),
        ("fail", "result.markup = '<p>xy</p>'", r#""<p>x y</p>""#),
        ("fail", "result.markup = '<b>x</b><i>y</i>'", r#""<b>x</b> <i>y</i>""#),
        ("fail", "result.markup = '<pre><b>a b</b></pre>'", r#""<pre><b>a  b</b></pre>""#),
        ("fail", "result.markup = \"<pre>a\\nb</pre>\"", r#""<pre>a\r\nb</pre>""#),
        ("fail", "result.markup = '<script>a b</script>'", r#""<script>a  b</script>""#),
        ("fail", "result.markup = '<p>a b</p>'", r#""<p>a&nbsp;b</p>""#),
        ("fail", "result.markup = '<p><b></b></p>'", r#""<p>&lt;b>&lt;/b></p>""#),
        ("fail", "result.markup = '<p a=1></p>'", r#""<p a=2></p>""#),
        ("fail", "result.markup = '<p a=1></p>'", r#""<p a=1 a=2></p>""#),
        ("fail", "result.markup = '<svg viewBox=1></svg>'", r#""<svg viewbox=1></svg>""#),
        ("fail", "result.markup = '<p></p>'", r#""<p></p><a href=""#),
        ("fail", "result.markup = '<p></p>'", r#""<p><!-- x --></p>""#),
        ("fail", "result.markup = '<p></p>'", r#""<p>""#),
    ]);
}

#[test]
fn redact_applies_before_the_checks() {
    check(&[
        ("pass", "redact.'[$1]' = '\\d+ms'\nexpected = { took = ['in [$1]'] }", r#"{"took": ["in 12ms"]}"#),
        ("pass", "redact.'$1_$2 $WHO $0 ${u}' = '(\\d+)(?<u>ms)'\nexpected = '12_ms $WHO $0 ms'", r#""12ms""#),
        ("pass", "redact.'[ID]' = '^\\d{4}$'\nexpected = ['[ID]', 7]", "[1234, 7]"),
        ("fail", "redact.X = 'a'\nexpected = 'a'", r#""a""#),
    ]);
}

#[test]
fn an_expected_cell_is_read_as_the_type_of_the_result() {
    let table = csv(
        "given,expected\n7,007\n\"\"\"7\"\"\",007\ntrue,TRUE\n1.5,1.50\nnull,\n\"\"\"\"\"\",\n0,\n[],\n[1],[1.0]\n\"\"\"a\"\"\",a \n",
    );
    let results = table.run(|json: String| serde_json::from_str::<Value>(&json).unwrap()).unwrap();
    assert_eq!(statuses(&results), "pass fail pass pass pass pass fail fail pass fail");
}

#[test]
fn an_ending_must_be_the_one_that_the_row_names() {
    let table = csv("given,expected,error,panic,exit,todo,skip
        ok,,,,,,\nok,,true,,,,\nok,,,true,,,\nok,,,,0,,
        err,,true,,,,\nerr,,went wr,,,,\nerr,,other,,,,\nerr,,FALSE,,,,\nerr,,,true,,,\nerr,x,true,,,,
        panic,,,boom,,,\npanic,,,bang,,,\npanic,,true,,,,
        exit,,,,3,,\nexit,,,,4,,\nexit,,true,,,,
        panic,,,,,later,\nok,,,,,true,\nexit,,,,,,slow");
    let results = table.try_run(|how: String| match how.trim() {
        "ok" => Ok(()),
        "err" => Err("it went wrong"),
        "panic" => panic!("boom"),
        _ => std::process::exit(3),
    });
    let expected = "pass fail fail fail  pass pass fail fail fail fail  pass fail fail  pass fail fail  todo todo skip";
    assert_eq!(statuses(&results.unwrap()), expected.replace("  ", " "));
}

#[test]
fn defaults_merge_deeply_and_the_row_wins() {
    let table = toml(
        "[defaults]
        given = { a = 1, inner = { b = 2, c = 3 } }
        result = { equals = 6, tolerance = 0.5 }
        stdout.lacks = '9'
        [[case]]
        [[case]]
        given.inner.b = 4
        result.equals = 8
        [[case]]
        given.a = 2
        expected = 7
        result.approx = 7.1
        [[case]]
        given.a = 4
        expected = 9
        stdout.contains = 'sum'",
    );
    let results = table.run(|given: Value| {
        let sum: i64 =
            ["/a", "/inner/b", "/inner/c"].iter().map(|path| given.pointer(path).unwrap().as_i64().unwrap()).sum();
        println!("sum {sum}");
        sum
    });
    assert_eq!(statuses(&results.unwrap()), "pass pass pass fail");
}

#[test]
fn output_that_is_not_utf8_is_kept_and_never_equals_its_spelling() {
    let table = toml(r"case = [{ stdout = 'a\xFFb' }, { stdout.regex = '(?-u)^a\xFFb$' }, { stdout.contains = 'ab' }]");
    let results = table.run(|()| std::io::Write::write_all(&mut std::io::stdout(), b"a\xFFb").unwrap()).unwrap();
    assert_eq!(statuses(&results), "fail pass fail");
    assert_eq!(results.rows()[0].stdout(), r"a\xFFb");
}

#[test]
fn a_tables_line_ends_are_no_part_of_a_value() {
    let results =
        toml("\u{FEFF}[[case]]\r\ngiven = '''\r\na\r\nb'''\r\nexpected = \"a\\nb\"\r\n").run(|text: String| text);
    assert_eq!(statuses(&results.unwrap()), "pass");
    let results = csv("given,expected\r\n\"a\r\nb\",3\r\nc,1\r\n").run(|text: String| text.len());
    assert_eq!(statuses(&results.unwrap()), "pass pass");
}
