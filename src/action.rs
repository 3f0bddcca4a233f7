//! The parts and the gate of an action, as mCRL2 and CADP spell them.
//!
//! A *multi-action* such as `log(1)|alarm` has parts that happen at once. The *gate* of a part is its name
//! without its data: `log` of `log(1)`, and `LINK` of `LINK !1 !TRUE`.

use std::borrow::Cow;

use crate::util::sort::sort_by;

/// What mCRL2 calls an internal step. Whatever hides an action hides this too.
pub(crate) const TAU: &str = "tau";

/// What CADP calls one. It is an ordinary letter elsewhere, and so is hidden only by name.
pub(crate) const CADP_TAU: &str = "i";

/// What stands between the bars that are outside brackets and quotes. An action with an empty part, such as
/// `a||b`, is no multi-action, and is its only part.
fn parts(action: &str) -> Vec<&str> {
    let (mut depth, mut is_quoted) = (0_usize, false);
    let is_bar = |c: char| {
        match c {
            '"' => is_quoted = !is_quoted,
            '(' | '[' | '{' if !is_quoted => depth += 1,
            ')' | ']' | '}' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        c == '|' && depth == 0 && !is_quoted
    };
    let parts: Vec<&str> = action.split(is_bar).map(str::trim).collect();
    if parts.len() == 1 || parts.contains(&"") { vec![action] } else { parts }
}

/// The action with its parts in order, so that `b|a` is `a|b`.
pub(crate) fn in_order(action: &str) -> Cow<'_, str> {
    let mut parts = if action.contains('|') { parts(action) } else { return action.into() };
    sort_by(&mut parts, Ord::cmp);
    parts.join("|").into()
}

/// Whether `part` is `gate`, with or without data.
fn has_gate(part: &str, gate: &str) -> bool {
    part.strip_prefix(gate)
        .is_some_and(|data| data.is_empty() || data.starts_with(['(', '!', '?', ' ']))
}

/// Whether some part of `action` has this `gate`, or `gate` is the whole action.
pub(crate) fn goes_through(action: &str, gate: &str) -> bool {
    parts(action).iter().any(|part| has_gate(part, gate)) || in_order(action) == in_order(gate)
}

/// What can be seen of `action` once the parts with one of the `gates` are hidden, if anything.
pub(crate) fn without<'a>(action: &'a str, gates: &[String]) -> Option<Cow<'a, str>> {
    let mut parts = parts(action);
    let count = parts.len();
    parts.retain(|&part| part != TAU && !gates.iter().any(|gate| has_gate(part, gate)));
    if parts.is_empty() || gates.iter().any(|gate| in_order(action) == in_order(gate)) {
        return None;
    }
    Some(if parts.len() == count { action.into() } else { parts.join("|").into() })
}
