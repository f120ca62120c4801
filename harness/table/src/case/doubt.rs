//! What is written in a row, and may check less than it seems to.

use super::{After, Case};
use crate::matcher::Matcher;
use crate::remark::Remark;
use crate::source::Span;
use crate::text;

impl Case {
    /// Adds to `doubts` what its checks give cause for.
    pub(super) fn doubt_checks(&mut self) {
        let mut doubts = Vec::new();
        self.doubt_hidden(&mut doubts);
        if let Some(After::Files(files)) = &self.after {
            let is_pattern = |path: &str| path.contains(['*', '?']) || path.contains("[CWD]");
            for file in files.iter().filter(|file| !file.exists && is_pattern(&file.path)) {
                let message = format!(
                    "`{}` is read as one path from the row's folder, not as a pattern; \
                     name each path, or give `after` a folder that the whole tree must equal",
                    file.path
                );
                doubts.push(file.span.warning("after", message));
            }
        }
        self.doubts.append(&mut doubts);
    }

    /// What `lacks` looks for may be replaced before it does.
    fn doubt_hidden(&self, doubts: &mut Vec<Remark>) {
        for check in &self.checks {
            let Matcher::Loose(matcher) = &check.matcher else { continue };
            if self.reads_crlf_as_lf && matcher.forbidden().iter().any(|part| part.contains('\r')) {
                doubts.push(
                    check.span.warning("crlf", "`crlf` removes the CR that `lacks` looks for; set `crlf = false`"),
                );
            }
            for (placeholder, pattern) in self.redact.iter().filter(|(placeholder, _)| !placeholder.contains('$')) {
                let is_hidden = |part: &&String| pattern.is_match(part.as_bytes()) && !part.contains(placeholder);
                let Some(part) = matcher.forbidden().iter().find(is_hidden) else { continue };
                let message = format!(
                    "`redact` replaces `{}` before `lacks` can see it; check for `{placeholder}` instead",
                    text::shorten(part, 60)
                );
                doubts.push(check.span.warning("redacted", message));
            }
        }
    }
}

pub(super) fn of_unchecked_cell(span: Span) -> Remark {
    let message = "this empty `expected` checks nothing, since the defaults set `exit`; \
        remove that default, as a command must exit 0 anyway";
    span.warning("unchecked cell", message)
}
