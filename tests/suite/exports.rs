//! Tables, matrices and automata as other programs write them by default.

use fuzzy_kripke::io::{Format, Missing, Reader};
use fuzzy_kripke::*;

use crate::reading::*;

fn matrix() -> Reader {
    Reader::new().format(Format::Matrix)
}

fn market(rest: &str) -> String {
    format!("%%MatrixMarket matrix {rest}")
}

#[test]
fn a_missing_weight_is_refused_skipped_or_taken_for_the_top() {
    for (mark, cell) in [(",", ""), (",", "NA"), ("\t", "nan"), (";", "#N/A"), (" ", "<NA>")] {
        let table = ["from,to,weight\na,b,0.5\na,c,", cell].concat().replace(',', mark);
        assert_refused(
            &Reader::new(),
            "m.csv",
            &table,
            &["line 3", "`a` to `c`", "`Reader::missing`"],
        );
        assert_reads(&Reader::new().missing(Missing::Skip), "m.csv", &table, "a b r 0.5; c");
        assert_reads(&Reader::new().missing(Missing::Top), "m.csv", &table, "a b r 0.5; a c r 1");
        assert_reads(&rescaled("max").missing(Missing::Skip), "m.csv", &table, "a b r 1; c");
    }
    let skipping = &Reader::new().missing(Missing::Skip);
    assert_refused(skipping, "m.csv", "from,to,weight\na,b,0.5\na,c", &["line 3"]);
    assert_refused(skipping, "m.csv", "from,to,weight\na,b,high", &["`high`"]);
}

#[test]
fn a_missing_cell_of_a_matrix_is_no_move() {
    let (headed, want) = (",a,b\na,NA,0.5\nb,0.2,NA", "a b r 0.5; b a r 0.2");
    assert_reads(&Reader::new(), "m.csv", headed, want);
    assert_reads(&Reader::new().missing(Missing::Skip), "m.csv", headed, want);
    assert_reads(
        &Reader::new().missing(Missing::Top),
        "m.csv",
        headed,
        &format!("{want}; a a r 1; b b r 1"),
    );
    assert_reads(&matrix(), "m.txt", "NA,1,0\n1,NA,0\n0,0,NA", "0 1 r 1; 1 0 r 1; 2");
    assert_reads(&Reader::new(), "m.mtx", market("array real general\n1 1\nnan"), "1");
    assert_reads(&Reader::new(), "m.csv", ",NA,EU\nNA,0,1\nEU,0,0", "NA EU r 1");
}

#[test]
fn a_matrix_may_join_two_sorts() {
    let plain = &Reader::new();
    for text in [",x,y,z\na,1,0,0.5\nb,0,0,0", "\"x\" \"y\" \"z\"\n\"a\" 1 0 0.5\n\"b\" 0 0 0"] {
        assert_reads(plain, "m.txt", text, "a x r 1; a z r 0.5; b; y");
    }
    assert_reads(&matrix(), "m.csv", "plant,bee\nrose,1\nfern,0", "rose bee r 1; fern");
    assert_reads(&matrix(), "m.csv", "bee,fly\n0,1", "row1 fly r 1; bee");
    assert_reads(&matrix(), "m.csv", "rose,0,1", "rose column2 r 1; column1");
    assert_reads(
        &matrix(),
        "m.csv",
        "1,0\n0,0\n,\n0,1",
        "row1 column1 r 1; row4 column2 r 1; row2; row3",
    );
    assert_reads(
        plain,
        "m.mtx",
        market("coordinate unsigned-integer general\n1 2 1\n1 2 1"),
        "row1 column2 r 1; column1",
    );
    for (text, want, doubt) in [
        (",x,y\na,1,0\nb,0,1", "a x r 1; b y r 1", "square"),
        (",i,j\n0,1,0", "0 i r 1; j", "if each row is an edge"),
    ] {
        assert_refused(plain, "m.csv", text, &[doubt, "Format::Matrix"]);
        assert_reads(&matrix(), "m.csv", text, want);
    }
}

