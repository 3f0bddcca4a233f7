//! Every line and column of a file is used, skipped by a rule that hides no data, or warned of.

use fuzzy_kripke::io::{Doubt, Format, Reader};
use fuzzy_kripke::*;

use crate::reading::*;

const TRIPLE: &str = "source,target,degree";

#[test]
fn a_knowledge_graph_is_not_read_in_the_papers_order() {
    let plain = &Reader::new();
    let facts = "ann\tknows\tbob\t0.9\nbob\tknows\tcy\t0.8\n";
    let swapped = "ann knows bob 0.9; bob knows cy 0.8";
    for name in ["-", "facts", "facts.txt"] {
        assert_refused(plain, name, facts, &["Reader::columns"]);
    }
    assert_refused(plain, "-", facts.replace('\t', " "), &["Reader::columns"]);
    assert_refused(plain, "facts.in", facts, &["Reader::columns"]);
    assert_reads(&Reader::new().format(Format::Paper), "facts.txt", facts, swapped);
    assert_refused(plain, "-", "ann likes tea 0.9\nbob likes milk 0.9", &["more names"]);
    assert_refused(plain, "-", "ann\tlikes\ttea\t1", &["nothing shows"]);

    assert_reads(plain, "-", "u\tv\tr\t0.7\nv\tu\ts\t0.2\n", "u v r 0.7; v u s 0.2");
    assert_reads(plain, "m.in", "a c r 1\nb c s 1", "a c r 1; b c s 1");
    assert_reads(
        &columns("head,relation,tail,score"),
        "-",
        facts,
        "ann bob knows 0.9; bob cy knows 0.8",
    );
}

#[test]
fn lines_without_transitions_are_not_passed_in_silence() {
    let plain = &Reader::new();
    assert_refused(plain, "m.txt", "a->b\nb->c\n", &["no transition", "Reader::separator"]);
    assert_refused(plain, "m.txt", "a:b\nb:c\n", &["no transition"]);
    assert_reads(plain, "-", "a\nb\n", "a; b");
    assert_refused(plain, "-", "ann tea 0.5\n", &["source,target,degree"]);
    assert_reads(
        &columns("source,target").separator(':'),
        "m.txt",
        "a:b\nb:c\n",
        "a b r 1; b c r 1",
    );
}

#[test]
fn a_table_of_tabs_is_not_cut_at_its_spaces_in_silence() {
    let routes = "Paris\tRome\t1\nNew York\tBoston\t0.5\n";
    assert_refused(&Reader::new(), "m.txt", routes, &["line 2", "spaces"]);
    assert_warns(
        &columns(TRIPLE),
        "m.tsv",
        "Routes\t\t\na\tb\t1",
        "Routes; a b r 1",
        "`Routes` is alone",
    );
}

#[test]
fn unused_columns_are_named() {
    let table = "id,source,link_kind,target,note,empty\n1,a,treats,b,x,\n";
    let (got, warnings) = read_with_warnings(&Reader::new(), "m.csv", table);
    assert_eq!(got, model("a b r 1"));
    let [warning] = &warnings[..] else { panic!("{warnings:?}") };
    assert!(
        matches!(warning.doubt(), Doubt::Unused { names, .. } if names == &["link_kind", "note"])
    );
    assert!(warning.place().file().unwrap().ends_with("m.csv"));
    for heading in ["type", "edge_type", "Relationship"] {
        assert_reads(&Reader::new(), "m.csv", format!("from,{heading},to\na,pays,b"), "a b pays 1");
    }
    let apart = "from,to,how\na,b,pays\na,b,sues";
    assert_refused(&Reader::new(), "m.csv", apart, &["line 3", "action=how"]);
    assert_reads(&columns("action=how"), "m.csv", apart, "a b pays 1; a b sues 1");
    assert_refused(&Reader::new(), "m.txt", "a b {'how': 'x'}\na b {'how': 'y'}", &["action=how"]);
    assert_refused(&Reader::new(), "m.csv", "from,to,\na,b,0.2", &["column 3"]);
    assert_refused(&Reader::new(), "m.txt", "a b {'capacity': 0.1}", &["degree=capacity"]);
    assert_reads(
        &columns("source=source,action=LINK_KIND,target=target"),
        "m.csv",
        table,
        "a b treats 1",
    );
    assert_warns(&columns("action=link_kind"), "m.csv", table, "a b treats 1", "`note`");
    assert_refused(&columns("source=S,target=O"), "m.csv", table, &["`S`, `O`", "line 1"]);
}

