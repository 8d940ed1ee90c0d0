//! `picket user`. It works on the database itself, so the server may be running or stopped.

use anyhow::bail;
use picket_api::{
    accounts::{AccountChange, NewAccount},
    security::AuditEvent,
};

use super::prompt::NewPassword;
use crate::{
    auth::{
        Passwords,
        audit::Auditor,
        directory::{Directory, Person, name_key},
        sessions,
    },
    config::{Config, Flags},
    db::Db,
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Add a user, with a password or else a one-time link to choose one
    #[command(
        after_help = "Example:\n  picket user add NAME --email name@example.org --role editor --password-stdin < FILE"
    )]
    Add {
        /// What they sign in with
        name: String,
        /// They can sign in with this too
        #[arg(long)]
        email: Option<String>,
        /// admin, editor, viewer, or a role of your own. May be given several times
        #[arg(long = "role", value_name = "ROLE", value_delimiter = ',')]
        roles: Vec<String>,
        #[command(flatten)]
        password: NewPassword,
    },
    /// List the users
    List,
    /// Set a user's password and end their sessions, or else print a one-time link
    Passwd {
        #[command(flatten)]
        who: Who,
        #[command(flatten)]
        password: NewPassword,
    },
    /// Shut a user out, and end their sessions
    Disable(Who),
    /// Let a disabled user in again
    Enable(Who),
    /// Remove a user's authenticator app and passkeys, and end their sessions
    #[command(name = "reset-2fa")]
    ResetFactors(Who),
}

#[derive(clap::Args)]
pub struct Who {
    /// A user name, e-mail address or id
    #[arg(allow_hyphen_values = true)]
    name: String,
}

pub async fn run(flags: &Flags, command: Command) -> anyhow::Result<()> {
    let config = Config::load(flags)?;
    let db = Db::open(&config.database).await?;
    let store = sessions::open_store(&db, config.redis.as_ref());
    let audit = Auditor::on_the_host(&db);
    let directory = Directory::new(db, store, Passwords::new(config.password_rules));
    // No password is made up for anyone: one that the host has seen would stay in use for years.
    let print_link = async |person: &Person| -> anyhow::Result<()> {
        let link = config.site.invitation_url(config.listen, &directory.invite(person).await?.token);
        audit.record_about(person, AuditEvent::LinkMade, "").await;
        println!("{} chooses a password through this link, which works once:\n{link}", person.username);
        Ok(())
    };
    match command {
        Command::Add { name, email, roles, password } => {
            let password = password.ask("a one-time link")?;
            let person =
                directory.add_user(&NewAccount { username: name, email, roles }, password.as_ref()).await?;
            audit.record_about(&person, AuditEvent::UserAdded, &person.summary()).await;
            println!("Added {}.", person.username);
            if password.is_none() {
                print_link(&person).await?;
            }
        }
        Command::List => print_table(&directory.people().await?),
        Command::Passwd { who, password } => {
            let person = who.find(&directory).await?;
            let Some(password) = password.ask("a one-time link")? else { return print_link(&person).await };
            directory.set_password(&person, &password).await?;
            audit.record_about(&person, AuditEvent::PasswordChanged, "").await;
            directory.end_sessions(&person.id, None).await?;
            println!("Changed the password of {}, who is signed out everywhere.", person.username);
        }
        Command::Disable(who) => println!("Disabled {}.", who.set_disabled(&directory, &audit, true).await?),
        Command::Enable(who) => println!("Enabled {}.", who.set_disabled(&directory, &audit, false).await?),
        Command::ResetFactors(who) => {
            let person = who.find(&directory).await?;
            directory.end_sessions(&person.id, None).await?;
            directory.remove_factors(&person.id).await?;
            audit.record_about(&person, AuditEvent::FactorRemoved, "All of them").await;
            println!(
                "{} has no authenticator app or passkey now, and is signed out everywhere.",
                person.username
            );
        }
    }
    Ok(())
}

impl Who {
    /// Names from an OIDC provider need not be unique, and only the id then tells them apart.
    async fn find(&self, directory: &Directory) -> anyhow::Result<Person> {
        let wanted = name_key(&self.name);
        let is_called = |name: &String| name_key(name) == wanted;
        let mut people = directory.people().await?;
        people.retain(|person| {
            person.id == self.name || is_called(&person.username) || person.email.iter().any(is_called)
        });
        match people.len() {
            0 => bail!("there is no user {:?}. `picket user list` shows who there is", self.name),
            1 => Ok(people.remove(0)),
            _ => bail!("several users are called {:?}. Give the id that `picket user list` shows", self.name),
        }
    }

    /// Gives their name.
    async fn set_disabled(
        &self,
        directory: &Directory,
        audit: &Auditor,
        disabled: bool,
    ) -> anyhow::Result<String> {
        let change = AccountChange { disabled: Some(disabled), ..AccountChange::default() };
        let person = directory.change_user(&self.find(directory).await?.id, &change).await?;
        audit.record_about(&person, AuditEvent::UserChanged, &person.summary()).await;
        Ok(person.username)
    }
}

fn print_table(people: &[Person]) {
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
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: [usize; 5] = std::array::from_fn(width);
    for row in &rows {
        let cells: Vec<String> =
            row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        println!("{}", cells.join("  ").trim_end());
    }
}
