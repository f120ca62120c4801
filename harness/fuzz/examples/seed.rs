//! Writes a first corpus for each target from the project's tables: `playtable run --format json | seed`.

use std::error::Error;
use std::fs;
use std::path::Path;

use playtable_render::Dialect;
use serde_json::Value;

const FLAT_TABLES: [&str; 3] = [
    "csv\0# subject: tal\n# defaults.timeout: 2s\nname,given.a,expected,stdout.regex,exit\none,\"a,\"\"b\",[1],^a+$,0\n",
    "csv\0\u{FEFF}sep=;\r\nTitle\r\n\r\na;b;result.approx;result.tolerance;tags;env.X\r\n1,5;007;1.234,5;0,1;x y;FALSE\r\n",
    "tsv\0given\targv\tstdout\tskip\n{\"a\":[1]}\t[\"-x\"]\t{\"lines\":1}\tTRUE\n",
];

fn add(corpus: &str, input: &str) -> std::io::Result<()> {
    let folder = Path::new("corpus").join(corpus);
    fs::create_dir_all(&folder)?;
    fs::write(folder.join(format!("{:x}", xxhash_rust::xxh3::xxh3_64(input.as_bytes()))), input)
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn add_page(dialect: Dialect, given: &Value) -> std::io::Result<()> {
    let template = given.get("template").unwrap_or(&given["files"][text(&given["file"])]);
    let (data, options, rules) = (&given["data"], &given["options"], &given["rules"]);
    let mut input = format!("{dialect}\0{}\0{data}\0{options}\0{rules}", text(template));
    for (name, content) in given["files"].as_object().into_iter().flatten() {
        input += &format!("\0{name}\0{}", text(content));
    }
    let saved = playtable_fuzz::request(&input).and_then(|request| request.compile().ok()?.save().ok());
    if let Some((_, program)) = saved.as_ref().and_then(|saved| saved.split_once('\n')) {
        add("saved", &format!("{program}\0{data}"))?;
    }
    add(dialect.name(), &input)
}

fn main() -> Result<(), Box<dyn Error>> {
    FLAT_TABLES.iter().try_for_each(|table| add("table", table))?;
    for line in std::io::stdin().lines() {
        let row: Value = serde_json::from_str(&line?)?;
        let (name, file, given) = (text(&row["name"]), text(&row["file"]), &row["given"]);
        if let Some((_, extension)) = file.rsplit_once('.') {
            let start: String = fs::read_to_string(file)?.split_inclusive('\n').take(40).collect();
            add("table", &format!("{extension}\0{start}"))?;
        }
        if let Some(dialect) = Dialect::ALL.iter().find(|dialect| name.starts_with(dialect.name())) {
            add_page(*dialect, given)?;
        } else if given.get("method").or(given.get("query_string")).is_some() {
            add("query", &["method", "query_string", "content_type", "body"].map(|key| text(&given[key])).join("\0"))?;
        }
    }
    Ok(())
}
