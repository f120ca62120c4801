//! Writing values.

use super::{Run, bad_data};
use crate::escape::Escape;
use crate::program::{Expr, Opening, Print, Unset};
use crate::value::{Arena, Node, View, digits};
use crate::{Error, Result, Value};

/// Writes a string, number or boolean. For any other value it writes nothing, and says so with `false`.
#[must_use]
pub fn write_scalar(value: &Value, escape: Escape, out: &mut String) -> bool {
    write_view(View::Value(value), Arena::empty(), escape, out)
}

/// No escaper changes digits, a point or a minus sign.
#[cfg_attr(not(debug_assertions), inline(always))]
fn write_view(view: View, arena: &Arena, escape: Escape, out: &mut String) -> bool {
    let text = match view {
        View::Value(Value::Text(text)) => text,
        View::Node(&Node::Text { start, end }) => arena.text(start, end),
        View::Value(&Value::Int(number)) | View::Node(&Node::Int(number)) => {
            digits::integer(number, out);
            return true;
        }
        _ => return write_rarer(view, arena, escape, out),
    };
    escape.write(text, out);
    true
}

#[inline(never)]
fn write_rarer(view: View, arena: &Arena, escape: Escape, out: &mut String) -> bool {
    match view {
        View::Value(&Value::Float(number)) | View::Node(&Node::Float(number))
            if digits::general(number, out).is_some() =>
        {
            true
        }
        _ => !view.is_null() && view.to_value(arena).to_text().map(|text| escape.write(&text, out)).is_some(),
    }
}

impl<'a> Run<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn print(&mut self, print: &'a Print, out: &mut String) -> Result<()> {
        match self.peek(&print.value) {
            Some(view) if write_view(view, self.arena, print.escape, out) => Ok(()),
            _ => self.evaluate_and_print(print, out),
        }
    }

    #[inline(never)]
    fn evaluate_and_print(&mut self, print: &'a Print, out: &mut String) -> Result<()> {
        if self.write_directly(&print.value, print.escape, out).is_some() {
            return Ok(());
        }
        let value = self.work_out(&print.value)?;
        match (value.view().is_null(), &print.unset) {
            (true, Unset::Text(text)) => out.push_str(text),
            (true, Unset::Refuse) => {
                let name = print.value.describe(self.program);
                return Err(bad_data(format!("{name} is missing or null; give it a string or a number")));
            }
            _ => self.write(&print.value, value.view(), print.escape, out)?,
        }
        Ok(())
    }

    /// Writes a dialect's expression, if it can give its text with no `Value` in between.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write_directly(&mut self, expr: &Expr, escape: Escape, out: &mut String) -> Option<()> {
        let (Expr::Dialect(extension), start) = (expr, out.len()) else { return None };
        if extension.expression().text(self, out).is_none() || self.check_size(out).is_err() {
            out.truncate(start);
            return None;
        }
        if escape.may_change(&out.as_bytes()[start..]) {
            self.escape_from(start, escape, out);
        }
        Some(())
    }

    #[inline(never)]
    fn escape_from(&mut self, start: usize, escape: Escape, out: &mut String) {
        let text = self.scratch.get_or_insert_default();
        text.clear();
        text.push_str(&out[start..]);
        out.truncate(start);
        escape.write(text, out);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn attribute(&mut self, name: &Opening, expr: &'a Expr, escape: Escape, out: &mut String) -> Result<()> {
        match self.peek(expr) {
            Some(view) => self.write_attribute(name, expr, view, escape, out),
            None => self.evaluate_attribute(name, expr, escape, out),
        }
    }

    #[inline(never)]
    fn evaluate_attribute(&mut self, name: &Opening, expr: &'a Expr, escape: Escape, out: &mut String) -> Result<()> {
        let start = out.len();
        name.0.write(out);
        if self.write_directly(expr, escape, out).is_some() {
            out.push('"');
            return Ok(());
        }
        out.truncate(start);
        let value = self.work_out(expr)?;
        self.write_attribute(name, expr, value.view(), escape, out)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write_attribute(&self, name: &Opening, expr: &Expr, view: View, escape: Escape, out: &mut String) -> Result<()> {
        if !view.is_null() {
            name.0.write(out);
            self.write(expr, view, escape, out)?;
            out.push('"');
        }
        Ok(())
    }

    /// Writes the value of an expression, which is named if it cannot be printed. Null is nothing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn write(&self, expr: &Expr, view: View, escape: Escape, out: &mut String) -> Result<()> {
        if write_view(view, self.arena, escape, out) || view.is_null() {
            return Ok(());
        }
        Err(self.unprintable(expr, view))
    }

    #[cold]
    fn unprintable(&self, expr: &Expr, view: View) -> Error {
        bad_data(format!("{} is {}, which cannot be printed", expr.describe(self.program), self.describe(view)))
    }
}
