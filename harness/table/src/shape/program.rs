//! Compiling a jq program with jaq, and running it within limits.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::time::Instant;

use jaq_core::data::HasLut;
use jaq_core::load::lex::{Tok, Token};
use jaq_core::load::{self, Arena, File, Lexer, Loader};
use jaq_core::native::{self, Fun};
use jaq_core::{Compiler, Ctx, DataT, Filter, Lut, Native, Vars, compile};
use jaq_json::Val;

use super::atlas::Atlas;
use crate::limits::Limit;
use crate::source::span_of;
use crate::text;

/// What the thread that runs a program must have.
pub const STACK: usize = 128 << 20;
/// The rest is for dropping what a runaway program has built.
const USABLE_STACK: usize = STACK / 4;
/// A larger file earns its program more steps.
const STEPS_PER_BYTE: usize = 100;
const STEPS_PER_CLOCK: usize = 64;
const DEEPEST_JSON: usize = 20_000;

/// Stands between jaq's own definitions and the library that is built on them, to make `range` take a step for each
/// number: jaq's takes none, so nothing could stop it.
const COUNTED_RANGE: &str = "def range($from; $to; $by): _range($from; $to; $by) | .;";
/// The whole file's JSON is read by playtable, which keeps its lines.
const TRACED_FROMJSON: &str = "def _fromjson: fromjson; def fromjson: first(_parsed, _fromjson);";

pub struct Program(Filter<Kind>);

/// Why a program stopped, and the offset in the file that it had last come to.
pub type Setback = (String, Option<usize>);

/// Is handed each value that the program gives, and the offset that it had last come to.
pub type Take<'a> = &'a mut dyn FnMut(&Val, Option<usize>) -> Result<(), String>;

struct Kind;

impl DataT for Kind {
    type V<'a> = Val;
    type Data<'a> = &'a Run<'a>;
}

/// One run of a program over one file.
struct Run<'a> {
    lut: &'a Lut<Kind>,
    atlas: &'a Atlas,
    /// Each probe whose last value has a place in the file, and that offset. The latest is last.
    seen: RefCell<Vec<(Val, usize)>>,
    steps_left: Cell<usize>,
    /// When it started, or last gave a row.
    last_progress: Cell<Instant>,
    stack_start: usize,
}

impl Run<'_> {
    fn last_seen(&self) -> Option<usize> {
        self.seen.borrow().last().map(|(_, offset)| *offset)
    }
}

/// What unwinds a program that has passed a limit. jq's `try` cannot catch it.
enum Runaway {
    Steps,
    Depth,
    /// One step can take any time, as when it copies a list that keeps growing.
    Time,
}

/// jaq asks for its table of terms at every step, which is the one place where a program can be stopped.
impl<'a> HasLut<'a, Kind> for &'a Run<'a> {
    fn lut(&self) -> &'a Lut<Kind> {
        match self.steps_left.get().checked_sub(1) {
            Some(left) => self.steps_left.set(left),
            None => panic::resume_unwind(Box::new(Runaway::Steps)),
        }
        if stack_position().abs_diff(self.stack_start) > USABLE_STACK {
            panic::resume_unwind(Box::new(Runaway::Depth));
        }
        if self.steps_left.get() % STEPS_PER_CLOCK == 0
            && self.last_progress.get().elapsed().as_secs() >= Limit::Stall.get() as u64
        {
            panic::resume_unwind(Box::new(Runaway::Time));
        }
        self.lut
    }
}

fn stack_position() -> usize {
    let here = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&here)).addr()
}

impl Program {
    pub fn compile(code: &str) -> Result<Self, String> {
        // A mistake is reported from the text as it was written.
        compile(&with_probes(code)).or_else(|_| compile(code)).map(Self)
    }

    /// Runs it on a file of `size` bytes, whose path is `$file`.
    pub fn run(&self, atlas: &Atlas, file: &str, size: usize, take: Take<'_>) -> Result<(), Setback> {
        let steps = Limit::Steps.get().saturating_add(size.saturating_mul(STEPS_PER_BYTE));
        let run = Run {
            lut: &self.0.lut,
            atlas,
            seen: RefCell::default(),
            last_progress: Cell::new(Instant::now()),
            steps_left: Cell::new(steps),
            stack_start: stack_position(),
        };
        let give_all = || {
            let context = Ctx::<Kind>::new(&run, Vars::new([Val::from(file.to_owned())]));
            self.0.id.run((context, atlas.input.clone())).try_for_each(|value| match value.map_err(|it| it.get_err()) {
                Ok(value) => take(&value, run.last_seen()).map(|()| run.last_progress.set(Instant::now())),
                Err(Ok(error)) => Err(text::shorten(&error.to_string(), 300).into_owned()),
                Err(Err(_)) => Err("it halts, which would leave rows out".to_owned()),
            })
        };
        let outcome = panic::catch_unwind(AssertUnwindSafe(give_all)).unwrap_or_else(|cause| {
            Err(match cause.downcast_ref() {
                Some(Runaway::Steps) => Limit::Steps.exceeded("it may never end, having taken more steps than"),
                Some(Runaway::Time) => {
                    Limit::Stall.exceeded("it may never end, having given no row for more seconds than")
                }
                Some(Runaway::Depth) => {
                    format!("it may never end, as it recurses past the limit of {} MiB of stack", USABLE_STACK >> 20)
                }
                None => panic::resume_unwind(cause),
            })
        });
        outcome.map_err(|cause| (cause, run.last_seen()))
    }
}

