//! Reruns the paper's study, and writes its results as CSV and SVG.
//!
//! Usage: `cargo run --release --example experiments [FOLDER [REPETITIONS]]`

mod plot;
mod study;

use std::fmt::Write;
use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};
use study::{LATTICES, Pairing, STUDIES};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut args = std::env::args().skip(1);
    let folder = PathBuf::from(args.next().unwrap_or("target/experiments".into()));
    let repetitions =
        args.next().map_or(Ok(30), |text| text.parse()).ok().filter(|&count| count >= 2);
    let repetitions = repetitions.ok_or("the number of repetitions must be 2 or more")?;
    std::fs::create_dir_all(&folder)?;

    let points: usize = STUDIES.iter().map(|study| study.values.len()).sum();
    let style = ProgressStyle::with_template("{msg:28} {wide_bar} {pos}/{len}")?;
    let bar = ProgressBar::new(4 * points as u64).with_style(style);
    let mut csv = String::from(
        "pairing,study,shape,value,lattice,mean_seconds,deviation_seconds,nonzero_share\n",
    );
    for pairing in [Pairing::Independent, Pairing::NoisyCopy] {
        for study in &STUDIES {
            bar.set_message(format!("{pairing}, {}", study.name));
            let mut panels = [Vec::new(), Vec::new()];
            for (shape, panel) in ["acyclic", "cyclic"].into_iter().zip(&mut panels) {
                for &value in study.values {
                    let point = study.measure(value, shape == "acyclic", pairing, repetitions)?;
                    for (lattice, at) in LATTICES.iter().zip(&point) {
                        let (name, mean, deviation, share) =
                            (study.name, at.mean, at.deviation, at.nonzero_share);
                        writeln!(
                            csv,
                            "{pairing},{name},{shape},{value},{lattice},{mean:.7},{deviation:.7},{share:.7}"
                        )?;
                    }
                    panel.push((value, point));
                    bar.inc(1);
                }
            }
            let file = folder.join(format!("{pairing}-{}.svg", study.name));
            plot::draw(&file, &format!("{}: {pairing} pairs", study.title), study.axis, &panels)?;
            bar.suspend(|| eprintln!("wrote {}", file.display()));
        }
    }
    bar.finish_and_clear();
    std::fs::write(folder.join("results.csv"), csv)?;
    eprintln!("wrote {}", folder.join("results.csv").display());
    Ok(())
}
