//! The harness beside its peers, as users run it: from packages of their own, in cargo's ordinary test profile.
//!
//! Arguments choose among the groups.

mod growth;
mod package;
mod peers;
mod scripts;
mod timing;

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let groups: [(&str, fn()); 8] = [
        ("rows", peers::many_rows),
        ("files", peers::files),
        ("nextest", peers::nextest),
        ("edit", peers::editing),
        ("commands", peers::commands),
        ("python", scripts::python),
        ("build", peers::building),
        ("growth", growth::all),
    ];
    println!("| Work | playtable | Peer | Its time | Ratio | Target |\n| --- | --- | --- | --- | --- | --- |");
    for (name, group) in groups {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            group();
        }
    }
}
