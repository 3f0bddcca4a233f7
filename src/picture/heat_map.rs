//! A relation as a grid of coloured cells.

use super::escaped;
use crate::error::{Error, Result};
use crate::fuzzy::{Domain, FuzzyRelation};
use crate::lattice::{Degree, ResiduatedLattice};
use crate::util::both::Both;

/// The most states on one side.
const MAX_SIDE: u64 = 1000;

/// Up to this many states a side, cells are large enough to print their degrees.
const SMALL: usize = 20;

/// Longer names lose their middle; a tooltip has the whole.
const NAME_CHARS: usize = 48;

/// From the least nonzero degree that is present to the greatest, getting darker throughout. Degree 0 is white.
const RAMP: [[f64; 3]; 4] =
    [[250.0, 235.0, 150.0], [120.0, 200.0, 140.0], [40.0, 130.0, 170.0], [25.0, 35.0, 100.0]];

/// Degrees that differ by less are taken to differ by rounding, and get one colour.
const LEAST_SPAN: f64 = 1e-9;

/// On a scale narrower than this, a cell shows a third decimal.
const NARROW_SPAN: f64 = 0.1;

/// From this share of the ramp on, text is white.
const DARK: f64 = 0.55;

/// The degrees at the two ends of the ramp.
#[derive(Clone, Copy)]
struct Colours {
    low: f64,
    high: f64,
}

impl Colours {
    /// That of `degrees`, or `[0, 1]` if they do not differ.
    fn spanning(degrees: impl Iterator<Item = f64> + Clone) -> Self {
        let low = degrees.clone().fold(f64::INFINITY, f64::min);
        let high = degrees.fold(0.0, f64::max);
        if high - low > LEAST_SPAN * high {
            Self { low, high }
        } else {
            Self { low: 0.0, high: 1.0 }
        }
    }

    fn span(self) -> f64 {
        self.high - self.low
    }

    fn share(self, degree: f64) -> f64 {
        (degree - self.low) / self.span()
    }

    /// The degree at `share` of the ramp, with the digits that tell it from the other ticks.
    fn tick(self, share: f64) -> String {
        let degree = self.low + share * self.span();
        if degree == 0.0 {
            return "&gt;0".into();
        }
        let digits = 2 + (self.high / self.span()).log10().floor() as usize;
        let text = format!("{degree:.digits$e}");
        Degree::clamped(text.parse().unwrap_or(degree)).to_string()
    }
}

fn colour(share: f64) -> String {
    let position = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let low = (position as usize).min(RAMP.len() - 2);
    let [r, g, b] = [0, 1, 2].map(|i| {
        (RAMP[low][i] + (RAMP[low + 1][i] - RAMP[low][i]) * (position - low as f64)).round() as u8
    });
    format!("#{r:02x}{g:02x}{b:02x}")
}

fn xml(text: &str) -> String {
    escaped(text, |c| match c {
        '<' => Some("&lt;"),
        '>' => Some("&gt;"),
        '&' => Some("&amp;"),
        _ => None,
    })
}

/// The content of a `text` element for `name`.
fn caption(name: &str) -> String {
    let chars: Vec<char> = name.chars().collect();
    if chars.len() <= NAME_CHARS {
        return xml(name);
    }
    let [start, end] = [&chars[..NAME_CHARS / 3], &chars[chars.len() - NAME_CHARS * 2 / 3 + 1..]]
        .map_both(String::from_iter);
    format!("{}…{}<title>{}</title>", xml(&start), xml(&end), xml(name))
}

/// Two decimals or three, unless that would pass for 0 or 1.
fn rounded(degree: f64, is_one: bool, scale: Colours) -> String {
    let (unit, least, most) =
        if scale.span() < NARROW_SPAN { (1000.0, ".001", ".999") } else { (100.0, ".01", ".99") };
    match (degree * unit).round() {
        0.0 => format!("&lt;{least}"),
        units if units == unit && !is_one => format!("&gt;{most}"),
        units => (units / unit).to_string(),
    }
}