#[test]
fn wrong_lists_of_columns_are_refused() {
    for list in
        ["source=a", "source=a,target", "source=a,target=a", "degree=a,weight=b", "colour=a"]
    {
        assert!(matches!(list.parse::<io::Columns>(), Err(Error::Invalid { .. })), "{list}");
    }
}

#[test]
fn edges_marked_as_undirected_go_both_ways() {
    let both = "a b r 0.5; b a r 0.5; b c r 1";
    let gephi =
        "Source,Target,Type,Id,Label,timeset,Weight\na,b,Undirected,0,,,0.5\nb,c,Directed,1,,,1\n";
    assert_reads(&Reader::new(), "m.csv", gephi, both);
    assert_reads(
        &Reader::new(),
        "m.csv",
        "from,to,directed,weight\na,b,FALSE,0.5\nb,c,TRUE,1",
        both,
    );
    assert_reads(&columns("from,to,direction,weight"), "m.csv", "a,b,mutual,0.5\nb,c,,1", both);
    assert_reads(&columns("source=Source,target=Target"), "m.csv", gephi, "a b r 1; b c r 1");
    assert_refused(&Reader::new(), "m.csv", gephi.replace("Type", "Way"), &["direction=Way"]);
    let summed = rescaled("10").duplicates(Duplicates::Sum).undirected();
    assert_reads(
        &summed,
        "m.csv",
        "from,to,weight,edge_type\nx,y,2,Undirected",
        "x y r 0.2; y x r 0.2",
    );
    assert_refused(
        &Reader::new(),
        "m.csv",
        gephi.replace(",Directed", ",Mixed"),
        &["line 3", "Mixed"],
    );

    let undirected = &Reader::new().undirected();
    assert_reads(
        undirected,
        "m.in",
        "a b r 0.5\na a r 1\na p 1",
        "a b r 0.5; b a r 0.5; a a r 1; a p 1",
    );
    assert_reads(undirected, "m.aut", "des (0,1,2)\n(0,a,1)", "0 1 a 1; 1 0 a 1; #! initial 0 1");
    assert_refused(undirected, "m.in", "a b r 0.5\nb a r 0.7", &["line 1", "line 2"]);
}

#[test]
fn the_exports_of_gephi_and_string() {
    let kinds =
        "Source,Target,Type,Kind,Id,Label,Weight\na,b,Directed,pays,0,,1\nb,a,Directed,,1,,1\n";
    assert_reads(&Reader::new(), "m.csv", kinds, "a b pays 1; b a r 1");
    let links = "protein1 protein2 combined_score\nP1 P2 490\n";
    assert_reads(&rescaled("1000"), "links.txt", links, "P1 P2 r 0.49");
    assert_reads(
        &columns(TRIPLE).rescale("1000".parse().unwrap()),
        "links.txt",
        links,
        "P1 P2 r 0.49",
    );
    let detailed = "protein1 protein2 fusion database textmining combined_score\nP1 P2 0 9 7 490\n";
    assert_warns(&rescaled("1000"), "links.txt", detailed, "P1 P2 r 0.49", "`fusion`");
    let web = "#node1\tnode2\tnode1_string_id\tcombined_score\nTP53\tATM\t9606.E1\t0.9\n";
    assert_warns(&Reader::new(), "m.tsv", web, "TP53 ATM r 0.9", "node1_string_id");
}

