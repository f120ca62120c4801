use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rstest::rstest;

use super::reference::{Entities, decode};
use super::{FlawKind, Syntax, TokenKind, Tokenizer};

fn tokens(source: &str, syntax: Syntax) -> Tokenizer<'_> {
    Tokenizer::new(source, syntax).raw_text_elements(&["script"])
}

#[rstest]
#[case(Syntax::Html, "a<b c='>'>d</b>", &["a", "<b c='>'>", "d", "</b>"])]
#[case(Syntax::Html, "<SCRIPT>a<b></scripts></script >", &["<SCRIPT>", "a<b></scripts>", "</script >"])]
#[case(Syntax::Html, "<!--<a>--><![CDATA[>]]><?a>b?>", &["<!--<a>-->", "<![CDATA[>]]>", "<?a>", "b?>"])]
#[case(Syntax::Xml, "<?a>b?><é/>", &["<?a>b?>", "<é/>"])]
#[case(Syntax::Xml, "<!DOCTYPE a '>' [<!--'--><!b>]>c", &["<!DOCTYPE a '>' [<!--'--><!b>]>", "c"])]
fn a_page_splits_into_tokens(#[case] syntax: Syntax, #[case] source: &str, #[case] expected: &[&str]) {
    assert_eq!(tokens(source, syntax).map(|token| &source[token.span]).collect::<Vec<_>>(), expected);
}

#[test]
fn attributes_keep_their_spans() {
    let source = "<a b c = d/ e='f' g=\"\"/>";
    let TokenKind::Start(tag) = tokens(source, Syntax::Html).next().unwrap().kind else { panic!() };
    let spans = tag.attributes.into_iter().map(|it| (&source[it.span], it.value.map(|value| &source[value.span])));
    let expected = [("b", None), ("c = d/", Some("d/")), ("e='f'", Some("f")), ("g=\"\"", Some(""))];
    assert_eq!((spans.collect::<Vec<_>>(), tag.self_closing), (expected.to_vec(), true));
}

#[rstest]
#[case("1 < 2", FlawKind::StrayLessThan)]
#[case("<a b='>", FlawKind::UnendedTag)]
#[case("<!-- a", FlawKind::Unended("-->"))]
#[case("<!a>", FlawKind::UnknownDeclaration)]
#[case("<a / >", FlawKind::StraySlash)]
#[case("<a \"b>", FlawKind::BadAttributeName)]
#[case("<a b=>", FlawKind::MissingValue)]
#[case("<a b=c=d>", FlawKind::BadBareValue)]
#[case("<a b=''c>", FlawKind::MissingSpace)]
#[case("</a b>", FlawKind::JunkInEndTag)]
fn what_is_ill_formed_is_reported(#[case] source: &str, #[case] expected: FlawKind) {
    assert_eq!(tokens(source, Syntax::Html).find_map(|token| token.flaw).unwrap().kind, expected);
}

#[rstest]
#[case(Entities::Xml, "&lt;Aé&euro;&check;\u{80}&#0;&amp &#x;")]
#[case(Entities::Html4, "&lt;Aé€&check;\u{80}&#0;&amp &#x;")]
#[case(Entities::Html5, "&lt;Aé€✓€\u{FFFD}&amp &#x;")]
fn references_are_decoded_once(#[case] entities: Entities, #[case] expected: &str) {
    assert_eq!(decode("&amp;lt;&#x41;&#233;&euro;&check;&#128;&#0;&amp &#x;", entities), expected);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn tokens_cover_the_source(source in r#"(<|</|<!|<\?|<!--|-->|<!DOCTYPE|<!\[CDATA\[|script|[>/="' aé\[\]?]){0,20}"#) {
        for syntax in [Syntax::Html, Syntax::Xml] {
            prop_assert_eq!(&tokens(&source, syntax).map(|token| &source[token.span]).collect::<String>(), &source);
        }
    }
}
