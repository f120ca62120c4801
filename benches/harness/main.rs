//! The harness beside its peers, as users run it: from packages of their own, in cargo's ordinary test profile.
//!
//! Arguments choose the groups to run: `peers`, `build` and `growth`.

mod growth;
mod package;
mod peers;
mod timing;

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let groups: [(&str, fn()); 3] = [("peers", peers::running), ("build", peers::building), ("growth", growth::all)];
    println!("| Work | playtable | Peer | Its time | Ratio | Target |\n| --- | --- | --- | --- | --- | --- |");
    for (name, group) in groups {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            group();
        }
    }
}
