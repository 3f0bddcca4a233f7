//! Files as people have them.

use fuzzy_kripke::io::{Format, Reader, Rescale};
use fuzzy_kripke::*;

use crate::reading::{assert_refused, columns, model, read};

#[test]
fn every_format_takes_every_encoding_and_line_ending() {
    for (name, clean) in [
        ("m.in", "é p 1\né b r 0.7\n"),
        ("m.csv", "from,label,to,weight\né,r,b,0.7\n\"b\",r,b,1\n"),
        ("m.aut", "des (0,1,2)\n(0,\"é\",1)\n"),
        ("m.txt", "é p 1\né b r 0.7\n"),
    ] {
        let (plain, utf16) = (&Reader::new(), |order: fn(u16) -> [u8; 2], text: &str| {
            text.encode_utf16().flat_map(order).collect::<Vec<_>>()
        });
        let (want, marked) = (read(plain, name, clean).unwrap(), format!("\u{feff}{clean}"));
        let spaced = clean.lines().map(|line| format!("\n  {line} \n")).collect::<String>();
        let texts = [
            marked.clone(),
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\r"),
            clean.trim_end().into(),
            spaced,
        ];
        let wide = [utf16(u16::to_le_bytes, &marked), utf16(u16::to_be_bytes, &marked)];
        for bytes in texts.map(String::into_bytes).into_iter().chain(wide) {
            assert_eq!(read(plain, name, &bytes).unwrap(), want, "{name}: {bytes:?}");
        }
        let unmarked = utf16(u16::to_be_bytes, clean);
        assert_refused(plain, name, &unmarked, &["Reader::encoding"]);
        assert_eq!(read(&Reader::new().encoding("utf-16be"), name, unmarked).unwrap(), want);
        let legacy: Vec<u8> = clean.chars().map(|c| c as u8).collect();
        assert_eq!(read(&Reader::new().encoding("windows-1252"), name, &legacy).unwrap(), want);
        assert!(read(plain, name, &legacy).unwrap_err().to_string().contains("not valid UTF-8"));
    }
}

#[test]
fn tables_with_headers() {
    let want = model("a b r 0.7\nb \"c, d\" r 0.5");
    for table in [
        "Action;Source;Target;Weight\nr;a;b;0,7\n;;;\nr;b;c, d;50%\n",
        "Flows from 2020 to 2024\n\n# a \"note\nHEAD,note,Tail,Relation,Confidence\na,\"two\nlines\",b,r,.7\n% more\nb,,\"c, d\",r,1/2\n",
        "sep=\t\nfrom\tto\tdegree\na\tb\t7e-1\nfrom\tto\tdegree\nb\tc, d\t0.5\t\t\n",
        "# source target weight\na b 0.7\nb \"c, d\" 0.5\n",
        "from, to, weight\n\"a\", \"b\", 0.7\n\"b\", \"c, d\", 0.5\n",
    ] {
        assert_eq!(read(&Reader::new(), "m.csv", table).unwrap(), want, "{table}");
        assert_eq!(read(&Reader::new(), "m.txt", table).unwrap(), want, "{table}");
    }
    assert_eq!(read(&Reader::new(), "m.csv", "from,to\na,b").unwrap(), model("a b r 1"));
    assert_eq!(
        read(&Reader::new(), "m", "source target r 0.5").unwrap(),
        model("source target r 0.5")
    );
}

