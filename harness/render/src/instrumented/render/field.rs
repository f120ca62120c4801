//! What each kind of field does to its element.

use std::sync::atomic::Ordering;

use super::element::{Content, Plan};
use super::scope::{Bound, Cursor};
use super::{Edits, Tag};
use crate::Result;
use crate::escape::Escape;
use crate::filling::{Selection, TICKED};
use crate::instrumented::Choice;
use crate::instrumented::field::Kind;
use crate::instrumented::form::Valued;

/// None if the element is removed.
pub fn plan<'p>(bound: Bound<'p>, tag: &Tag, cursor: Option<&Cursor>) -> Result<Option<Plan<'p>>> {
    let Bound { valued, own, .. } = bound;
    let field = valued.field;
    if field.remove && !matches!(field.kind, Kind::Select | Kind::Multiple) {
        return Ok(None);
    }
    let mut plan = Plan { content: Content::Dropped, ..Plan::default() };
    plan.edits.set("name", &field.name);
    let own_value = own.and_then(|own| own.given_arg("value"));
    // In a loop, the element's own control is not applied.
    let value = own_value.filter(|_| cursor.is_none()).or(tag.attribute("value"));
    match (&field.kind, cursor) {
        (Kind::Text, _) => plan.edits.set("value", valued.single()?.unwrap_or_default()),
        (Kind::Textarea, _) => plan.content = Content::Text(valued.single()?.unwrap_or_default(), Escape::Text),
        (Kind::Submit | Kind::Custom(_), _) => plan.content = Content::Template,
        (Kind::Hidden, _) => plan.edits.set("value", next_hidden_value(bound)),
        (Kind::Radio, _) => {
            if let Some(current) = valued.single()? {
                plan.edits.switch("checked", value == Some(current));
            }
        }
        (Kind::Select, _) => {
            static BLANK: [String; 1] = [String::new()];
            let current = if valued.single()? == Some("") { Some(&BLANK[..]) } else { valued.current() };
            select(valued, current, &mut plan);
        }
        (Kind::Multiple, _) if tag.name == "select" => select(valued, valued.current(), &mut plan),
        (Kind::Multiple, None) => tick(valued, value, &mut plan.edits),
        (Kind::Multiple, Some(cursor)) => {
            plan.edits.set("value", own_value.map_or_else(|| cursor.to_string(), String::from));
            plan.edits.switch("checked", false);
        }
    }
    Ok(Some(plan))
}

/// The elements of a hidden field take its values in turn. One value goes to them all.
fn next_hidden_value(bound: Bound<'_>) -> &str {
    let turn = bound.filled.map_or(0, |filled| filled.fetch_add(1, Ordering::Relaxed));
    match bound.valued.current().unwrap_or_default() {
        [only] => only,
        values => values.get(turn).map_or("", String::as_str),
    }
}

fn select<'p>(valued: Valued<'p>, current: Option<&'p [String]>, plan: &mut Plan<'p>) {
    if let Some(script) = &valued.field.onclick {
        plan.edits.set("onclick", script);
    }
    let choices = valued.field.choices.as_deref();
    plan.content = choices.map_or(Content::Options(current), |choices| Content::Choices(choices, current));
}

fn tick(valued: Valued, value: Option<&str>, edits: &mut Edits) {
    let (always, submitted) = (valued.field.ticked.as_deref(), valued.submitted());
    let lists = |values: Option<&[String]>, value: &str| values.unwrap_or_default().iter().any(|it| it == value);
    if always.is_some() || submitted.is_some() {
        let is_ticked = lists(submitted, value.unwrap_or(TICKED)) || value.is_some_and(|value| lists(always, value));
        edits.switch("checked", is_ticked);
    }
}

pub fn write_choices(
    choices: &[Choice],
    current: Option<&[String]>,
    cursor: Option<&Cursor>,
    out: &mut String,
) -> Result<()> {
    let (tag, selection) = (Tag::named("option"), current.map(Selection::of));
    for choice in choices {
        let mut edits = Edits::default();
        choice.attributes.iter().for_each(|(name, value)| edits.set(name, value));
        edits.set("value", &choice.value);
        edits.switch("disabled", choice.disabled);
        edits.switch("selected", selection.as_ref().map_or(choice.selected, |chosen| chosen.has(&choice.value)));
        tag.start(&edits, cursor, true, out)?;
        Escape::Text.write(&choice.text, out);
        tag.end(true, out);
    }
    Ok(())
}

/// Whether the field's label is red.
pub fn is_marked(valued: Valued) -> bool {
    valued.field.required
        && match valued.field.kind {
            Kind::Select => matches!(valued.single(), Ok(Some(""))),
            Kind::Multiple => false,
            _ => true,
        }
}
