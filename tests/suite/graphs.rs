//! BA and gzip.

use fuzzy_kripke::io::{Format, Reader};
use fuzzy_kripke::*;

use crate::reading::*;

#[test]
fn ba_has_initial_and_accepting_states() {
    let plain = &Reader::new();
    for name in ["m.ba", "m.txt", "-"] {
        let text = "[1, 2]\n[q]\nf(a,b),[q]->[1, 2]\n0, [1, 2] -> [a->b]\n[a->b]\n";
        let want = r#"[q] "[1, 2]" f(a,b) 1; "[1, 2]" [a->b] 0 1; [a->b] final 1; #! initial [q] 1; #! initial "[1, 2]" 1"#;
        assert_reads(plain, name, text, want);
        assert_eq!(initial(&read(plain, name, text).unwrap()), ["[1, 2] 1", "[q] 1"]);
    }
    let bare = "a,p->q\n(,q->p\n";
    assert_reads(plain, "m.ba", bare, "p q a 1; q p ( 1; p final 1; q final 1; #! initial p 1");
    assert_eq!(initial(&read(plain, "m.ba", bare).unwrap()), ["p 1"]);
    assert_reads(plain, "m.ba", "a,p->q\nr", "p q a 1; r final 1; #! initial p 1");
    assert_refused(plain, "m.ba", "a,p->q\nq\na,q->p", &["line 2"]);
    for line in ["p->q", "a,p->", "a,p->q->r"] {
        assert_refused(plain, "m.ba", line, &["line 1", "action,source->target"]);
    }
}

#[test]
fn a_format_refuses_what_it_would_lose() {
    let two_initial = read(&Reader::new(), "m.ba", "0\n1\na,0->1\n").unwrap();
    let fuzzy_initial = KripkeModel::builder(Godel).initial("0", 0.5).build().unwrap();
    let twice = KripkeModel::builder(Godel).initial("0", 1).initial("1", 1).build().unwrap();
    for (format, model, mention) in [
        (Format::Ba, model("p q a 1"), "needs an initial state"),
        (Format::Aldebaran, model("0 1 a 1"), "needs an initial state"),
        (Format::Aldebaran, model("0 1 b|a 1; #! initial 0 1"), "`a|b`"),
        (Format::Matrix, model("0 1 a 1; #! initial 0 1"), "initial states"),
        (Format::Ba, model("p q a 0.5; q final 1"), "crisp"),
        (Format::Ba, model("p q a 1; q good 1"), "`good`"),
        (Format::Ba, model("p q a 1; q final 1; alone"), "`alone`"),
        (Format::Ba, model("p q a,b 1; q final 1"), "quotes"),
        (Format::Aldebaran, twice, "one initial state"),
        (Format::Aldebaran, fuzzy_initial, "initial degree"),
        (Format::Matrix, two_initial, "`final`"),
        (Format::Matrix, model("p q a 1; p q b 1"), "one action"),
        (Format::MatrixMarket, model("p q a 1"), "only read"),
    ] {
        let mut written = Vec::new();
        let error = model.write(format, &mut written).unwrap_err();
        assert!(error.to_string().contains(mention) && written.is_empty(), "{error}");
    }
}

#[cfg(feature = "gzip")]
#[test]
fn a_long_aldebaran_file_is_read_in_pieces_and_its_lines_keep_their_numbers() {
    const STATES: usize = 150_000;

    let lines = (0..STATES).map(|x| format!("({x},\"a{}\",{})\r\n", x % 3, (x + 1) % STATES));
    let text = format!("des (0,{STATES},{STATES})\r\n{}", lines.collect::<String>());
    let read = |text: &str| Reader::new().format(Format::Aldebaran).model_from_bytes(Godel, text);
    let ring = (0..STATES).map(|x| (x, ["a0", "a1", "a2"][x % 3], (x + 1) % STATES, 1.0));
    assert!(
        read(&text)
            .unwrap()
            .transitions()
            .eq(KripkeModel::from_edges(Godel, STATES, ring).unwrap().transitions())
    );
    let error = read(&text.replace("(140000,", "(140000;")).unwrap_err();
    assert!(error.to_string().contains("line 140002"), "{error}");
}

#[test]
fn any_format_may_be_compressed() {
    let folder = tempfile::tempdir().unwrap();
    let want = model("0 1 r 1; #! initial 1 1");
    for name in ["m.in.gz", "m.csv.GZ", "m.aut.gz"] {
        let path = folder.path().join(name);
        want.save(&path).unwrap();
        let packed = std::fs::read(&path).unwrap();
        assert!(packed.starts_with(b"\x1f\x8b"));
        assert_eq!(KripkeModel::load(Godel, &path).unwrap(), want);
        assert_eq!(read(&Reader::new(), "-", &packed).unwrap(), want);
        assert_refused(&Reader::new(), name, &packed[..packed.len() - 4], &["gzip"]);
    }
    let member = |text: &str| {
        let path = folder.path().join("member.gz");
        io::save_with(&path, |out| Ok(out.write_all(text.as_bytes())?)).unwrap();
        std::fs::read(path).unwrap()
    };
    assert_reads(
        &Reader::new(),
        "m.in.gz",
        [member("a p 1\n"), member("a a r 1\n")].concat(),
        "a p 1; a a r 1",
    );
}
