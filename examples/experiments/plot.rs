//! One figure for one experiment: acyclic beside cyclic, and times above shares of nonzero pairs.

use std::path::Path;

use plotters::prelude::*;

use crate::study::{LATTICES, Sample};

const COLOURS: [RGBColor; 3] = [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115)];

type Panel = Vec<(usize, [Sample; 3])>;

pub fn draw(
    file: &Path,
    title: &str,
    axis: &str,
    panels: &[Panel; 2],
) -> Result<(), Box<dyn std::error::Error>> {
    let root = SVGBackend::new(file, (1000, 700)).into_drawing_area();
    root.fill(&WHITE)?;
    let areas = root.titled(title, ("sans-serif", 24))?.split_evenly((2, 2));
    for (at, area) in areas.iter().enumerate() {
        let (panel, is_time) = (&panels[at % 2], at < 2);
        let height = |sample: &Sample| {
            if is_time { 1e3 * sample.mean } else { 100.0 * sample.nonzero_share }
        };
        let spread = |sample: &Sample| if is_time { 1e3 * sample.deviation } else { 0.0 };
        let top = panels
            .iter()
            .flatten()
            .flat_map(|point| &point.1)
            .map(|s| height(s) + spread(s))
            .fold(0.0, f64::max);
        let end = panel.last().map_or(1.0, |point| point.0 as f64);
        let mut chart = ChartBuilder::on(area)
            .caption(["acyclic", "cyclic"][at % 2], ("sans-serif", 18))
            .margin(14)
            .x_label_area_size(44)
            .y_label_area_size(60)
            .build_cartesian_2d(0.0..1.04 * end, -0.03 * top..1.08 * top)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .label_style(("sans-serif", 15))
            .x_label_formatter(&|x| format!("{x:.0}"))
            .x_desc(axis)
            .y_desc(if is_time { "milliseconds, mean ± deviation" } else { "nonzero pairs, %" })
            .draw()?;
        for (lattice, colour) in COLOURS.into_iter().enumerate() {
            let points = || {
                panel.iter().map(|point| {
                    (point.0 as f64, height(&point.1[lattice]), spread(&point.1[lattice]))
                })
            };
            // Gödel is drawn wider, as product often lies exactly on it.
            let line = colour.stroke_width(if lattice == 0 { 4 } else { 2 });
            chart
                .draw_series(LineSeries::new(points().map(|(x, y, _)| (x, y)), line))?
                .label(LATTICES[lattice])
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], line));
            chart.draw_series(points().map(|(x, y, by)| {
                ErrorBar::new_vertical(x, (y - by).max(0.0), y, y + by, colour.filled(), 6)
            }))?;
        }
        if at == 0 {
            let mut legend = chart.configure_series_labels();
            legend
                .position(SeriesLabelPosition::UpperLeft)
                .label_font(("sans-serif", 15))
                .background_style(WHITE.mix(0.8))
                .draw()?;
        }
    }
    Ok(root.present()?)
}
