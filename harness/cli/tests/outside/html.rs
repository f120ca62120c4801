//! The HTML report in headless Chromium.

use std::net::TcpListener;
use std::os::unix::fs::MetadataExt;

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::support::Folder;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                     --disable-component-update --disable-sync --user-data-dir=profile --virtual-time-budget=5000";

const HELPERS: &str = r#"
    const all = (selector) => [...document.querySelectorAll(selector)];
    const visible = () => all("summary span").filter((name) => name.offsetParent).map((name) => name.textContent);
    const press = (selector) => (all(selector)[0].click(), visible());
    const type = (text) => (all("input")[0].value = text, all("input")[0].dispatchEvent(new Event("input")), visible());
"#;

/// What the expression gives once the page has settled. `messages` holds those that its frames sent.
fn evaluate(folder: &Folder, page: &str, expression: &str) -> Value {
    let listener = r#"<head><script>const messages = []; onmessage = (event) => messages.push(event.data);</script>"#;
    let probe = format!(
        "<script>setTimeout(() => {{ {HELPERS} document.title = 'answer ' + JSON.stringify({expression}); }}, 3000)</script>"
    );
    folder.write("page.html", page.replacen("<head>", listener, 1) + &probe);
    let page = folder.path("page.html");
    let mut arguments: Vec<&str> = FLAGS.split_whitespace().chain(["--dump-dom", page.to_str().unwrap()]).collect();
    // Chromium does not start as root with its own protection on. This is not the frames' sandbox.
    arguments.extend((page.metadata().unwrap().uid() == 0).then_some("--no-sandbox"));
    let ran = folder.run("chromium", &arguments).exits(0).says("<title>answer ");
    let answer = ran.stdout.split("<title>answer ").nth(1).unwrap().split("</title>").next().unwrap();
    serde_json::from_str(&answer.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")).unwrap()
}

fn report(folder: &Folder) -> String {
    folder.playtable(&["run", "--format", "html"]).exits(1).stdout
}

#[test]
fn filter_and_search_choose_rows() {
    let folder = Folder::with_every_status();
    let steps = r#"[visible().length, press("nav .todo"), press("nav .fail"), type("A WARNING"), type("no such row"),
        all("footer span")[0].textContent, (press("nav button"), type("slow skipped"))]"#;
    let failing = ["shell::differs", "shell::a, b: <c> & 100% # SKIP", "web/pages::greeting"];
    assert_eq!(
        evaluate(&folder, &report(&folder), steps),
        json!([7, ["shell::unfinished"], failing, ["shell::differs"], [], "No row matches", ["shell::skipped"]])
    );
}

#[test]
fn a_result_is_drawn_but_runs_no_script_and_fetches_nothing() {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/", server.local_addr().unwrap());
    let script = "top.postMessage('ran', '*')";
    let page = format!(
        r#"<head><link rel=stylesheet href={url}><LINK rel=preconnect href={url}><style>@import "{url}";</style>
        <meta http-equiv=refresh content="0; {url}"></head><p style="background: url({url})">Hello</p>
        <script>{script}</script><script src={url}></script><img src={url} onerror="{script}"><video src={url}></video>
        <iframe src={url}></iframe><iframe srcdoc="&lt;link rel=preconnect href={url}>"></iframe>
        <object data={url}></object><embed src={url}></template></dd></details><script>{script}</script>"#
    );
    let row = json!({ "name": page, "about": page, "given": page, "expected": format!("{page}!") });
    let table = json!({ "command": ["printf", "%s", "{given}"], "case": [row] });
    let folder = Folder::with(&[("cases/t.json", &table.to_string())]);
    let places = "all('iframe').map((frame) => frame.getBoundingClientRect())";
    let answer = evaluate(
        &folder,
        &report(&folder),
        &format!(
            "[messages, frames.length, (([a, b]) => a.width > 0 && a.top == b.top && a.right < b.left)({places})]"
        ),
    );
    assert_eq!(answer, json!([[], 2, true]));
    server.set_nonblocking(true).unwrap();
    assert!(server.accept().is_err(), "the report connected to the server");

    // The same probes do see a frame that has no guard.
    let open = format!(r#"<head><iframe srcdoc="<link rel=preconnect href={url}><script>{script}</script>"></iframe>"#);
    assert_eq!(evaluate(&folder, &open, "messages"), json!(["ran"]));
    assert!(server.accept().is_ok());
}

#[test]
fn of_ten_thousand_rows_few_are_laid_out_and_any_is_found() {
    let row = |n| format!("r{n},<b>{n}</b>,<b>{}</b>\n", if n == 9000 { 0 } else { n });
    let table =
        format!("# subject: html-template\nname,template,expected\n{}", (0..10_000).map(row).collect::<String>());
    let folder = Folder::with(&[("cases/t.csv", &table)]);
    let steps = "[visible()[0], visible().length, frames.length, press('#more').length, type('r9999')]";
    assert_eq!(evaluate(&folder, &report(&folder), steps), json!(["t::r9000", 200, 2, 1200, ["t::r9999"]]));
}

#[test]
fn a_page_is_drawn_with_its_own_stylesheets_and_images() {
    let page = "<link rel=stylesheet href=css/a.css><p>Hello</p><img src=dot.svg>";
    let table = json!({ "subject": "html-template", "case": [{ "given": { "template": page }, "expected": "" }] });
    let folder = Folder::with(&[
        ("cases/t.json", &table.to_string()),
        ("cases/css/a.css", "@import 'b.css'; p { width: 70px }"),
        ("cases/css/b.css", "p { height: 30px }"),
        ("cases/dot.svg", r#"<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>"#),
    ]);
    // So that the probe can look inside. The report's policy still holds there.
    let report = report(&folder).replace(r#"sandbox="""#, r#"sandbox="allow-same-origin""#);
    let sizes = "((page) => [page.querySelector('p').offsetWidth, page.querySelector('p').offsetHeight, \
                 page.images[0].naturalWidth])(frames[1].document)";
    assert_eq!(evaluate(&folder, &report, sizes), json!([70, 30, 9]));
}