impl<L: ResiduatedLattice> FuzzyRelation<L> {
    /// An SVG heat map, with left states as rows, right states as columns, and a legend.
    ///
    /// The colours span the nonzero degrees that are present. The picture grows with the relation,
    /// so that names keep their size.
    ///
    /// # Errors
    ///
    /// [`Error::Limit`] if a side has more than 1,000 states, and [`Error::Unwritable`] if the
    /// lattice has no [`to_f64`](ResiduatedLattice::to_f64).
    pub fn to_svg(&self) -> Result<String> {
        let (rows, columns) = (self.left(), self.right());
        let side = rows.len().max(columns.len());
        Error::check_limit("states on one side of a heat map", side as u64, MAX_SIDE)?;
        let mut cells = Vec::new();
        for (x, u, value) in self.entries_by_index() {
            let degree = self.lattice().to_f64(&value).ok_or_else(|| {
                Error::unwritable("a heat map", format!("the degree {value} is not a number"))
            })?;
            cells.push((x.index(), u.index(), degree, value == self.lattice().one()));
        }
        let scale = Colours::spanning(cells.iter().map(|&(_, _, degree, _)| degree));
        let (cell, font) = if side <= SMALL { (44, 13) } else { (12, 10) };
        let room = |domain: &Domain| {
            let width = |name: &str| {
                name.chars()
                    .take(NAME_CHARS)
                    .map(|c| if c > '\u{2e80}' { 2 } else { 1 })
                    .sum::<usize>()
            };
            domain.names().map(width).max().unwrap_or(0) * font * 2 / 3
        };
        let upright = room(columns) <= cell;
        let (left, top) = (room(rows) + 40, 90 + if upright { font } else { room(columns) });
        let (across, down) = (columns.len() * cell, rows.len() * cell);
        let (width, height) = (left + across.max(260) + 20, top + down + 20);

        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"sans-serif\" font-size=\"{font}\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
        );
        svg += &legend(left, scale);
        svg +=
            &format!("<g fill=\"#666\" font-size=\"12\"><text x=\"{left}\" y=\"72\">right</text>");
        svg += &format!(
            "<text transform=\"translate(18 {top}) rotate(-90)\" text-anchor=\"end\">left</text></g>\n"
        );
        svg += &format!("<g transform=\"translate({left} {top})\">\n");
        let middle = |index: usize| index * cell + cell / 2;
        for (x, name) in rows.names().enumerate() {
            svg += &format!(
                "<text x=\"-6\" y=\"{}\" text-anchor=\"end\">{}</text>\n",
                middle(x) + font / 3,
                caption(name)
            );
        }
        for (u, name) in columns.names().enumerate() {
            let place = match upright {
                true => format!("x=\"{}\" y=\"-8\" text-anchor=\"middle\"", middle(u)),
                false => {
                    format!("transform=\"translate({} -6) rotate(-90)\"", middle(u) + font / 3)
                }
            };
            svg += &format!("<text {place}>{}</text>\n", caption(name));
        }
        for (x, u, degree, is_one) in cells {
            svg += &format!(
                "<path d=\"M{} {}h{cell}v{cell}h-{cell}z\" fill=\"{}\"/>\n",
                u * cell,
                x * cell,
                colour(scale.share(degree))
            );
            if side <= SMALL {
                let (ink, text) = (
                    if scale.share(degree) > DARK { "white" } else { "black" },
                    rounded(degree, is_one, scale),
                );
                svg += &format!(
                    "<text x=\"{}\" y=\"{}\" text-anchor=\"middle\" fill=\"{ink}\">{text}</text>\n",
                    middle(u),
                    middle(x) + font / 3
                );
            }
        }
        // Lines lead the eye from a cell to its names.
        let every = cell * if side <= SMALL { 1 } else { 10 };
        let horizontal = (0..down).step_by(every).chain([down]).map(|y| format!("M0 {y}h{across}"));
        let vertical = (0..across).step_by(every).chain([across]).map(|x| format!("M{x} 0v{down}"));
        let grid: String = horizontal.chain(vertical).collect();
        Ok(svg
            + &format!(
                "<path d=\"{grid}\" stroke=\"#999\" stroke-width=\"0.6\" fill=\"none\"/>\n</g>\n</svg>\n"
            ))
    }
}

fn legend(left: usize, scale: Colours) -> String {
    let shares = (0..RAMP.len()).map(|stop| stop as f64 / (RAMP.len() - 1) as f64);
    let stops: String = shares
        .map(|share| format!("<stop offset=\"{share:.3}\" stop-color=\"{}\"/>", colour(share)))
        .collect();
    let ticks =
        [(10, "0".into()), (60, scale.tick(0.0)), (150, scale.tick(0.5)), (240, scale.tick(1.0))];
    let ticks: String =
        ticks.iter().map(|(x, text)| format!("<text x=\"{x}\" y=\"30\">{text}</text>")).collect();
    format!(
        "<linearGradient id=\"ramp\">{stops}</linearGradient>\n\
         <g transform=\"translate({left} 14)\" font-size=\"12\" text-anchor=\"middle\">\
         <rect width=\"20\" height=\"14\" fill=\"white\" stroke=\"#999\"/>\
         <rect x=\"60\" width=\"180\" height=\"14\" fill=\"url(#ramp)\"/>{ticks}</g>\n"
    )
}
