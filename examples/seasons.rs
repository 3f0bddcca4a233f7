//! A lattice that is not linear: a degree is the set of seasons in which something holds.

use std::fmt;

use fuzzy_kripke::{KripkeModel, ResiduatedLattice, check_laws, greatest_simulation};

/// A bit for each season.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Seasons(u8);

const ALWAYS: Seasons = Seasons(0b1111);

impl fmt::Display for Seasons {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = ["spring", "summer", "autumn", "winter"].into_iter().enumerate();
        let held: Vec<_> =
            names.filter(|(bit, _)| self.0 >> bit & 1 == 1).map(|(_, name)| name).collect();
        write!(f, "[{}]", held.join(", "))
    }
}

#[derive(Clone, Debug, PartialEq)]
struct Calendar;

impl ResiduatedLattice for Calendar {
    type Value = Seasons;

    fn zero(&self) -> Seasons {
        Seasons(0)
    }

    fn one(&self) -> Seasons {
        ALWAYS
    }

    fn meet(&self, a: &Seasons, b: &Seasons) -> Seasons {
        Seasons(a.0 & b.0)
    }

    fn join(&self, a: &Seasons, b: &Seasons) -> Seasons {
        Seasons(a.0 | b.0)
    }

    fn multiply(&self, a: &Seasons, b: &Seasons) -> Seasons {
        self.meet(a, b)
    }

    fn residuum(&self, a: &Seasons, b: &Seasons) -> Seasons {
        Seasons((!a.0 | b.0) & ALWAYS.0)
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    check_laws(&Calendar, (0..16).map(Seasons))?;

    let promised = KripkeModel::builder(Calendar)
        .transition("town", "travel", "island", ALWAYS)
        .label("island", "open", ALWAYS)
        .build()?;
    let offered = KripkeModel::builder(Calendar)
        .transition("port", "travel", "by ferry", Seasons(0b0011))
        .transition("port", "travel", "by ice road", Seasons(0b1000))
        .label("by ferry", "open", Seasons(0b0110))
        .label("by ice road", "open", ALWAYS)
        .build()?;

    // Neither route is better than the other, and the answer joins them: summer and winter.
    let z = greatest_simulation(&promised, &offered)?;
    println!("the promise is kept in {}", z.get("town", "port")?);
    Ok(())
}
