//! Matrices in tables, and Matrix Market.

use fuzzy_kripke::io::{Format, Reader};
use fuzzy_kripke::*;

use crate::reading::*;

const MARKET: &str = "%%MatrixMarket matrix";

fn matrix() -> Reader {
    Reader::new().format(Format::Matrix)
}

#[track_caller]
fn assert_read_back(m: &KripkeModel<Godel>, z: &FuzzyRelation<Godel>) {
    for format in [Format::Matrix, Format::TsvMatrix] {
        let (mut of_model, mut of_relation) = (Vec::new(), Vec::new());
        m.write(format, &mut of_model).unwrap();
        z.write(format, &mut of_relation).unwrap();
        for reader in [Reader::new(), matrix()] {
            assert_eq!(&reader.model_from_bytes(Godel, &of_model).unwrap(), m);
            assert_eq!(&reader.relation_from_bytes(Godel, &of_relation).unwrap(), z);
        }
    }
}

#[test]
fn matrices_with_headings_are_recognised() {
    for sheet in [
        ",rain,crop\nrain,0,0.8\ncrop,0.1,\n",
        "\"rain\";\"crop\"\n\"rain\";0;0,8\n\"crop\";0,1;0\n",
        "Causes\n\nfrom/to\train\tcrop\ncrop\t0.1\t\n# a note\nrain\t\t4/5\n",
        "rain,crop,,\nrain,0,0.8,\ncrop,0.1,0,\n,,,\n",
        "\"rain\" \"crop\"\n\"rain\" 0 0.8\n\"crop\" 0.1 0\n",
    ] {
        for reader in [Reader::new(), matrix()] {
            assert_reads(&reader, "m.csv", sheet, "rain crop r 0.8; crop rain r 0.1");
            assert_reads(&reader, "-", sheet, "rain crop r 0.8; crop rain r 0.1");
        }
    }
    let plain = &Reader::new();
    assert_reads(plain, "m.csv", ",left,right\nleft,0,1\nright,0,0", "left right r 1");
    assert_warns(
        &columns("source,target,degree"),
        "m.csv",
        ",a,b\na,0,1\nb,0,0",
        "a b r 1",
        "`columns`",
    );
    assert_reads(plain, "m.csv", ",0,1\n0,0,1\n1,0,0", "0 1 r 1");
    assert_reads(plain, "m.csv", ",#a,b\n#a,0,1\nb,0,0", "\"#a\" b r 1");
    assert_reads(plain, "m.csv", "action=pays,a\na,1", "a a pays 1");
    assert_reads(plain, "m.csv", "from,to,weight\nto,1,1\nweight,1,1", "to 1 r 1; weight 1 r 1");
}

#[test]
fn matrices_without_headings_are_read_on_request() {
    for sheet in ["0 0.8\n0.1 0", "0,0.8\n0.1,0", "0 0,8\n0,1 0", ",0.8\n0.1,", "0,1\n0,0.8\n0.1,0"]
    {
        assert_reads(&matrix(), "m.txt", sheet, "0 1 r 0.8; 1 0 r 0.1");
    }
    assert_reads(&matrix(), "m.txt", "1 0.8\n0.8 1", "0 0 r 1; 0 1 r 0.8; 1 0 r 0.8; 1 1 r 1");
    assert_reads(&matrix(), "m.txt", ",0.8\n0.8,", "0 1 r 0.8; 1 0 r 0.8");
    assert_reads(&matrix(), "m.txt", ",,\n,,1\n,,\n", "0; 1 2 r 1");
    assert_reads(&matrix(), "m.txt", "0,0.5\n1,0,", "0 1 r 0.5; 1 0 r 1");
    assert_reads(&matrix(), "m.txt", "0.5", "0 0 r 0.5");
    assert_reads(&matrix(), "m.txt", "a,b\n0,1\n0,0", "a b r 1");
    assert_reads(&matrix(), "m.txt", "a,0,1\nb,0,0", "a b r 1");
    assert_refused(&Reader::new(), "m.csv", "0,0.8\n0.1,0", &["Format::Matrix"]);
}

#[test]
fn a_broken_matrix_is_refused() {
    let plain = &Reader::new();
    assert_refused(plain, "m.csv", ",a,b\na,0,1\nb,1", &["line 3", "3 cells"]);
    assert_refused(plain, "m.csv", ",a,b\na,0,1\na,1,0", &["line 3", "only once"]);
    assert_refused(plain, "m.csv", ",a,b\na,0,1\nb,high,0", &["line 3", "high"]);
    assert_refused(&matrix(), "m.txt", "1\n0.5 1", &["line"]);
}

