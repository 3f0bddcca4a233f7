//! Every file reader. The first byte picks it, and whatever is read must survive every format.
#![no_main]

use fuzzy_kripke::Product;
use fuzzy_kripke::io::{Format, Missing, Reader, Rescale};

const FORMATS: [Format; 10] = [
    Format::Paper,
    Format::Csv,
    Format::Tsv,
    Format::Json,
    Format::Aldebaran,
    Format::Matrix,
    Format::TsvMatrix,
    Format::MatrixMarket,
    Format::Ba,
    Format::GraphMl,
];

/// Larger results are not written, as a matrix of them would be slow.
const MAX_STATES: usize = 100;

fn reader(choice: u8) -> Reader {
    let columns = |list: &str| Reader::new().columns(list.parse().unwrap());
    match usize::from(choice % 20) {
        10 => Reader::new(),
        11 => columns("source,action,target,degree"),
        12 => columns("source,target").undirected(),
        13 => columns("source=s,target=t,direction=d").separator('§'),
        14 => Reader::new().rescale(Rescale::by_largest()),
        15 => Reader::new().guess_encoding().rename("a", "r"),
        16 => Reader::new().missing(Missing::Skip),
        17 => Reader::new().missing(Missing::Top).rescale(Rescale::by_largest()),
        18 => Reader::new().names("name"),
        19 => Reader::new().format(Format::Matrix).missing(Missing::Top),
        format => Reader::new().format(FORMATS[format]),
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, bytes)) = data.split_first() else { return };
    let reader = reader(choice).on_warning(|warning| {
        assert!(!warning.to_string().contains(char::is_control));
    });
    let model = reader.model_from_bytes(Product, bytes);
    if let Err(error) = &model {
        assert!(!error.to_string().contains(char::is_control));
    }
    let model = model.ok().filter(|model| model.states().len() < MAX_STATES);
    let relation = reader.relation_from_bytes(Product, bytes).ok();
    let relation = relation.filter(|z| z.left().len().max(z.right().len()) < MAX_STATES);
    for format in FORMATS {
        let reader = Reader::new().format(format);
        let mut written = Vec::new();
        if let Some(model) = &model
            && model.write(format, &mut written).is_ok()
        {
            assert_eq!(&reader.model_from_bytes(Product, &written).unwrap(), model);
        }
        written.clear();
        if let Some(z) = &relation
            && z.write(format, &mut written).is_ok()
        {
            assert_eq!(&reader.relation_from_bytes(Product, &written).unwrap(), z);
        }
    }
});