#[test]
fn the_first_row_under_given_columns() {
    let triple = &columns(TRIPLE);
    let pair = &columns("source,target");
    assert_reads(triple, "m.csv", "head,tail,0.5\na,b,0.5", "head tail r 0.5; a b r 0.5");
    assert_warns(
        triple,
        "m.csv",
        "who,whom,trust\na,b,0.5",
        "a b r 0.5",
        "`who,whom,trust` is skipped",
    );
    assert_refused(triple, "m.csv", "a,b,NaN\nb,c,0.5", &["line 1", "NaN"]);
    assert_warns(pair, "m.csv", "gene1,gene2\n1,2\n2,3", "1 2 r 1; 2 3 r 1", "header");
    assert_reads(pair, "m.csv", "c,d\na,b", "c d r 1; a b r 1");
    assert_refused(pair, "m.csv", "who,whom\na,b\nb,c", &["may be a header", "Format::Csv"]);
    assert_reads(
        &pair.clone().format(Format::Csv),
        "m.csv",
        "x,y\na,b\nb,c",
        "x y r 1; a b r 1; b c r 1",
    );
    assert_reads(pair, "m.csv", "ann,bob\ncy,ann", "ann bob r 1; cy ann r 1");
    assert_reads(pair, "m.csv", "Friends\nfrom,to\na,b", "a b r 1");
    assert_warns(pair, "m.csv", "to,from\na,b", "a b r 1", "`to` is read as the source");
    assert_refused(pair, "m.csv", "head,tail\nneck,head", &["a header or an entry"]);
    let counts = &triple.clone().rescale("2".parse().unwrap());
    assert_refused(counts, "m.txt", "3 3 2\n1 2 1\n2 3 2", &["line 1", "sizes"]);
    assert_refused(counts, "m.txt", "3 4 2\n1 2 1\n2 3 2", &["sizes"]);
    assert_reads(counts, "m.txt", "1 3 2\n1 2 1\n2 3 2", "1 3 r 1; 1 2 r 0.5; 2 3 r 1");
}

#[test]
fn a_row_that_starts_like_a_comment_never_vanishes() {
    let plain = &Reader::new();
    for row in ["#tag,\"b, c\",0.5,x", "#tag,b,0.5,", "%tag,b,0.5", "#,b,1,x", "# of cars,b,0.2"] {
        assert_refused(
            plain,
            "m.csv",
            format!("from,to,weight,id\n{row}\n"),
            &["comment or an entry"],
        );
    }
    assert_refused(
        plain,
        "m.tsv",
        "from\tto\tweight\tnote\n#tag\tb\t0.5\t\n",
        &["comment or an entry"],
    );
    for row in ["#tag,b,high", "#tag,\"b"] {
        assert_warns(plain, "m.csv", format!("from,to,weight\n{row}\na,b,1"), "a b r 1", "line 2");
    }
    assert_reads(plain, "m.csv", "from,to,weight\n# a note\n\"#tag\",b,1", "\"#tag\" b r 1");
    assert_reads(plain, "m.in", "# note\n#tag b r 0.5\na b r 1", "a b r 1");
    assert_refused(plain, "m.in", "# note\n#tag b r 0.5\na #tag r 1", &["line 2"]);
    assert_refused(plain, "m.csv", "a,b\nfrom,to\nb,c", &["`a,b` looks like data"]);
    assert_warns(plain, "m.csv", "Survey,2020\nfrom,to\nb,c", "b c r 1", "is skipped");
    assert_reads(&columns("source,target"), "m.txt", "# FromNodeId\tToNodeId\n1\t2", "1 2 r 1");
}

#[test]
fn warnings_of_one_sort_are_counted_after_ten() {
    let text = "a b {}\n".repeat(25) + "a b {'weight': 1}";
    let (_, warnings) = read_with_warnings(&Reader::new(), "m.txt", text);
    assert_eq!(warnings.len(), 11);
    assert!(matches!(warnings[10].doubt(), Doubt::More { count: 15, .. }));
}

