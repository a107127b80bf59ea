//! Parquet's doubles skip the text that every other input goes through, and must read the same.

use std::sync::Arc;

use manytests_table::{ColumnOptions, Format, InputOptions, Scale, WriteOptions};
use parquet::basic::Compression;
use parquet::data_type::DoubleType;
use parquet::file::properties::WriterProperties;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use crate::support::*;

/// Enough rows for threads, in row groups of 9,000.
fn cells(unusual: &[Option<f64>]) -> Vec<Option<f64>> {
    let mut cells: Vec<_> = (1..=70_000).map(|row| Some(f64::from(row) / 70_001.0)).collect();
    for (row, &cell) in (0..cells.len()).rev().step_by(5_000).zip(unusual) {
        cells[row] = cell;
    }
    cells
}

fn stored(cells: &[Option<f64>], compression: Compression) -> Vec<u8> {
    let schema = Arc::new(parse_message_type("message m { optional double p; }").unwrap());
    let properties = Arc::new(WriterProperties::builder().set_compression(compression).build());
    let mut file = SerializedFileWriter::new(Vec::new(), schema, properties).unwrap();
    for cells in cells.chunks(9_000) {
        let values: Vec<f64> = cells.iter().flatten().copied().collect();
        let levels: Vec<i16> = cells.iter().map(|cell| cell.is_some().into()).collect();
        let mut group = file.next_row_group().unwrap();
        let mut column = group.next_column().unwrap().unwrap();
        column.typed::<DoubleType>().write_batch(&values, Some(&levels), None).unwrap();
        column.close().unwrap();
        group.close().unwrap();
    }
    file.into_inner().unwrap()
}

#[test]
fn they_equal_the_same_numbers_as_text() {
    let of_p = [1.0 + 1e-9, 0.0, -0.0, 1e-310, 1.0].map(Some);
    let of_logs = [0.0, 2.0, 400.5, -1e-9, f64::INFINITY].map(Some);
    for (scale, unusual) in [(Scale::P, of_p), (Scale::NegLog10, of_logs)] {
        let cells = cells(&[&[None, Some(f64::NAN)], &unusual[..]].concat());
        let line = |cell: &Option<f64>| cell.map_or("NA\n".into(), |it| format!("{it:e}\n"));
        let text = format!("p\n{}", cells.iter().map(line).collect::<String>());
        let (input, column) = (InputOptions::default(), column("p").with_scale(scale));
        let expected = read_with(text, &input, &column).unwrap();
        let found = read_with(stored(&cells, Compression::SNAPPY), &input, &column).unwrap();
        assert_eq!((found.values.len(), found.tiny.len()), (70_000, 1));
        assert_eq!(present(&found), present(&expected));
        assert_eq!((found.tiny, found.warnings), (expected.tiny, expected.warnings));
    }
}

#[test]
fn a_bad_one_is_refused_with_its_place() {
    let bytes = stored(&cells(&[None, Some(1.5)]), Compression::SNAPPY);
    assert_refused(read(bytes), &["65000", "1.5", "above 1"]);
}

#[test]
fn results_keep_the_order_of_the_rows_and_use_zstd_only_if_the_input_does() {
    let zstd = Compression::ZSTD(Default::default());
    for (given, expected) in [(zstd, zstd), (Compression::UNCOMPRESSED, Compression::SNAPPY)] {
        let mut table = open(stored(&cells(&[None]), given));
        let p = table.read_p_values(&ColumnOptions::default()).unwrap();
        let bytes =
            write_bytes(&table, &p, &WriteOptions::default().with_format(Format::Parquet)).unwrap();
        let reader = SerializedFileReader::new(file(&bytes).reopen().unwrap()).unwrap();
        assert_eq!(reader.metadata().row_group(7).column(1).compression(), expected);
        let copy = read_with(bytes, &InputOptions::default(), &column("p_adjusted")).unwrap();
        assert_eq!(present(&copy), cells(&[None]));
    }
}
