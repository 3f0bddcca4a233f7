//! Writes what the flags name, in the format of the flag or of the file's extension.

use std::io::{BufWriter, Write};
use std::path::Path;

use fuzzy_kripke::io::{Format, save_with, write_pairs};
use fuzzy_kripke::{Domain, Error, FuzzyRelation, KripkeModel, ResiduatedLattice};

use crate::Outcome;
use crate::args::{Target, Writing};
use crate::messages::warn;

pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> fuzzy_kripke::Result<()>) -> Outcome {
    let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    write(&mut out)?;
    Ok(out.flush().map_err(Error::from)?)
}

/// What is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    File(Format),
    Dot,
    Svg,
}

impl Form {
    fn of_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        match name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?.1 {
            "dot" | "gv" => Some(Self::Dot),
            "svg" => Some(Self::Svg),
            "paper" => Some(Self::File(Format::Paper)),
            "matrix" => Some(Self::File(Format::Matrix)),
            _ => Format::of_path(path).map(Self::File),
        }
    }
}

impl Writing {
    /// Writes `path` in the format of its extension.
    pub fn file(path: &Path) -> Self {
        Self { output: Some(path.into()), to: None }
    }

    /// The form asked for, by flag or by extension.
    pub fn form(&self) -> Option<Form> {
        let named = self.output.as_deref().and_then(Form::of_path);
        let asked = self.to.map(|target| match target {
            Target::File(format) => Form::File(format.into()),
            Target::Dot => Form::Dot,
            Target::Svg => Form::Svg,
        });
        match (asked, named) {
            (Some(Form::File(Format::Matrix)), Some(Form::File(Format::Tsv))) => {
                Some(Form::File(Format::TsvMatrix))
            }
            _ => asked.or(named),
        }
    }

    /// Whether a model's states must be named 0, 1, 2 and so on.
    pub fn needs_numbers(&self) -> bool {
        self.form() == Some(Form::File(Format::Aldebaran))
    }

    pub fn emit(&self, write: impl FnOnce(&mut dyn Write) -> fuzzy_kripke::Result<()>) -> Outcome {
        match &self.output {
            Some(path) if path.as_os_str() != "-" => Ok(save_with(path, write)?),
            _ => print(write),
        }
    }

    /// The initial degrees become the proposition `initial_as`, where the format has room for one.
    pub fn model<L: ResiduatedLattice>(
        &self,
        model: &KripkeModel<L>,
        initial_as: Option<&str>,
    ) -> Outcome {
        let form = self.form().unwrap_or(Form::File(Format::Paper));
        let has_room = !matches!(form, Form::File(Format::Aldebaran | Format::Ba));
        let labelled = initial_as.filter(|_| has_room).map(|name| model.with_initial_as(name));
        let labelled = labelled.transpose()?;
        let model = labelled.as_ref().unwrap_or(model);
        let format = match form {
            Form::File(format) => format,
            Form::Dot => return self.emit(|out| Ok(out.write_all(model.to_dot().as_bytes())?)),
            Form::Svg => {
                return Err("svg is for relations; a model is drawn with `--to dot`".into());
            }
        };
        self.emit(|out| model.write(format, out))?;
        if labelled.is_none() {
            model.caveats(format).into_iter().for_each(warn);
        }
        Ok(())
    }

    /// Refuses a form that holds no relation, before the relation is computed.
    pub fn check_relation(&self) -> Outcome {
        use Format::{Aldebaran, Ba, GraphMl, MatrixMarket};
        match self.form() {
            Some(Form::Dot | Form::File(Aldebaran | Ba | GraphMl | MatrixMarket)) => {
                Err("a relation is written as paper, csv, tsv, json, matrix or svg".into())
            }
            Some(Form::Svg | Form::File(_)) | None => Ok(()),
        }
    }

    pub fn relation<L: ResiduatedLattice>(&self, relation: &FuzzyRelation<L>) -> Outcome {
        self.check_relation()?;
        self.emit(|out| match self.form() {
            Some(Form::File(format)) => relation.write(format, out),
            Some(Form::Svg | Form::Dot) => Ok(out.write_all(relation.to_svg()?.as_bytes())?),
            None => Ok(write!(out, "{relation}")?),
        })
    }

    /// Whether the form shows all pairs at once, and so in no order of rank.
    pub fn is_grid(&self) -> bool {
        matches!(self.form(), Some(Form::Svg | Form::File(Format::Matrix | Format::TsvMatrix)))
    }

    /// Writes some pairs of a relation, in their order and even at degree 0.
    pub fn pairs<L: ResiduatedLattice>(
        &self,
        lattice: &L,
        pairs: &[(&str, &str, L::Value)],
    ) -> Outcome {
        match self.form() {
            Some(Form::File(format)) => self.emit(|out| write_pairs(lattice, pairs, format, out)),
            Some(Form::Svg | Form::Dot) => {
                Err("single pairs are written as paper, csv, tsv or json".into())
            }
            None => self.emit(|out| {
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
        if self.form().is_some_and(|form| form != Form::File(Format::Json)) {
            warn("a summary is JSON, whatever its file is named");
        }
        self.emit(|out| Ok(writeln!(out, "{value}")?))
    }
}
