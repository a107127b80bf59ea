//! GMT files: on each line a set's name, a description and its members, between tabs.

pub(super) type Listed<'a> = (&'a str, Vec<&'a str>);

/// The sets, and their descriptions.
pub(super) fn parse(text: &str) -> Result<(Vec<Listed<'_>>, Vec<&str>), String> {
    let (mut sets, mut descriptions) = (Vec::new(), Vec::new());
    let lines = text.split(if text.contains('\n') { '\n' } else { '\r' });
    for (number, line) in (1_u64..).zip(lines).filter(|(_, line)| !line.trim().is_empty()) {
        let mut cells = line.split('\t').map(|cell| cell.trim().trim_matches('"'));
        let (Some(name), Some(description)) = (cells.next(), cells.next()) else {
            return Err(format!(
                "line {number} has no tab; a GMT line is a name, a description and the members, between tabs"
            ));
        };
        sets.push((name, cells.filter(|member| !member.is_empty()).collect()));
        descriptions.push(description);
    }
    if sets.is_empty() { Err("the file has no sets".into()) } else { Ok((sets, descriptions)) }
}