#[test]
fn r_rewrites_headings_and_names_its_rows() {
    let plain = &Reader::new();
    assert_reads(plain, "m.csv", ",X1,X2\n1,0,0.5\n2,0,0", "1 2 r 0.5");
    assert_reads(plain, "m.csv", ",if.,a.b\na b,1,0\nif,0,0", r#""a b" if r 1"#);
    assert_reads(plain, "m.csv", ",a.b,a.b.1\na-b,0,1\na+b,0,0", "a-b a+b r 1");
    assert_reads(plain, "m.txt", "\"X1\" \"X2\"\n\"1\" 0 0.5\n\"2\" 0 0", "1 2 r 0.5");

    let table = "\"from\" \"to\" \"weight\"\n\"3\" \"a\" \"b\" 0.5\n\"7\" \"b\" \"c\" 0.2";
    assert_reads(plain, "m.txt", table, "a b r 0.5; b c r 0.2");
    assert_reads(plain, "m.tsv", "from\tto\n1\ta\tb\n2\tb\tc", "a b r 1; b c r 1");
    assert_reads(plain, "m.csv", "\"\",\"V1\",\"V2\"\n\"1\",0,0.8\n\"2\",0,0", "1 2 r 0.8");
    assert_refused(plain, "m.tsv", "from\tto\n1\t2\t0.5\n2\t3\t1", &["2 fields"]);
    assert_refused(plain, "m.csv", "\"from\",\"to\",\"weight\"\n\"a\",\"b\",0,5", &["3 fields"]);
    // Neither a decimal comma nor a heading that was forgotten makes a row name.
    assert_refused(plain, "m.csv", "from,to,weight\n1,2,0,5\n2,3,0,1", &["3 fields"]);
    assert_refused(plain, "m.tsv", "from\tto\na\tb\t0.5", &["2 fields"]);
}

#[test]
fn networkx_writes_dictionaries() {
    let plain = &Reader::new();
    for name in ["m.edgelist", "m.txt", "-"] {
        assert_warns(plain, name, "0 1 {'weight': 0.5}\n1 2 {}", "0 1 r 0.5; 1 2 r 1", "line 2");
    }
    let grid =
        r#"(0, 0) (0, 1) {'pos': [1, '}'], 'label': "it's\xa0a, b", 'weight': np.float64(0.25)}"#;
    assert_warns(plain, "-", grid, "\"(0, 0)\" \"(0, 1)\" \"it's\u{a0}a, b\" 0.25", "`pos`");
    assert_reads(&columns("degree=w"), "m.csv", "New York,Rome,{'w': 1}", r#""New York" Rome r 1"#);
    assert_refused(plain, "-", "a b {}\na b c {}", &["line 2", "two nodes"]);
    assert_refused(plain, "-", "a b {'label': ['x']}", &["a number or a string"]);
}

#[test]
fn repeated_coordinates_are_added() {
    let plain = &Reader::new();
    let twice = market("coordinate real general\n2 2 3\n1 2 0.1\n2 1 1\n1 2 0.2");
    assert_reads(plain, "m.mtx", &twice, "1 2 r 0.3; 2 1 r 1");
    assert_reads(&Reader::new().duplicates(Duplicates::Max), "m.mtx", twice, "1 2 r 0.2; 2 1 r 1");
    let mirrored = market("coordinate integer symmetric\n2 2 3\n1 2 1\n2 1 1\n2 2 1");
    assert_reads(&rescaled("max"), "m.mtx", &mirrored, "1 2 r 1; 2 1 r 1; 2 2 r 0.5");
    assert_reads(
        plain,
        "m.mtx",
        market("coordinate real general\n2 2 1\n2 1 0.4D+00"),
        "2 1 r 0.4",
    );
    assert_refused(plain, "m.mtx", mirrored, &["`2` is outside"]);
}

#[test]
fn rounding_may_pass_an_end() {
    let plain = &Reader::new();
    assert_reads(plain, "m.csv", ",a,b\na,1.0000000000000002,-1e-17\nb,0,0", "a a r 1; b");
    assert_reads(&rescaled("-1..1"), "m.in", "a a r 1.0000000000000002", "a a r 1");
    assert_refused(plain, "m.in", "a a r 1.00000000001", &["outside"]);
    assert!(plain.model_from_bytes(ExactGodel, "a a r 1.0000000000000002").is_err());
    assert_refused(&rescaled("-0.05..10.648"), "m.in", "a a r 11", &["from -0.05 to 10.648"]);
}

#[test]
fn what_may_be_misread_is_refused() {
    let plain = &Reader::new();
    let square = "0 1 0 1\n1 0 0 1\n0 0 1 1\n1 1 1 1";
    assert_refused(plain, "-", square, &["`Format::Matrix`", "`Format::Paper`"]);
    assert_reads(plain, "m.csv", "source,target\na,b\nsource,target", "a b r 1");
    assert_refused(plain, "m.csv", "source,target\nsource,b\nsource,target", &["the header again"]);
    assert_refused(plain, "m.csv", ",1,0\n1,,1\n0,1,", &["empty diagonal"]);
    for (odd, usual) in
        [("a\u{a0}b", "a b"), ("a\u{200b}", "a"), ("e\u{301}", "é"), ("a\u{2009}b", "a\u{a0}b")]
    {
        for text in
            [format!("\"{odd}\" \"{usual}\" r 1"), format!("x y \"{odd}\" 1\ny x \"{usual}\" 1")]
        {
            assert_warns(plain, "m.in", &text, &text, "look the same");
        }
        assert_refused(plain, "m.csv", format!("from,to\n{odd},{usual}"), &["look the same"]);
    }
    let moves =
        |reader: Reader, text| reader.model_from_bytes(Costs, text).map(|m| m.transition_count());
    assert_eq!(moves(matrix(), "0,2\n0.0,inf").unwrap(), 3);
    assert_eq!(moves(matrix(), "0,2\n3,0").unwrap(), 4);
    assert!(moves(matrix(), "0,2\n0,0").unwrap_err().to_string().contains("Reader::missing"));
    assert_eq!(moves(matrix().missing(Missing::Skip), "0,2\n0,0").unwrap(), 1);
    assert_eq!(moves(matrix().missing(Missing::Top), "0,2\n0,0").unwrap(), 4);
    assert!(
        moves(Reader::new(), "from\tto\tweight\na\tb\t1,200")
            .unwrap_err()
            .to_string()
            .contains("thousands")
    );
}

#[test]
fn a_refusal_names_the_format() {
    for (name, text, mention) in [
        ("m.txt", "0\t0.5\t0\t0\t1\n0\t0\t1\t0\t0", "`Format::Matrix`"),
        ("m.txt", "0 0.5 0\n0 0 1\n1 0 0", "`Format::Matrix`"),
        ("m.txt", "0,0.5\n1,0", "`Format::Matrix`"),
        ("-", "@NFA-explicit\n%Initial q0\n%Final q1\nq0 a q1", "Mata"),
        (
            "-",
            "Ops a:1 x:0\nAutomaton A\nStates q0 q1\nFinal States q1\nTransitions\nx -> q0\na(q0) -> q1",
            "Timbuk",
        ),
        ("m.sif", "a\tbinds\tb\tc", "SIF"),
        ("-", "a pp b\nb pd c", "SIF"),
        ("m.att", "0 1 a 0.5\n1 2 b 0.25\n2", "AT&T"),
        ("-", "0 1 a x 2.5\n1 0.5", "AT&T"),
    ] {
        assert_refused(&Reader::new(), name, text, &[mention]);
    }
    assert_refused(&Reader::new(), "-", "0 1 a 0.5\n1", &["AT&T"]);
    assert_reads(&Reader::new(), "-", "0 1 a 0.5\n2", "0 1 a 0.5; 2");
}

#[test]
fn ba_comments_are_skipped_and_names_like_them_are_kept() {
    let (plain, want) = (&Reader::new(), "p q a 1; q final 1; #! initial p 1");
    for text in [
        "%note\np\na,p->q\nq",
        "% as in a,x->y\np\na,p->q\nq",
        "% a note\np\na,p->q\nq",
        "p\na,p->q\nq\n%end",
        "%%%\np\n%-\na,p->q\nq",
    ] {
        assert_reads(plain, "m.ba", text, want);
        assert_reads(plain, "-", text, want);
    }
    let (told, marked) = (&Reader::new().format(Format::Ba), "%p\n%a,%p->q\nq");
    assert_refused(plain, "m.ba", marked, &["RABIT skips", "Format::Ba"]);
    assert_reads(told, "m.ba", marked, "%p q %a 1; q final 1; #! initial %p 1");
}

#[test]
fn what_rabit_would_misread_is_a_caveat() {
    let caveats = |text| {
        let m = model(text).with_initial_from("start").unwrap();
        m.caveats(Format::Ba).iter().map(ToString::to_string).collect::<String>()
    };
    assert_eq!(caveats("p q a 1; p start 1"), "");
    assert!(caveats("p q a 1; p start 1; q start 1").contains("`KripkeModel::rooted`"));
    assert!(caveats("p q>1 a 1; p start 1").contains("`KripkeModel::renumbered`"));
    assert!(caveats("p q f(a,b) 1; p start 1").contains("`Reader::rename`"));
}

#[cfg(feature = "gzip")]
#[test]
fn gzip_may_be_padded_with_zeros() {
    let folder = tempfile::tempdir().unwrap();
    let packed = |text| {
        model(text).save(folder.path().join("m.in.gz")).unwrap();
        std::fs::read(folder.path().join("m.in.gz")).unwrap()
    };
    let padded = [packed("a b r 1"), vec![0; 9], packed("b p 1"), vec![0; 512]].concat();
    assert_reads(&Reader::new(), "m.in.gz", &padded, "a b r 1; b p 1");
    assert_refused(&Reader::new(), "m.in.gz", [padded, b"more".into()].concat(), &["gzip"]);
}
