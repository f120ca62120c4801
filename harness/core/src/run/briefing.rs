//! The bytes of what a function is told of a row, and of what it finds.

use playtable_table::case::{Briefing, ResultCheck};
use playtable_table::key::Target;
use playtable_table::matcher::Difference;
use playtable_table::words::Word;

use super::wire::Wire;
use crate::outcome::{Comparison, Findings};

impl Wire for Box<Briefing> {
    fn put(&self, out: &mut Vec<u8>) {
        out.push(self.result_check as u8);
        self.expected.put(out);
        self.in_code.put(out);
        self.snapshot_suffix.put(out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        let checks = [ResultCheck::None, ResultCheck::Snapshot, ResultCheck::Other];
        Some(Self::new(Briefing {
            result_check: *checks.get(u8::take(input)? as usize)?,
            expected: Wire::take(input)?,
            in_code: Wire::take(input)?,
            snapshot_suffix: Wire::take(input)?,
        }))
    }
}

impl Wire for Comparison {
    fn put(&self, out: &mut Vec<u8>) {
        out.push(self.target as u8);
        self.difference.clone().map(|Difference { expected, actual }| (expected, actual)).put(out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        let target = *Target::ALL.get(u8::take(input)? as usize)?;
        let texts: Option<(String, String)> = Wire::take(input)?;
        Some(Self { target, difference: texts.map(|(expected, actual)| Difference { expected, actual }) })
    }
}

impl Wire for Box<Findings> {
    fn put(&self, out: &mut Vec<u8>) {
        self.comparison.put(out);
        self.pretty.put(out);
        self.is_output_unseen.put(out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        let (comparison, (pretty, is_output_unseen)) = Wire::take(input)?;
        Some(Self::new(Findings { comparison, pretty, is_output_unseen }))
    }
}