fn compile(code: &str) -> Result<Filter<Kind>, String> {
    let own = |code| load::parse(code, |parser| parser.defs()).expect("these definitions are sound");
    let definitions = own(COUNTED_RANGE).into_iter().chain(jaq_core::defs()).chain(jaq_std::defs());
    let definitions = definitions.chain(jaq_json::defs()).chain(own(TRACED_FROMJSON));
    let core = jaq_core::funs().map(|(name, arity, run)| (if name == "range" { "_range" } else { name }, arity, run));
    let functions = core.chain(jaq_std::funs()).chain(jaq_json::funs()).chain(own_functions());

    let arena = Arena::default();
    let modules = Loader::new(definitions).load(&arena, File { code, path: () });
    let modules =
        modules.map_err(|errors| errors.first().map(|(_, error)| unparsed(code, error)).unwrap_or_default())?;
    Compiler::default().with_funs(functions).with_global_vars(["$file"]).compile(modules).map_err(|errors| {
        let undefined = errors.iter().flat_map(|(_, errors)| errors).map(|(name, kind)| match kind {
            compile::Undefined::Filter(count) => {
                format!("no function `{name}` takes {}", text::count(*count, "argument"))
            }
            _ => format!("there is no {} `{name}`", kind.as_str()),
        });
        format!("`rows` is not a sound jq program: {}", undefined.collect::<Vec<_>>().join("; "))
    })
}

fn own_functions() -> [Fun<Kind>; 2] {
    let seen = Native::<Kind>::new(|(mut context, input)| {
        let (value, probe) = (context.pop_var(), context.pop_var());
        let run = context.data();
        let mut seen = run.seen.borrow_mut();
        seen.retain(|(other, _)| *other != probe);
        seen.extend(run.atlas.offset(&value).map(|offset| (probe, offset)));
        native::bome(Ok(input))
    });
    let parsed = Native::<Kind>::new(|(context, input)| {
        let atlas = context.data().atlas;
        require_shallow(&input);
        Box::new(atlas.parsed.clone().filter(|_| input == atlas.input).map(Ok).into_iter())
    });
    [("_seen", native::v(2), seen), ("_parsed", native::v(0), parsed)]
}

/// jaq reads JSON by recursion, and takes no step while it does.
fn require_shallow(json: &Val) {
    let mut depth = 0_usize;
    for byte in json.to_string().bytes() {
        match byte {
            b'[' | b'{' if depth == DEEPEST_JSON => panic::resume_unwind(Box::new(Runaway::Depth)),
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
}

fn unparsed(code: &str, error: &load::Error<&str>) -> String {
    let (wanted, found) = match error {
        load::Error::Lex(errors) => errors.first().map(|(wanted, found)| (wanted.as_str(), *found)),
        load::Error::Parse(errors) => errors.first().map(|(wanted, found)| (wanted.as_str(), *found)),
        load::Error::Io(_) => return "`rows` cannot import a module; write its definitions out".to_owned(),
    }
    .unwrap_or_default();
    let start = found.as_ptr().addr().wrapping_sub(code.as_ptr().addr());
    match code.get(start..).filter(|_| !found.is_empty()) {
        Some(rest) => {
            format!("`rows` is not a sound jq program: expected {wanted} at `{}`", text::shorten(rest.trim_end(), 40))
        }
        None => format!("`rows` is not a sound jq program: expected {wanted} at its end"),
    }
}

/// The program, made to note what flows through each of its outer pipes. So a row can be traced to its place even if
/// nothing in it can be: a number, or text that the program has built.
fn with_probes(code: &str) -> String {
    fn find<'a>(tokens: &[Token<&'a str>], pipes: &mut Vec<(&'a str, &'a str)>) {
        for (at, token) in tokens.iter().enumerate() {
            match (token, &tokens[..at]) {
                (Token(pipe @ "|", _), [.., Token("as", _), Token(name, Tok::Var)]) => pipes.push((pipe, name)),
                (Token(pipe @ "|", _), _) => pipes.push((pipe, ".")),
                (Token(block, Tok::Block(inner)), _) if block.starts_with('(') => find(inner, pipes),
                _ => {}
            }
        }
    }
    let (mut pipes, mut probed, mut done) = (Vec::new(), String::new(), 0);
    find(&Lexer::new(code).lex().unwrap_or_default(), &mut pipes);
    for (pipe, value) in pipes {
        let end = span_of(code, pipe).end;
        probed.extend([&code[done..end], " _seen(", &end.to_string(), "; ", value, ") as $_seen |"]);
        done = end;
    }
    probed + &code[done..]
}