#[test]
fn tables_by_columns() {
    let want = model("1 2 r 0.8\n2 1 r 1");
    assert_eq!(
        read(&columns("source,target,degree"), "m.konect", "% asym\n% 2 2\n1 2 .8\n2  1 1\n")
            .unwrap(),
        want
    );
    assert_eq!(
        read(&columns("source,target,degree"), "m.csv", "from,to,x\n1,2,0.8\n2,1,1\n").unwrap(),
        want
    );
    assert_eq!(
        read(&columns("_,target,action,source,degree"), "m.tsv", "\t2\tr\t1\t0,8\nx\t1\tr\t2\t1\n")
            .unwrap(),
        want
    );
    let titled = "Trust\nfrom;to;weight;score\n1;2;9;0,8\n2;1;9;1";
    assert_eq!(read(&columns("from,to,_,weight"), "m.csv", titled).unwrap(), want);
    let repeated = "1 2 0.5\n1 2 0.8\n2 1 1";
    assert_eq!(
        read(&columns("from,to,weight").duplicates(Duplicates::Max), "m.txt", repeated).unwrap(),
        want
    );
    assert_refused(
        &columns("from,to,weight"),
        "m.txt",
        repeated,
        &["line 2", "line 1", "0.5", "0.8"],
    );
}

#[test]
fn propositions_come_in_the_same_table_or_a_second_one() {
    let want = model("a b r 0.7\na p 0.2\nc q 1");
    assert_eq!(
        read(
            &Reader::new(),
            "m.csv",
            "source,target,proposition,degree\na,b,,0.7\na,,p,0.2\nc,,q,1"
        )
        .unwrap(),
        want
    );
    let folder = tempfile::tempdir().unwrap();
    let second = folder.path().join("labels.csv");
    let reader = columns("source,target,degree").propositions(&second);
    std::fs::write(&second, "Node;Label;Value\na;p;0,2\nc;q;1\n").unwrap();
    assert_eq!(read(&reader, "m.txt", "a b 0.7").unwrap(), want);
    std::fs::write(&second, "state,proposition,degree\na,p,0.2\na,p,1\n").unwrap();
    let message = read(&reader, "m.txt", "a b 0.7").unwrap_err().to_string();
    assert!(
        message.contains("labels.csv, line 3") && message.contains("labels.csv, line 2"),
        "{message}"
    );
}

#[test]
fn weights_are_rescaled_only_on_request() {
    let ratings = "from,to,rating\na,b,4\nb,a,1\n";
    assert_refused(&Reader::new(), "m.csv", ratings, &["line 2", "`4`", "Reader::rescale"]);
    for (scale, want) in [
        ("max", "a b r 1\nb a r 0.25"),
        ("5", "a b r 0.8\nb a r 0.2"),
        ("-1..4", "a b r 1\nb a r 0.4"),
    ] {
        assert_eq!(
            read(&Reader::new().rescale(scale.parse().unwrap()), "m.csv", ratings).unwrap(),
            model(want)
        );
    }
    let halved = Reader::new().rescale(Rescale::range(0.0, 2.0).unwrap());
    assert_eq!(read(&halved, "m.in", "a p 1\na a r 1").unwrap(), model("a p 1\na a r 0.5"));
    assert_refused(&halved, "m.csv", ratings, &["line 2", "from 0 to 2"]);
    assert_refused(
        &Reader::new().rescale(Rescale::by_largest()),
        "m.tsv",
        "from\tto\tcount\na\tb\t1,200",
        &["thousands"],
    );
    let signed = Reader::new().rescale(Rescale::range(-2000.0, 2000.0).unwrap());
    for minus in ['-', '−'] {
        let table = format!("from\tto\tcount\na\tb\t{minus}1,200");
        assert_refused(&signed, "m.tsv", &table, &["thousands"]);
    }
}