#[test]
fn a_semicolon_in_a_heading_does_not_part_a_matrix_with_commas() {
    for reader in [Reader::new(), matrix()] {
        let z = reader.relation_from_bytes(Godel, ",b\nx;0,1\n").unwrap();
        assert_eq!(z.get("x;0", "b").unwrap(), 1.0);
        let m = reader.model_from_bytes(Godel, "action=k,0;0\n0;0,1\n").unwrap();
        assert_eq!(m.action("k").get("0;0", "0;0").unwrap(), 1.0);
    }
}

#[test]
fn matrices_whose_names_pass_for_numbers_are_read_as_they_were_written() {
    const MARKS: [&str; 10] = ["", ",", "−", "-", ".", "5", "e", "%", "/", "'"];

    let names = MARKS.iter().flat_map(|a| MARKS.iter().map(move |b| format!("{a}{b}")));
    for name in names.flat_map(|start| ["5", "5%"].map(|end| format!("{start}{end}"))) {
        for (action, other) in [("r", name.as_str()), ("r", "7"), ("k", ",25")] {
            let m =
                KripkeModel::builder(Godel).transition(&name, action, other, 0.5).build().unwrap();
            let z = FuzzyRelation::new(Godel, m.states(), m.states(), [(&*name, other, 0.5)]);
            let z = z.unwrap();
            assert_read_back(&m, &z);
        }
    }
}

#[test]
fn no_mark_in_a_name_parts_the_matrix_of_a_relation() {
    const MARKS: [&str; 8] = ["", ",", ";", "|", " ", "#", "x", "1"];

    let names = || MARKS.iter().flat_map(|a| MARKS.iter().map(move |b| format!("{a}{b}")));
    for (left, right) in names().flat_map(|left| names().map(move |right| (left.clone(), right))) {
        let [m, m2] = [&left, &right].map(|name| {
            KripkeModel::builder(Godel).transition(name, "r", name, 1.0).build().unwrap()
        });
        let z = FuzzyRelation::new(Godel, m.states(), m2.states(), [(0, 0, 1.0)]).unwrap();
        for format in [Format::Matrix, Format::TsvMatrix] {
            let mut written = Vec::new();
            z.write(format, &mut written).unwrap();
            for reader in [Reader::new(), matrix()] {
                let read = reader.relation_from_bytes(Godel, &written);
                assert_eq!(read.ok().as_ref(), Some(&z), "{:?}", str::from_utf8(&written));
            }
        }
    }
}

#[test]
fn a_written_matrix_passes_for_no_other_file() {
    let loops = |action: &str, names: &[&str]| {
        let mut builder = KripkeModel::builder(Godel);
        for name in names {
            builder.transition(name, action, name, 0.5);
        }
        builder.build().unwrap()
    };
    let left = loops("r", &["x", "y"]);
    for (action, names) in [
        ("r", &["left", "right"][..]),
        ("r", &["source", "target", "degree"]),
        ("r", &["2", "0", "1"]),
        ("r", &["sep="]),
        (";", &[";"]),
        ("a,", &["#,"]),
        ("a|", &["|"]),
    ] {
        let m = loops(action, names);
        let z = FuzzyRelation::new(Godel, left.states(), m.states(), [(0, 0, 1.0)]).unwrap();
        assert_read_back(&m, &z);
    }
}

#[test]
fn pairs_of_numbered_states_pass_for_no_matrix() {
    for text in [",left,right,degree\n0,1,0,0.5\n1,0,1,1\n", "a\t0\t1\n1\t0\t0.5\n0\t1\t1\n"] {
        let z = Reader::new().relation_from_bytes(Godel, text).unwrap();
        assert_eq!(z.get("1", "0").unwrap(), 0.5);
    }
}

#[test]
fn degrees_without_a_leading_zero_are_no_headings() {
    assert_reads(&matrix(), "m.txt", "\t,5\n,5\t\n", "0 1 r 0.5; 1 0 r 0.5");
    let sheet = ";,5;,3\n,5;1;,2\n,3;,2;1\n";
    let m = matrix().model_from_bytes(Godel, sheet).unwrap();
    assert_eq!(m.action("r").get("0", "2").unwrap(), 0.3);
    // These are also the bytes of a matrix that we write.
    assert_reads(&matrix(), "m.txt", "\t,5\n,5\t1\n", ",5 ,5 r 1");
}

