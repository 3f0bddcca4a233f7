//! Pictures: DOT for models and nets, and an SVG heat map for relations.

mod dot;
mod heat_map;

use crate::text::is_invisible;

/// `name` with what cannot be drawn spelled out, and each other character as `escape` says.
fn escaped(name: &str, escape: impl Fn(char) -> Option<&'static str>) -> String {
    let mut text = String::new();
    let mut push = |c| match escape(c) {
        Some(escape) => text.push_str(escape),
        None => text.push(c),
    };
    for c in name.chars() {
        if is_invisible(c) { c.escape_default().for_each(&mut push) } else { push(c) }
    }
    text
}