#[test]
fn ambiguous_and_broken_tables_say_why() {
    let plain = &Reader::new();
    assert_refused(plain, "m.tsv", "1\t0\t2\t0.5\n", &["Reader::columns"]);
    assert_refused(plain, "train.txt", "1\t0\t2\t0.5\n", &["Reader::columns"]);
    assert_refused(plain, "m.edges", "user item 0.5\n", &["source target weight"]);
    assert_refused(plain, "m.in", "a b 0.5\nb c 0.5\n", &["source target weight"]);
    assert_refused(plain, "m.csv", "from,to,weight\na,b,0,7\n", &["line 2", "3 fields"]);
    assert_refused(plain, "m.csv", "from,to,weight\na,b\n", &["line 2", "degree"]);
    assert_refused(plain, "m.csv", "from,to,weight\na,b,1\nTotal\n", &["line 3", "target"]);
    assert_refused(
        plain,
        "m.csv",
        "from,to,weight,note\na,b,1,\"open\nb,c,1,x\n",
        &["line 2", "closing quote"],
    );
    assert_refused(
        plain,
        "m.csv",
        "from,to,weight\n#tag,b,0.5\n",
        &["line 2", "comment or an entry"],
    );
    assert_refused(plain, "m.csv", "from,to,weight,score\na,b,1,1\n", &["`weight` and `score`"]);
    assert_refused(plain, "m.csv", "from,to,affinity\na,b,0.5\n", &["`affinity`"]);
    assert_refused(
        plain,
        "m.csv",
        "a,b,0.5\nfrom,to,weight\nb,c,1\n",
        &["line 1", "looks like data"],
    );
    assert_refused(plain, "m.csv", "from,to,weight\n", &["empty"]);
    assert_refused(plain, "m.in", "a p 1\n\0\0", &["line 2", "NUL"]);
    assert_eq!(
        read(&Reader::new().format(Format::Paper), "m.txt", "a b r 0.5").unwrap(),
        model("a b r 0.5")
    );
    assert!(
        plain
            .model(Godel, "no/such/file.in")
            .unwrap_err()
            .to_string()
            .starts_with("no/such/file.in: ")
    );
}

#[test]
fn aldebaran() {
    let plain = &Reader::new();
    let text =
        "des (1, 4, 4)      \n(0,\"f(a, b)\",1)\n(1, tau, 2)  \n(1,\"tau\",2)\n( 2 , g[1,2] , 0 )";
    let got = read(plain, "m.aut", text).unwrap();
    assert_eq!(got, model("0 1 \"f(a, b)\" 1\n1 2 tau 1\n2 0 g[1,2] 1\n3\n#! initial 1 1"));
    let mut written = Vec::new();
    got.write(Format::Aldebaran, &mut written).unwrap();
    assert!(written.starts_with(b"des (1,3,4)\n"));

    assert_refused(plain, "m.aut", "des (0,3,2)\n(0,a,1)\n", &["line 1", "claims 3", "has 1"]);
    assert_refused(plain, "m.aut", "des (0,1,2)\n(0,a,2)\n", &["line 2", "no state 2"]);
    assert_refused(plain, "m.aut", "des (0,1,100000000000000)\n(0,a,1)\n", &["100000000000000"]);
    assert_refused(plain, "m.aut", "des (0,999999999,999999999)\n(0,a,1)\n", &["has 1"]);
    assert_refused(plain, "m.aut", "des (0 1/2 1,1,2)\n(0,a,1)\n", &["probabilistic"]);
    assert_refused(plain, "m.aut", "des (0,1,2)\n(0,a,0 1/2 1)\n", &["line 2", "probabilistic"]);
    assert_refused(plain, "m.aut", "des (0,1,2)\n(0,\"a,1)\n", &["line 2"]);
}

#[cfg(feature = "json")]
#[test]
fn json_of_version_one() {
    let text = "{\"version\": 1, \"states\": [\"alone\"],\n\"labels\": [{\"state\": \"a\", \"proposition\": \"p\", \"degree\": \"1/2\"}],\n\
                \"transitions\": [{\"source\": \"a\", \"action\": \"r\", \"target\": \"b\", \"degree\": 0.7}]}";
    assert_eq!(read(&Reader::new(), "m.json", text).unwrap(), model("alone\na p 0.5\na b r 0.7"));
    assert_refused(&Reader::new(), "m.json", text.replace("0.7", "7"), &["line 3", "`7`"]);
    assert_refused(
        &Reader::new(),
        "m.json",
        text.replace("labels", "lables"),
        &["line 2", "lables"],
    );
    assert_refused(&Reader::new(), "m.json", text.replace(": 1,", ": 2,"), &["version 2"]);
}
