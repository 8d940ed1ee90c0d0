//! Checks that every test which `docs/security-requirements.md` cites exists.

use std::{fs, path::Path};

fn sources(folder: &Path) -> String {
    let read = |path: &Path| {
        if path.is_dir() { sources(path) } else { fs::read_to_string(path).unwrap_or_default() }
    };
    fs::read_dir(folder).unwrap().map(|entry| read(&entry.unwrap().path())).collect()
}

#[test]
fn every_test_that_the_requirements_name_exists() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let manual = fs::read_to_string(root.join("docs/security-requirements.md")).unwrap();
    let code: String = ["api/src", "auth", "base", "library", "server/src", "server/tests", "end2end/tests"]
        .map(|folder| sources(&root.join(folder)))
        .concat();

    let is_test_name = |word: &&str| word.matches('_').count() >= 3 && !word.starts_with('_');
    let rust = manual.split('`').skip(1).step_by(2).filter(is_test_name).map(|name| format!("fn {name}("));
    let browser = manual
        .split(['“', '”'])
        .skip(1)
        .step_by(2)
        .filter(|title| title.contains(' '))
        .map(|title| format!("test(\"{title}\""));
    let named: Vec<String> = rust.chain(browser).collect();
    assert!(named.len() > 40, "found only {named:?}");
    assert_eq!(named.iter().filter(|name| !code.contains(*name)).collect::<Vec<_>>(), Vec::<&String>::new());
}
