//! The web scripts of play/, served by lighttpd on loopback and used from Chromium.

use std::fs;
use std::io::{Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream};
use std::os::fd::OwnedFd;
use std::os::unix::fs::{MetadataExt, symlink};
use std::process::Child;
use std::time::Duration;

use pretty_assertions::assert_eq;

use crate::support::{Folder, Ran, checkout, target};

const PROGRAMS: [&str; 3] = ["skeleton", "inspector", "address_book"];
const FILES: [&str; 4] = ["inspector.html", "address_book.html", "address_book.tmpl", "address_book.json"];

/// Uses the scripts in a frame, as a visitor would, and writes down what it sees.
const VISITOR: &str = r#"<!DOCTYPE html><meta charset="utf-8"><iframe></iframe><pre></pre><script>
const frame = document.querySelector("iframe");
const find = selector => frame.contentDocument.querySelector(selector);
const all = selector => [...frame.contentDocument.querySelectorAll(selector)];
const loaded = act => new Promise(resolve => { frame.onload = resolve; act(); });
const note = line => document.querySelector("pre").append(line + "\n");
const noteResults = () => {
    const names = all("td:first-child").map(cell => cell.textContent.split(",")[0]);
    note(`${find("[name=state]").value}, ${find("nav p").textContent}: ${names.join(" ")}`);
};
const link = text => all("a").find(link => link.textContent == text);
(async () => {
    await loaded(() => frame.src = "address_book.cgi");
    find("[name=state]").value = "OR";
    await loaded(() => find("button").click());
    noteResults();
    await loaded(() => link("Next").click());
    noteResults();

    await loaded(() => frame.src = "skeleton.cgi");
    find("[name=name]").value = 'Zoë "+;%"';
    await loaded(() => find("button").click());
    note(find("p").textContent);
    await loaded(() => link("Again").click());
    note(find("p").textContent);

    await loaded(() => frame.src = "skeleton.cgi");
    Object.assign(find("form"), { action: "inspector.cgi", enctype: "multipart/form-data" });
    find("[name=name]").value = "Zoë";
    await loaded(() => find("button").click());
    note(all(`#parameters td`).map(cell => cell.textContent).join(" "));
})().catch(note);
</script>"#;

struct Server {
    process: Child,
    address: SocketAddr,
    folder: Folder,
}

impl Server {
    fn start() -> Self {
        let folder = Folder::with(&[("site/visitor.html", VISITOR)]);
        let mut build = folder.command(env!("CARGO"), &["build", "--quiet"]);
        build.args(PROGRAMS.iter().flat_map(|name| ["--bin", name]));
        Ran::from(build.current_dir(checkout())).exits(0);
        for name in PROGRAMS {
            symlink(target().join("debug").join(name), folder.path(&format!("site/{name}.cgi"))).unwrap();
        }
        for name in FILES {
            fs::copy(checkout().join("play").join(name), folder.path("site").join(name)).unwrap();
        }
        let settings = r#"
            server.bind = "/dev/stdin"
            server.document-root = var.CWD + "/site"
            server.upload-dirs = (var.CWD)
            server.modules = ("mod_access", "mod_cgi")
            url.access-allow = (".cgi", "/visitor.html")
            cgi.assign = (".cgi" => "")
            mimetype.assign = (".html" => "text/html")
        "#;
        folder.write("lighttpd.conf", settings);
        // The server inherits a socket that already listens, so there is no race for a port, and no wait.
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        let address = listener.local_addr().unwrap();
        let mut command = folder.command("lighttpd", &["-D", "-f", "lighttpd.conf"]);
        let process = command.stdin(OwnedFd::from(listener)).spawn().expect("lighttpd is on the path");
        Self { process, address, folder }
    }

    fn ask(&self, request: &str, body: &str) -> String {
        let mut stream = TcpStream::connect(self.address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(300))).unwrap();
        write!(stream, "{request} HTTP/1.0\r\nContent-Length: {}\r\n\r\n{body}", body.len()).unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        response
    }

    /// Holds that a whole page comes back, with that status and text, and with headers that describe it.
    #[track_caller]
    fn check(&self, request: &str, body: &str, status: &str, text: &str) {
        let response = self.ask(request, body);
        let (head, page) = response.split_once("\r\n\r\n").unwrap();
        assert!(head.starts_with(&format!("HTTP/1.0 {status} ")), "{response}");
        for header in ["Content-Type: text/html; charset=utf-8", &format!("Content-Length: {}", page.len())] {
            assert!(head.lines().any(|line| line == header), "no {header:?} in {response}");
        }
        assert!(page.contains(text) && page.ends_with("</html>\n"), "{response}");
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // An error means that it has ended already.
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

#[test]
fn lighttpd_serves_the_three_scripts() {
    let server = Server::start();
    server.check("GET /skeleton.cgi", "", "200", "<form");
    server.check("POST /skeleton.cgi", "c=change-me&a=greet&name=Zo%C3%AB", "200", "Hello, Zoë!");
    server.check("POST /skeleton.cgi", "c=wrong&a=greet", "403", "Error 2");
    server.check("POST /skeleton.cgi", &"x".repeat(64 * 1024 + 1), "413", "Error 6");
    server.check("GET /address_book.cgi?action=search&area_code=802", "", "200", "Found: 3<");
    server.check("GET /inspector.cgi", "", "200", "<td>GATEWAY_INTERFACE</td><td>CGI/1.1</td>");
    server.check("GET /inspector.cgi?green+tea", "", "200", "like keywords");
    assert!(server.ask("GET /address_book.json", "").starts_with("HTTP/1.0 403 "));
    fs::remove_file(server.folder.path("site/inspector.html")).unwrap();
    server.check("GET /inspector.cgi", "", "500", "Cannot open the template.");
}

#[test]
fn chromium_submits_the_forms_and_follows_next() {
    let server = Server::start();
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                 --disable-component-update --disable-sync --no-proxy-server --user-data-dir=profile \
                 --virtual-time-budget=60000 --dump-dom";
    let mut browser = server.folder.command("chromium", &flags.split(' ').collect::<Vec<_>>());
    browser.arg("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
    // Chromium will not start as root with its sandbox on.
    if fs::metadata(server.folder.path("site")).unwrap().uid() == 0 {
        browser.arg("--no-sandbox");
    }
    let page = Ran::from(browser.arg(format!("http://{}/visitor.html", server.address))).exits(0).stdout;
    let notes = page.split_once("<pre>").and_then(|(_, rest)| rest.split_once("</pre>")).unwrap().0;
    assert_eq!(
        notes.lines().collect::<Vec<_>>(),
        [
            "OR, Page 1 of 3: Amberlock Copperwane Dunmarrow Eldergate Gullwether",
            "OR, Page 2 of 3: Inkersole Juniperry Kettleby Larkspindle Pebblewright",
            "Hello, Zoë \"+;%\"! Again",
            "Hello, Zoë \"+;%\"! Again",
            "c change-me a greet name Zoë",
        ]
    );
}
