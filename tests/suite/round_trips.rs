//! Whatever is written reads back the same.

use fuzzy_kripke::io::{Format, Reader, save_with};
use fuzzy_kripke::*;
use proptest::prelude::*;

use crate::common::lattices::{Grid, Sampled};
use crate::common::seeded;
use crate::reading::{assert_reads, initial};

fn formats() -> Vec<Format> {
    ["m.in", "m.csv", "m.tsv", "m.json"].into_iter().filter_map(Format::of_path).collect()
}

fn name() -> impl Strategy<Value = String> {
    prop_oneof![
        3 => "[ab1 \t\n\r\"'#%=,;|\\\\.\u{feff}\u{a0}\0]{0,3}",
        2 => "source|target|left|right|degree|proposition|from|to|des|sep=|007|1e5|0.5|TRUE|MARCH1|\\{",
        1 => any::<String>(),
    ]
}

type Entries = Vec<([String; 3], u8, u8)>;

fn survives<L: Sampled>(l: L, entries: &Entries) {
    let mut builder = KripkeModel::builder(l.clone());
    for ([x, name, y], sort, level) in entries {
        match sort {
            0 => builder.state(x),
            1 => builder.label(x, name, l.sample(*level)),
            _ => builder.transition(x, name, y, l.sample(*level)),
        };
    }
    let model = builder.duplicates(Duplicates::Max).build().unwrap();
    let z = greatest_simulation(
        &model,
        &KripkeModel::builder(l.clone()).state(&entries[0].0[2]).state("b").build().unwrap(),
    )
    .unwrap();
    for format in formats() {
        let (reader, mut bytes, mut pairs) = (Reader::new().format(format), Vec::new(), Vec::new());
        model.write(format, &mut bytes).unwrap();
        assert_eq!(
            reader.model_from_bytes(l.clone(), &bytes).unwrap(),
            model,
            "{}",
            String::from_utf8_lossy(&bytes)
        );
        z.write(format, &mut pairs).unwrap();
        assert_eq!(
            reader.relation_from_bytes(l.clone(), &pairs).unwrap(),
            z,
            "{}",
            String::from_utf8_lossy(&pairs)
        );
    }
    for format in [Format::Matrix, Format::TsvMatrix] {
        let mut bytes = Vec::new();
        z.write(format, &mut bytes).unwrap();
        let text = String::from_utf8(bytes).unwrap();
        let got = Reader::new().format(format).relation_from_bytes(l.clone(), &text);
        assert_eq!(got.expect(&text), z, "{text}");
    }
    assert_eq!(KripkeModel::parse(l.clone(), &model.to_string()).unwrap(), model);
    let printed = Reader::new().relation_from_bytes(l.clone(), z.to_string()).unwrap();
    assert!(
        printed.iter().count() == z.iter().count()
            && z.iter().all(|(x, u, degree)| printed.get(x, u).unwrap() == degree),
        "{z}"
    );
}

/// The formats that may refuse a model, but must not change it.
fn narrow_formats() -> Vec<Format> {
    let named = ["m.ba", "m.graphml"].into_iter().filter_map(Format::of_path);
    named.chain([Format::Matrix, Format::TsvMatrix]).collect()
}

