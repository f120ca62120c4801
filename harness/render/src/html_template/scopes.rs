//! Which names each scope knows, and how it uses them.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::Options;
use super::context;
use crate::program::{Builder, Expect, Expr, Field, Place, Record, RecordId, Variable};
use crate::value::fold_case;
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
    pools: Vec<Pool>,
    current: usize,
}

/// The top level, or the body of one loop.
struct Scope {
    parent: Option<usize>,
    pool: usize,
    record: RecordId,
    names: HashMap<String, Name>,
}

/// The bodies of all loops of one name in one pool. Each accepts the others' names, but uses its own in its own way.
#[derive(Default)]
struct Pool {
    scopes: Vec<usize>,
    /// The pool of each loop in those bodies.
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
        let mut scopes = Self { options, all: Vec::new(), pools: vec![Pool::default()], current: 0 };
        scopes.add(None, 0, builder);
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
        let (key, unused) = (self.key(name), self.pools.len());
        let pool = *self.pools[self.all[self.current].pool].loops.entry(key).or_insert(unused);
        if pool == unused {
            self.pools.push(Pool::default());
        }
        self.current = self.add(Some(self.current), pool, builder);
    }

    pub fn leave(&mut self) {
        self.current = self.all[self.current].parent.unwrap_or(0);
    }

    /// Lets each loop's rows hold the names that its body has no field for: its pool's, and the loop's context.
    pub fn finish(self, builder: &mut Builder) {
        let context = context::NAMES.iter().map(|&(name, _)| name).filter(|_| self.options.loop_context_vars);
        // The first pool is the top level.
        for pool in &self.pools[1..] {
            let scopes = pool.scopes.iter().map(|&scope| &self.all[scope]);
            let mut names: BTreeSet<&str> = context.clone().collect();
            if scopes.len() > 1 {
                names.extend(scopes.clone().flat_map(|scope| scope.names.keys().map(String::as_str)));
            }
            let ignored: Arc<[Box<str>]> = names.into_iter().map(Box::from).collect();
            for scope in scopes {
                builder.record_mut(scope.record).ignored = ignored.clone();
            }
        }
    }

    fn key(&self, name: &str) -> String {
        if self.options.case_sensitive { name.to_owned() } else { fold_case(name).into_owned() }
    }

    fn add(&mut self, parent: Option<usize>, pool: usize, builder: &mut Builder) -> usize {
        let Options { die_on_bad_params, vanguard_compatibility_mode, case_sensitive, .. } = *self.options;
        let refuse_unknown = (die_on_bad_params && !vanguard_compatibility_mode)
            .then(|| "leave it out, or turn `die_on_bad_params` off".into());
        let record = builder.record(Record { fold_case: !case_sensitive, refuse_unknown, ..Record::default() });
        self.pools[pool].scopes.push(self.all.len());
        self.all.push(Scope { parent, pool, record, names: HashMap::new() });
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
