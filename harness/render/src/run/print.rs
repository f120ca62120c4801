//! Writing values.

use super::{Run, bad_data};
use crate::escape::Escape;
use crate::program::{Expr, Print, Unset};
use crate::{Result, Value};

/// Writes a string, number or boolean. For any other value it writes nothing, and says so with `false`.
#[inline(always)]
#[must_use]
pub fn write_scalar(value: &Value, escape: Escape, out: &mut String) -> bool {
    match value {
        Value::Text(text) => escape.write(text, out),
        // No escaper changes digits or a minus sign.
        Value::Int(number) => out.push_str(itoa::Buffer::new().format(*number)),
        _ => return write_rarer_scalar(value, escape, out),
    }
    true
}

#[inline(never)]
fn write_rarer_scalar(value: &Value, escape: Escape, out: &mut String) -> bool {
    value.to_text().map(|text| escape.write(&text, out)).is_some()
}

impl<'a> Run<'a> {
    #[inline]
    pub(super) fn print(&mut self, print: &'a Print, out: &mut String) -> Result<()> {
        match self.peek(&print.value) {
            Some(value) if write_scalar(value, print.escape, out) => Ok(()),
            _ => self.evaluate_and_print(print, out),
        }
    }

    #[inline(never)]
    fn evaluate_and_print(&mut self, print: &'a Print, out: &mut String) -> Result<()> {
        let value = self.evaluate(&print.value)?;
        match (&*value, &print.unset) {
            (Value::Null, Unset::Text(text)) => out.push_str(text),
            (Value::Null, Unset::Refuse) => {
                let name = print.value.describe(self.program);
                return Err(bad_data(format!("{name} is missing or null; give it a string or a number")));
            }
            (value, _) => self.write(&print.value, value, print.escape, out)?,
        }
        Ok(())
    }

    pub(super) fn attribute(&mut self, name: &str, expr: &'a Expr, escape: Escape, out: &mut String) -> Result<()> {
        let evaluated;
        let value = match self.peek(expr) {
            Some(value) => value,
            None => {
                evaluated = self.evaluate(expr)?;
                &evaluated
            }
        };
        if !value.is_null() {
            out.push_str(name);
            out.push_str("=\"");
            self.write(expr, value, escape, out)?;
            out.push('"');
        }
        Ok(())
    }

    /// Writes the value of an expression, which is named if it cannot be printed. Null is nothing.
    #[inline]
    pub fn write(&self, expr: &Expr, value: &Value, escape: Escape, out: &mut String) -> Result<()> {
        if write_scalar(value, escape, out) || value.is_null() {
            return Ok(());
        }
        Err(bad_data(format!("{} is {}, which cannot be printed", expr.describe(self.program), value.describe())))
    }
}
