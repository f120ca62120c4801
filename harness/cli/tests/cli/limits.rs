//! Past a limit there is a quick refusal that names it.

use rstest::rstest;

use crate::support::Folder;

const PAGE: &str = "subject = 'html-template'
    case = [{ given = { template = '<TMPL_VAR a>', data.a = 'more than ten bytes' }, result.contains = 'ten' }]";

/// Each pass doubles the text.
const ENDLESS_PAGE: &str = r#"subject = 'tal'
    [[case]]
    given.files.'a.xml' = '<a petal:define="text string:${text}${text}">$text<xi:include href="a.xml"/></a>'
    given.file = 'a.xml'
    given.data.text = 'xxxxxxxxxxxxxxxx'"#;

const ENDLESS_INCLUDES: &str = r#"subject = 'tal'
    case = [{ given = { file = 'a.xml', files.'a.xml' = '<xi:include href="a.xml"/>', options.max_includes = 100000 } }]"#;

#[rstest]
#[case::endless_output("command = ['yes']\n[[case]]\nstdout.contains = 'y'", "", 1, "PLAYTABLE_MAX_OUTPUT")]
#[case::endless_errors(
    "command = ['sh', '-c', 'yes >&2']\n[[case]]\nstderr.lacks = 'n'",
    "",
    1,
    "printed more to stderr"
)]
#[case::lowered_output(
    "command = ['seq', '999']\n[[case]]\nstdout.lacks = 'x'",
    "PLAYTABLE_MAX_OUTPUT=1KiB",
    1,
    "limit of 1024"
)]
#[case::raised_output(
    "command = ['seq', '999']\n[[case]]\nstdout.lacks = 'x'",
    "PLAYTABLE_MAX_OUTPUT=4KiB",
    0,
    "1 passed"
)]
#[case::regex("command = ['true']\n[[case]]\nstdout.regex = '(\\w{999}){999}'", "", 2, "PLAYTABLE_MAX_REGEX_SIZE")]
#[case::table(
    "command = ['true']\n[[case]]\nexit = 0",
    "PLAYTABLE_MAX_TABLE_SIZE=10",
    2,
    "t.toml: the file is larger than"
)]
#[case::page(PAGE, "PLAYTABLE_RENDER_OUTPUT_SIZE=10", 1, "the limit `output_size` is 10")]
#[case::page_within(PAGE, "PLAYTABLE_RENDER_OUTPUT_SIZE=1KiB", 0, "1 passed")]
#[case::endless_page(ENDLESS_PAGE, "", 1, "the limit `output_size`")]
#[case::endless_includes(ENDLESS_INCLUDES, "", 1, "the limit `include_depth`")]
#[case::bad_setting("command = ['true']\n[[case]]\nexit = 0", "PLAYTABLE_MAX_NESTING=lots", 2, "write a number")]
fn each_limit(#[case] table: &str, #[case] variables: &str, #[case] code: i32, #[case] message: &str) {
    Folder::with(&[("t.toml", table)]).playtable_capped(variables, &["run", "t.toml"]).exits(code).says(message);
}

#[test]
fn a_huge_file_is_refused_unread() {
    let folder = Folder::with(&[]);
    std::fs::File::create(folder.path("t.csv")).unwrap().set_len(8 << 30).unwrap();
    folder
        .run("sh", &["-c", "ulimit -v 200000; playtable run t.csv -- true"])
        .exits(2)
        .says("PLAYTABLE_MAX_TABLE_SIZE");
}