#[test]
fn a_cell_of_zero_is_no_transition_under_rescaling() {
    let signed = &rescaled("-2..2");
    assert_reads(signed, "m.csv", ",a,b\na,0,2\nb,-1,0.0", "a b r 1; b a r 0.25");
    assert_reads(
        signed,
        "m.mtx",
        format!("{MARKET} array real general\n2 2\n0\n-1\n2\n0"),
        "1 2 r 1; 2 1 r 0.25",
    );
}

#[test]
fn the_lattice_says_what_a_missing_degree_and_a_zero_are() {
    let delays = |text: &str| Reader::new().model_from_bytes(Delay, text).unwrap();
    assert_eq!(delays("from,to\na,b").to_string(), "a b r 0\n");
    assert_eq!(
        delays(&format!("{MARKET} coordinate pattern general\n2 2 1\n1 2")).to_string(),
        "1 2 r 0\n"
    );
    assert_eq!(
        delays("[0]\na,[0]->[0]").to_string(),
        "[0] final 0\n[0] [0] a 0\n#! initial [0] 0\n"
    );
    let got = delays(",a,b\na,0,5\nb,1,");
    assert_eq!(got.to_string(), "a a r 0\nb a r 1\n");
    let mut written = Vec::new();
    got.write(Format::Matrix, &mut written).unwrap();
    assert_eq!(written, b",a,b\na,0,5\nb,1,5\n");
}

#[test]
fn a_relations_matrix_need_not_be_square() {
    let pairs =
        |reader: Reader, text: &str| reader.relation_from_bytes(Godel, text).unwrap().to_string();
    assert_eq!(pairs(Reader::new(), ",u,v\nx,0,0.5"), "x\tv\t0.5\n");
    assert_eq!(pairs(Reader::new(), "u,v\nx,0,0.5"), "x\tv\t0.5\n");
    assert_eq!(pairs(matrix(), "R,u,v\nx,0,0.5"), "x\tv\t0.5\n");
    assert_eq!(pairs(matrix(), ",1,0.5\n1,,"), "0\t1\t1\n0\t2\t0.5\n1\t0\t1\n");
    assert_eq!(pairs(matrix(), "x,0,1\ny,0,0"), "x\t1\t1\n");
    assert_eq!(pairs(matrix(), "0 0 0.5\n1 0 0"), "0\t2\t0.5\n1\t0\t1\n");
    assert_eq!(
        pairs(Reader::new(), &format!("{MARKET} coordinate real general\n1 3 1\n1 3 .5")),
        "1\t3\t0.5\n"
    );
}

#[test]
fn matrix_market() {
    for (rest, want) in [
        ("coordinate real general\n% note\n3 3 1\n1 2 5e-1", "1 2 r 0.5; 3"),
        ("Coordinate Pattern Symmetric\n2 2 2\n2 1\n02 2", "1 2 r 1; 2 1 r 1; 2 2 r 1"),
        ("array real general\n2 2\n0\n0.1\n0.2\n0", "2 1 r 0.1; 1 2 r 0.2"),
        ("array real symmetric\n2 2\n1\n0.1\n0", "1 1 r 1; 2 1 r 0.1; 1 2 r 0.1"),
    ] {
        for reader in [Reader::new(), columns("source,target,degree")] {
            for name in ["m.mtx", "m.txt", "m.csv", "-"] {
                assert_eq!(read(&reader, name, format!("{MARKET} {rest}")).unwrap(), model(want));
            }
        }
    }
    let skew = format!("{MARKET} coordinate integer skew-symmetric\n2 2 1\n2 1 1");
    assert_reads(&rescaled("-2..2"), "m.mtx", skew, "2 1 r 0.75; 1 2 r 0.25");
    for (rest, mention) in [
        ("coordinate real general\n2 2 2\n1 2 1", "claim 2"),
        ("coordinate real symmetric\n2 3 1\n1 2 1", "square"),
        ("coordinate real general\n2 2 1\n0 1 1", "from 1 to 2"),
        ("coordinate real general\n2 2 1\n1 2", "row column value"),
        ("coordinate pattern general\n2 2 1\n1 2 1", "row column"),
        ("coordinate real general\n999999999 999999999 1\n1 2 1", "limit"),
        ("coordinate complex general\n2 2 1\n1 2 1 1", "complex"),
        ("coordinate real general", "sizes"),
    ] {
        assert_refused(&Reader::new(), "m.mtx", format!("{MARKET} {rest}"), &[mention]);
    }
    assert_refused(&Reader::new(), "m.mtx", "2 2 1\n1 2 1", &["banner"]);
}
