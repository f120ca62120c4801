//! Matches rules on the way down a page. Nothing is tried twice, so the time is that of elements times compounds.

use super::{Combinator, Compound, Selector};
use crate::blitz::Rule;
use crate::blitz::page::Element;
use crate::blitz::rule::Target;

/// The state of some rules in one list of siblings.
pub struct Matcher<'r> {
    rules: &'r [Rule],
    /// For each compound of each rule: whether the next sibling is where its combinator leads.
    reached: Vec<bool>,
}

impl<'r> Matcher<'r> {
    /// Starts at a list of siblings. Nothing outside it can match any part of a selector.
    pub fn new(rules: &'r [Rule]) -> Self {
        let reached = rules.iter().flat_map(compounds).map(|it| it.combinator == Combinator::Start).collect();
        Self { rules, reached }
    }

    /// Moves past the next sibling, and gives the matcher for its children.
    pub fn visit(&mut self, element: &Element, mut matched: impl FnMut(&'r Rule)) -> Self {
        let mut inside = Vec::with_capacity(self.reached.len());
        let mut states = self.reached.iter_mut();
        for rule in self.rules {
            let (mut latest_holds, mut any_holds) = (false, false);
            for (compound, reached) in compounds(rule).iter().zip(&mut states) {
                let holds = *reached && compound.tests.iter().all(|test| test.holds(element));
                let (for_siblings, for_children) = match compound.combinator {
                    Combinator::Start => {
                        any_holds |= latest_holds;
                        (true, true)
                    }
                    Combinator::Descendant => (*reached, *reached || latest_holds),
                    Combinator::Child => (*reached, latest_holds),
                    Combinator::NextSibling => (latest_holds, false),
                    Combinator::LaterSibling => (*reached || latest_holds, false),
                };
                *reached = for_siblings;
                inside.push(for_children);
                latest_holds = holds;
            }
            if any_holds || latest_holds {
                matched(rule);
            }
        }
        Self { rules: self.rules, reached: inside }
    }
}

fn compounds(rule: &Rule) -> &[Compound] {
    match &rule.target {
        Target::Matching(_, Ok(Selector(compounds))) => compounds,
        _ => &[],
    }
}
