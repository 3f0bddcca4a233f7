//! Names that differ, though they look the same.

use unicode_normalization::UnicodeNormalization;

use crate::text::excerpt;
use crate::util::both::Both;
use crate::util::names::Names;

fn has_no_width(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// `name` with plain spaces and hyphens, composed accents, and nothing that cannot be seen.
fn look(name: &str) -> String {
    let is_odd_space = |c: char| c.is_whitespace() && !c.is_ascii();
    let seen = name
        .trim_matches(|c| is_odd_space(c) || has_no_width(c))
        .chars()
        .filter(|&c| !has_no_width(c));
    let plain = seen.map(|c| match c {
        '\u{2010}' | '\u{2011}' => '-',
        _ if is_odd_space(c) => ' ',
        _ => c,
    });
    plain.nfc().collect()
}

/// What to say of those `names`, all of one `sort`, that look like another.
pub(super) fn find(sort: &str, names: &Names) -> Option<String> {
    let is_name = |name: &str| names.position(name).is_some();
    let mut disguised = foldhash::HashMap::<String, &str>::default();
    let mut pairs = names.iter().filter(|name| !name.is_ascii()).filter_map(|name| {
        let look = Some(look(name)).filter(|look| look != name)?;
        let other = if is_name(&look) { look } else { disguised.insert(look, name)?.into() };
        Some([name.into(), other])
    });
    let [name, other] =
        pairs.next()?.map_both(|name: String| excerpt(&name).escape_default().to_string());
    let more = match pairs.count() {
        0 => String::new(),
        count => format!(", as do {count} more"),
    };
    Some(format!("the {sort} `{name}` and `{other}` look the same{more}"))
}
