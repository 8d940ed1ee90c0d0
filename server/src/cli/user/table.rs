//! `picket user list`

use picket_api::{
    accounts::{Account, RemovedUser},
    auth::AuthType,
};

pub fn print_table(people: &[Account], removed: &[RemovedUser]) {
    let row = |user: &Account| {
        let state = match user {
            _ if user.disabled => "disabled",
            _ if user.invited => "invited",
            _ if user.auth_type == AuthType::External => "single sign-on",
            _ => "active",
        };
        let email = user.email.as_deref().unwrap_or_default();
        [&user.username, email, &user.roles.join(","), state, &user.id].map(str::to_owned)
    };
    let mut rows = vec![["NAME", "E-MAIL", "ROLES", "STATE", "ID"].map(str::to_owned)];
    rows.extend(people.iter().map(row));
    rows.extend(removed.iter().map(|user| [&user.username, "", "", "removed", &user.id].map(str::to_owned)));
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: [usize; 5] = std::array::from_fn(width);
    for row in &rows {
        let cells: Vec<String> =
            row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        println!("{}", cells.join("  ").trim_end());
    }
}
