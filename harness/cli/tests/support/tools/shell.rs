//! `sh`, as far as `;`, `&`, quotes, variables, redirections, and waiting for a file.

use std::fs::{self, File};
use std::io::{self, Write};
use std::process::{self, Child, Command, Stdio};

struct Shell<'a> {
    /// From `$0` on.
    parameters: &'a [String],
    background: Vec<Child>,
}

pub fn run(arguments: &[String]) -> i32 {
    let (script, parameters) = match arguments {
        [flag, script, parameters @ ..] if flag == "-c" => (script.clone(), parameters),
        _ => (fs::read_to_string(&arguments[0]).unwrap(), arguments),
    };
    let (mut shell, mut rest, mut status) = (Shell { parameters, background: Vec::new() }, script.trim(), 0);
    while !rest.is_empty() {
        let (words, is_background) = shell.read_command(&mut rest);
        if is_background {
            shell.background.push(Command::new(&words[0]).args(&words[1..]).spawn().unwrap());
        } else {
            status = shell.execute(&words);
        }
    }
    status
}

pub fn open(file: &str, appends: bool) -> io::Result<File> {
    File::options().create(true).write(true).append(appends).truncate(!appends).open(file)
}

impl Shell<'_> {
    /// Takes one command from `rest`, and says whether `&` ends it.
    fn read_command(&self, rest: &mut &str) -> (Vec<String>, bool) {
        let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
        let mut letters = rest.chars();
        let end = loop {
            match (letters.next(), quote) {
                (end @ None, _) | (end @ Some(';' | '\n'), None) => break end,
                (end @ Some('&'), None) if word.as_deref() != Some(">") => break end,
                (Some(' '), None) => words.extend(word.take()),
                (mark @ Some('\'' | '"'), None) => (quote, _) = (mark, word.get_or_insert_default()),
                (mark, _) if mark == quote => quote = None,
                (Some('$'), None | Some('"')) => {
                    let after = letters.as_str();
                    let length = after.find(|c: char| !c.is_ascii_uppercase()).unwrap_or(after.len()).max(1);
                    word.get_or_insert_default().push_str(&self.variable(&after[..length]));
                    letters = after[length..].chars();
                }
                (Some(mark @ ('|' | '(' | '`' | '*' | '\\')), None) => panic!("this shell has no `{mark}`"),
                (Some(letter), _) => word.get_or_insert_default().push(letter),
            }
        };
        *rest = letters.as_str().trim_start();
        words.extend(word);
        (words, end == Some('&'))
    }

    fn variable(&self, name: &str) -> String {
        match (name, name.parse::<usize>()) {
            ("$", _) => process::id().to_string(),
            ("!", _) => self.background.last().unwrap().id().to_string(),
            (_, Ok(index)) => self.parameters[index].clone(),
            _ => std::env::var(name).unwrap_or_else(|_| panic!("this shell has no `${name}`")),
        }
    }

    fn execute(&mut self, words: &[String]) -> i32 {
        let texts: Vec<&str> = words.iter().map(String::as_str).collect();
        let (length, mut out): (usize, Box<dyn Write>) = match texts[..] {
            ["exec", ..] => process::exit(self.execute(&words[1..])),
            ["exit", status] => process::exit(status.parse().unwrap()),
            ["kill", "-ABRT" | "-9", target] if target == process::id().to_string() => process::abort(),
            ["cd", folder] => return std::env::set_current_dir(folder).is_err().into(),
            ["until", "[", "-e", file, "]"] => {
                while !fs::exists(file).unwrap() {
                    std::thread::sleep(std::time::Duration::from_millis(100));
                }
                return 0;
            }
            ["do", "sleep", _] | ["done"] => return 0,
            ["wait"] => return self.background.iter_mut().any(|child| child.wait().is_err()).into(),
            [.., ">&2"] => (words.len() - 1, Box::new(io::stderr())),
            [.., mark @ (">" | ">>"), file] => (words.len() - 2, Box::new(open(file, mark == ">>").unwrap())),
            _ => (words.len(), Box::new(io::stdout())),
        };
        let status = super::run(&words[0], &words[1..length], &mut out);
        out.flush().unwrap();
        status.unwrap_or_else(|| {
            let (length, stdin) = match texts[..] {
                [.., "<", file] => (words.len() - 2, File::open(file).unwrap().into()),
                _ => (words.len(), Stdio::inherit()),
            };
            Command::new(&words[0]).args(&words[1..length]).stdin(stdin).status().unwrap().code().unwrap()
        })
    }
}
