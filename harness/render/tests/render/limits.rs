use playtable_render::html_template::{self, Options};
use playtable_render::{ErrorKind, Limits, Loader, Result, Source, Template, Value};
use serde::{Serialize, Serializer};

use crate::support::folder;

#[track_caller]
fn assert_passed<T>(result: Result<T>, limit: &str) {
    let Err(error) = result else { panic!("`{limit}` was not enforced") };
    assert!(error.kind() == ErrorKind::Limit && error.message().contains(limit), "{error:?}");
}

fn limits(change: impl FnOnce(&mut Limits)) -> Limits {
    let mut limits = Limits::default();
    change(&mut limits);
    limits
}

fn nested(keyword: &str, depth: usize, content: &str, limits: Limits) -> Result<Template> {
    let source = format!("<{keyword} a>").repeat(depth) + content + &format!("</{keyword}>").repeat(depth);
    Options::new().global_vars(true).compile(&Loader::new().limits(limits), Source::Inline(&source))
}

fn rows(count: usize) -> Value {
    Value::from_iter([("a", vec![Value::Map(Default::default()); count])])
}

#[test]
fn data_that_nests_without_end_is_refused() {
    struct Endless;
    impl Serialize for Endless {
        fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
            serializer.collect_map([("a", Self)])
        }
    }
    assert_passed(html_template::compile("").unwrap().render(&Endless), "value_depth");
}

#[test]
fn the_deepest_template_allowed_fits_a_test_threads_stack() {
    let most = Limits::default().template_depth;
    assert_eq!(nested("TMPL_LOOP", most, "x", Limits::default()).unwrap().render(&rows(1)).unwrap(), "x");
    assert_passed(nested("TMPL_LOOP", most + 1, "x", Limits::default()), "template_depth");
    assert_passed(nested("TMPL_IF", 100_000, "x", Limits::default()), "template_depth");
}

#[test]
fn the_deepest_render_allowed_fits_a_test_threads_stack() {
    let deep = nested("TMPL_LOOP", 1000, "x", limits(|it| it.template_depth = 1000)).unwrap();
    assert_passed(deep.render(&rows(1)), "render_depth");
}

#[test]
fn a_page_may_be_exactly_as_large_as_the_limit() {
    let template = nested("TMPL_LOOP", 2, "x", limits(|it| it.output_size = 100)).unwrap();
    assert_eq!(template.render(&rows(10)).unwrap().len(), 100);
    assert_passed(template.render(&rows(11)), "output_size");
    assert_eq!(template.limits(Limits::default()).render(&rows(11)).unwrap().len(), 121);
}

#[test]
fn loops_that_multiply_are_stopped_whether_or_not_they_write() {
    let limits = limits(|it| (it.passes, it.output_size) = (100_000, 10_000));
    assert_passed(nested("TMPL_LOOP", 20, "", limits).unwrap().render(&rows(10)), "passes");
    assert_passed(nested("TMPL_LOOP", 20, "x", limits).unwrap().render(&rows(10)), "output_size");
}

#[test]
fn the_branches_of_a_loop_that_only_prints_are_part_of_its_pass() {
    let within = |passes, body: &str| {
        let source = format!("<TMPL_LOOP a><TMPL_UNLESS b>{body}</TMPL_UNLESS></TMPL_LOOP>");
        html_template::compile(&source).unwrap().limits(limits(|it| it.passes = passes)).render(&rows(10))
    };
    assert!(within(11, "<TMPL_VAR b>").is_ok() && within(21, "<TMPL_LOOP c></TMPL_LOOP>").is_ok());
    assert_passed(within(10, "<TMPL_VAR b>"), "passes");
    assert_passed(within(20, "<TMPL_LOOP c></TMPL_LOOP>"), "passes");
}

#[test]
fn includes_that_multiply_are_stopped() {
    let level = |loader: Loader, n: u8| loader.file(&n.to_string(), &format!("<TMPL_INCLUDE {}>", n + 1).repeat(20));
    let loader = (0..9).fold(Loader::new().limits(limits(|it| it.template_size = 1 << 20)), level).file("9", "");
    assert_passed(Options::new().compile(&loader, Source::File("0")), "template_size");
}

#[test]
fn include_depth_holds_when_the_dialect_sets_no_limit() {
    let loader = (0..200).fold(Loader::new(), |it, n| it.file(&n.to_string(), &format!("<TMPL_INCLUDE {}>", n + 1)));
    assert_passed(Options::new().max_includes(0).compile(&loader, Source::File("0")), "include_depth");
}

#[test]
fn a_file_that_is_too_large_is_refused() {
    let folder = folder(&[("page", "12345")]);
    let within = |size| Loader::new().root(folder.path()).limits(limits(|it| it.template_size = size));
    assert!(Options::new().compile(&within(5), Source::File("page")).is_ok());
    assert_passed(Options::new().compile(&within(4), Source::File("page")), "template_size");
}
