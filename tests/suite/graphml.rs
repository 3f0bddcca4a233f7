//! GraphML, as its writers write it.

use fuzzy_kripke::io::{Format, Missing, Reader};

use crate::reading::*;

fn graphml(keys: &str, direction: &str, body: &str) -> String {
    format!(
        "<?xml version='1.0'?>\n<graphml xmlns='http://graphml.graphdrawing.org/xmlns'>{keys}\n\
         <graph edgedefault='{direction}'>\n{body}</graph></graphml>"
    )
}

#[test]
fn graphml_edges_go_by_the_headings_of_a_table() {
    let keys = "<key id='w' for='edge' attr.name='Weight' attr.type='double'><default>1</default></key>\
                <key id='v' for='edge' attr.name='Weight' attr.type='long'/>\
                <key id='a' for='edge' attr.name='relation' attr.type='string'><default>go</default></key>";
    let body = "<node id='a&amp;b'/><node id='alone'/><node id='c'/><node id='d'/><node id='e'/><!-- a note -->\
                <edge source='a&amp;b' target='c'><data key='w'> 0.5 </data><data key='a'>x&#38;<![CDATA[<y>]]></data></edge>\
                <edge source='c' target='d' directed='true'/>\
                <edge source='d' target='e' directed='true'><data key='v'>0</data></edge>";
    let want = "a&b c x&<y> 0.5; c a&b x&<y> 0.5; c d go 1; alone; e";
    for name in ["m.graphml", "m.xml", "-"] {
        assert_reads(&Reader::new(), name, graphml(keys, "undirected", body), want);
    }
    let keys = "<key id='t' for='edge' attr.name='trust' attr.type='int'/>";
    let text = &graphml(
        keys,
        "directed",
        "<node id='é'/><node id='b'/><edge source='é' target='b'><data key='t'>4</data></edge>",
    );
    assert_refused(&Reader::new(), "m.graphml", text, &["`trust`", "degree=_"]);
    assert_warns(&columns("degree=_"), "m.graphml", text, "é b r 1", "`trust`");
    let trusting = &columns("degree=trust").rescale("5".parse().unwrap());
    assert_reads(trusting, "m.graphml", text, "é b r 0.8");
    let legacy = text.replace("'1.0'", "'1.0' encoding='ISO-8859-1'");
    assert_reads(
        trusting,
        "m.graphml",
        legacy.chars().map(|c| c as u8).collect::<Vec<_>>(),
        "é b r 0.8",
    );
}

#[test]
fn graphml_node_attributes_are_propositions_or_are_named() {
    let key =
        |name, kind| format!("<key id='{name}' for='node' attr.name='{name}' attr.type='{kind}'/>");
    let keys =
        key("hot", "double") + &key("open", "boolean") + &key("age", "int") + &key("x", "float");
    let body = "<node id='a'><data key='hot'>0.5</data><data key='age'>1</data><data key='x'>0.3</data></node>\
                <node id='b'><data key='open'>True</data><data key='age'>40</data></node>";
    let text = &graphml(&keys, "directed", body);
    assert_warns(
        &Reader::new(),
        "m.graphml",
        text,
        "a hot 0.5; b open 1",
        "`age`, `x` are not used",
    );
}

#[test]
fn graphml_that_is_broken_or_has_entities_is_refused() {
    let of = |body| graphml("", "directed", body);
    let entity = "<!DOCTYPE graphml [<!ENTITY e SYSTEM 'other.txt'>]>\n<graphml";
    for (text, mention) in [
        (of("<node id='&e;'/>").replace("<graphml", entity), "entities"),
        (of("<node id='&e;'/>"), "line 4"),
        (of("<node id='a'/>").replace("</graph></graphml>", ""), "end of the file"),
        (of("<node id='a'>"), "well-formed"),
        (of("<edge source='a'/>"), "`target`"),
        (of("<hyperedge><endpoint node='a'/></hyperedge>"), "hyperedges"),
        (of("</graph><graph>"), "one graph"),
        (
            of("<edge source='a' target='b'><data key='weight'>2</data></edge>"),
            "line 4: the degree `2`",
        ),
    ] {
        assert_refused(&Reader::new(), "m.graphml", text, &[mention]);
    }
    let deep = "<node id='a'><graph edgedefault='directed'>".repeat(50_000)
        + &"</graph></node>".repeat(50_000);
    assert_reads(&Reader::new(), "m.graphml", of(&deep), "a");
}

