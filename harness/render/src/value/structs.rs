//! Finds a struct's shape with no look at the text of its keys.
//!
//! A field's name is static, so its address stands for it. Each run of names that has been met is a prefix, which
//! remembers the name that came next: for the rows of a list, a field costs one comparison.

use std::collections::BTreeMap;
use std::iter;
use std::sync::Arc;

use super::Wanted;
use super::shapes::Shapes;

pub struct Structs {
    prefixes: Vec<Prefix>,
    /// Two for each prefix: the field after it, and the first field of a struct inside its last field.
    guesses: Vec<Guess>,
    /// By the prefix before, and the name's address and length.
    known: BTreeMap<[usize; 3], usize>,
    /// What the guesses were made for. None for every field.
    wanted: Option<Arc<Wanted>>,
}

struct Prefix {
    before: usize,
    name: &'static str,
    /// Of a struct that ends here.
    shape: Option<u32>,
}

/// A name, by its address and length, and the prefix that it leads to. The default is of no name.
#[derive(Clone, Copy, Default)]
struct Guess {
    name: [usize; 2],
    prefix: usize,
    is_wanted: bool,
}

/// How far into a struct's fields the conversion has come. The default is the start of the outermost.
#[derive(Clone, Copy, Default)]
pub struct Cursor {
    prefix: usize,
    guess: usize,
}

impl Cursor {
    /// The start of a struct that is inside the latest field.
    #[inline(always)]
    pub fn inside(self) -> Self {
        Self { prefix: 0, guess: self.prefix * 2 + 1 }
    }
}

impl Default for Structs {
    fn default() -> Self {
        let empty = Prefix { before: 0, name: "", shape: None };
        Self { prefixes: vec![empty], guesses: vec![Guess::default(); 2], known: BTreeMap::new(), wanted: None }
    }
}

impl Structs {
    pub fn want(&mut self, wanted: Option<&Arc<Wanted>>) {
        if wanted.map(Arc::as_ptr) != self.wanted.as_ref().map(Arc::as_ptr) {
            self.wanted = wanted.cloned();
            self.guesses.fill(Guess::default());
        }
    }

    /// Passes a field, and says whether its value is wanted.
    #[inline(always)]
    pub fn after(&mut self, cursor: Cursor, name: &'static str) -> (Cursor, bool) {
        let (prefix, is_wanted) = match self.guesses.get(cursor.guess) {
            Some(guess) if guess.name[0] == name.as_ptr().addr() && guess.name[1] == name.len() => {
                (guess.prefix, guess.is_wanted)
            }
            _ => self.search(cursor, name),
        };
        (Cursor { prefix, guess: prefix * 2 }, is_wanted)
    }

    #[cold]
    fn search(&mut self, cursor: Cursor, name: &'static str) -> (usize, bool) {
        let prefix = *self.known.entry([cursor.prefix, name.as_ptr().addr(), name.len()]).or_insert_with(|| {
            self.prefixes.push(Prefix { before: cursor.prefix, name, shape: None });
            self.guesses.extend([Guess::default(); 2]);
            self.prefixes.len() - 1
        });
        let is_wanted = self.wanted.as_ref().is_none_or(|wanted| wanted.contains(name));
        self.guesses[cursor.guess] = Guess { name: [name.as_ptr().addr(), name.len()], prefix, is_wanted };
        (prefix, is_wanted)
    }

    /// The shape of a struct that ends here, once it has been noted.
    #[inline(always)]
    pub fn shape(&self, cursor: Cursor) -> Option<u32> {
        self.prefixes.get(cursor.prefix)?.shape
    }

    pub fn note(&mut self, cursor: Cursor, shape: u32) {
        self.prefixes[cursor.prefix].shape = Some(shape);
    }

    /// Gives `shapes` the names so far, as the keys of a map.
    pub fn spell(&self, cursor: Cursor, shapes: &mut Shapes) {
        let backwards = iter::successors(Some(cursor.prefix), |&prefix| Some(self.prefixes[prefix].before));
        let prefixes: Vec<usize> = backwards.take_while(|&prefix| prefix != 0).collect();
        prefixes.into_iter().rev().for_each(|prefix| shapes.key(self.prefixes[prefix].name));
    }

    /// The bytes that this takes, roughly.
    pub fn room(&self) -> usize {
        const PREFIX_SIZE: usize = 128;
        self.prefixes.len() * PREFIX_SIZE
    }
}
