//! Counts, signs, truth values and known pairs, as people have them.

use fuzzy_kripke::io::{Format, Missing, Reader};
use fuzzy_kripke::*;

use crate::reading::*;

fn scaled(scale: &str) -> Reader {
    Reader::new().rescale(scale.parse().unwrap())
}

#[test]
fn repeated_edges_are_added_before_they_are_rescaled() {
    let sum = scaled("max").duplicates(Duplicates::Sum);
    let contacts = "from,to\na,b\nb,c\na,b\na,b\na,b";
    assert_reads(&sum, "m.csv", contacts, "a b r 1; b c r 0.25");
    assert_refused(
        &scaled("4"),
        "m.csv",
        "from,to,weight\na,b,1\na,b,1",
        &["line 3", "Duplicates::Sum"],
    );
    assert_refused(
        &Reader::new().duplicates(Duplicates::Sum),
        "m.csv",
        contacts,
        &["line 2", "4 entries", "Reader::rescale"],
    );

    let exact = Reader::new().duplicates(Duplicates::Sum);
    assert_reads(&exact, "m.in", "a b r 0.1\na b r 0.2\na p 0.5\na p 0.5", "a b r 0.3; a p 0.5");
    assert_reads(&exact.clone().rename("s", "r"), "m.in", "a b r 0.1\na b s 0.2", "a b r 0.3");
    assert_refused(&exact, "m.in", "a b r 1\na p 0.5\na p 0.25", &["line 3"]);
    assert!(matches!(read(&exact, "m.aut", "des (0,1,2)\n(0,a,1)"), Err(Error::Invalid { .. })));
    let gap = "from,to,weight\na,b,0.5\na,b,-";
    assert_reads(&exact.clone().missing(Missing::Skip), "m.csv", gap, "a b r 0.5");
    assert_reads(&exact.clone().missing(Missing::Top), "m.csv", gap, "a b r 1");
    assert_refused(&exact, "m.csv", gap, &["line 3", "Reader::missing"]);
}

#[test]
fn an_undirected_edge_or_loop_counts_once() {
    let sum = Reader::new().duplicates(Duplicates::Sum);
    let both = "from,to,weight\na,b,0.1\nb,a,0.2\na,a,0.4";
    assert_reads(&sum.clone().undirected(), "m.csv", both, "a b r 0.3; b a r 0.3; a a r 0.4");
    assert_reads(&sum, "m.csv", "from,to,type,weight\na,a,Undirected,0.4", "a a r 0.4");
    let market = "%%MatrixMarket matrix coordinate real symmetric\n1 1 1\n1 1 0.4";
    assert_reads(&sum, "m.mtx", market, "1 1 r 0.4");
    assert_reads(
        &scaled("2").undirected(),
        "m.csv",
        "from,to,weight\na,b,1\nb,a,1",
        "a b r 0.5; b a r 0.5",
    );
}

#[test]
fn a_builder_adds_degrees_as_numbers() {
    let built = |degrees: &[f64]| {
        let mut builder = KripkeModel::builder(Product);
        builder.duplicates(Duplicates::Sum);
        degrees
            .iter()
            .fold(&mut builder, |builder, degree| builder.transition("a", "r", "b", degree))
            .build()
    };
    assert_eq!(built(&[0.1, 0.1, 0.0, 0.1]).unwrap().to_string(), "a b r 0.3\n");
    assert!(built(&[0.6, 0.6]).unwrap_err().to_string().contains("1.2"));
}

#[test]
fn signs_go_into_names() {
    let influence = ",rain,crop\nrain,0,-0.5\ncrop,0.2,0";
    assert_reads(&Reader::new().signed(), "m.csv", influence, "rain crop -r 0.5; crop rain r 0.2");
    assert_reads(
        &Reader::new().signed().rename("r", "s"),
        "m.csv",
        influence,
        "rain crop -s 0.5; crop rain s 0.2",
    );
    assert_reads(&Reader::new().signed(), "m.in", "a b r 1\na f -1/4", "a b r 1; a -f 0.25");
    let votes = "from,to,weight\na,b,-10\nb,c,5\nc,d,0";
    assert_reads(&scaled("max").signed(), "m.csv", votes, "a b -r 1; b c r 0.5; d");
    assert!(matches!(
        read(&scaled("-10..10").signed(), "m.csv", votes),
        Err(Error::Invalid { .. })
    ));
    for (reader, content) in [
        (Reader::new(), influence),
        (scaled("max"), votes),
        (Reader::new(), "node,property,value\na,f,-1"),
    ] {
        assert_refused(&reader, "m.csv", content, &["Reader::signed"]);
    }
    assert_warns(&scaled("-1..1"), "m.csv", "from,to,weight\na,b,0", "a b r 0.5", "Reader::signed");
}

#[test]
fn rescaling_nothing_is_not_silent() {
    let by_heading = scaled("max").columns("source=pre,target=post".parse().unwrap());
    assert_refused(&by_heading, "m.csv", "pre,post,kind,n\na,b,x,3", &["under `n`"]);
    assert_warns(&scaled("max"), "m.csv", "from,to\na,b", "a b r 1", "no weight to rescale");
}

