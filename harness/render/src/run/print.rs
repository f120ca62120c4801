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
        if let Some(text) = self.direct_text(&print.value) {
            print.escape.write(text, out);
            return Ok(());
        }
        let value = self.hold(&print.value)?;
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

    /// The text of a dialect's expression, if it can give that with no `Value` in between.
    #[inline(always)]
    fn direct_text(&mut self, expr: &Expr) -> Option<&str> {
        let Expr::Dialect(extension) = expr else { return None };
        let mut text = self.scratch.take().unwrap_or_default();
        text.clear();
        let is_done = extension.expression().text(self, &mut text).is_some() && self.check_size(&text).is_ok();
        Some(self.scratch.insert(text).as_str()).filter(|_| is_done)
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
        if let Some(text) = self.direct_text(expr) {
            name.0.write(out);
            escape.write(text, out);
            out.push('"');
            return Ok(());
        }
        let value = self.hold(expr)?;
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
