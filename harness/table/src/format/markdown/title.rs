//! Telling the tables of one Markdown file apart. A title is made only of the table's own heading and content.

use std::collections::HashMap;

use crate::document::grid::Cell;
use crate::format::flat::header;
use crate::text;

/// What a table may be called: the shortest of these that no other table of the file could have.
pub struct Titles([String; 3]);

impl Titles {
    /// `keys` are the lines that set its table keys. Checks play no part, as blessing changes them.
    pub fn new(heading: &str, keys: &str, header: &[Cell], first_row: &[Cell]) -> Self {
        let inputs = |cells: &[Cell]| {
            let inputs = header.iter().zip(cells).filter(|(column, _)| !header::is_check(&column.text));
            inputs.map(|(_, cell)| format!("|{}", cell.text)).collect::<String>()
        };
        let slug = slug(heading);
        let hashed = |facts: &str| format!("{slug}~{:06x}", text::stable_hash(facts.as_bytes()) >> 40);
        let shape = format!("{keys}{}", inputs(header));
        Self([slug.clone(), hashed(&shape), hashed(&(shape + &inputs(first_row)))])
    }

    /// The table was given a title.
    pub fn written(title: &str) -> Self {
        Self([title; 3].map(str::to_owned))
    }

    /// A title for each table. Only tables that are alike in heading, keys, columns and first row are numbered.
    pub fn choose(tables: &[Self]) -> Vec<String> {
        let mut claims: HashMap<(usize, &str), usize> = HashMap::new();
        for (level, title) in tables.iter().flat_map(|titles| titles.0.iter().enumerate()) {
            *claims.entry((level, title)).or_default() += 1;
        }
        let mut uses: HashMap<&str, usize> = HashMap::new();
        let mut chosen = Vec::new();
        for Self(titles) in tables {
            let title = &titles[(0..2).find(|&level| claims[&(level, &*titles[level])] == 1).unwrap_or(2)];
            chosen.push(match *uses.entry(title).and_modify(|count| *count += 1).or_insert(1) {
                1 => title.clone(),
                count => format!("{title} ({count})"),
            });
        }
        chosen
    }
}

/// "Odd cases!" becomes "odd-cases".
fn slug(heading: &str) -> String {
    let words = text::head(heading, 60).split(|c: char| !c.is_alphanumeric() && c != '_');
    let slug = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-").to_lowercase();
    if slug.is_empty() { "table".to_owned() } else { slug }
}
