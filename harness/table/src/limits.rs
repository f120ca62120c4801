//! Every bound on size and depth, and the variable that moves it.

use std::sync::LazyLock;

use crate::words::Word;
use crate::{Error, words};

words! {
    /// A bound that keeps a bad table or a runaway row from taking the machine with it.
    pub enum Limit {
        /// Bytes in one table file.
        TableSize = "PLAYTABLE_MAX_TABLE_SIZE",
        /// Levels of lists and maps in a value.
        Nesting = "PLAYTABLE_MAX_NESTING",
        /// Bytes that the aliases of one YAML file expand to.
        AliasSize = "PLAYTABLE_MAX_ALIAS_SIZE",
        /// Bytes in one workbook once it is unpacked.
        WorkbookSize = "PLAYTABLE_MAX_WORKBOOK_SIZE",
        /// Bytes that one row may print to one stream, or return.
        Output = "PLAYTABLE_MAX_OUTPUT",
        /// Bytes in one compiled pattern.
        RegexSize = "PLAYTABLE_MAX_REGEX_SIZE",
        /// Rows that one table's jq program may give.
        Rows = "PLAYTABLE_MAX_ROWS",
        /// Steps that a jq program may take on one file, beyond those that the file's size earns it.
        Steps = "PLAYTABLE_MAX_STEPS",
        /// Seconds that a jq program may take over one row.
        Stall = "PLAYTABLE_MAX_STALL",
    }
}

const MIB: usize = 1 << 20;

static SETTINGS: LazyLock<Vec<usize>> =
    LazyLock::new(|| Limit::ALL.iter().map(|limit| limit.read_variable().unwrap_or(limit.standard())).collect());

impl Limit {
    fn standard(self) -> usize {
        match self {
            Self::TableSize => 512 * MIB,
            Self::Nesting => 256,
            Self::AliasSize => 128 * MIB,
            Self::WorkbookSize => 256 * MIB,
            Self::Output => 64 * MIB,
            Self::RegexSize => 32 * MIB,
            Self::Rows => 1_000_000,
            Self::Steps => 10_000_000,
            Self::Stall => 30,
        }
    }

    /// The bound in force.
    pub fn get(self) -> usize {
        SETTINGS[self as usize]
    }

    /// Says that the bound was passed, and how to move it. `what` completes "… the limit of N".
    pub fn exceeded(self, what: &str) -> String {
        let bound = match self.get() {
            bound if bound >= MIB && bound % MIB == 0 => format!("{} MiB", bound / MIB),
            bound => bound.to_string(),
        };
        format!("{what} the limit of {bound}; set {self} to raise it")
    }

    /// Refuses a variable that cannot be read, which would otherwise be ignored.
    pub fn check_variables() -> Result<(), Error> {
        Self::ALL.iter().try_for_each(|limit| limit.read_variable().map(drop))
    }

    fn read_variable(self) -> Result<usize, Error> {
        Ok(limit_in(self.word())?.unwrap_or(self.standard()))
    }
}

/// The number or size that the variable is set to, if it is set.
pub fn limit_in(variable: &str) -> Result<Option<usize>, Error> {
    let Some(setting) = std::env::var_os(variable).filter(|setting| !setting.is_empty()) else { return Ok(None) };
    let setting = setting.to_string_lossy();
    let unreadable = || Error::usage(format!("{variable} is `{setting}`; write a number such as 500, 64KiB or 2GiB"));
    parse_size(&setting).map(Some).ok_or_else(unreadable)
}

fn parse_size(text: &str) -> Option<usize> {
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let scale = match unit.trim().to_ascii_lowercase().as_str() {
        "" | "b" => 1,
        "k" | "kb" | "kib" => 1 << 10,
        "m" | "mb" | "mib" => MIB,
        "g" | "gb" | "gib" => 1 << 30,
        _ => return None,
    };
    digits.parse::<usize>().ok()?.checked_mul(scale)
}
