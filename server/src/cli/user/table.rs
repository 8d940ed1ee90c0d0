//! `picket user list`

use picket_api::accounts::RemovedUser;

use crate::auth::directory::Person;

pub fn print_table(people: &[Person], removed: &[RemovedUser]) {
    let row = |person: &Person| {
        let state = match person {
            _ if person.disabled => "disabled",
            _ if person.is_invited() => "invited",
            _ if person.issuer.is_some() => "single sign-on",
            _ => "active",
        };
        let account = person.account();
        [
            account.username,
            account.email.unwrap_or_default(),
            account.roles.join(","),
            state.to_owned(),
            account.id,
        ]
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
