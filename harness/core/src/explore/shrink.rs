//! From a failing input to the smallest that fails alike.
//!
//! proptest goes first, and keeps within the generators. It cannot shorten a text that was made by editing an example,
//! so the parts that have no written generator are then cut down directly.

use playtable_table::document::generator::Generator;
use playtable_table::key::Key;
use playtable_table::value::{Amount, Value};
use playtable_table::words::Word;
use proptest::strategy::ValueTree;

use super::shape::integer;
use super::trial::{Failure, Trials, Verdict};

/// Shrinking is bounded in steps and not in time, so that a seed always gives the same row.
const STEPS: usize = 1500;
const STEPS_FOR_A_HANG: usize = 100;

/// The integers up to this are each tried, since a fault need not hold for all that lie above its least.
const SMALL: i128 = 32;

pub fn shrink(
    trials: &mut Trials<'_>,
    mut tree: impl ValueTree<Value = Value>,
    written: Option<&Generator>,
    failure: Failure,
) -> Failure {
    let mut shrinker = Shrinker { trials, smallest: failure, steps: STEPS };
    // A hang leaves few steps, and the direct way needs the fewest.
    if written.is_some() || !shrinker.smallest.is_hang() {
        let mut has_more = tree.simplify();
        while has_more && shrinker.steps > 0 {
            has_more = if shrinker.adopts(&tree.current()) { tree.simplify() } else { tree.complicate() };
        }
    }
    shrinker.steps = STEPS;
    loop {
        let input = shrinker.smallest.input.clone();
        let is_varied = |key: &str| [Key::Given, Key::Stdin].map(Key::word).contains(&key);
        if !in_fields(&input, written, &is_varied, &mut |smaller| shrinker.steps > 0 && shrinker.adopts(&smaller)) {
            return shrinker.smallest;
        }
    }
}

struct Shrinker<'a, 'b> {
    trials: &'a mut Trials<'b>,
    smallest: Failure,
    steps: usize,
}

impl Shrinker<'_, '_> {
    /// Takes the input for the smallest so far, if it fails alike.
    fn adopts(&mut self, input: &Value) -> bool {
        let Verdict::Fails(failure) = self.trials.run(input) else {
            self.steps = self.steps.saturating_sub(1);
            return false;
        };
        self.steps = self.steps.saturating_sub(if failure.is_hang() { STEPS_FOR_A_HANG } else { 1 });
        (failure.kind() == self.smallest.kind()).then(|| self.smallest = *failure).is_some()
    }
}

/// Is handed smaller values, smallest first, until it takes one.
type Offer<'a> = &'a mut dyn FnMut(Value) -> bool;

fn offer_smaller(value: &Value, written: Option<&Generator>, offer: Offer<'_>) -> bool {
    match (value, written) {
        (Value::Map(_), None | Some(Generator::Fields(_))) => in_fields(value, written, &|_| true, offer),
        (_, Some(_)) => false,
        (Value::Bool(true), _) => offer(Value::Bool(false)),
        (Value::Number(number), _) => match number.amount {
            Amount::Int(number) => smaller_integers(number).any(|smaller| offer(integer(smaller))),
            amount => {
                let float = amount.to_f64();
                let rounder = [0.0, (float / 2.0).trunc(), float.trunc(), (float * 10.0).trunc() / 10.0];
                let mut rounder = rounder.into_iter().filter(|rounder| rounder.abs() < float.abs());
                rounder.any(|rounder| offer(Value::Number(Amount::Float(rounder).into())))
            }
        },
        (Value::Text(text), _) => {
            shorter(&text.chars().collect::<Vec<_>>()).any(|rest| offer(Value::Text(rest.into_iter().collect())))
        }
        (Value::List(items), _) => {
            shorter(items).any(|rest| offer(Value::List(rest)))
                || (0..items.len()).any(|at| {
                    offer_smaller(&items[at], None, &mut |item| offer(Value::List(replaced(items, at, item))))
                })
        }
        _ => false,
    }
}

fn in_fields(map: &Value, written: Option<&Generator>, is_varied: &dyn Fn(&str) -> bool, offer: Offer<'_>) -> bool {
    let Value::Map(entries) = map else { return false };
    entries.iter().enumerate().filter(|(_, (key, _))| is_varied(key)).any(|(at, (key, value))| {
        let written = match written {
            Some(Generator::Fields(fields)) => {
                fields.iter().find(|(name, _)| name == key).map(|(_, generator)| generator)
            }
            _ => None,
        };
        offer_smaller(value, written, &mut |value| offer(Value::Map(replaced(entries, at, (key.clone(), value)))))
    })
}

fn replaced<T: Clone>(items: &[T], at: usize, item: T) -> Vec<T> {
    [&items[..at], &[item], &items[at + 1..]].concat()
}

/// Nearer to zero, or as near and positive.
fn smaller_integers(number: i128) -> impl Iterator<Item = i128> {
    let small = (0..=SMALL).flat_map(|small| [small, -small]).skip(1);
    let halfway = std::iter::successors(Some(number / 2), |gap| Some(gap / 2))
        .take_while(|&gap| gap != 0)
        .map(move |gap| number - gap);
    let rank = |number: i128| (number.unsigned_abs(), number < 0);
    small.chain(number.checked_neg()).chain(halfway).filter(move |&smaller| rank(smaller) < rank(number))
}

/// The items less one stretch of them, the longest stretches first.
fn shorter<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    let lengths = std::iter::successors(Some(items.len()), |length| Some(length / 2)).take_while(|&length| length > 0);
    lengths.flat_map(move |length| {
        (0..items.len())
            .step_by(length)
            .map(move |start| [&items[..start], &items[items.len().min(start + length)..]].concat())
    })
}
