//! Three pages of other shapes: their data, and the text that every engine must make of it.

use ramhorns::Content;
use ramhorns::encoding::Encoder;
use serde::Serialize;

use crate::pages::{NAMES, escaped};

const GOODS: [&str; 4] = ["Tea", "Nuts & bolts", "A ream of squared paper", "Blue ink"];

/// Nested loops: 200 orders, each with a number, a name to escape, a condition, and five lines of three fields.
#[derive(Serialize, Content)]
pub struct Orders {
    orders: Vec<Order>,
}

#[derive(Serialize, Content)]
struct Order {
    number: u32,
    customer: String,
    usual: bool,
    lines: Vec<Line>,
}

#[derive(Serialize, Content)]
struct Line {
    item: String,
    count: u32,
    price: u32,
}

impl Orders {
    pub fn new() -> Self {
        let line = |n: u32| Line { item: pick(&GOODS, n), count: n % 12 + 1, price: n * 37 % 5000 };
        let order = |n: u32| Order {
            number: 10_000 + n,
            customer: pick(&NAMES, n),
            usual: !n.is_multiple_of(3),
            lines: (n * 5..n * 5 + 5).map(line).collect(),
        };
        Self { orders: (0..200).map(order).collect() }
    }

    pub fn page(&self) -> String {
        let line = |Line { item, count, price }: &Line| {
            format!("<tr><td>{}</td><td>{count}</td><td>{price}</td></tr>", escaped(item))
        };
        let order = |Order { number, customer, usual, lines }: &Order| {
            let (customer, urgent) = (escaped(customer), if *usual { "" } else { "<b>urgent</b>" });
            let lines: String = lines.iter().map(line).collect();
            format!("<div><h2>{number}</h2><p>{customer}</p>{urgent}<table>{lines}</table></div>")
        };
        format!("<main>{}</main>", self.orders.iter().map(order).collect::<String>())
    }
}

/// Includes: 500 posts, each written by a template in another file, with a paragraph and a fraction.
#[derive(Serialize, Content)]
pub struct Posts {
    posts: Vec<Post>,
}

#[derive(Serialize, Content)]
struct Post {
    title: String,
    author: String,
    summary: String,
    stars: f64,
}

impl Posts {
    pub fn new() -> Self {
        let post = |n: u32| Post {
            title: format!("{}, part {n}", pick(&GOODS, n)),
            author: pick(&NAMES, n),
            summary: "What we bought, and why we would buy it again. ".repeat(n as usize % 4 + 1),
            stars: f64::from(n % 50) / 10.0,
        };
        Self { posts: (0..500).map(post).collect() }
    }

    pub fn page(&self) -> String {
        let post = |Post { title, author, summary, stars }: &Post| {
            let (title, author) = (escaped(title), escaped(author));
            format!("<li><article><h2>{title}</h2><i>{author}</i><p>{summary}</p><b>{stars}</b></article></li>")
        };
        format!("<ul>{}</ul>", self.posts.iter().map(post).collect::<String>())
    }
}

/// Modifiers: 500 products, each with text put in upper case, text for a URL, a price with two decimals and a choice.
/// ramhorns has no modifiers, so it calls Rust functions.
#[derive(Serialize, Content)]
pub struct Products {
    products: Vec<Product>,
}

#[derive(Serialize, Content)]
struct Product {
    #[ramhorns(callback = upper_case)]
    name: String,
    #[ramhorns(callback = in_url)]
    maker: String,
    #[ramhorns(callback = two_decimals)]
    price: f64,
    stocked: bool,
}

impl Products {
    pub fn new() -> Self {
        let product = |n: u32| Product {
            name: pick(&GOODS, n),
            maker: pick(&NAMES, n),
            price: f64::from(n * 37 % 5000) / 100.0,
            stocked: !n.is_multiple_of(5),
        };
        Self { products: (0..500).map(product).collect() }
    }

    pub fn page(&self) -> String {
        let product = |Product { name, maker, price, stocked }: &Product| {
            let (name, maker) = (escaped(&name.to_uppercase()), percent_encoded(maker));
            let stock = if *stocked { "yes" } else { "no" };
            format!(r#"<li><a href="/makers/{maker}">{name}</a><b>{price:.2}</b><i>{stock}</i></li>"#)
        };
        format!("<ul>{}</ul>", self.products.iter().map(product).collect::<String>())
    }
}

fn upper_case<E: Encoder>(text: &str, page: &mut E) -> Result<(), E::Error> {
    page.write_escaped(&text.to_uppercase())
}

fn in_url<E: Encoder>(text: &str, page: &mut E) -> Result<(), E::Error> {
    page.write_unescaped(&percent_encoded(text))
}

fn two_decimals<E: Encoder>(number: &f64, page: &mut E) -> Result<(), E::Error> {
    page.format_unescaped(format_args!("{number:.2}"))
}

fn percent_encoded(text: &str) -> String {
    let digit = |nibble: u8| char::from(b"0123456789ABCDEF"[usize::from(nibble)]);
    let mut encoded = String::with_capacity(text.len() * 3);
    for byte in text.bytes() {
        match byte {
            b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' | b'-' | b'.' | b'_' | b'~' => encoded.push(byte.into()),
            _ => encoded.extend(['%', digit(byte >> 4), digit(byte & 15)]),
        }
    }
    encoded
}

fn pick(texts: &[&str], n: u32) -> String {
    texts[n as usize % texts.len()].to_owned()
}
