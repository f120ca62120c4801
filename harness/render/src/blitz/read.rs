//! Reads rules from a [`Value`]: each is `[selector, action...]`, and an action is `[name, argument...]`.

use super::action::{bad_rule, in_rule};
use super::{Options, Rule, Setting};
use crate::fields::{Fields, structured, unknown};
use crate::limits::Limit;
use crate::{Error, ErrorKind, Loader, Result, Source, Template, Value};

type Read = fn(Rule, &mut Arguments) -> Result<Rule>;

/// Each action's name, how its arguments are spelled in a message, and how they are read.
const ACTIONS: &[(&str, &str, Read)] = &[
    ("remove", "", |rule, _| Ok(rule.remove())),
    ("remove_inner", "", |rule, _| Ok(rule.remove_inner())),
    ("remove_if", "VARIABLE", |rule, it| Ok(rule.remove_if(it.text()?))),
    ("replace_inner_text", "TEXT", |rule, it| Ok(rule.replace_inner_text(it.text()?))),
    ("replace_outer_text", "TEXT", |rule, it| Ok(rule.replace_outer_text(it.text()?))),
    ("replace_inner_var", "VARIABLE", |rule, it| Ok(rule.replace_inner_var(it.text()?))),
    ("replace_outer_var", "VARIABLE", |rule, it| Ok(rule.replace_outer_var(it.text()?))),
    ("replace_inner_template", TEMPLATE, |rule, it| Ok(rule.replace_inner_template(&it.template()?))),
    ("replace_outer_template", TEMPLATE, |rule, it| Ok(rule.replace_outer_template(&it.template()?))),
    ("replace_inner_dyn_builder", "VARIABLE", |rule, it| Ok(rule.replace_inner_markup(it.text()?))),
    ("replace_outer_dyn_builder", "VARIABLE", |rule, it| Ok(rule.replace_outer_markup(it.text()?))),
    ("transform_inner_var", "VARIABLE", |rule, it| Ok(rule.transform_inner_var(it.text()?))),
    ("transform_outer_var", "VARIABLE", |rule, it| Ok(rule.transform_outer_var(it.text()?))),
    ("transform_attribute_var", "NAME, VARIABLE", |rule, it| Ok(rule.transform_attribute_var(&it.text()?, it.text()?))),
    ("transform_inner_sub", "CLOSURE", needs_rust),
    ("transform_outer_sub", "CLOSURE", needs_rust),
    ("transform_attribute_sub", "NAME, CLOSURE", needs_rust),
    ("set_attribute_text", "NAME, TEXT", |rule, it| Ok(rule.set_attributes(it.alike_settings(Setting::Text)?))),
    ("set_attribute_var", "NAME, VARIABLE", |rule, it| Ok(rule.set_attributes(it.alike_settings(Setting::Var)?))),
    ("set_attributes", SETTINGS, |rule, it| Ok(rule.set_attributes(it.tagged_settings()?))),
    ("replace_all_attributes", SETTINGS, |rule, it| Ok(rule.replace_all_attributes(it.tagged_settings()?))),
    ("remove_all_attributes", "", |rule, _| Ok(rule.remove_all_attributes())),
    ("remove_attribute", "NAME...", |rule, it| Ok(rule.remove_attribute(it.texts()?))),
    ("add_attribute_word", "NAME, WORD...", |rule, it| Ok(rule.add_attribute_word(&it.text()?, it.texts()?))),
    ("remove_attribute_word", "NAME, WORD...", |rule, it| Ok(rule.remove_attribute_word(&it.text()?, it.texts()?))),
    ("add_class", "WORD...", |rule, it| Ok(rule.add_class(it.texts()?))),
    ("remove_class", "WORD...", |rule, it| Ok(rule.remove_class(it.texts()?))),
    ("repeat_outer", "VARIABLE, RULE...", |rule, it| Ok(rule.repeat_outer(it.text()?, it.loop_rules()?))),
    ("repeat_inner", "VARIABLE, RULE...", |rule, it| Ok(rule.repeat_inner(it.text()?, it.loop_rules()?))),
    ("separator", "", |rule, _| Ok(rule.separator())),
];

const TEMPLATE: &str = "{template or file, rules, options}";
const SETTINGS: &str = r#"{NAME: ["text", TEXT] or ["var", VARIABLE]}"#;

fn needs_rust(_: Rule, arguments: &mut Arguments) -> Result<Rule> {
    Err(bad_rule(format!("`{}` takes a closure, which only the Rust API can give", arguments.action)))
}

pub fn compile(loader: &Loader, source: Source, options: &Value, rules: &Value) -> Result<Template> {
    Reader { loader, depth: 0 }.compile(source, options, rules)
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    loader: &'a Loader,
    /// How many actions are around what is being read.
    depth: usize,
}

