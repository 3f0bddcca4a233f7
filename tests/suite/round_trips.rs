//! Whatever is written reads back the same.

use fuzzy_kripke::io::{Format, Reader, replace_file};
use fuzzy_kripke::*;
use proptest::prelude::*;

use crate::common::lattices::{Grid, Sampled};
use crate::common::seeded;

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
    assert_eq!(KripkeModel::parse(l.clone(), &model.to_string()).unwrap(), model);
    let printed = Reader::new().relation_from_bytes(l.clone(), z.to_string()).unwrap();
    assert!(
        printed.iter().count() == z.iter().count()
            && z.iter().all(|(x, u, degree)| printed.get(x, u).unwrap() == degree),
        "{z}"
    );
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
    fn aldebaran_survives_or_is_refused(actions in prop::collection::vec(name(), 1..4)) {
        let mut builder = KripkeModel::builder(Boolean);
        for (x, action) in actions.iter().enumerate() {
            builder.state("alone").transition(format!("s{x}"), action, "s0", true);
        }
        let (model, mut bytes) = (builder.build().unwrap(), Vec::new());
        prop_assert!(model.write(Format::Aldebaran, &mut bytes).is_err() && bytes.is_empty());
        match model.renumbered().write(Format::Aldebaran, &mut bytes) {
            Ok(()) => prop_assert_eq!(Reader::new().model_from_bytes(Boolean, bytes).unwrap(), model.renumbered()),
            Err(error) => prop_assert!(error.to_string().contains("control character")),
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
fn a_failed_write_leaves_the_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("m.aut");
    let crisp: KripkeModel<Godel> = "0 1 r 1".parse().unwrap();
    crisp.save(&path).unwrap();
    assert!(matches!(
        "0 1 r 0.5".parse::<KripkeModel<Godel>>().unwrap().save(&path),
        Err(Error::Unwritable { .. })
    ));
    assert!(
        replace_file(&path, |out| out
            .write_all(&[0; 100_000])
            .map_err(Error::from)
            .and(Err(Error::Cancelled)))
        .is_err()
    );
    assert_eq!(KripkeModel::load(Godel, &path).unwrap(), crisp);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}
