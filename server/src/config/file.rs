//! Reads and writes `config.toml`.

use std::{collections::BTreeMap, fs, io::Write, path::Path};

use anyhow::{Context, anyhow};
use picket_base::text;
use toml_edit::{DocumentMut, Item, TableLike, Value};

use super::settings::{self, Setting};

/// The file's values by dotted key. Lists become comma-separated, as they are in the environment.
pub fn read(path: &Path, problems: &mut Vec<String>) -> anyhow::Result<BTreeMap<String, String>> {
    let mut values = BTreeMap::new();
    flatten(parse(path)?.as_table(), "", &mut values);
    let known: Vec<String> = settings::ALL.iter().flat_map(|setting| keys_of(setting)).collect();
    let mut texts = BTreeMap::new();
    for (key, value) in values {
        if !known.contains(&key) {
            problems.push(format!(
                "{} has the unknown key {key:?}. Did you mean {}?",
                path.display(),
                nearest(&key)
            ));
        } else if let Some(text) = value {
            texts.insert(key, text);
        } else {
            problems.push(format!("{key} in {} must be text in quotes, or a number.", path.display()));
        }
    }
    Ok(texts)
}

/// Changes some values, keeping the rest of the file and its comments. A `None` removes the key.
pub fn update(path: &Path, changes: &[(&Setting, Option<&str>)]) -> anyhow::Result<()> {
    let mut document = parse(path)?;
    for (setting, text) in changes {
        let (table, key) = setting.key.split_once('.').expect("every key is in a table");
        let table = document[table].or_insert(toml_edit::table()).as_table_like_mut();
        let table = table.with_context(|| format!("{} is not in a table", setting.key))?;
        table.remove(&format!("{key}_file"));
        match text {
            Some(text) => *table.entry(key).or_insert(Item::None) = toml_edit::value(*text),
            None => drop(table.remove(key)),
        }
    }
    let path = fs::canonicalize(path)?;
    let replacement = private_draft(&path, &document.to_string())?;
    // Run by root for a service's user, the file must stay readable by that user.
    let original = fs::metadata(&path)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        fchown(replacement.as_file(), Some(original.uid()), Some(original.gid()))?;
    }
    replacement.as_file().set_permissions(original.permissions())?;
    replacement.persist(&path)?;
    Ok(())
}

/// Writes `text` to a new file of mode 0600 beside `path`, ready to replace it atomically.
pub fn private_draft(path: &Path, text: &str) -> anyhow::Result<tempfile::NamedTempFile> {
    let path = std::path::absolute(path)?;
    let folder = path.parent().context("the path has no folder")?;
    picket_library::db::create_private_dir(folder)?;
    let mut draft = tempfile::NamedTempFile::new_in(folder)
        .with_context(|| format!("cannot write in {}", folder.display()))?;
    draft.write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    Ok(draft)
}

fn parse(path: &Path) -> anyhow::Result<DocumentMut> {
    let cannot_read = || format!("cannot read {}", path.display());
    let text = text::decode(&fs::read(path).with_context(cannot_read)?).with_context(cannot_read)?;
    // The parser's own report quotes the line, which may hold a secret.
    text.parse().map_err(|error: toml_edit::TomlError| {
        let before = text.bytes().take(error.span().map_or(0, |span| span.start));
        let line = before.filter(|byte| *byte == b'\n').count() + 1;
        anyhow!(
            "{}, line {line}: {}. Text goes in straight quotes; within 'single' ones, \\ and \" need no escape",
            path.display(),
            error.message()
        )
    })
}

fn flatten(table: &dyn TableLike, prefix: &str, values: &mut BTreeMap<String, Option<String>>) {
    for (name, item) in table.iter() {
        let key = format!("{prefix}{name}");
        match item.as_table_like() {
            Some(inner) => flatten(inner, &format!("{key}."), values),
            None => drop(values.insert(key, item.as_value().and_then(as_text))),
        }
    }
}

fn as_text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.value().clone()),
        Value::Integer(number) => Some(number.value().to_string()),
        Value::Float(number) => Some(number.display_repr().into_owned()),
        Value::Boolean(flag) => Some(flag.value().to_string()),
        Value::Array(items) => Some(items.iter().map(as_text).collect::<Option<Vec<_>>>()?.join(",")),
        _ => None,
    }
}

fn keys_of(setting: &Setting) -> impl Iterator<Item = String> {
    [Some(setting.key.to_owned()), setting.secret.then(|| format!("{}_file", setting.key))]
        .into_iter()
        .flatten()
}

/// Suggests the known key that is closest to `unknown`. Besides typos, people put a key under the wrong table, or write
/// the variable's name.
fn nearest(unknown: &str) -> &'static str {
    let unknown = unknown.to_lowercase();
    let leaf = |key: &str| key.rsplit('.').next().unwrap_or_default().to_owned();
    let distance = |setting: &Setting| {
        let whole = strsim::damerau_levenshtein(&unknown, setting.key);
        let misplaced = strsim::damerau_levenshtein(&leaf(&unknown), &leaf(setting.key));
        let as_variable = strsim::damerau_levenshtein(&leaf(&unknown), &setting.name.to_lowercase());
        (whole.min(misplaced).min(as_variable), whole)
    };
    settings::ALL.iter().min_by_key(|setting| distance(setting)).map_or("", |setting| setting.key)
}
