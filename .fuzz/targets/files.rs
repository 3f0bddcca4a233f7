//! Every file reader. The first byte picks it, and whatever is read must survive every format.
#![no_main]

use fuzzy_kripke::Product;
use fuzzy_kripke::io::{Format, Reader, Rescale};

const FORMATS: [Format; 5] =
    [Format::Paper, Format::Csv, Format::Tsv, Format::Json, Format::Aldebaran];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, bytes)) = data.split_first() else { return };
    let reader = match usize::from(choice % 8) {
        5 => Reader::new(),
        6 => Reader::new().columns("source,action,target,degree".parse().unwrap()),
        7 => Reader::new().rescale(Rescale::by_largest()),
        format => Reader::new().format(FORMATS[format]),
    };
    let model = reader.model_from_bytes(Product, bytes).ok().filter(|m| m.states().len() < 1000);
    let relation = reader.relation_from_bytes(Product, bytes).ok();
    for format in FORMATS {
        let (reader, mut first, mut second) = (Reader::new().format(format), vec![], vec![]);
        if let Some(model) = model.as_ref().filter(|model| model.write(format, &mut first).is_ok())
        {
            assert_eq!(&reader.model_from_bytes(Product, first).unwrap(), model);
        }
        if let Some(z) = relation.as_ref().filter(|z| z.write(format, &mut second).is_ok()) {
            assert_eq!(&reader.relation_from_bytes(Product, second).unwrap(), z);
        }
    }
});
