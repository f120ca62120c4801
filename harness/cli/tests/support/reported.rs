//! Tables that give a report something of every kind to say.

use super::Folder;

const SHELL: &str = r###"command = ["sh", "-c", "{given}"]

[[case]]
name = "passes"
given = "echo 2"
expected = 2

[[case]]
name = "differs"
about = "One line of three is wrong."
given = "cat; echo 'a warning' >&2"
stdin = "one\n2\nthree"
expected = "one\ntwo\nthree"

[[case]]
name = "a, b: <c> & 100% # SKIP"
given = '''printf '\033[31m\000]]>\377\r\n::error::x\n ##[group]y\n'; exit 3'''
stdout.contains = "%0A"

[[case]]
name = "open"
given = "echo $WHO"
env.WHO = "you"

[[case]]
name = "unfinished"
given = "echo 1"
expected = 2
todo = "some day"

[[case]]
name = "skipped"
given = "sleep 600"
skip = "too slow"
"###;

const PAGES: &str = r#"subject: html-template
cases:
  - name: greeting
    given:
      template: <h1>Hello, <TMPL_VAR who></h1>
      data: { who: world }
    expected: <h1>Hello, World</h1>
"#;

impl Folder {
    /// Its cases/ has rows of each status, and one that prints what a reader of reports could obey or choke on.
    pub fn with_every_status() -> Self {
        Self::with(&[("cases/shell.toml", SHELL), ("cases/web/pages.yaml", PAGES)])
    }
}
