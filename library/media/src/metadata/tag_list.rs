//! Reads a list of tags from a text sidecar, or as someone typed it.

use std::collections::BTreeSet;

use picket_query::{PRIVATE, Tag};

use super::privacy;

/// The limit on a text sidecar, which is far more than one picture's tags can need.
const MAX_BYTES: usize = 1 << 20;
/// Spreadsheets put tabs between cells, and Chinese and Japanese have commas of their own.
const SEPARATORS: [char; 5] = [',', '\t', '，', '、', '､'];

/// Adds a text sidecar's tags to `all_tags`. A file named as `a.jpg.txt` `must_be_a_list`. One named as
/// `a.txt` may hold notes, and is skipped with a warning if it cannot be parsed.
pub fn read(
    bytes: &[u8],
    must_be_a_list: bool,
    all_tags: &mut BTreeSet<Tag>,
    warnings: &mut Vec<String>,
) -> Result<(), String> {
    if bytes.len() > MAX_BYTES {
        return Err("it is not a text file of at most 1 MiB".into());
    }
    let text = picket_base_text::decode(bytes).map_err(|cause| cause.to_string())?;
    let (mut tags, may_be_private) = match parse_lines(&text) {
        Ok(tags) => (tags, text.lines().any(may_hide_private)),
        Err(cause) if must_be_a_list => return Err(cause),
        Err(cause) => {
            warnings.push(format!("The text file beside it is not taken for tags: {cause}"));
            (BTreeSet::new(), privacy::is_a_word_in(&text))
        }
    };
    if may_be_private && tags.insert(Tag::private()) {
        warnings.push("Its sidecar has the word private, so it is private. Put commas between tags".into());
    }
    all_tags.append(&mut tags);
    Ok(())
}

/// Parses a comma-separated list that someone typed. `beach，private`, with another kind of separator, is one
/// tag, but `private` is added too so that the picture is not published by mistake.
pub fn parse_typed_tags(list: &str) -> picket_query::Result<BTreeSet<Tag>> {
    let mut tags = Tag::parse_list(list)?;
    if privacy::is_listed_in(list) {
        tags.insert(Tag::private());
    }
    Ok(tags)
}

fn parse_lines(text: &str) -> Result<BTreeSet<Tag>, String> {
    let mut tags = BTreeSet::new();
    for (line, number) in text.lines().zip(1..) {
        // Windows lists tags as `cat; private`, but `steins;gate` is one tag.
        let has_semicolon_separator =
            |cell: &str| cell.split([';', '；']).filter(|part| !part.trim().is_empty()).count() > 1;
        if outside_quotes(line).split(SEPARATORS).any(has_semicolon_separator) {
            return Err(
                "its tags seem to have ; between them. Use commas, or put quotes around a tag that holds one"
                    .into(),
            );
        }
        // Image boards (boorus) put spaces between tags, and underscores within them.
        let is_space_separated = line.contains('_') && !line.contains(SEPARATORS) && !line.contains('"');
        let to_commas = |(index, part): (usize, &str)| match index % 2 {
            0 if is_space_separated => part.replace(char::is_whitespace, ","),
            0 => part.replace(SEPARATORS, ","),
            _ => part.to_owned(),
        };
        let list: String = line.split('"').enumerate().map(to_commas).collect();
        tags.extend(Tag::parse_list(&list).map_err(|cause| format!("line {number}: {cause}"))?);
    }
    Ok(tags)
}

/// Whether a line may be meant to include the tag `private`. Without a comma, `beach private` could be one
/// tag or two.
pub fn may_hide_private(line: &str) -> bool {
    let bare = outside_quotes(line);
    let is_marked =
        |cell: &str| cell.trim().trim_matches(['#', '\'', '.', '[', ']']).eq_ignore_ascii_case(PRIVATE);
    privacy::is_listed_in(&bare)
        || bare.split(SEPARATORS).any(is_marked)
        || (!bare.contains(SEPARATORS) && privacy::is_a_word_in(&bare))
}

/// Replaces each quoted part of a line with one neutral word.
fn outside_quotes(line: &str) -> String {
    Vec::from_iter(line.split('"').step_by(2)).join("word")
}
