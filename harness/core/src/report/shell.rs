//! Writing a command for the shell in use.

use std::borrow::Cow;
use std::sync::LazyLock;

use playtable_platform as platform;
use playtable_table::text::shell_word;

/// Names the shell, where playtable would guess wrong.
const VARIABLE: &str = "PLAYTABLE_SHELL";

/// What `cmd.exe` acts on outside quotes.
const CMD_MARKS: [char; 10] = ['^', '&', '|', '<', '>', '(', ')', '%', '!', '"'];

/// A way of quoting.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shell {
    /// sh, bash, zsh and their like.
    Posix,
    /// It has escapes within single quotes.
    Fish,
    /// From version 7.3.
    PowerShell,
    /// Version 5, which passes on the quotes in an argument as they are.
    WindowsPowerShell,
    /// `cmd.exe`, at its prompt.
    Cmd,
}

impl Shell {
    /// The one that this program was started from, as far as that can be told.
    pub fn in_use() -> Self {
        static IN_USE: LazyLock<Shell> = LazyLock::new(|| {
            let named_by = |variable| Shell::named(&std::env::var(variable).ok()?);
            let usual = if cfg!(windows) { Shell::WindowsPowerShell } else { Shell::Posix };
            named_by(VARIABLE)
                .or_else(|| platform::ancestors().iter().find_map(|program| Shell::named(program)))
                .or_else(|| named_by("SHELL"))
                .unwrap_or(usual)
        });
        *IN_USE
    }

    fn named(program: &str) -> Option<Self> {
        let name = program.rsplit(['/', '\\']).next()?.to_ascii_lowercase();
        match name.trim_end_matches(".exe") {
            "sh" | "bash" | "dash" | "ash" | "ksh" | "zsh" => Some(Self::Posix),
            "fish" => Some(Self::Fish),
            "pwsh" => Some(Self::PowerShell),
            "powershell" => Some(Self::WindowsPowerShell),
            "cmd" => Some(Self::Cmd),
            _ => None,
        }
    }

    /// The text as one argument of a program.
    pub fn word(self, text: &str) -> Cow<'_, str> {
        let is_of = |marks: &str| !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || marks.contains(c));
        // PowerShell cuts a word such as `-a.b` in two, and may keep `--` for itself.
        let is_bare_in_powershell = || text != "--" && (is_of("_-") || (is_of("_-/.:=") && !text.starts_with('-')));
        Cow::Owned(match self {
            Self::Fish if text.contains('\\') => format!("'{}'", text.replace('\\', r"\\").replace('\'', r"\'")),
            Self::Posix | Self::Fish => return shell_word(text),
            Self::PowerShell | Self::WindowsPowerShell if is_bare_in_powershell() => return text.into(),
            Self::WindowsPowerShell if text.is_empty() || text.contains('"') || text.ends_with('\\') => {
                powershell_string(&windows_argument(text))
            }
            Self::PowerShell | Self::WindowsPowerShell => powershell_string(text),
            Self::Cmd if is_of("_-+=/.,:@\\") => return text.into(),
            Self::Cmd if text.is_empty() => windows_argument(text),
            // Quotes do not keep `%NAME%` from being replaced, and a caret works only outside them.
            Self::Cmd => {
                let quoted = |part: &str| if part.is_empty() { String::new() } else { windows_argument(part) };
                text.split('%').map(quoted).collect::<Vec<_>>().join("^%")
            }
        })
    }

    /// The command with these variables set for it alone. One that stayed set would filter later runs.
    pub fn with_variables(self, variables: &[(String, String)], command: String) -> String {
        let each = |write: &dyn Fn(&str, &str) -> String| -> String {
            variables.iter().map(|(name, value)| write(name, value)).collect()
        };
        match self {
            _ if variables.is_empty() => command,
            Self::Posix | Self::Fish => each(&|name, value| format!("{name}={} ", self.word(value))) + &command,
            Self::PowerShell | Self::WindowsPowerShell => format!(
                "try {{ {}{command} }} finally {{ {}}}",
                each(&|name, value| format!("$env:{name} = {}; ", powershell_string(value))),
                each(&|name, _| format!("$env:{name} = $null; "))
            ),
            Self::Cmd => {
                let line = each(&|name, value| format!("set {name}={}&& ", with_carets(value))) + &command;
                let is_plain = !line.contains(['^', '%', '!', '"']);
                if is_plain {
                    format!("cmd /d /c \"{line}\"")
                } else {
                    format!("cmd /d /c {}", with_carets(&format!("\"{line}\"")))
                }
            }
        }
    }
}

fn powershell_string(text: &str) -> String {
    let doubled = text.chars().flat_map(|c| std::iter::repeat_n(c, if "'‘’‚‛".contains(c) { 2 } else { 1 }));
    format!("'{}'", doubled.collect::<String>())
}

/// The text as a Windows program splits it from its command line. A quote is doubled, which keeps quotes in pairs for the shell.
fn windows_argument(text: &str) -> String {
    let quoted = |part: &str| format!("\"{part}{}\"", &part[part.trim_end_matches('\\').len()..]);
    text.split('"').map(quoted).collect()
}

fn with_carets(text: &str) -> String {
    text.chars().flat_map(|c| CMD_MARKS.contains(&c).then_some('^').into_iter().chain([c])).collect()
}