#[test]
fn truth_values_are_1_and_0() {
    let listed = "a, b, {'weight': True}\nb, c, {'weight': False}";
    assert_reads(&Reader::new(), "m.txt", listed, "a b r 1; c");
    assert_reads(&columns("source,target,degree"), "m.csv", "a,b,True\nb,c,FALSE", "a b r 1; c");
    let costs = Reader::new().model_from_bytes(Costs, "a b r True\na p True\nb p False").unwrap();
    assert_eq!(costs, "a b r 1\na p 0".parse().unwrap());
}

#[test]
fn a_matrix_may_have_more_columns_than_rows() {
    assert_reads(
        &Reader::new(),
        "m.csv",
        ",a,b,muscle\na,,0.5,0.2\nb,0.1,,",
        "a b r 0.5; a muscle r 0.2; b a r 0.1",
    );
    assert_refused(&Reader::new(), "m.csv", ",a,c\na,0,1\nb,1,0", &["a row `b` and a column `c`"]);
}

#[cfg(feature = "graphml")]
#[test]
fn a_declared_encoding_is_binding() {
    let document = |encoding: &str, name: &[u8]| {
        let head = format!(
            "<?xml version='1.0' encoding='{encoding}'?><graphml><graph edgedefault='directed'><node id='"
        );
        [head.as_bytes(), name, b"'/></graph></graphml>"].concat()
    };
    // These bytes are also valid UTF-8.
    assert_reads(&Reader::new(), "m.graphml", document("gbk", b"\xd1\xa7"), "学");
    assert_reads(
        &Reader::new(),
        "m.graphml",
        [b"\xef\xbb\xbf", &document("gbk", b"\xd1\xa7")[..]].concat(),
        "ѧ",
    );
    assert_refused(&Reader::new(), "m.graphml", document("utf-8", b"\xe9"), &["UTF-8"]);
}

#[test]
fn an_automaton_with_no_word_is_written() {
    let nothing =
        KripkeModel::builder(Boolean).initial("p", true).initial("q", true).build().unwrap();
    let mut written = Vec::new();
    nothing.write(Format::Ba, &mut written).unwrap();
    assert!(written.ends_with(b"->fuzzy_kripke_unreached\nfuzzy_kripke_unreached\n"));
    assert_eq!(
        Reader::new().format(Format::Ba).model_from_bytes(Boolean, written).unwrap(),
        nothing
    );
}

#[test]
fn the_advice_for_prism_fits_the_file() {
    for (content, advised) in [
        ("2 2\n0 1 0.5\n1 0 1", "source,target,degree"),
        ("2 2\n0 1 0.5 go\n1 0 1", "source,target,degree,_"),
        ("2 2 2\n0 0 1 1 go\n1 0 0 0.5 back", "source,_,target,degree,action"),
        ("2 2 2\n0 0 1 go\n1 0 0 back", "source,_,target,action"),
    ] {
        assert_refused(&Reader::new(), "m.tra", content, &["PRISM", &format!("`{advised}`")]);
        let table = columns(advised).model_from_bytes(Godel, content.split_once('\n').unwrap().1);
        assert_eq!(
            table.unwrap().transitions().map(|it| (it.0, it.2)).collect::<Vec<_>>(),
            [("0", "1"), ("1", "0")]
        );
    }
}

#[test]
fn known_pairs_come_in_any_form() {
    let (left, right) = (Domain::new(["a", "node 1", "#x"]), Domain::new(["y", "node 1", "=z"]));
    let known = |content: &str| {
        let (sender, warnings) = std::sync::mpsc::channel();
        let reader = Reader::new().on_warning(move |warning| drop(sender.send(warning)));
        let pairs = reader.known_pairs_from_bytes(&left, &right, content)?;
        let pairs: Vec<_> = pairs.iter().map(|(x, u)| format!("{x}/{u}")).collect();
        Ok::<_, Error>((pairs.join(";"), warnings.try_iter().count()))
    };
    for (content, pairs, warnings) in [
        ("a,y", "a/y", 0),
        ("# by a model\na y\n", "a/y", 0),
        ("node 1,node 1\n#x,=z", "node 1/node 1;#x/=z", 0),
        ("right;left\ny;a", "a/y", 0),
        ("leftid\trightid\na\ty", "a/y", 1),
        ("a\ty\t0\t0.5\n\"#x\"\t=z\t1\t1", "a/y;#x/=z", 0),
        ("left,right,score,confidence\n'#x,'=z,0,0.5", "#x/=z", 0),
        ("a y 0,5\na =z 0", "a/y", 0),
        (",y,=z\na,1,0", "a/y", 0),
        ("left,right", "", 1),
        ("", "", 1),
    ] {
        assert_eq!(known(content).unwrap(), (pairs.into(), warnings), "{content}");
    }
    for content in ["a,y\nb,y", "a,u"] {
        assert!(known(content).unwrap_err().to_string().contains("has no state"), "{content}");
    }
}
