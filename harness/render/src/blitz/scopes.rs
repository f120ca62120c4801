//! The maps that rules read from: the data, and the row of each loop that is open.

use std::collections::HashMap;

use super::action::{Repeat, bad_rule};
use crate::Result;
use crate::program::{
    Binding, BlockId, Builder, Expect, Expr, Fact, Field, Loop, Op, Place, Record, RecordId, Variable,
};

/// 0 is the data, 1 the outermost loop's row, and so on.
pub type Scope = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Text,
    Condition,
    List,
    Function,
    Markup,
}

impl Usage {
    fn noun(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Condition => "a condition",
            Self::List => "a list",
            Self::Function => "a transform",
            Self::Markup => "markup",
        }
    }
}

#[derive(Default)]
pub struct Scopes<'r> {
    loops: Vec<OpenLoop<'r>>,
    /// The first use of each name. A loop is known by its action, however many elements that applies to.
    uses: HashMap<(Option<*const Repeat>, &'r str), (Usage, Place)>,
}

struct OpenLoop<'r> {
    repeat: &'r Repeat,
    list: Variable,
    record: RecordId,
    fields: HashMap<&'r str, Variable>,
    /// The whole row, if a sub-template needs it.
    row: Option<Variable>,
    /// Whether this is the first row, if that is asked from inside another loop.
    is_first: Option<Variable>,
}

impl<'r> Scopes<'r> {
    /// The open loops from this scope in.
    pub fn loops_from(&self, scope: Scope) -> impl Iterator<Item = &'r Repeat> {
        self.loops[scope - 1..].iter().map(|open| open.repeat)
    }

    pub fn variable(
        &mut self,
        scope: Scope,
        name: &'r str,
        usage: Usage,
        at: Place,
        builder: &mut Builder,
    ) -> Result<Variable> {
        let open = scope.checked_sub(1).map(|index| &mut self.loops[index]);
        let key = (open.as_ref().map(|open| std::ptr::from_ref(open.repeat)), name);
        let (earlier, first_at) = *self.uses.entry(key).or_insert((usage, at));
        if earlier != usage {
            let (first, second) = (earlier.noun(), usage.noun());
            let error = bad_rule(format!("`{name}` is used both as {first} and as {second}; use two names"));
            return Err(builder.relate(error, &format!("it is used as {first} here"), first_at));
        }
        let Some(open) = open else { return Ok(builder.variable(name)) };
        Ok(*open.fields.entry(name).or_insert_with(|| {
            let variable = builder.local(name);
            let field = Field { name: name.into(), variable, expect: Expect::Anything, inherit: None };
            builder.record_mut(open.record).fields.push(field);
            variable
        }))
    }

    /// The innermost row, or else the data.
    pub fn innermost_map(&mut self, builder: &mut Builder) -> Variable {
        self.loops.last_mut().map_or(Variable::DATA, |open| *open.row.get_or_insert_with(|| builder.local("row")))
    }

    pub fn is_first_row(&mut self, scope: Scope, builder: &mut Builder) -> Expr {
        if scope == self.loops.len() {
            return Expr::Fact(Fact::First);
        }
        Expr::Variable(*self.loops[scope - 1].is_first.get_or_insert_with(|| builder.local("first")))
    }

    /// Starts a loop, and gives the scope of its rows.
    pub fn enter(&mut self, repeat: &'r Repeat, list: Variable, builder: &mut Builder) -> Scope {
        let record = builder.record(Record::default());
        self.loops.push(OpenLoop { repeat, list, record, fields: HashMap::new(), row: None, is_first: None });
        self.loops.len()
    }

    /// Ends the innermost loop, and adds it to the program.
    pub fn leave(&mut self, mut body: BlockId, at: Place, builder: &mut Builder) -> Result<()> {
        let Some(OpenLoop { list, record, row, is_first, .. }) = self.loops.pop() else { return Ok(()) };
        let repeat = |binding, body| Op::Loop(Loop { list: Expr::Variable(list), null_is_empty: true, binding, body });
        if row.is_some() || is_first.is_some() {
            builder.open(at)?;
            if let Some(row) = row {
                builder.push(at, Op::Unpack { map: Expr::Variable(row), record });
            }
            if let Some(variable) = is_first {
                builder.push(at, Op::Set { variable, value: Expr::Fact(Fact::First) });
            }
            builder.push(at, Op::Scope(body));
            body = builder.close();
        }
        if row.is_some() {
            // A loop that binds whole rows would take any value for one, so an empty loop checks them first.
            let nothing = builder.reserve();
            builder.push(at, repeat(Binding::Fields(record), nothing));
        }
        builder.push(at, repeat(row.map_or(Binding::Fields(record), Binding::Item), body));
        Ok(())
    }
}
