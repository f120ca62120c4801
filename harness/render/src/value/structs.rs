//! Finds a struct's shape with no look at the text of its keys.
//!
//! A field's name is static, so its address stands for it. Each run of names that has been met is a prefix, which
//! remembers the name that came next: for the rows of a list, a field costs one comparison.

use std::collections::BTreeMap;
use std::iter;

use super::shapes::Shapes;

pub struct Structs {
    prefixes: Vec<Prefix>,
    /// Two for each prefix: the field after it, and the first field of a struct inside its last field.
    guesses: Vec<Guess>,
    /// By the prefix before, and the name's address and length.
    known: BTreeMap<[usize; 3], usize>,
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
        Self { prefixes: vec![empty], guesses: vec![Guess::default(); 2], known: BTreeMap::new() }
    }
}

impl Structs {
    #[inline(always)]
    pub fn after(&mut self, cursor: Cursor, name: &'static str) -> Cursor {
        let prefix = match self.guesses.get(cursor.guess) {
            Some(guess) if guess.name[0] == name.as_ptr().addr() && guess.name[1] == name.len() => guess.prefix,
            _ => self.search(cursor, name),
        };
        Cursor { prefix, guess: prefix * 2 }
    }

    #[cold]
    fn search(&mut self, cursor: Cursor, name: &'static str) -> usize {
        let prefix = *self.known.entry([cursor.prefix, name.as_ptr().addr(), name.len()]).or_insert_with(|| {
            self.prefixes.push(Prefix { before: cursor.prefix, name, shape: None });
            self.guesses.extend([Guess::default(); 2]);
            self.prefixes.len() - 1
        });
        self.guesses[cursor.guess] = Guess { name: [name.as_ptr().addr(), name.len()], prefix };
        prefix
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
