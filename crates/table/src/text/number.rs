//! Numbers as programs, spreadsheets and people write them.

use crate::error::excerpt;

/// What stands for a missing value, in lower case.
#[rustfmt::skip]
const MISSING: &[&str] = &[
    "", ".", "-", "–", "—", "na", "n/a", "n.a.", "<na>", "nan", "-nan", "null", "none", "missing",
    "\\n", "#na", "#null!",
    // Excel's #N/A, in its languages.
    "#n/a", "#nv", "#n/d", "#n/d!", "#n/b", "#i/t", "#saknas!", "#puuttuu!", "#hiányzik", "#yok",
    "#н/д", "#δ/υ", "#není_k_dispozici", "#nedostupný",
];

/// What stands in a workbook's text for a formula that has no result.
pub(crate) const UNCALCULATED: &str = "#UNCALCULATED";

const WORD: &str = "is not a number";
const BOUND: &str = "is a bound, not a number";

/// Why a cell is not a number. The message quotes the cell.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{text} {reason}")]
pub struct NumberError {
    text: String,
    reason: &'static str,
}

impl NumberError {
    #[cold]
    pub(crate) fn new(text: &str, reason: &'static str) -> Self {
        if text == UNCALCULATED {
            let reason = "has no saved result: the formulas were never calculated, and a stored 0 \
                          is a placeholder; recalculate the workbook in a spreadsheet program and \
                          save it";
            return Self { text: "the formula".into(), reason };
        }
        Self { text: excerpt(text.trim()), reason }
    }

    /// Whether the cell is a word or a bound, either of which may be a label.
    pub(crate) fn is_word(&self) -> bool {
        [WORD, BOUND].contains(&self.reason)
    }
}

/// The sign before a number that is only a bound.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Inequality {
    Below,
    Above,
}

/// A number, and how it was written.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Number {
    /// Never NaN, but perhaps infinite.
    pub value: f64,
    /// The logarithm of a nonzero magnitude that is too small for a normal double.
    pub tiny_log10: Option<f64>,
    pub bound: Option<Inequality>,
    pub has_comma: bool,
    pub is_percentage: bool,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Reading {
    Number(Number),
    Missing,
    Word,
}

/// Reads a cell, taking either a point or a comma as the decimal mark.
pub(crate) fn read(text: &str) -> Reading {
    let text = text.trim();
    // An apostrophe is how a spreadsheet marks a number typed as text.
    let text = text.strip_prefix('\'').unwrap_or(text);
    if let Ok(value) = fast_float2::parse::<f64, _>(text)
        && (value.is_normal() || text == "0")
    {
        let (has_comma, is_percentage) = (false, false);
        let number = Number { value, tiny_log10: None, bound: None, has_comma, is_percentage };
        return Reading::Number(number);
    }
    let text = text.to_lowercase();
    // SAS writes its special missing values as .A to .Z and ._
    if MISSING.contains(&text.as_str())
        || matches!(text.as_bytes(), [b'.', b'a'..=b'z' | b'_'] | b"_")
    {
        return Reading::Missing;
    }
    read_decorated(&text).map_or(Reading::Word, Reading::Number)
}

fn read_decorated(text: &str) -> Option<Number> {
    let text = text.trim_end_matches(['*', '†', '‡']).trim_end();
    // R prints a dot after a p-value between 0.05 and 0.1.
    let text = text.strip_suffix(" .").unwrap_or(text);
    let (bound, text) = split_bound(text);
    let is_percentage = text.ends_with('%');
    let text = text.strip_suffix('%').unwrap_or(text).trim();
    let has_comma = text.contains(',');

    let text: String = text.chars().map(plain_character).collect();
    let (mantissa, exponent) = split_exponent(&text)?;
    // Shifting the exponent, unlike dividing by 100, gives the double nearest to what was typed.
    let exponent = exponent.checked_sub(if is_percentage { 2 } else { 0 })?;
    let value = match text.as_str() {
        "inf" | "+inf" | "infinity" => f64::INFINITY,
        "-inf" | "-infinity" => f64::NEG_INFINITY,
        _ => format!("{mantissa}e{exponent}").parse().ok()?,
    };
    let is_tiny = value.abs() < f64::MIN_POSITIVE;
    let tiny_log10 = if is_tiny { log10_of_digits(mantissa, exponent) } else { None };
    Some(Number { value, tiny_log10, bound, has_comma, is_percentage })
}

