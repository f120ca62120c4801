//! A file as someone saved it gives the rows of a clean one, or a message that names the cause.

use pretty_assertions::assert_eq;
use rstest::rstest;

use super::{refuses, rows};
use crate::support::Folder;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The text in each encoding, with each line end.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let encodings = |text: String| {
        let marked = format!("\u{FEFF}{text}");
        let windows = text.chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect();
        let wide = [utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), utf16(&text, u16::to_le_bytes)];
        wide.into_iter().chain([marked.into_bytes(), windows])
    };
    ["\n", "\r\n", "\r"].into_iter().flat_map(|end| encodings(text.replace('\n', end))).collect()
}

#[rstest]
#[case("t.csv", "given,expected\ncafé €,007\n")]
#[case("T.TSV", "given\texpected\ncafé €\t007\n")]
#[case("t.Json", "[\n{\"given\": \"café €\", \"expected\": \"007\"}]\n")]
#[case("t.jsonl", "\n{\"given\": \"café €\", \"expected\": \"007\"}\n")]
#[case("t.toml ", "# A remark\n[[case]]\ngiven = 'café €'\nexpected = '007'\n")]
#[case("t.YAML", "case:\n- given: café €\n  expected: 007\n")]
fn encodings_and_line_ends_change_nothing(#[case] file: &str, #[case] text: &str) {
    for bytes in savings(text) {
        assert_eq!(rows(file, bytes), [r#"2: "café €" -> "007""#]);
    }
}

#[test]
fn nor_do_they_for_a_template_and_its_data() {
    let folder = Folder::with(&[]);
    for (template, data) in savings("<p>é <TMPL_VAR a>").into_iter().zip(savings("# Data\na = '€'\n")) {
        folder.write("t.tmpl", template);
        folder.write("d.toml", data);
        assert_eq!(folder.playtable(&["render", "t.tmpl", "--data", "d.toml"]).exits(0).stdout, "<p>é €");
    }
}

#[rstest]
#[case::semicolons("a;b;expected\n1;2;3\n", 2)]
#[case::tabs("a\tb\texpected\n1\t2\t3\n", 2)]
#[case::declared("sep=:\r\na:b:expected\r\n1:2:3\r\n", 3)]
#[case::declared_and_quoted("\"sep=;\"\na;b;expected\n1;2;3\n", 3)]
#[case::title("Sums\na,b,expected\n1,2,3\n", 3)]
#[case::title_like_a_key("Results,,\n,,\na,b,expected\n1,2,3\n", 4)]
#[case::title_with_commas("Sums, by hand, 2024\n\na,b,expected\n1,2,3\n", 4)]
#[case::title_with_commas_above_semicolons("Sums, by hand\na;b;expected\n1;2;3\n", 3)]
#[case::title_with_a_quote("\"Sums\" by hand\na,b,expected\n1,2,3\n", 3)]
#[case::facts_above("Author,Ann\nDate,2024-01-02\n\na,b,expected\n1,2,3\n", 5)]
#[case::remark_with_a_quote("# Sums,\"by hand\na,b,expected\n1,2,\"3\"\n", 3)]
#[case::remark_like_the_header("# a, b, expected\na,b,expected\n1,2,3\n", 3)]
#[case::row_numbers("#,a,b,expected\n7,1,2,3\n", 2)]
#[case::header_behind_a_mark("# a,b,expected\n1,2,3\n", 2)]
#[case::spare_rows_and_columns(",,,,\n,a,b,expected,\n,,,,\n,1,2,3,,\n \n\x1A", 4)]
#[case::stray_spaces_and_case(" a ,b\u{A0}, EXPECTED \n1,2,3", 2)]
#[case::header_again("a,b,expected\n\u{FEFF}a,b,expected\n1,2,3\nA,B,Expected\n", 3)]
fn a_sum_is_found(#[case] text: &str, #[case] line: usize) {
    assert_eq!(rows("t.csv", text), [format!(r#"{line}: {{"a":"1","b":"2"}} -> "3""#)]);
}

#[rstest]
#[case::title_and_no_check("My sums\na,b\n1,2\n", &[r#"3: {"a":"1","b":"2"} -> null"#])]
#[case::data_like_a_key("a,b\nerror,1\n", &[r#"2: {"a":"error","b":"1"} -> null"#])]
#[case::data_like_the_header("given\ngiven\n", &[r#"2: "given" -> null"#])]
#[case::one_column("given\na;b\n#c\n", &[r#"2: "a;b" -> null"#, r##"3: "#c" -> null"##])]
#[case::lines_in_a_cell("given,expected\n\"a,b\nc\",d\n", &[r#"2: "a,b\nc" -> "d""#])]
#[case::prose_in_a_cell("given,expected\n\"a, b\nc, d\ne\",f\n", &[r#"2: "a, b\nc, d\ne" -> "f""#])]
#[case::rows_in_a_cell_on_purpose("given,expected\n\"a,b\nc,d\ne\",f,\n", &[r#"2: "a,b\nc,d\ne" -> "f""#])]
fn data_stays_data(#[case] text: &str, #[case] expected: &[&str]) {
    assert_eq!(rows("t.csv", text), expected);
}

#[rstest]
#[case::padded("# command: [\"echo\", \"{given}\"],\ngiven,expected\na,a\n")]
#[case::padded_with_semicolons("# command: [\"echo\", \"{given}\"];;\ngiven;expected;\na;a;\n")]
#[case::quoted("\"# command: [\"\"echo\"\", \"\"{given}\"\"]\",\ngiven,expected\na,a\n")]
#[case::cut_at_its_comma("\"# command: [\"\"echo\"\"\";\" \"\"{given}\"\"]\"\ngiven;expected\na;a\n")]
#[case::whole_and_in_parts(
    "# command: [\"printenv\", \"A\"]\n# defaults: {\"expected\": 1}\n# defaults.env.A: 1\ngiven\na\n"
)]
#[case::below_a_title("Echoes\n # command: [\"echo\", \"{given}\"]\n\ngiven,expected\na,a\n")]
#[case::ending_in_a_comma("# command: [\"echo\", \"{given}\"]\n# defaults.expected: ,\ngiven,tags\n\",\",a\n")]
#[cfg_attr(windows, ignore = "it needs `printenv`")]
fn a_preamble_survives_a_spreadsheet(#[case] text: &str) {
    Folder::with(&[("cases/t.csv", text)]).playtable(&["run"]).exits(0).says("1 passed");
}

#[rstest]
#[case(b"given,expected\n\"a,1\nb,2\nc\",3\n", ":2: this quote runs over 3 lines that look like rows")]
#[case(b"a,expected,note\n1,1,\"x\n2,2,y\"\n", ":2: this quote runs over 2 lines that look like rows")]
#[case(b"given,expected\n\"a,1\n\"b\",2\n", ":2: the quote that opens this cell does not close at a cell's end")]
#[case(b"\"given,expected\na,1\n", ":1: this quote is never closed")]
#[case(b"given;expected\n1;2;3\n", ":2: this row has an extra cell")]
#[case(b"word,length\napple,5\nexpected,8\n", ":1: either this line or the one with `expected` below could be")]
#[case(b"# defaults.env.A: 1\n# defaults.env.A: 2\ngiven\n1\n", ":2: the key `A` is given twice")]
#[case(b"1,2,3\n4,5,9\n", ":1: this is a row, not a header")]
#[case(b"a  b  expected\n1  2  3\n", ":1: this header is one cell")]
#[case(b"```csv\ngiven\n1\n```\n", ":1: the file was pasted with its Markdown fence")]
#[case(b"given\n\xC3\xA9\n\xE9\n", ":3: this line is not UTF-8")]
#[case(b"given\n\xEE\xE4\xE8\xED\n\xEF\xFF\xF2\xFC\n\xF1\xE5\xEC\xFC\n", ":2: this is neither UTF-8 nor Windows-1252")]
#[case(b"PK\x03\x04\xFF", ": this is an archive, not text")]
fn what_is_ambiguous_is_refused(#[case] bytes: &[u8], #[case] message: &str) {
    refuses("t.csv", bytes, message);
}

#[rstest]
fn a_blessed_cell_is_not_taken_for_rows(
    #[values("given,expected\na,x\n", "given,expected\na\n", "given\na\n")] text: &str,
) {
    let folder = Folder::with(&[("t.csv", text)]);
    folder.playtable(&["run", "t.csv", "--bless", "--", "printf", "1\n2,3\n4,5"]).exits(0);
    assert_eq!(folder.read("t.csv"), "given,expected\na,\"1\n2,3\n4,5\",\n");
}

#[test]
fn an_unseen_character_is_named() {
    super::run("t.toml", "[[case]]\ngiven =\u{A0}1\n").exits(2).says("There is a no-break space nearby");
    super::run("t.json", "[{“given”: 1}]").exits(2).says("There is a curly quote nearby");
}

#[test]
fn a_decimal_comma_is_a_number_only_between_semicolons() {
    let folder = Folder::with(&[
        ("a.csv", "given;result.approx\n1.5;1,5\n1234.5;1.234,5\n-0.001;-1,0e-3\n12.5;1.2,5\n"),
        ("b.csv", "given,result.approx\n1.5,\"1,5\"\n"),
    ]);
    let ran = folder.playtable(&["run", "a.csv", "b.csv", "--format", "json", "--", "printf", "%s", "{given}"]);
    assert_eq!(ran.column("status"), ["pass", "pass", "pass", "fail", "fail"]);
    assert_eq!(rows("t.csv", "given;expected\n1,50;1,5\n"), [r#"2: "1,50" -> "1,5""#]);
}

#[test]
fn a_toml_date_stays_as_typed() {
    let text = "[[case]]\ngiven = 2024-01-02 03:04:05Z\nexpected = 2024-01-02\n";
    assert_eq!(rows("t.toml", text), [r#"1: "2024-01-02 03:04:05Z" -> "2024-01-02""#]);
}
