//! What a file's format puts above and below the header, and declares about the table.

use crate::options::Delimiter;
use crate::text::dialect::next_line;

/// What the first lines of a text say.
#[derive(Debug, Default)]
pub(super) struct Framing {
    /// The length of the leading lines that cannot be the header.
    pub skipped: usize,
    pub delimiter: Option<Delimiter>,
    pub gct: Option<Gct>,
    /// The line after those is the header, whatever it looks like.
    pub header_follows: bool,
}

/// The sizes in a GCT file, whose header comes straight after them.
#[derive(Debug, Clone, Copy)]
pub(super) struct Gct {
    /// The columns after the first that describe the features.
    pub annotation_columns: usize,
    /// The rows below the header that describe the samples.
    pub annotation_rows: usize,
}

impl Framing {
    pub fn of(text: &str) -> Self {
        let line_at = |start| &text[start..next_line(text.as_bytes(), start)];
        let (version, sizes) = (line_at(0), line_at(line_at(0).len()));
        if let Some(gct) = gct(version, sizes) {
            let skipped = version.len() + sizes.len();
            return Self { skipped, delimiter: None, gct: Some(gct), header_follows: true };
        }
        // GEO's SOFT files describe each column in lines that could pass for rows.
        if let Some(at) = version.starts_with('^').then(|| text.find("_table_begin")).flatten() {
            return Self {
                skipped: at + line_at(at).len(),
                delimiter: Some(Delimiter::TAB),
                gct: None,
                header_follows: true,
            };
        }
        let mut framing = Self::default();
        while framing.skipped < text.len() {
            let line = line_at(framing.skipped);
            let bare = line.trim_end_matches(['\r', '\n']).trim_matches('"');
            let is_remark = |line: &str| line.starts_with("# ") || line.starts_with("##");
            if bare.get(..4).is_some_and(|key| key.eq_ignore_ascii_case("sep="))
                && let Some(Ok(delimiter)) = bare.get(4..5).map(str::parse)
            {
                framing.delimiter = Some(delimiter);
            } else if !(bare.is_empty()
                || bare.starts_with("##")
                || is_geo_attribute(bare)
                // Only the last of a run of remarks may be the header.
                || (is_remark(line) && line_at(framing.skipped + line.len()).starts_with("# ")))
            {
                break;
            }
            framing.skipped += line.len();
        }
        if version.starts_with("##fileformat=VCF")
            && line_at(framing.skipped).starts_with("#CHROM\t")
        {
            (framing.delimiter, framing.header_follows) = (Some(Delimiter::TAB), true);
        }
        framing
    }
}

fn gct(version: &str, sizes: &str) -> Option<Gct> {
    // A spreadsheet pads both lines with separators.
    let is_separator = |character: char| character.is_whitespace() || ",;\"".contains(character);
    let sizes = sizes.split(is_separator).filter(|size| !size.is_empty());
    let sizes: Vec<usize> = sizes.map(|size| size.parse().ok()).collect::<Option<_>>()?;
    match (version.trim_matches(is_separator), &sizes[..]) {
        ("#1.2", [_, _]) => Some(Gct { annotation_columns: 1, annotation_rows: 0 }),
        ("#1.3", [_, _]) => Some(Gct { annotation_columns: 0, annotation_rows: 0 }),
        ("#1.3", &[_, _, annotation_columns, annotation_rows]) => {
            Some(Gct { annotation_columns, annotation_rows })
        }
        _ => None,
    }
}

fn is_geo_attribute(line: &str) -> bool {
    let starts =
        |start: &str| line.get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start));
    ["!series_", "!sample_", "!platform_"].into_iter().any(starts)
}

/// The columns that Perseus's row of types, if it starts `below_header`, does not mark as data.
pub(super) fn perseus_annotations(below_header: &str) -> Option<Vec<usize>> {
    let types = below_header.strip_prefix("#!{Type}")?.split(['\r', '\n']).next()?;
    let types = types.split(['\t', ',', ';']).enumerate();
    Some(types.filter(|(_, kind)| kind.trim() != "E").map(|(column, _)| column).collect())
}