#[test]
fn quotes() {
    let plain = &Reader::new();
    let stray = "a\t\"hi\t0.5\nb\tc\t0.9\nd\tbye\"\t0.7\n";
    let apart = r#"a "\"hi" r 0.5; b c r 0.9; d bye" r 0.7"#;
    assert_reads(&columns(TRIPLE), "m.tsv", stray, apart);
    assert_refused(&columns(TRIPLE), "m.csv", stray.replace('\t', ","), &["line 1", "quote"]);
    assert_reads(plain, "m.csv", "from,to\n\"1 High St,\nTown\",b", r#""1 High St,\nTown" b r 1"#);
    assert_reads(plain, "m.csv", "from,to\n'80s,80s", "'80s 80s r 1");
    assert_reads(plain, "m.tsv", "from\tto\n\"Big\" Ben\t\"b\"", r#""\"Big\" Ben" b r 1"#);
    assert_reads(plain, "m.csv", "from,to\n\" a\",b\n \"a\" ,b", r#"" a" b r 1; a b r 1"#);
    assert_refused(
        plain,
        "m.csv",
        "from,to\n\"a\r\nb\",c\n\"c\",\"d",
        &["line 4", "closing quote"],
    );
    assert_refused(plain, "m.tsv", "from\tto\n\"c\"\t\"d", &["line 2", "closing quote"]);
    assert_refused(plain, "m.csv", "from,to\n\"a,b\" c\n", &["line 2", "closing quote"]);
}

#[test]
fn a_separator_does_not_cut_brackets_and_may_be_named() {
    let want = "(0,0) (0,1) r 0.5";
    assert_reads(&columns(TRIPLE), "m.txt", "(0,0) (0,1) 0.5", want);
    assert_reads(&columns(TRIPLE).separator('§'), "m.txt", "(0,0)§(0,1)§0.5", want);
    assert_reads(&Reader::new(), "m.csv", "sep=:\nfrom:to:weight\n(0,0):(0,1):0.5", want);
    assert!(matches!(read(&Reader::new().separator('"'), "-", "a"), Err(Error::Invalid { .. })));
}

#[test]
fn the_encoding_is_decided_for_each_file() {
    let polish = &Reader::new().encoding("windows-1250");
    assert_reads(polish, "m.in", b"a b \xb3\xb9czy 1", "a b łączy 1");
    assert_reads(polish, "m.in", "a b łączy 1", "a b łączy 1");
    let wide: Vec<u8> = "\u{feff}a b łączy 1".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_reads(polish, "m.in", wide, "a b łączy 1");

    let folder = tempfile::tempdir().unwrap();
    let labels = folder.path().join("labels.csv");
    std::fs::write(&labels, b"state,proposition\ncaf\xe9,p").unwrap();
    let with_labels = &Reader::new().propositions(&labels);
    assert!(
        read(with_labels, "m.in", "a b r 1")
            .unwrap_err()
            .to_string()
            .contains("labels.csv, line 2")
    );
    let latin = |bytes: &[u8]| Ok(bytes.iter().map(|&byte| char::from(byte)).collect());
    assert_reads(
        &with_labels.clone().decoder(latin),
        "m.in",
        "café café r 1",
        "café café r 1; café p 1",
    );
}

#[test]
fn rescaling_says_what_it_drops() {
    let ratings = "from,to,rating\na,b,10\nb,a,-10\nb,c,-10\n";
    assert_refused(&rescaled("max"), "m.csv", ratings, &["line 3", "LOW..HIGH"]);
    let (got, warnings) = read_with_warnings(&rescaled("-10..10"), "m.csv", ratings);
    assert_eq!(got, model("a b r 1; c"));
    assert!(
        matches!(&warnings[..], [one] if matches!(one.doubt(), Doubt::RescaledToZero { count: 2, .. }))
    );
}

#[test]
fn renamed_actions_are_joined() {
    let system = "des (1,3,2)\n(0,i,1)\n(0,tau,1)\n(1,a,0)";
    let got = read(&Reader::new().rename("i", "tau"), "m.aut", system).unwrap();
    assert_eq!(
        (&got, initial(&got)),
        (&model("0 1 tau 1; 1 0 a 1; #! initial 1 1"), vec!["1 1".into()])
    );
    assert_reads(
        &Reader::new().rename("s", "r"),
        "m.in",
        "a b r 0.2\na b s 0.7\na s 1",
        "a b r 0.7; a s 1",
    );
    assert_reads(
        &Reader::new().rename("s", "r").rename("r", "s"),
        "m.in",
        "a b r 1\nb a s 1",
        "a b s 1; b a r 1",
    );
    assert!(read(&Reader::new().rename("r", "s").rename("r", "t"), "m.in", "a b r 1").is_err());
}

#[test]
fn other_formats_are_named_with_a_way_in() {
    let triple = "<http://a> <http://knows> <http://b> .\n";
    for (name, content, mentions) in [
        ("m.xlsx", "PK\x03\x04\0\0xl/workbook.xml", ["xlsx", "CSV"]),
        ("m.csv", "PK\x03\x04\0\0m.csv", ["zip", "unpack"]),
        ("m.net", "% note\n*Vertices 2\n*Arcs\n1 2 0.5", ["Pajek", "GraphML"]),
        ("m.gml", "Creator \"x\"\ngraph\n[\n edge [ source 1 target 2 ]\n]", ["GML", "GraphML"]),
        ("-", "graph [\n edge [\n source 1\n target 2\n ]\n]", ["GML", "GraphML"]),
        ("m.dot", "digraph g {\n a -> b;\n}", ["DOT", "GraphML"]),
        ("m.gexf", "<?xml version=\"1.0\"?>\n<gexf></gexf>", ["GEXF", "GraphML"]),
        ("m.tra", "2 2 2\n0 0 1\n1 0 0", ["PRISM", "Reader::columns"]),
        ("-", "2 2\n0 1 0.5\n1 0 1", ["PRISM", "Reader::columns"]),
        ("m.nt", triple, ["N-Triples", "Reader::columns"]),
        ("m.txt", "ann\tlikes\ttea\n", ["source,action,target", "Reader::columns"]),
        ("m.txt", "1 2\n2 3\n", ["`source,target`", "Reader::columns"]),
    ] {
        assert_refused(&Reader::new(), name, content, &mentions);
    }
    assert_refused(&columns("source,_,target"), "m.tra", "2 2 2\n0 0 1\n1 0 0", &["PRISM"]);
    assert_reads(&columns(TRIPLE), "m.tra", "0 1 0.5\n1 0 1", "0 1 r 0.5; 1 0 r 1");
    assert_reads(
        &columns("source,action,target,_"),
        "m.nt",
        triple,
        "<http://a> <http://b> <http://knows> 1",
    );
}

#[test]
fn messages_have_no_control_or_direction_characters() {
    let name = "\u{1b}[2J\u{202e}\u{9b}a";
    let errors = [
        read(&Reader::new(), "-", format!("{name} b r 0.5\n{name} b r 0.6")).unwrap_err(),
        read(&Reader::new(), "-", format!("a b r {name}")).unwrap_err(),
        Reader::new().model(Godel, name).unwrap_err(),
        name.parse::<io::Columns>().unwrap_err(),
        name.parse::<Formula<Godel>>().unwrap_err(),
        model("a").states().id(name).unwrap_err(),
    ];
    let (_, warnings) =
        read_with_warnings(&Reader::new(), "m.csv", format!("from,to,{name}\na,b,c"));
    for message in errors.iter().map(Error::to_string).chain([warnings[0].to_string()]) {
        assert!(
            message.contains("\\u{1b}") && !message.contains(['\u{1b}', '\u{202e}', '\u{9b}']),
            "{message:?}"
        );
    }
}

#[cfg(feature = "json")]
#[test]
fn unknown_fields_of_json_entries_are_named() {
    let text = r#"{"transitions": [{"source": "a", "action": "r", "target": "b", "degree": 1, "back": 1}]}"#;
    assert_warns(&Reader::new(), "m.json", text, "a b r 1", "`back`");
    assert_refused(
        &Reader::new(),
        "m.json",
        text.replace("back", "source").replace("1}", "\"c\"}"),
        &["duplicate"],
    );
    assert_refused(&Reader::new(), "m.json", text.replace("target", "to"), &["missing", "target"]);
}