const NODES: &str = "<node id='a'/><node id='b'/>";

fn key(id: &str, domain: &str, name: &str, kind: &str) -> String {
    format!("<key id='{id}' for='{domain}' attr.name='{name}' attr.type='{kind}'/>")
}

fn data(key: &str, content: &str) -> String {
    format!("<data key='{key}'>{content}</data>")
}

/// An edge from `a` to `b`, and one back, with these data.
fn there_and_back(keys: &str, [there, back]: [&str; 2]) -> String {
    let edges = format!(
        "<edge source='a' target='b'>{there}</edge>\n<edge source='b' target='a'>{back}</edge>"
    );
    graphml(keys, "directed", &format!("{NODES}{edges}"))
}

#[test]
fn markup_is_never_data_but_yeds_labels_are_actions() {
    let (plain, action) = (&Reader::new(), key("k", "edge", "action", "string"));
    let bold = there_and_back(&action, [&data("k", "<b>pay</b>"), &data("k", "send")]);
    assert_refused(plain, "m.graphml", bold, &["line 4", "`action` holds elements"]);

    let drawing = "<key id='d' for='edge' yfiles.type='edgegraphics'/>";
    let drawn = |label| {
        data(
            "d",
            &format!(
                "<y:Edge>\n<y:EdgeLabel>{label}<y:Model>\n</y:Model>\n</y:EdgeLabel></y:Edge>"
            ),
        )
    };
    let labelled = there_and_back(drawing, [&drawn("a &amp; b"), &drawn("shut")]);
    for reader in [plain, &columns("action=d")] {
        assert_reads(reader, "m.graphml", &labelled, r#"a b "a & b" 1; b a shut 1"#);
    }
    assert_reads(plain, "m.graphml", there_and_back(drawing, [&drawn(""), ""]), "a b r 1; b a r 1");
    let both =
        there_and_back(&(action + drawing), [&(drawn("open") + &data("k", "pay")), &drawn("shut")]);
    assert_warns(plain, "m.graphml", both, "a b pay 1; b a shut 1", "`open` is skipped");
}

#[test]
fn what_an_edge_lacks_is_refused() {
    let (plain, action) = (&Reader::new(), key("k", "edge", "action", "string"));
    let partly = there_and_back(&action, [&data("k", "pay"), ""]);
    assert_refused(plain, "m.graphml", &partly, &["line 5: this edge has no `action`"]);
    assert_warns(&columns("action=_"), "m.graphml", partly, "a b r 1; b a r 1", "`action`");
    let dangling = graphml("", "directed", "<edge source='a' target='B'/><node id='a'/>");
    assert_refused(plain, "m.graphml", dangling, &["the id of a node, found `B`"]);
    let unsaid = "<graphml><graph><edge source='a' target='b'/></graph></graphml>";
    assert_refused(plain, "m.graphml", unsaid, &["edgedefault"]);
    assert_reads(&Reader::new().undirected(), "m.graphml", unsaid, "a b r 1; b a r 1");

    let weighed = |back: &str| {
        there_and_back(&key("w", "edge", "weight", "double"), [&data("w", " 0.5 "), back])
    };
    assert_refused(
        plain,
        "m.graphml",
        weighed(&data("w", "NaN")),
        &["line 5", "`Reader::missing`"],
    );
    assert_refused(plain, "m.graphml", weighed(&data("w", "")), &["`Reader::missing`"]);
    assert_refused(&rescaled("max"), "m.graphml", weighed(""), &["`Reader::missing`"]);
    for back in [&data("w", "nan"), &data("w", " "), ""] {
        assert_reads(
            &Reader::new().missing(Missing::Skip),
            "m.graphml",
            weighed(back),
            "a b r 0.5",
        );
        assert_reads(
            &Reader::new().missing(Missing::Top),
            "m.graphml",
            weighed(back),
            "a b r 0.5; b a r 1",
        );
    }
}

#[test]
fn padding_counts_unless_it_lays_the_file_out() {
    let actions = |back| {
        there_and_back(&key("k", "edge", "action", "string"), [&data("k", "go"), &data("k", back)])
    };
    assert_reads(&Reader::new(), "m.graphml", actions(" go"), r#"a b go 1; b a " go" 1"#);
    assert_reads(&Reader::new(), "m.graphml", actions("\n  go\n"), "a b go 1; b a go 1");
}

#[test]
fn keys_and_attributes_need_not_be_one_to_one() {
    let plain = &Reader::new();
    let nodes = |first: &str, second: &str| {
        let keys = key("d0", "node", "p", "long") + &key("d1", "node", "p", "double");
        graphml(
            &keys,
            "directed",
            &format!(
                "<node id='a'>{}</node><node id='b'>{}</node>",
                data("d0", first),
                data("d1", second)
            ),
        )
    };
    assert_reads(plain, "m.graphml", nodes("1", "0.5"), "a p 1; b p 0.5");
    assert_reads(plain, "m.graphml", nodes("1", "nan"), "a p 1; b");
    assert_refused(plain, "m.graphml", nodes("7", "0.5"), &["`7` is none", "proposition=_"]);
    assert_warns(
        &columns("proposition=_"),
        "m.graphml",
        nodes("7", "0.5"),
        "a; b",
        "`p` is not used",
    );
    assert_warns(plain, "m.graphml", nodes("7", "1"), "a; b", "`p` is not used");

    let weights = [&*data("weight", "1"), &data("weight", "0.5")];
    let named =
        key("weight", "edge", "weight", "long") + &key("weight", "edge", "weight", "double");
    assert_reads(plain, "m.graphml", there_and_back(&named, weights), "a b r 1; b a r 0.5");
    let misplaced = key("weight", "node", "weight", "double");
    assert_reads(plain, "m.graphml", there_and_back(&misplaced, weights), "a b r 1; b a r 0.5");
    let twice =
        there_and_back(&key("weight", "edge", "weight", "double"), [&weights.concat(), weights[0]]);
    assert_reads(plain, "m.graphml", twice, "a b r 0.5; b a r 1");
}

#[test]
fn states_may_be_named_by_an_attribute() {
    let file = |second: &str| {
        let nodes =
            format!("<node id='n0'>{}</node>\n<node id='n1'>{second}</node>", data("v", "ann"));
        graphml(
            &key("v", "node", "name", "string"),
            "directed",
            &(nodes + "<edge source='n0' target='n1'/>"),
        )
    };
    let named = &Reader::new().names("name");
    assert_reads(named, "m.graphml", file(&data("v", "bob")), "ann bob r 1");
    assert_warns(&Reader::new(), "m.graphml", file(""), "n0 n1 r 1", "`Reader::names`");
    assert_refused(named, "m.graphml", file(&data("v", "ann")), &["line 5", "`ann`", "line 4"]);
    assert_refused(named, "m.graphml", file(""), &["`n1` has no `name`"]);
    assert_refused(&Reader::new().names("title"), "m.graphml", file(""), &["`title`", "name"]);
}

#[test]
fn no_two_attributes_are_written_with_one_name() {
    let m = model("a initial 0.5; b start 1").with_initial_from("start").unwrap();
    let mut written = Vec::new();
    m.write(Format::GraphMl, &mut written).unwrap();
    let text = String::from_utf8(written).unwrap();
    assert_eq!(text.matches(r#"attr.name="initial""#).count(), 1);
    // Version 0.1.1 gave both one name.
    for text in [text.replace("initial_", "initial"), text] {
        assert_eq!(read(&Reader::new(), "m.graphml", text).unwrap(), m);
    }
}
