//! Stand-ins for the few Unix programs that the tests' tables run, for Windows. It is whichever it is named after.
//!
//! Each does only as much as the tests ask, and panics at anything else.

mod shell;

use std::io::{self, Read, Write};
use std::{env, fs, process};

fn main() {
    let name = env::current_exe().unwrap().file_stem().unwrap().to_str().unwrap().to_owned();
    let arguments: Vec<String> = env::args().skip(1).collect();
    let status = run(&name, &arguments, &mut io::stdout()).unwrap_or_else(|| panic!("there is no `{name}` here"));
    process::exit(status)
}

/// The exit status, unless there is no such program.
fn run(name: &str, arguments: &[String], out: &mut dyn Write) -> Option<i32> {
    let done = match name {
        "true" => Ok(()),
        "false" => return Some(1),
        "sh" => return Some(shell::run(arguments)),
        "echo" => writeln!(out, "{}", arguments.join(" ")),
        "printf" => out.write_all(&printf(&arguments[0], &arguments[1..])),
        "pwd" => env::current_dir().and_then(|folder| writeln!(out, "{}", folder.display())),
        "cat" if arguments.is_empty() => out.write_all(&input()),
        "cat" => arguments.iter().try_for_each(|file| out.write_all(&fs::read(file)?)),
        "cp" => fs::copy(&arguments[0], &arguments[1]).map(drop),
        "mkdir" if arguments[0] == "-p" => operands(arguments).try_for_each(fs::create_dir_all),
        "mkdir" => arguments.iter().try_for_each(fs::create_dir),
        "rmdir" => arguments.iter().try_for_each(fs::remove_dir),
        "rm" => operands(arguments).try_for_each(|path| fs::remove_file(path).or_else(|_| fs::remove_dir_all(path))),
        "touch" => arguments.iter().try_for_each(|file| shell::open(file, true).map(drop)),
        "sleep" => {
            std::thread::sleep(std::time::Duration::from_secs_f64(arguments[0].parse().unwrap()));
            Ok(())
        }
        "yes" => std::iter::repeat(b"y\n".repeat(1 << 12)).try_for_each(|lines| out.write_all(&lines)),
        _ => return None,
    };
    Some(done.inspect_err(|cause| eprintln!("{name}: {cause}")).is_err().into())
}

fn operands(arguments: &[String]) -> impl Iterator<Item = &String> {
    arguments.iter().filter(|argument| !argument.starts_with('-'))
}

fn input() -> Vec<u8> {
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).unwrap();
    bytes
}

/// The format is used again for as long as arguments are left.
fn printf(format: &str, arguments: &[String]) -> Vec<u8> {
    let (mut printed, mut arguments) = (Vec::new(), arguments.iter().map(String::as_str).peekable());
    loop {
        let mut parts = format.split('%');
        printed.extend(unescaped(parts.next().unwrap(), false));
        for part in parts {
            let argument = arguments.next().unwrap_or_default();
            match &part[..1] {
                "s" => printed.extend(argument.bytes()),
                "b" => printed.extend(unescaped(argument, true)),
                other => panic!("there is no `%{other}` here"),
            }
            printed.extend(unescaped(&part[1..], false));
        }
        if arguments.peek().is_none() || !format.contains('%') {
            return printed;
        }
    }
}

/// In an argument, a zero may lead the three digits of a byte.
fn unescaped(text: &str, is_argument: bool) -> Vec<u8> {
    let (mut bytes, mut rest) = (Vec::new(), text.bytes().peekable());
    while let Some(byte) = rest.next() {
        match (byte, rest.peek().copied()) {
            (b'\\', Some(b'0'..=b'7')) => {
                rest.next_if(|&digit| is_argument && digit == b'0');
                let digits = std::iter::from_fn(|| rest.next_if(|digit| (b'0'..=b'7').contains(digit))).take(3);
                bytes.push(digits.fold(0, |sum, digit| sum * 8 + (digit - b'0')));
            }
            (b'\\', Some(letter)) if b"nrt\\".contains(&letter) => {
                bytes.push(b"\n\r\t\\"[b"nrt\\".iter().position(|&known| known == letter).unwrap()]);
                rest.next();
            }
            _ => bytes.push(byte),
        }
    }
    bytes
}
