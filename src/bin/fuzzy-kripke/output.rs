//! Writes what the flags name, in the format of the flag or of the file's extension.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use fuzzy_kripke::io::{Format, Output, save_with, write_pairs};
use fuzzy_kripke::{Domain, Error, FuzzyRelation, KripkeModel, ResiduatedLattice};

use crate::Outcome;
use crate::args::Writing;
use crate::messages::{advise, warn};

type Content<'a> = &'a dyn Fn(&mut dyn Write) -> fuzzy_kripke::Result<()>;

pub(crate) fn print(write: Content<'_>) -> Outcome {
    let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    write(&mut out)?;
    Ok(out.flush().map_err(Error::from)?)
}

const STANDARD_OUTPUT: &str = "/dev/stdout";

/// The links that are followed to a file that does not exist yet. Linux follows as many.
const MOST_LINKS: usize = 40;

/// What tells one file from another, by whatever path it is reached.
#[derive(PartialEq)]
enum Identity {
    /// The device and the inode, which hard links share.
    #[cfg(unix)]
    Inode(u64, u64),
    Path(PathBuf),
}

/// Where a file is or will be. A device or a pipe has no identity, as nothing in it is replaced.
fn identity(path: &Path) -> Option<Identity> {
    match path.metadata() {
        Ok(file) if !file.is_file() => None,
        #[cfg(unix)]
        Ok(file) => {
            use std::os::unix::fs::MetadataExt;
            Some(Identity::Inode(file.dev(), file.ino()))
        }
        _ => {
            let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
            let path = std::iter::successors(std::path::absolute(path).ok(), follow)
                .take(MOST_LINKS)
                .last()?;
            Some(Identity::Path(path.parent()?.canonicalize().ok()?.join(path.file_name()?)))
        }
    }
}

impl Writing {
    /// Writes `path` in the format of its extension.
    pub fn file(path: &Path) -> Self {
        Self { output: Some(path.into()), to: None }
    }

    /// The form asked for, by flag or by extension.
    pub fn form(&self) -> Option<Output> {
        Output::of(self.to.as_deref(), self.output.as_deref())
            .expect("`--to` takes only known names")
    }

    /// Refuses the `path` that a `flag` gives for a second result, a relation, if it cannot hold that.
    pub fn check_beside(&self, flag: &str, path: Option<&Path>) -> Outcome {
        match path {
            Some(path) if self.clashes_with(path) => {
                Err(format!("the result and `{flag}` would both be written to {}", path.display())
                    .into())
            }
            _ => path.into_iter().try_for_each(|path| Self::file(path).check_relation()),
        }
    }

    /// Whether the result goes to the same file as `path`, so that one of two results would be lost.
    fn clashes_with(&self, path: &Path) -> bool {
        let file = |path: &Path| {
            identity(if path.as_os_str() == "-" { STANDARD_OUTPUT.as_ref() } else { path })
        };
        let own = self.output.as_deref().unwrap_or("-".as_ref());
        // Two results follow each other on standard output.
        let is_printed =
            |path: &Path| ["-", STANDARD_OUTPUT].iter().any(|name| path == Path::new(name));
        !(is_printed(own) && is_printed(path))
            && file(own).is_some_and(|own| Some(own) == file(path))
    }

    /// Whether a model's states must be named 0, 1, 2 and so on.
    pub fn needs_numbers(&self) -> bool {
        self.form() == Some(Output::File(Format::Aldebaran))
    }

    pub fn emit(&self, write: Content<'_>) -> Outcome {
        match &self.output {
            Some(path) if path.as_os_str() != "-" => Ok(save_with(path, write)?),
            _ => print(write),
        }
    }

    /// The initial degrees become the proposition `initial_as` too, where the format has room for one.
    pub fn render<L: ResiduatedLattice>(
        &self,
        model: &KripkeModel<L>,
        initial_as: Option<&str>,
        out: &mut dyn Write,
    ) -> fuzzy_kripke::Result<()> {
        let form = self.form().unwrap_or(Output::File(Format::Paper));
        let has_room = !matches!(form, Output::File(Format::Aldebaran | Format::Ba));
        let labelled = initial_as.filter(|_| has_room).map(|name| {
            model.with_initial_as(name)?.to_builder().initial_states(model.initial_states()).build()
        });
        match (form, labelled.transpose()?.as_ref().unwrap_or(model)) {
            (Output::File(format), model) => model.write(format, out),
            (_, model) => Ok(out.write_all(model.to_dot().as_bytes())?),
        }
    }

    pub fn model<L: ResiduatedLattice>(
        &self,
        model: &KripkeModel<L>,
        initial_as: Option<&str>,
    ) -> Outcome {
        if self.form() == Some(Output::Svg) {
            return Err("svg is for relations; a model is drawn with `--to dot`".into());
        }
        self.emit(&|out| self.render(model, initial_as, out))?;
        if let Some(Output::File(format)) = self.form() {
            model.caveats(format).iter().for_each(|doubt| advise(&doubt.message()));
        }
        Ok(())
    }

    /// Refuses a form that holds no relation, before the relation is computed.
    pub fn check_relation(&self) -> Outcome {
        use Format::{Aldebaran, Ba, GraphMl, MatrixMarket};
        match self.form() {
            Some(Output::Dot | Output::File(Aldebaran | Ba | GraphMl | MatrixMarket)) => {
                Err("a relation is written as paper, csv, tsv, json, matrix or svg".into())
            }
            _ => Ok(()),
        }
    }

    pub fn relation<L: ResiduatedLattice>(&self, relation: &FuzzyRelation<L>) -> Outcome {
        self.check_relation()?;
        self.emit(&|out| match self.form() {
            Some(Output::File(format)) => relation.write(format, out),
            Some(_) => Ok(out.write_all(relation.to_svg()?.as_bytes())?),
            None => Ok(write!(out, "{relation}")?),
        })
    }

    /// Whether the form shows all pairs at once, and so in no order of rank.
    pub fn is_grid(&self) -> bool {
        matches!(self.form(), Some(Output::Svg | Output::File(Format::Matrix | Format::TsvMatrix)))
    }

    /// Writes some pairs of a relation, in their order and even at degree 0.
    pub fn pairs<L: ResiduatedLattice>(
        &self,
        lattice: &L,
        pairs: &[(&str, &str, L::Value)],
    ) -> Outcome {
        match self.form() {
            Some(Output::File(format)) => {
                self.emit(&|out| write_pairs(lattice, pairs, format, out))
            }
            Some(_) => Err("single pairs are written as paper, csv, tsv or json".into()),
            None => self.emit(&|out| {
                for (x, u, degree) in pairs {
                    // A relation of this one pair spells its names as a whole one would.
                    let [left, right] = [x, u].map(|name| Domain::new([name]));
                    let pair = [(x, u, lattice.one())];
                    let line =
                        FuzzyRelation::new(lattice.clone(), &left, &right, pair)?.to_string();
                    writeln!(out, "{}\t{degree}", line.rsplit_once('\t').unwrap_or_default().0)?;
                }
                Ok(())
            }),
        }
    }

    pub fn json(&self, value: &serde_json::Value) -> Outcome {
        if self.form().is_some_and(|form| form != Output::File(Format::Json)) {
            warn("a summary is JSON, whatever its file is named");
        }
        self.emit(&|out| Ok(writeln!(out, "{value}")?))
    }
}
