//! The operations of a finite lattice on small integers.

/// The position of an element. Positions extend the order: 0 is the bottom, and the last the top.
pub(crate) type Level = u16;

/// The most elements. Checking a table takes time cubic in its length.
pub(crate) const MAX_ELEMENTS: u64 = 512;

/// An operation of two levels.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Square {
    side: usize,
    cells: Vec<Level>,
}

impl Square {
    pub fn try_from_fn<E>(
        side: usize,
        mut cell: impl FnMut(Level, Level) -> Result<Level, E>,
    ) -> Result<Self, E> {
        let cells = (0..side * side).map(|at| cell((at / side) as Level, (at % side) as Level));
        Ok(Self { side, cells: cells.collect::<Result<_, E>>()? })
    }

    pub fn from_fn(side: usize, cell: impl Fn(Level, Level) -> Level) -> Self {
        let Ok(square) =
            Self::try_from_fn(side, |a, b| Ok::<_, std::convert::Infallible>(cell(a, b)));
        square
    }

    pub fn rows(&self) -> Vec<Vec<usize>> {
        let row = |cells: &[Level]| cells.iter().map(|&level| level.into()).collect();
        self.cells.chunks(self.side).map(row).collect()
    }

    #[inline(always)]
    pub fn at(&self, a: Level, b: Level) -> Level {
        self.cells[usize::from(a) * self.side + usize::from(b)]
    }
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Order {
    /// That of the levels themselves.
    Linear,
    Partial {
        meet: Square,
        join: Square,
    },
}

impl Order {
    #[inline(always)]
    pub fn meet(&self, a: Level, b: Level) -> Level {
        match self {
            Self::Linear => a.min(b),
            Self::Partial { meet, .. } => meet.at(a, b),
        }
    }

    #[inline(always)]
    pub fn join(&self, a: Level, b: Level) -> Level {
        match self {
            Self::Linear => a.max(b),
            Self::Partial { join, .. } => join.at(a, b),
        }
    }

    #[inline(always)]
    pub fn leq(&self, a: Level, b: Level) -> bool {
        self.meet(a, b) == a
    }
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Tables {
    pub order: Order,
    pub product: Square,
    pub residuum: Square,
}

impl Tables {
    /// Checks that `product` is a residuated multiplication, and derives the residuum. The error
    /// names the first entries at which it is not, with each level as `name` spells it.
    pub fn new(
        order: Order,
        product: Square,
        name: impl Fn(Level) -> String,
    ) -> Result<Self, String> {
        check(&order, &product, name)?;
        // The solutions of `a ⊗ c ≤ b` are closed under joins, so the last of them is the greatest.
        let levels = 0..product.side as Level;
        let residuum = Square::from_fn(product.side, |a, b| {
            levels.clone().rfind(|&c| order.leq(product.at(a, c), b)).unwrap_or(0)
        });
        Ok(Self { order, product, residuum })
    }

    pub fn top(&self) -> Level {
        (self.product.side - 1) as Level
    }
}

fn check(order: &Order, product: &Square, name: impl Fn(Level) -> String) -> Result<(), String> {
    let top = (product.side - 1) as Level;
    let pairs = || (0..=top).flat_map(|a| (0..=top).map(move |b| (a, b)));
    let entry = |a, b| format!("{} ⊗ {} = {}", name(a), name(b), name(product.at(a, b)));
    for (a, b) in pairs() {
        let ab = product.at(a, b);
        if b == top && ab != a {
            return Err(format!("{} but {} must be neutral", entry(a, b), name(top)));
        }
        if ab != product.at(b, a) {
            return Err(format!("{} but {}: not commutative", entry(a, b), entry(b, a)));
        }
        if let Some(c) = (0..b).rfind(|&c| order.leq(c, b) && !order.leq(product.at(a, c), ab)) {
            return Err(format!("{} but {}: not monotone", entry(a, b), entry(a, c)));
        }
    }
    for (a, b) in pairs() {
        let ab = product.at(a, b);
        let regroups = |c| product.at(ab, c) == product.at(a, product.at(b, c));
        if let Some(c) = (0..=top).find(|&c| !regroups(c)) {
            let [a, b, c] = [a, b, c].map(&name);
            return Err(format!(
                "({a} ⊗ {b}) ⊗ {c} differs from {a} ⊗ ({b} ⊗ {c}): not associative"
            ));
        }
        // Where two elements are comparable, being monotone is enough.
        let distributes =
            |c| product.at(c, order.join(a, b)) == order.join(product.at(c, a), product.at(c, b));
        if a < b
            && !order.leq(a, b)
            && let Some(c) = (0..=top).find(|&c| !distributes(c))
        {
            let [a, b, c] = [a, b, c].map(&name);
            return Err(format!(
                "{c} ⊗ ({a} ∨ {b}) differs from ({c} ⊗ {a}) ∨ ({c} ⊗ {b}), so there is no residuum"
            ));
        }
    }
    Ok(())
}
