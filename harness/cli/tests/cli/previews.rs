//! What the HTML report puts into the pages that it draws. `outside/html.rs` looks at them in a browser.

use serde_json::{Value, json};

use crate::support::Folder;

/// The text of the row's frame.
fn drawn(folder: &Folder, given: Value) -> String {
    folder.write("site/t.json", json!({ "subject": "html-template", "case": [{ "given": given }] }).to_string());
    let report = folder.playtable(&["run", "site/t.json", "--format", "html"]).exits(0).stdout;
    let frame = report.split("srcdoc=\"").nth(1).unwrap().split('"').next().unwrap();
    let page = frame.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\"").replace("&amp;", "&");
    page.split_once("<base target=\"_blank\">").unwrap().1.to_owned()
}

#[test]
fn stylesheets_and_images_are_found_from_the_file_that_names_them() {
    let folder = Folder::with(&[
        (
            "site/pages/a.tmpl",
            "<LINK rel=Stylesheet href='../css/a.css?v=2' media=print><img alt='\"' src='my%20b.png'>",
        ),
        ("site/pages/my b.png", "b"),
        (
            "site/css/a.css",
            "\u{FEFF}@import 'b.css'; /* url(c.gif) */ p { background: URL( c.gif ); content: '</style>' }",
        ),
        ("site/css/b.css", "@import 'a.css';"),
        ("site/css/c.gif", "cc"),
    ]);
    assert_eq!(
        drawn(&folder, json!({ "file": "pages/a.tmpl" })),
        "<style media=\"print\">@import 'data:text/css;charset=utf-8;base64,QGltcG9ydCAnYS5jc3MnOw=='; /* url(c.gif) */ \
         p { background: URL( data:image/gif;base64,Y2M= ); content: '<\\/style>' }</style>\
         <img alt=\"&quot;\" src=\"data:image/png;base64,Yg==\">"
    );
}

#[test]
fn a_rows_own_files_and_its_search_folders_serve_too() {
    let folder = Folder::with(&[("theme/b.png", "bbb")]);
    let page = "<style>p { background: url(/a.svg) }</style><p style='background: url(b.png)'>\
                <img srcset='//example.org/b.png 1x, b.png 2x'><!-- <img src=b.png> -->";
    assert_eq!(
        drawn(
            &folder,
            json!({ "template": page, "files": { "a": { "svg": "a" } }, "options": { "path": ["../theme"] } })
        ),
        "<style>p { background: url(data:image/svg+xml;base64,YQ==) }</style>\
         <p style=\"background: url(data:image/png;base64,YmJi)\">\
         <img srcset=\"data:image/png;base64,YmJi 2x\"><!-- <img src=b.png> -->"
    );
}

#[test]
fn nothing_outside_the_roots_is_read_and_no_other_kind_of_file() {
    let folder = Folder::with(&[("outside.png", "secret"), ("site/key.txt", "secret")]);
    // Making a link takes a privilege on Windows.
    #[cfg(unix)]
    for (target, link) in [("../outside.png", "site/link.png"), ("key.txt", "site/key.png")] {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
    }
    let outside = folder.path("outside.png").display().to_string();
    let urls = [
        "../outside.png",
        "%2E%2E%2Foutside.png",
        &outside,
        &format!("file://{outside}"),
        "link.png",
        "key.png",
        "key.txt",
    ];
    let page = urls.map(|url| format!("<img src='{url}'>")).concat();
    assert_eq!(drawn(&folder, json!({ "template": page })), page);
    let link = "<p><link rel=stylesheet href=key.txt>";
    assert!(!drawn(&folder, json!({ "template": link })).contains("secret"));
}

#[test]
fn a_file_that_is_too_large_is_left_out_with_a_note() {
    let table = "subject = 'html-template'\ncase = [{ given.template = '<img src=big.png><img src=small.png>' }]";
    let folder = Folder::with(&[("t.toml", table), ("big.png", &"x".repeat(5 << 20)), ("small.png", "s")]);
    let ran = folder.playtable(&["run", "t.toml", "--format", "html"]).exits(0);
    assert!(ran.says("base64,cw==").says("Some of the page's files are left out").stdout.len() < 1 << 20);
}
