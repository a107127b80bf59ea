//! The sizes past which input is refused.

/// The longest row, in bytes.
pub const MAX_LINE_BYTES: usize = 16 << 20;

/// The most cells in a row.
pub const MAX_COLUMNS: usize = 1_000_000;

/// The most distinct values in a column of labels.
pub const MAX_GROUPS: usize = 10_000_000;

/// The most bytes that a workbook may unpack to, and that its sheet may take as text.
pub const MAX_WORKBOOK_BYTES: u64 = 1 << 30;

/// The last row of a sheet, as in Excel.
pub const MAX_SHEET_ROWS: u32 = 1 << 20;

/// The last column of a sheet, as in Excel.
pub const MAX_SHEET_COLUMNS: u32 = 1 << 14;

/// The most cells, empty ones included, from A1 to a sheet's last filled row and column.
pub const MAX_SHEET_CELLS: u64 = 200_000_000;

/// The most bytes that a sheet which is written may take, before it is packed.
pub const MAX_SHEET_BYTES: u64 = 4_000_000_000;

/// The most files that are read as one table.
pub const MAX_FILES: usize = 10_000;

/// The most bytes of notes below a table's last row.
pub const MAX_FOOTER_BYTES: usize = 8 << 10;

/// The base-2 logarithm of the largest zstd window, as in `zstd --long=31`.
pub const MAX_ZSTD_WINDOW_LOG: u32 = if usize::BITS > 32 { 31 } else { 30 };

/// The most rows in a Parquet file.
pub const MAX_PARQUET_ROWS: u64 = 4_000_000_000;

/// The most columns in a Parquet file, counting each field of a nested one.
pub const MAX_PARQUET_COLUMNS: usize = 100_000;

/// The most bytes that one column of one row group of a Parquet file may unpack to.
pub const MAX_PARQUET_CHUNK_BYTES: u64 = 4 << 30;

/// The most bytes in a Parquet file's footer.
pub const MAX_PARQUET_FOOTER_BYTES: u64 = 256 << 20;

/// The most bytes of text that a [`Condition`](crate::Condition) is parsed from.
pub const MAX_CONDITION_BYTES: usize = 1 << 16;
