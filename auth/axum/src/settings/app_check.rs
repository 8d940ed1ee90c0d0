//! Finds the mistakes in an app's description of itself, which would otherwise show as puzzling refusals.

use anyhow::ensure;
use picket_auth_types::App;

use crate::users::name_key;

pub fn check(app: &App) -> anyhow::Result<()> {
    let is_plain =
        |text: &str| !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    ensure!(
        is_plain(&app.short_name),
        "App::short_name must be ASCII letters, digits, - and _, not {:?}",
        app.short_name
    );
    for path in
        [app.api_root, app.login_page, app.invite_page, app.account_page].into_iter().chain(app.routes_root)
    {
        ensure!(
            path.starts_with('/') && !path.ends_with('/'),
            "the App's path {path:?} must begin with / and not end with one"
        );
    }
    for name in &app.permissions {
        ensure!(
            !name.is_empty() && !name.contains(','),
            "the App's permission {name:?} is empty or holds a comma"
        );
    }
    for (index, role) in app.roles.iter().enumerate() {
        let name = role.name;
        ensure!(name_key(name) == name, "the App's role {name:?} must be in lower case");
        ensure!(
            app.roles[..index].iter().all(|other| other.name != name),
            "the App has two roles called {name:?}"
        );
        for permission in &role.permissions {
            ensure!(
                app.permissions.contains(permission),
                "the role {name:?} has {permission:?}, which App::permissions was not given"
            );
        }
    }
    ensure!(
        app.script_role.is_none_or(|name| app.find_role(name).is_some()),
        "App::script_role names no built-in role"
    );
    Ok(())
}
