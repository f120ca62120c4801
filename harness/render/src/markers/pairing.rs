//! Checks that the live regions nest.

use serde::{Deserialize, Serialize};

use crate::program::{Operation, Place, Variable};
use crate::run::Run;
use crate::value::Key;
use crate::{Error, ErrorKind, Result};

/// The markers that open and close regions, in order.
#[derive(Debug, Serialize, Deserialize)]
pub struct Pairing(Vec<Edge>);

#[derive(Debug, Serialize, Deserialize)]
pub struct Edge {
    pub name: Key,
    pub closing: bool,
    pub at: Place,
}

enum Fault<'p> {
    NeverOpened(&'p Edge),
    NeverClosed(&'p Edge),
    Overlap { closer: &'p Edge, open: &'p Edge },
}

impl Pairing {
    /// If all the regions nest, so do the live ones among them, and no render need check.
    pub(super) fn unless_sound(edges: Vec<Edge>) -> Option<Self> {
        Some(Self(edges)).filter(|pairing| pairing.fault(|_| true).is_some())
    }

    fn fault(&self, is_live: impl Fn(&Key) -> bool) -> Option<Fault<'_>> {
        let mut open: Vec<&Edge> = Vec::new();
        for edge in self.0.iter().filter(|edge| is_live(&edge.name)) {
            let pairs = |opener: &&Edge| opener.name.as_str() == edge.name.as_str();
            match open.last() {
                _ if !edge.closing => open.push(edge),
                Some(innermost) if pairs(innermost) => open.truncate(open.len() - 1),
                Some(innermost) if open.iter().any(pairs) => {
                    return Some(Fault::Overlap { closer: edge, open: innermost });
                }
                _ => return Some(Fault::NeverOpened(edge)),
            }
        }
        open.pop().map(Fault::NeverClosed)
    }
}

impl Operation for Pairing {
    fn run<'a>(&'a self, run: &mut Run<'a>, _: &mut String) -> Result<()> {
        let data = run.variable(Variable::DATA).as_map();
        let Some(fault) = self.fault(|name| data.is_some_and(|data| name.find(data).is_some())) else { return Ok(()) };
        let refuse = |edge: &Edge, problem: &str| {
            let marker = format!("<!--{}{}-->", if edge.closing { "/" } else { "" }, edge.name.as_str());
            run.locate(Error::new(ErrorKind::Syntax, format!("`{marker}` {problem}")), edge.at)
        };
        Err(match fault {
            Fault::NeverOpened(edge) => refuse(edge, "closes no region; add its opening marker, or remove it"),
            Fault::NeverClosed(edge) => refuse(edge, "opens a region that is never closed; add its closing marker"),
            Fault::Overlap { closer, open } => {
                let problem = format!("comes while `{}` is still open; close that region first", open.name.as_str());
                run.relate(refuse(closer, &problem), "it opens here", open.at)
            }
        })
    }
}