impl Reader<'_> {
    fn compile(self, source: Source, options: &Value, rules: &Value) -> Result<Template> {
        Options::read(options)?.rules(self.rules(rules)?).compile(self.loader, source)
    }

    fn rules(self, rules: &Value) -> Result<Vec<Rule>> {
        // A TOML file cannot be a bare list.
        let rules = match structured(rules) {
            Value::Map(map) if map.keys().all(|key| key == "rules") => map.get("rules").cloned().unwrap_or_default(),
            other => other,
        };
        match &rules {
            Value::Null => Ok(Vec::new()),
            Value::List(rules) => rules.iter().map(|rule| self.rule(rule)).collect(),
            other => Err(bad_rule(format!("the rules must be a list, not {}", other.describe()))),
        }
    }

    fn rule(self, rule: &Value) -> Result<Rule> {
        let (selector, actions) = split(rule, r#"a rule is a list such as ["h1", ["remove"]], with a selector first"#)?;
        self.actions(Rule::new(selector), actions).map_err(|error| in_rule(error, selector))
    }

    fn actions(self, rule: Rule, actions: &[Value]) -> Result<Rule> {
        let reader = Self { depth: self.depth + 1, ..self };
        self.loader.files().limits().check(Limit::ValueDepth, reader.depth)?;
        actions.iter().try_fold(rule, |rule, action| {
            let (name, rest) = split(action, r#"an action is a list such as ["add_class", "big"], with a name first"#)?;
            let Some(&(action, usage, read)) = ACTIONS.iter().find(|(known, ..)| *known == name) else {
                return Err(unknown(ErrorKind::Rules, "action", name, ACTIONS.iter().map(|(known, ..)| *known)));
            };
            let mut arguments = Arguments { reader, action, usage, rest };
            let rule = read(rule, &mut arguments)?;
            if arguments.rest.is_empty() { Ok(rule) } else { Err(arguments.misused("has too many arguments")) }
        })
    }
}

fn split<'v>(value: &'v Value, expected: &str) -> Result<(&'v str, &'v [Value])> {
    match value.as_list() {
        Some([Value::Text(first), rest @ ..]) => Ok((first, rest)),
        Some([first, ..]) => Err(bad_rule(format!("{expected}; this one starts with {}", first.describe()))),
        Some([]) => Err(bad_rule(format!("{expected}; this one is empty"))),
        None => Err(bad_rule(format!("{expected}; found {}", value.describe()))),
    }
}

struct Arguments<'a> {
    reader: Reader<'a>,
    action: &'static str,
    usage: &'static str,
    rest: &'a [Value],
}

impl<'a> Arguments<'a> {
    fn misused(&self, how: &str) -> Error {
        let (action, comma) = (self.action, if self.usage.is_empty() { "" } else { ", " });
        bad_rule(format!("`{action}` {how}; write [\"{action}\"{comma}{}]", self.usage))
    }

    fn unfit(&self, value: &Value) -> Error {
        self.misused(&format!("cannot take {} there", value.describe()))
    }

    fn next(&mut self) -> Result<&'a Value> {
        let (first, rest) = self.rest.split_first().ok_or_else(|| self.misused("lacks an argument"))?;
        self.rest = rest;
        Ok(first)
    }

    fn text_of(&self, value: &Value) -> Result<String> {
        value.to_text().map(String::from).ok_or_else(|| self.unfit(value))
    }

    fn text(&mut self) -> Result<String> {
        self.next().and_then(|value| self.text_of(value))
    }

    fn texts(&mut self) -> Result<Vec<String>> {
        (0..self.rest.len()).map(|_| self.text()).collect()
    }

    fn settings(&mut self, read: impl Fn(&Self, &Value) -> Result<Setting>) -> Result<Vec<(String, Setting)>> {
        let value = self.next()?;
        let map = value.as_map().ok_or_else(|| self.unfit(value))?;
        map.iter().map(|(name, value)| Ok((name.to_owned(), read(self, value)?))).collect()
    }

    /// A name and its value, or a map of them.
    fn alike_settings(&mut self, setting: fn(String) -> Setting) -> Result<Vec<(String, Setting)>> {
        match self.rest {
            [Value::Map(_), ..] => self.settings(|this, value| this.text_of(value).map(setting)),
            _ => Ok(vec![(self.text()?, setting(self.text()?))]),
        }
    }

    fn tagged_settings(&mut self) -> Result<Vec<(String, Setting)>> {
        self.settings(|this, value| match value.as_list() {
            Some([tag, text]) if tag.as_str() == Some("text") => this.text_of(text).map(Setting::Text),
            Some([tag, name]) if tag.as_str() == Some("var") => this.text_of(name).map(Setting::Var),
            _ => Err(this.unfit(value)),
        })
    }

    fn loop_rules(&mut self) -> Result<Vec<Rule>> {
        let mut rules = Vec::new();
        if let [Value::Map(_), ..] = self.rest {
            let mut fields = Fields::new(ErrorKind::Rules, "key", self.next()?)?;
            let actions = fields.read("self", "a list of actions", |value| value.as_list().map(<[_]>::to_vec))?;
            fields.finish()?;
            rules.push(self.reader.actions(Rule::itself(), &actions.unwrap_or_default())?);
        }
        for rule in std::mem::take(&mut self.rest) {
            rules.push(self.reader.rule(rule)?);
        }
        Ok(rules)
    }

    fn template(&mut self) -> Result<Template> {
        let value = self.next()?;
        let mut fields = Fields::new(ErrorKind::Rules, "key", value).map_err(|_| self.unfit(value))?;
        let (template, file) = (fields.text("template")?, fields.text("file")?);
        let [options, rules] = ["options", "rules"].map(|key| fields.value(key).unwrap_or_default());
        fields.finish()?;
        let source = match (&template, &file) {
            (Some(template), None) => Source::Inline(template),
            (None, Some(file)) => Source::File(file),
            _ => return Err(self.misused("needs either `template` or `file`")),
        };
        self.reader.compile(source, &options, &rules)
    }
}
