//! How far does a short pattern get at finding e-mail addresses in prose?

use std::sync::LazyLock;

use regex::Regex;

const ROWS: playtable::Inline = playtable::table![
    // given => the addresses in it
    "write to ada@example.com" => ["ada@example.com"],
    "<a.b+c@mail.example.org>, d@example.net" => ["a.b+c@mail.example.org", "d@example.net"],
    "It is ada@example.com." => ["ada@example.com"],
    "3 apples @ 0.40" => [],
    #[todo = "a quoted name is legal"] r#""a b"@example.com"# => [r#""a b"@example.com"#],
];

static ADDRESS: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"[\w.+-]+@[\w-]+(\.[\w-]+)+").unwrap());

#[playtable::test(ROWS)]
fn addresses(text: &str) -> Vec<&str> {
    ADDRESS.find_iter(text).map(|found| found.as_str()).collect()
}

playtable::main!();
