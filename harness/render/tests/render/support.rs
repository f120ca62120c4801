//! Helpers that several topics share.

use std::fs;
use std::path::Path;

use html5ever::tendril::TendrilSink;
use markup5ever_rcdom::{Handle, NodeData, RcDom};
use playtable_render::Value;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use tempfile::TempDir;

/// Keeps the written order of keys.
#[track_caller]
pub fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

pub fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        write(folder.path(), name, text);
    }
    folder
}

pub fn write(folder: &Path, name: &str, text: &str) {
    let path = folder.join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

pub fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Up to a dozen of these pieces, in any order.
pub fn soup(pieces: &'static [&'static str]) -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(pieces), 0..12).prop_map(|pieces| pieces.concat())
}

/// Text that is likely to break out of wherever it is put.
pub fn hostile_text() -> impl Strategy<Value = String> {
    soup(&[
        "<",
        ">",
        "\"",
        "'",
        "&",
        "=",
        "/",
        " ",
        "\n",
        "\\",
        "-",
        "é",
        "x",
        "<b>",
        "</p>",
        "<!--",
        "-->",
        "--!>",
        "]]>",
        "&lt;",
        "&#34;",
        " onclick=x ",
        "</script>",
        "</textarea>",
        "</title>",
        "<img src=x>",
    ])
}

/// The elements, attribute names and comments that a browser finds, with no text and no values.
pub fn structure(page: &str) -> String {
    fn outline(node: &Handle) -> String {
        let children: String = node.children.borrow().iter().map(outline).collect();
        match &node.data {
            NodeData::Element { name, attrs, .. } => {
                let attributes: String = attrs.borrow().iter().map(|it| format!(" {}", it.name.local)).collect();
                format!("<{}{attributes}>{children}</>", name.local)
            }
            NodeData::Comment { .. } => "<!>".to_owned(),
            _ => children,
        }
    }
    outline(&html5ever::parse_document(RcDom::default(), Default::default()).one(page).document)
}

/// Gives a saved template that was edited the checksum of its new content.
pub fn reseal(saved: &str) -> String {
    let json = saved.split_once('\n').unwrap().1.trim();
    format!("playtable-template 1 {:032x}\n{json}\n", xxhash_rust::xxh3::xxh3_128(json.as_bytes()))
}
