use playtable_render::html_template::Options;
use playtable_render::{Loader, Source};
use playtable_web::{Pager, Params, Request};
use pretty_assertions::assert_eq;
use proptest::prelude::*;
use rstest::rstest;

fn params(query_string: &str) -> Params {
    Request::new("GET").query_string(query_string).parse(b"").unwrap()
}

#[rstest]
#[case("", 25, 0..10)]
#[case("page=3", 25, 20..25)]
#[case("page=4", 25, 25..25)]
#[case("page=4", 7, 0..7)]
#[case("page=2&showall=1", 25, 0..25)]
#[case("page=2&showall=1", 31, 10..20)]
#[case("count=1000", 100, 0..30)]
#[case("page=99999999999999999999", u64::MAX, u64::MAX..u64::MAX)]
fn the_rows_to_show_follow_the_links(#[case] query: &str, #[case] rows: u64, #[case] shown: std::ops::Range<u64>) {
    assert_eq!(Pager::new().count(10).limit(30).paginate(&params(query), rows).rows(), shown);
}

#[test]
fn a_link_carries_every_value_of_a_name() {
    let paging = Pager::new().persist(["tea"]).paginate(&params("tea=green&tea=black"), 41);
    assert_eq!(paging.next().unwrap(), "count=40&tea=green&tea=black&page=2");
}

#[test]
fn the_result_is_a_templates_data() {
    let source = "<TMPL_LOOP pages><TMPL_IF not_me>[<TMPL_VAR url_params>]<TMPL_ELSE><TMPL_VAR page></TMPL_IF>\
                  <TMPL_IF not_last>,</TMPL_IF></TMPL_LOOP> of <TMPL_VAR number_pages>";
    let template = Options::new().die_on_bad_params(false).compile(&Loader::new(), Source::Inline(source)).unwrap();
    let page = template.render(&Pager::new().paginate(&params("page=2"), 81)).unwrap();
    assert_eq!(page, "[count=40&page=1],2,[count=40&page=3] of 3");
}

fn near_either_end() -> impl Strategy<Value = u64> {
    prop_oneof![0..20_u64, u64::MAX - 20..=u64::MAX]
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn following_next_shows_each_row_once(rows in 0..200_u64, count in 1..30_u64) {
        let pager = Pager::new().count(count);
        let first = pager.paginate(&Params::new(), rows);
        let views = std::iter::successors(Some(first), |view| Some(pager.paginate(&params(&view.next()?), rows)));
        prop_assert!(views.flat_map(|view| view.rows()).eq(0..rows));
    }

    #[test]
    fn no_number_overflows([rows, count, page] in [(); 3].map(|()| near_either_end()), window in 0..40_u64) {
        let paging = Pager::new().count(count).window(window).paginate(&params(&format!("page={page}")), rows);
        prop_assert!(paging.rows().end <= rows);
        prop_assert_eq!(serde_json::to_value(&paging)?["PAGE_NUMBER"].as_u64(), paging.page());
    }
}