fn plain_character(character: char) -> char {
    match character {
        ',' => '.',
        '−' | '–' => '-',
        '×' | '*' => 'x',
        other => other,
    }
}

/// Splits `<.001`, `p < .001` or `p = .03` into the bound and the number.
fn split_bound(text: &str) -> (Option<Inequality>, &str) {
    let signed = text.strip_prefix('p').unwrap_or(text).trim_start();
    for (signs, bound) in [(['<', '≤'], Inequality::Below), (['>', '≥'], Inequality::Above)] {
        if let Some(rest) = signed.strip_prefix(signs) {
            return (Some(bound), rest.strip_prefix('=').unwrap_or(rest));
        }
    }
    (None, signed.strip_prefix('=').unwrap_or(text))
}

/// Understands `2e-5`, Fortran's `2d-05` and the typeset `2 x 10^-5`.
fn split_exponent(text: &str) -> Option<(&str, i64)> {
    if let Some((mantissa, power)) = text.split_once('x') {
        let exponent = power.trim_start().strip_prefix("10")?;
        let exponent = exponent.strip_prefix('^').or(exponent.starts_with('-').then_some(exponent));
        return Some((mantissa.trim_end(), exponent?.parse().ok()?));
    }
    match text.split_once(['e', 'd']) {
        // Without a sign, `1d5` is more likely a label.
        Some((_, exponent)) if text.contains('d') && !exponent.starts_with(['+', '-']) => None,
        Some((mantissa, exponent)) => Some((mantissa, exponent.parse().ok()?)),
        None => Some((text, 0)),
    }
}

/// log10 of the magnitude of `mantissa` × 10^`exponent`, or `None` for zero.
fn log10_of_digits(mantissa: &str, exponent: i64) -> Option<f64> {
    let unsigned = mantissa.trim_start_matches(['+', '-']);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = format!("{whole}{fraction}");
    let zeros = digits.find(|digit| digit != '0')?;
    let (first, rest) = digits[zeros..].split_at(1);
    let significand: f64 = format!("{first}.{rest}").parse().ok()?;
    Some(exponent as f64 + whole.len() as f64 - zeros as f64 - 1.0 + significand.log10())
}

/// Whether `mark` could be separating thousands, as in `1,234`.
pub(crate) fn could_be_thousands(text: &str, mark: char) -> bool {
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    text.trim().trim_start_matches(['+', '-', '−']).split_once(mark).is_some_and(|(head, tail)| {
        (1..=3).contains(&head.len())
            && !head.starts_with('0')
            && tail.len() == 3
            && digits(head)
            && digits(tail)
    })
}

/// Reads any finite number, or `None` for a missing value.
///
/// `decimal_comma` gives the table's decimal mark. The other mark is accepted too, except where
/// it could be separating thousands.
///
/// # Errors
/// If the text is a word, a bound, infinite or ambiguous.
pub fn parse_number(text: &str, decimal_comma: bool) -> Result<Option<f64>, NumberError> {
    if !decimal_comma
        && let Ok(value) = fast_float2::parse::<f64, _>(text)
        && value.is_finite()
    {
        return Ok(Some(value));
    }
    let other_mark = if decimal_comma { '.' } else { ',' };
    let reason = match read(text) {
        Reading::Missing => return Ok(None),
        Reading::Word => WORD,
        Reading::Number(number) if number.bound.is_some() => BOUND,
        Reading::Number(number) if number.value.is_infinite() => "is not a finite number",
        Reading::Number(_) if could_be_thousands(text, other_mark) => {
            "is ambiguous: its mark may separate thousands or decimals; save the file without \
             thousands separators, and with one decimal mark throughout"
        }
        Reading::Number(number) => return Ok(Some(number.value)),
    };
    Err(NumberError::new(text, reason))
}
