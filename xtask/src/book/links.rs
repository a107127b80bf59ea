//! Follows the links within a built site.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use xshell::Shell;

/// A line for each link or image that leads nowhere, or out of the site. Other sites are not asked.
pub fn broken(shell: &Shell, site: &Path) -> Result<Vec<String>> {
    let (site, mut pages, mut faults) = (site.canonicalize()?, BTreeMap::new(), Vec::new());
    for path in crate::files_under(shell, &site, "html")? {
        pages.insert(path.clone(), shell.read_file(path)?);
    }
    // The first repeats every page, and the second is served from any address.
    let is_own = |path: &Path| !path.ends_with("print.html") && !path.ends_with("404.html");
    for (path, html) in pages.iter().filter(|page| is_own(page.0)) {
        let links = attributes(html, " href=\"").chain(attributes(html, " src=\""));
        for link in links.filter(|link| !link.contains(':')).map(decoded) {
            let (file, anchor) = link.split_once('#').unwrap_or((&link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let target = target.canonicalize().ok().filter(|target| target.starts_with(&site));
            let has_anchor = |html: &String| attributes(html, " id=\"").any(|id| id == anchor);
            let fault = match target {
                None => "is not in the book",
                Some(target) if anchor.is_empty() || pages.get(&target).is_some_and(has_anchor) => {
                    continue;
                }
                Some(_) => "names no heading",
            };
            faults.push(format!("{}: {link} {fault}", path.strip_prefix(&site)?.display()));
        }
    }
    Ok(faults)
}

/// The values that follow `opening` within tags.
fn attributes<'a>(html: &'a str, opening: &'a str) -> impl Iterator<Item = &'a str> {
    let tags = html.split('<').filter_map(|piece| Some(piece.split_once('>')?.0));
    tags.filter_map(move |tag| Some(tag.split_once(opening)?.1.split_once('"')?.0))
}

/// Undoes percent-encoding.
fn decoded(link: &str) -> String {
    let mut pieces = link.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_broken_links_are_listed() -> Result<()> {
        let (shell, scratch) = (Shell::new()?, tempfile::tempdir()?);
        shell.change_dir(scratch.path());
        shell.write_file("outside.html", "")?;
        shell.write_file("site/part/b.html", r#"<h2 id="π">π</h2><a href="../a.html">up</a>"#)?;
        shell.write_file(
            "site/a.html",
            r##"<a href="part/b.html#%CF%80"></a> <a href="https://example.org/"></a>
            <code> href="text.html"</code> <a href="#absent"></a> <a href="part/b.html#pi"></a>
            <a href="../outside.html"></a> <img src="lost.svg">"##,
        )?;
        assert_eq!(
            broken(&shell, &scratch.path().join("site"))?,
            [
                "a.html: #absent names no heading",
                "a.html: part/b.html#pi names no heading",
                "a.html: ../outside.html is not in the book",
                "a.html: lost.svg is not in the book",
            ]
        );
        Ok(())
    }
}