/// Each entry is a transition, and its sort also makes a state initial or accepting.
fn survives_or_is_refused<L: Sampled>(l: L, entries: &Entries, is_automaton: bool) {
    let mut builder = KripkeModel::builder(l.clone());
    builder
        .duplicates(Duplicates::Max)
        .initial(&entries[0].0[0], if is_automaton { l.one() } else { l.zero() });
    for ([x, action, y], sort, level) in entries {
        if is_automaton {
            builder.transition(x, action, y, l.one());
            if *sort == 0 {
                builder.initial(y, l.one())
            } else {
                builder.label(y, "final", l.one())
            };
        } else {
            builder.transition(x, &entries[0].0[1], y, l.sample(*level));
        }
    }
    let model = builder.build().unwrap();
    for format in narrow_formats() {
        let mut bytes = Vec::new();
        let is_matrix = !format.has_initial_states();
        if let Err(error) = model.write(format, &mut bytes) {
            assert!(
                matches!(error, Error::Unwritable { .. })
                    && (is_automaton
                        || !is_matrix
                        || error.to_string().contains("could be taken for no move")),
                "{error}"
            );
            continue;
        }
        let text = String::from_utf8(bytes).unwrap();
        let reader = Reader::new().format(if is_matrix { Format::Csv } else { format });
        let got = reader.model_from_bytes(l.clone(), &text).expect(&text);
        assert_eq!(got, model, "{text}");
        let sorted = |model| initial(model).into_iter().collect::<std::collections::BTreeSet<_>>();
        assert!(is_matrix || sorted(&got) == sorted(&model), "{text}");
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_names_survive_every_format(entries in prop::collection::vec((prop::array::uniform3(name()), 0..3u8, 1..=10u8), 1..5)) {
        survives(Product, &entries);
        survives(ExactLukasiewicz, &entries);
        survives(Grid, &entries);
    }

    #[test]
    fn any_names_survive_the_narrow_formats(entries in prop::collection::vec((prop::array::uniform3(name()), 0..3u8, 1..=10u8), 1..4)) {
        survives_or_is_refused(Product, &entries, true);
        survives_or_is_refused(Product, &entries, false);
        survives_or_is_refused(Grid, &entries, false);
    }

    #[test]
    fn aldebaran_survives_or_is_refused(actions in prop::collection::vec(name(), 1..4)) {
        let mut builder = KripkeModel::builder(Boolean);
        for (x, action) in actions.iter().enumerate() {
            builder.initial("alone", true).transition(format!("s{x}"), action, "s0", true);
        }
        let (model, mut bytes) = (builder.build().unwrap(), Vec::new());
        prop_assert!(model.write(Format::Aldebaran, &mut bytes).is_err() && bytes.is_empty());
        match model.renumbered().write(Format::Aldebaran, &mut bytes) {
            Ok(()) => prop_assert_eq!(Reader::new().model_from_bytes(Boolean, bytes).unwrap(), model.renumbered()),
            Err(error) => prop_assert!(["control character", "read back"].iter().any(|it| error.to_string().contains(it))),
        }
    }
}

#[test]
fn a_spreadsheet_gets_names_as_text() {
    let (model, mut bytes) =
        ("=1+1 007 @x 0.5\n12 'tis SEPT2 1".parse::<KripkeModel<Godel>>().unwrap(), Vec::new());
    model.write(Format::Csv, &mut bytes).unwrap();
    assert_eq!(
        String::from_utf8(bytes).unwrap(),
        "source,action,target,proposition,degree\n'=1+1,'@x,'007,,0.5\n12,'SEPT2,'tis,,1\n"
    );
}

#[test]
fn no_separator_uncovers_a_formula() {
    let model: KripkeModel<Godel> = "x;=1+1 \"y, @z\" \"a;\\\"-2\" 1".parse().unwrap();
    for (format, other) in [(Format::Csv, &[';'][..]), (Format::Tsv, &[';', ','])] {
        let mut bytes = Vec::new();
        model.write(format, &mut bytes).unwrap();
        assert_eq!(Reader::new().model_from_bytes(Godel, &bytes).unwrap(), model);
        assert!(!String::from_utf8(bytes).unwrap().contains(other));
    }
}

#[test]
fn fuzzy_initial_states_survive_minimisation_and_files() {
    let mut builder = KripkeModel::builder(ExactGodel);
    builder.transition("a", "r", "c", 1).transition("b", "r", "c", 1).label("c", "initial", "1/7");
    builder.initial("a", "1/3").initial("b", "1/2").initial("c", 0);
    let model = builder.build().unwrap();
    assert_eq!(initial(&model), ["a 1/3", "b 1/2"]);
    assert_eq!(initial(crisp_quotient(&model).unwrap().model()), ["a 1/2"]);
    assert_eq!(initial(Solver::new().minimize(&model).unwrap().renumbered().model()), ["0 1/2"]);
    for format in ["m.json", "m.graphml"].into_iter().filter_map(Format::of_path) {
        let mut bytes = Vec::new();
        model.write(format, &mut bytes).unwrap();
        let got = Reader::new().model_from_bytes(ExactGodel, bytes).unwrap();
        assert_eq!((&got, initial(&got)), (&model, initial(&model)));
    }
    let conflict = builder.initial("a", 1).build().unwrap_err();
    assert!(conflict.to_string().contains("the initial state `a`"));
}

#[cfg(feature = "json")]
#[test]
fn json_has_a_new_version_only_with_initial_states() {
    let mut builder = KripkeModel::builder(Godel);
    for (degree, version) in [(0, "\"version\": 1,"), (1, "\"version\": 1.1,")] {
        let mut bytes = Vec::new();
        if degree == 0 {
            builder.state("a")
        } else {
            builder.initial("a", degree)
        };
        builder.build().unwrap().write(Format::Json, &mut bytes).unwrap();
        assert!(String::from_utf8(bytes).unwrap().contains(version));
    }
}

#[test]
fn what_version_0_1_wrote_under_a_wrong_extension_still_opens() {
    let folder = tempfile::tempdir().unwrap();
    for extension in ["json", "ba", "mtx", "graphml", "csv"] {
        let path = folder.path().join("file").with_extension(extension);
        std::fs::write(&path, "a\tb\t0.5\n").unwrap();
        assert_eq!(FuzzyRelation::load(Godel, &path).unwrap().to_string(), "a\tb\t0.5\n");
    }
    for name in ["m.ba", "m.mtx", "m.graphml"] {
        assert_reads(&Reader::new(), name, "a p 1\na b r 1\n", "a p 1; a b r 1");
    }
}

#[test]
fn a_failed_write_leaves_the_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("m.aut");
    let crisp: KripkeModel<Godel> = "0 1 r 1\n#! initial 0 1".parse().unwrap();
    crisp.save(&path).unwrap();
    assert!(matches!(
        "0 1 r 0.5".parse::<KripkeModel<Godel>>().unwrap().save(&path),
        Err(Error::Unwritable { .. })
    ));
    assert!(
        save_with(&path, |out| out
            .write_all(&[0; 100_000])
            .map_err(Error::from)
            .and(Err(Error::Cancelled)))
        .is_err()
    );
    assert_eq!(KripkeModel::load(Godel, &path).unwrap(), crisp);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}
