use playtable_render::html_template::Options;
use playtable_render::{ErrorKind, Loader, Source};
use pretty_assertions::assert_eq;
use tempfile::TempDir;

use crate::support::folder;

fn site() -> (TempDir, Loader) {
    let files = [("secret", "secret"), ("site/a", "a"), ("site/sub/b", "b"), ("site2/c", "c"), ("shared/d", "d")];
    let folder = folder(&files);
    let loader = Loader::new().root(folder.path().join("site"));
    (folder, loader)
}

fn include(loader: &Loader, options: &Options, name: &str) -> Result<String, ErrorKind> {
    let template = options.compile(loader, Source::Inline(&format!("<TMPL_INCLUDE '{name}'>")));
    template.and_then(|template| template.render(&())).map_err(|error| error.kind())
}

#[test]
fn memory_hides_the_folder() {
    let (_folder, loader) = site();
    let loader = loader.file("./sub//b", "in memory");
    assert_eq!(include(&loader, &Options::new(), "sub/b").unwrap(), "in memory");
    assert_eq!(include(&loader, &Options::new(), "sub/../a").unwrap(), "a");
}

#[test]
fn with_no_root_the_disk_is_not_read() {
    assert_eq!(include(&Loader::new(), &Options::new(), "Cargo.toml"), Err(ErrorKind::NotFound));
    assert!(include(&Loader::new().root(""), &Options::new(), "Cargo.toml").unwrap().contains("[package]"));
}

#[test]
fn no_spelling_leaves_the_root() {
    let (folder, loader) = site();
    let absolute = folder.path().join("secret");
    for name in ["../secret", "sub/../../secret", "../site2/c", "../missing", absolute.to_str().unwrap()] {
        assert_eq!(include(&loader, &Options::new().die_on_missing_include(false), name), Err(ErrorKind::Forbidden));
        assert_eq!(Options::new().compile(&loader, Source::File(name)).unwrap_err().kind(), ErrorKind::Forbidden);
    }
}

#[test]
fn any_spelling_that_stays_inside_is_fine() {
    let (folder, loader) = site();
    for name in ["../site/a", folder.path().join("site/a").to_str().unwrap()] {
        assert_eq!(include(&loader, &Options::new(), name).unwrap(), "a");
    }
}

#[test]
fn a_search_folder_may_lie_outside_the_root_but_not_be_left() {
    let (folder, loader) = site();
    for shared in ["../shared", folder.path().join("shared").to_str().unwrap()] {
        let options = Options::new().path([shared]);
        assert_eq!(include(&loader, &options, "d").unwrap(), "d");
        assert_eq!(include(&loader, &options, "../secret"), Err(ErrorKind::Forbidden));
    }
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_only_inside_the_root() {
    let (folder, loader) = site();
    for (link, target) in [("site/in", "sub/b"), ("site/out", "../secret"), ("site/up", ".."), ("alias", "site")] {
        std::os::unix::fs::symlink(target, folder.path().join(link)).unwrap();
    }
    assert_eq!(include(&loader, &Options::new(), "in").unwrap(), "b");
    assert_eq!(include(&loader, &Options::new(), "out"), Err(ErrorKind::Forbidden));
    assert_eq!(include(&loader, &Options::new(), "up/secret"), Err(ErrorKind::Forbidden));
    assert_eq!(include(&Loader::new().root(folder.path().join("alias")), &Options::new(), "a").unwrap(), "a");
}

#[test]
fn a_leading_slash_never_reads_outside() {
    let (folder, loader) = site();
    let secret = folder.path().join("secret").to_string_lossy().into_owned();
    let options = Options::new().path(["sub"]).die_on_missing_include(false);
    assert_eq!(include(&loader, &options, "/b").unwrap(), "b");
    for name in [&secret, "/../../secret"] {
        assert_eq!(include(&loader, &options, name), Err(ErrorKind::Forbidden));
    }
}
