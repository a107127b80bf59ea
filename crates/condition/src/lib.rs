#![doc = include_str!("../README.md")]

/// The part of a condition that is wrong, and the rest of a sentence that says why.
pub type Fault<'a> = (&'a str, &'static str);

/// A column, an operator and a value.
#[derive(Debug, Clone, PartialEq)]
pub struct Comparison {
    /// The column's name.
    pub column: String,
    is_absolute: bool,
    operator: &'static str,
    text: String,
    number: Option<f64>,
    /// As the user wrote it.
    pub written: String,
}

/// The comparisons that "and" joins. `number` reads a value, if it is one.
///
/// # Errors
///
/// If a part is not a comparison.
pub fn parse(text: &str, number: fn(&str) -> Option<f64>) -> Result<Vec<Comparison>, Fault<'_>> {
    const JOINT: &str = " and ";
    let is_joint = |&at: &usize| {
        text.get(at..at + JOINT.len()).is_some_and(|it| it.eq_ignore_ascii_case(JOINT))
    };
    let (mut comparisons, mut start) = (Vec::new(), 0);
    for end in unquoted(text).filter(is_joint).chain([text.len()]) {
        let part = text[start.min(end)..end].trim();
        // A tab or a line break can hide a second "and" from the search for joints.
        let is_and = |word: Option<&str>| word.is_some_and(|it| it.eq_ignore_ascii_case("and"));
        if (start > 0 && is_and(part.split(' ').next()))
            || (end < text.len() && is_and(part.rsplit(' ').next()))
        {
            return Err((part, "has \"and\" twice in a row"));
        }
        comparisons.push(Comparison::parse(part, number)?);
        start = end + JOINT.len();
    }
    Ok(comparisons)
}

impl Comparison {
    /// Whether it compares text, which no number equals.
    pub fn is_textual(&self) -> bool {
        self.number.is_none()
    }

    /// NaN is missing, and meets no comparison.
    #[inline]
    pub fn holds_for_number(&self, value: f64) -> bool {
        let value = if self.is_absolute { value.abs() } else { value };
        let Some(bound) = self.number else { return self.operator == "!=" && !value.is_nan() };
        match self.operator {
            "=" => value == bound,
            "!=" => value != bound && !value.is_nan(),
            "<" => value < bound,
            "<=" => value <= bound,
            ">" => value > bound,
            _ => value >= bound,
        }
    }

    /// For a cell as it is written. `read` gives its number, if that is needed.
    ///
    /// # Errors
    ///
    /// If the comparison needs a number, and `read` fails.
    #[inline]
    pub fn holds_for_text<E>(
        &self,
        text: &str,
        read: impl FnOnce() -> Result<f64, E>,
    ) -> Result<bool, E> {
        let wants_equal = self.operator == "=";
        if self.is_textual() {
            return Ok((text == self.text) == wants_equal);
        }
        read().map(|value| self.holds_for_number(value)).or_else(|error| {
            match text.parse::<f64>() {
                Ok(infinite) if infinite.is_infinite() => Ok(self.holds_for_number(infinite)),
                // Chromosome X is not chromosome 6, but it is neither above nor below it.
                _ if !self.needs_number() && text.contains(char::is_alphabetic) => Ok(!wants_equal),
                _ => Err(error),
            }
        })
    }

    fn needs_number(&self) -> bool {
        self.is_absolute || !matches!(self.operator, "=" | "!=")
    }

    fn parse(written: &str, number: fn(&str) -> Option<f64>) -> Result<Self, Fault<'_>> {
        let refuse = |why| (written, why);
        let form = "must be a column, one of = != < <= > >=, and a value, as in TEST=ADD";
        let at = unquoted(written).find(|&at| written[at..].starts_with(['=', '!', '<', '>']));
        let (left, rest) = written.split_at(at.ok_or_else(|| refuse(form))?);
        let operator =
            ["==", "!=", "<=", ">=", "=", "<", ">"].into_iter().find(|it| rest.starts_with(it));
        let operator = operator.ok_or_else(|| refuse(form))?;
        let (left, right) = (left.trim(), rest[operator.len()..].trim());
        let inner = left.strip_prefix("abs(").and_then(|rest| rest.strip_suffix(')'));
        let column = inner.map_or(left, str::trim);
        if column.is_empty() || right.is_empty() {
            return Err(refuse(form));
        }
        let quoted = in_quotes(right);
        let is_compound = right.contains(['=', '<', '>', '"']) || right.starts_with('\'');
        if quoted.is_none() && is_compound {
            return Err(refuse(
                "is not one comparison; join several by \"and\", and put text that holds a sign in quotes",
            ));
        }
        let comparison = Self {
            column: in_quotes(column).unwrap_or(column).to_owned(),
            is_absolute: inner.is_some(),
            operator: if operator == "==" { "=" } else { operator },
            text: quoted.unwrap_or(right).to_owned(),
            // `CHR=1,2` is not a list, and must not pass for 1.2.
            number: number(right).filter(|_| quoted.is_none() && !right.contains(',')),
            written: written.to_owned(),
        };
        if comparison.needs_number() && comparison.number.is_none() {
            return Err(refuse("must compare with a number, written with a decimal point"));
        }
        Ok(comparison)
    }
}

fn in_quotes(text: &str) -> Option<&str> {
    let inner =
        |quote| text.strip_prefix(quote)?.strip_suffix(quote).filter(|it| !it.contains(quote));
    ['"', '\'', '`'].into_iter().find_map(inner)
}

/// The places of the characters outside quotes. The apostrophe of `5'UTR` opens none.
fn unquoted(text: &str) -> impl Iterator<Item = usize> {
    let (mut open, mut previous) = (None, ' ');
    text.char_indices().filter_map(move |(at, character)| {
        let starts_word = !std::mem::replace(&mut previous, character).is_alphanumeric();
        match open {
            Some(quote) if quote == character => open = None,
            None if starts_word && matches!(character, '"' | '\'' | '`') => open = Some(character),
            None => return Some(at),
            Some(_) => {}
        }
        None
    })
}
