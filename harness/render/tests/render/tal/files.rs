//! Templates and catalogues on disk, their errors, and the caches.

use std::fs;
use std::path::Path;

use playtable_render::tal::{self, ModifierSet, Options};
use playtable_render::{ErrorKind, Loader, Result, Source, Template};
use pretty_assertions::assert_eq;
use rstest::rstest;

use crate::support::{folder, json, write};

fn page(options: &Options, loader: &Loader) -> Result<String> {
    options.compile(loader, Source::File("page"))?.render(&())
}

#[rstest]
#[case("latin1", b"caf\xE9\x80", "café\u{80}")]
#[case("cp1252", b"\x80", "€")]
#[case("shiftjis", b"\x93\xFA\x96\x7B", "日本")]
#[case("UTF-16", b"\xFF\xFE\xE9\0", "é")]
#[case("utf8", b"\xC3\xA9", "é")]
fn files_on_disk_are_decoded(#[case] charset: &str, #[case] bytes: &[u8], #[case] expected: &str) {
    let folder = folder(&[]);
    fs::write(folder.path().join("part"), bytes).unwrap();
    let loader = Loader::new().root(folder.path()).file("page", r#"ü <?include file="part"?>"#);
    assert_eq!(page(&Options::new().decode_charset(charset), &loader).unwrap(), format!("ü {expected}"));
}

#[test]
fn a_file_in_another_charset_is_refused_at_its_first_bad_byte() {
    let folder = folder(&[]);
    fs::write(folder.path().join("page"), b"ok\ncaf\xE9").unwrap();
    let error = page(&Options::new(), &Loader::new().root(folder.path())).unwrap_err();
    assert!(error.to_string().starts_with("page:2:4: the file is not UTF-8"), "{error}");
}

#[cfg(unix)]
#[rstest]
fn a_link_cannot_leave_the_base_folder(#[values("file", "folder", "hi")] href: &str) {
    let folder = folder(&[("private/en.txt", "secret"), ("site/hi/fr.txt", "")]);
    let root = folder.path();
    for (link, target) in [("file", "private/en.txt"), ("folder", "private"), ("hi/en.txt", "private/en.txt")] {
        std::os::unix::fs::symlink(root.join(target), root.join("site").join(link)).unwrap();
    }
    write(root, "site/page", &format!(r#"<xi:include href="{href}"/>"#));
    let error = page(&Options::new().base_dir(["site"]).language("en"), &Loader::new().root(root)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Forbidden);
}

#[rstest]
#[case("<b>\n é ${no/such}</b>", "part:2:6: `no` is null, so it has no `such`\n 2 |  é ${no/such}</b>\n   |      ^")]
#[case("<b a>", "part:1:4: an attribute needs a value; write `a=\"a\"`\n 1 | <b a>\n   |    ^")]
fn an_error_has_its_chain_of_includes(#[case] part: &str, #[case] expected: &str) {
    let loader = Loader::new()
        .file("page", "<x\n metal:use-macro='lib#m'/>")
        .file("lib", "<a metal:define-macro='m'>\n\n<xi:include href='part'/></a>")
        .file("part", part);
    let error = page(&Options::new(), &loader).unwrap_err();
    assert_eq!(error.to_string(), format!("{expected}\nincluded from lib:3:1\nincluded from page:2:19"));
}

/// A compiled catalogue, in Latin-1.
fn mo(to_bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
    let strings: [&[u8]; 4] =
        [b"", b"tea\0teas", b"Content-Type: text/plain; charset=ISO-8859-1\n", b"th\xE9\0th\xE9s"];
    let mut numbers = vec![0x9504_12DE, 0, 2, 28, 44, 0, 0];
    let mut offset = 60;
    for length in strings.map(|string| string.len() as u32) {
        numbers.extend([length, offset]);
        offset += length + 1;
    }
    numbers.into_iter().flat_map(to_bytes).chain(strings.join(&0)).chain([0]).collect()
}

fn tea(catalogues: &[(&str, &[u8])]) -> Result<String> {
    let folder = folder(&[("page", "${string:tea}")]);
    let messages = folder.path().join("locale/fr/LC_MESSAGES");
    fs::create_dir_all(&messages).unwrap();
    catalogues.iter().for_each(|(name, bytes)| fs::write(messages.join(name), bytes).unwrap());
    page(&Options::new().gettext("locale", "fr-CA"), &Loader::new().root(folder.path()))
}

#[rstest]
fn a_compiled_catalogue_is_read_in_either_byte_order(
    #[values(u32::to_le_bytes, u32::to_be_bytes)] order: fn(u32) -> [u8; 4],
) {
    assert_eq!(tea(&[("default.mo", &mo(order))]).unwrap(), "thé");
}

#[test]
fn a_compiled_catalogue_that_is_cut_short_is_an_error() {
    let whole = mo(u32::to_le_bytes);
    for length in (0..whole.len() - 1).step_by(7) {
        assert_eq!(tea(&[("default.mo", &whole[..length])]).unwrap_err().kind(), ErrorKind::Io);
    }
}

#[test]
fn a_source_catalogue_has_a_charset_and_hides_the_compiled_one() {
    let po = b"msgid \"\"\r\nmsgstr \"Content-Type: text/plain; charset=latin1\\n\"\r\nmsgid \"tea\"\r\nmsgstr \"th\xE9 \\351\"";
    assert_eq!(tea(&[("default.mo", &mo(u32::to_le_bytes)), ("default.po", po)]).unwrap(), "thé é");
}

#[rstest]
fn a_cache_notices_includes_languages_and_catalogues(
    #[values(|it: Loader, _: &Path| it.memory_cache(4), |it: Loader, root: &Path| it.disk_cache(root.join("cache")))]
    cached: fn(Loader, &Path) -> Loader,
) {
    let folder = folder(&[("page", r#"<?include file="hi"?> ${string:tea}"#)]);
    let (root, options) = (folder.path(), Options::new().language("fr").gettext("locale", "fr"));
    let loader = cached(Loader::new().root(root), root);
    assert_eq!(page(&options, &loader).unwrap_err().kind(), ErrorKind::NotFound);
    for (name, text, expected) in [
        ("hi/en.txt", "hello", "hello tea"),
        ("hi/fr.txt", "salut", "salut tea"),
        ("locale/fr/LC_MESSAGES/default.po", r#"msgid "tea" msgstr "thé""#, "salut thé"),
        ("hi/fr.txt", "coucou", "coucou thé"),
    ] {
        write(root, name, text);
        assert_eq!([(); 2].map(|()| page(&options, &loader).unwrap()), [expected; 2]);
    }
    for word in ["one", "two"] {
        let options = options.clone().modifier("string", move |_| Ok(word.into()));
        assert_eq!(page(&options, &loader).unwrap(), format!("coucou {word}"));
    }
}

#[test]
fn a_saved_template_keeps_all_that_is_tals_own() {
    let source = r#"<p petal:repeat="k keys: m" i18n:translate="">${set: r repeat}$r/number ${like: var:var:k ^V}
        ${m/var:k} <b petal:on-error="bad">${9}</b></p>"#;
    let catalogue = r#"msgid "1 1 M bad" msgstr "bon""#;
    let loader = Loader::new().file("locale/fr/LC_MESSAGES/default.po", catalogue);
    let options = Options::new().modifiers(ModifierSet::All).gettext("locale", "fr");
    let saved = options.compile(&loader, Source::Inline(source)).unwrap().save().unwrap();
    let page = Template::load(&saved).unwrap().render(&json(r#"{"m": {"v": "M"}, "v": "V"}"#));
    assert_eq!(page.unwrap(), "<p>bon</p>");
}

#[test]
fn a_common_page_needs_only_the_shared_instructions() {
    let source = r#"<a petal:repeat="p people" petal:attributes="id p/id; href string:/$p/id">
        <b petal:condition="not:p/hidden" petal:content="p/name"/></a>"#;
    let saved = tal::compile(source).unwrap().save().unwrap();
    assert!(saved.contains("Loop") && !["Dialect", "Choose", "Join", "Set"].iter().any(|op| saved.contains(op)));
}
