//! Which names each scope knows, and how it uses them.

use std::collections::HashMap;

use super::Options;
use super::context;
use crate::program::{Builder, Expect, Expr, Field, Place, Record, RecordId, Variable};
use crate::run::fold_case;
use crate::{Error, ErrorKind, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Printed,
    Tested,
    Looped,
}

pub struct Scopes<'o> {
    options: &'o Options,
    all: Vec<Scope>,
    current: usize,
}

/// The top level, or the bodies of all loops of one name in one scope.
struct Scope {
    parent: Option<usize>,
    record: RecordId,
    names: HashMap<String, Name>,
    loops: HashMap<String, usize>,
}

#[derive(Clone, Copy)]
struct Name {
    variable: Variable,
    /// Its position in the scope's record.
    field: usize,
    /// The first tag that printed it or looped over it.
    settled: Option<(Usage, Place)>,
}

impl<'o> Scopes<'o> {
    pub fn new(options: &'o Options, builder: &mut Builder) -> Self {
        let mut scopes = Self { options, all: Vec::new(), current: 0 };
        scopes.add(None, builder);
        scopes
    }

    pub fn record(&self) -> RecordId {
        self.all[self.current].record
    }

    /// Notes a use of a name in the current scope, and gives its value.
    pub fn refer(&mut self, name: &str, usage: Usage, at: Place, builder: &mut Builder) -> Result<Expr> {
        let key = self.key(name);
        let scope = self.current;
        let mut known = self.know(scope, &key, builder);
        match known.settled {
            _ if usage == Usage::Tested => {}
            None => known.settled = Some((usage, at)),
            Some((earlier, _)) if earlier == usage => {}
            Some((_, first_at)) => {
                let message = format!("`{name}` is used by both TMPL_VAR and TMPL_LOOP; rename one of them");
                return Err(builder.relate(Error::new(ErrorKind::Syntax, message), "first used here", first_at));
            }
        }
        let in_context = self.options.loop_context_vars && self.all[scope].parent.is_some();
        let context = context::named(&key, usage).filter(|_| in_context);
        self.all[scope].names.insert(key, known);
        if let Some(context) = context {
            return Ok(context);
        }
        builder.record_mut(self.record()).fields[known.field].expect = match known.settled {
            Some((Usage::Looped, _)) => Expect::List,
            _ => Expect::Scalar,
        };
        Ok(Expr::Variable(known.variable))
    }

    /// Goes into the body of a loop.
    pub fn enter(&mut self, name: &str, builder: &mut Builder) {
        let (key, parent) = (self.key(name), self.current);
        self.current = self.all[parent].loops.get(&key).copied().unwrap_or_else(|| self.add(Some(parent), builder));
        self.all[parent].loops.insert(key, self.current);
    }

    pub fn leave(&mut self) {
        self.current = self.all[self.current].parent.unwrap_or(0);
    }

    fn key(&self, name: &str) -> String {
        if self.options.case_sensitive { name.to_owned() } else { fold_case(name).into_owned() }
    }

    fn add(&mut self, parent: Option<usize>, builder: &mut Builder) -> usize {
        let Options { die_on_bad_params, vanguard_compatibility_mode, case_sensitive, .. } = *self.options;
        let refuse_unknown = (die_on_bad_params && !vanguard_compatibility_mode)
            .then(|| "leave it out, or turn `die_on_bad_params` off".into());
        let record = builder.record(Record { fold_case: !case_sensitive, refuse_unknown, ..Record::default() });
        self.all.push(Scope { parent, record, names: HashMap::new(), loops: HashMap::new() });
        if self.options.loop_context_vars && parent.is_some() {
            builder.record_mut(record).ignored = context::NAMES.map(|(name, _)| name.into()).into();
        }
        self.all.len() - 1
    }

    /// Makes a scope know a name; with `global_vars`, the scopes around it too.
    fn know(&mut self, scope: usize, key: &str, builder: &mut Builder) -> Name {
        if let Some(&known) = self.all[scope].names.get(key) {
            return known;
        }
        let outer = self.all[scope].parent.filter(|_| self.options.global_vars);
        let inherit = outer.map(|outer| self.know(outer, key, builder).variable);
        let variable = builder.local(key);
        let fields = &mut builder.record_mut(self.all[scope].record).fields;
        let known = Name { variable, field: fields.len(), settled: None };
        fields.push(Field { name: key.into(), variable, expect: Expect::Anything, inherit });
        self.all[scope].names.insert(key.to_owned(), known);
        known
    }
}
