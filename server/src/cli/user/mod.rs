//! `picket user`. It works on the database itself, so the server may be running or stopped.

mod table;
mod who;

use picket_api::{
    accounts::{AccountChange, NewAccount},
    security::AuditEvent,
};

use self::{table::print_table, who::Who};
use super::prompt::NewPassword;
use crate::{
    auth::{
        Passwords,
        audit::Auditor,
        directory::{Directory, Doors, Person},
        sessions,
    },
    config::{self, Config, Flags, Reader},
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
    /// Give a user one more role
    #[command(after_help = "Example:\n  picket user grant NAME admin")]
    Grant {
        #[command(flatten)]
        who: Who,
        /// admin, editor, viewer, or a role of your own
        role: String,
    },
    /// Shut a user out, and end their sessions
    Disable(Who),
    /// Let a disabled user in again, or a removed one of single sign-on
    Enable(Who),
    /// Remove a user's authenticator app and passkeys, and end their sessions
    #[command(name = "reset-2fa")]
    ResetFactors(Who),
}

pub async fn run(flags: &Flags, command: Command) -> anyhow::Result<()> {
    let config = Config::load(flags)?;
    let db = Db::open(&config.database).await?;
    let store = sessions::open_store(&db, config.redis.as_ref());
    let audit = Auditor::on_the_host(&db);
    let doors = match config::account_settings(Reader::new(flags)?) {
        Some(settings) => settings.doors(),
        None => Doors::last_served(&db).await?.unwrap_or_default(),
    };
    let directory = Directory::new(db, store, Passwords::new(config.password_rules), doors);
    // No password is made up for anyone: one that the host has seen would stay in use for years.
    let print_link = async |person: &Person| -> anyhow::Result<()> {
        let link = config.site.invitation_url(config.listen, &directory.invite(person, None).await?.token);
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
            warn_if_shut_out(&directory, &person);
            if password.is_none() {
                print_link(&person).await?;
            }
        }
        Command::List => print_table(&directory.people().await?, &directory.removed_users().await?),
        Command::Grant { who, role } => {
            let person = who.find(&directory).await?;
            let given = person.roles.iter().filter(|held| !held.from_group).map(|held| held.name.clone());
            let change = AccountChange { roles: Some(given.chain([role]).collect()), disabled: None };
            let person = directory.change_user(&person.id, &change).await?;
            audit.record_about(&person, AuditEvent::UserChanged, &person.summary()).await;
            println!("{} now has the roles {}.", person.username, person.account().roles.join(", "));
            warn_if_shut_out(&directory, &person);
        }
        Command::Passwd { who, password } => {
            let person = who.find(&directory).await?;
            let Some(password) = password.ask("a one-time link")? else { return print_link(&person).await };
            directory.set_password(&person, &password).await?;
            audit.record_about(&person, AuditEvent::PasswordChanged, "").await;
            directory.end_sessions(&person.id, None).await?;
            println!("Changed the password of {}, who is signed out everywhere.", person.username);
        }
        Command::Disable(who) => println!("Disabled {}.", who.set_disabled(&directory, &audit, true).await?),
        Command::Enable(who) => match who.find_removed(&directory).await? {
            Some(id) => {
                let user = directory.let_back_in(&id).await?;
                println!("{} gets a new account at their next sign-in.", user.name);
                audit.record_about(user, AuditEvent::UserChanged, "Let back in").await;
            }
            None => println!("Enabled {}.", who.set_disabled(&directory, &audit, false).await?),
        },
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

fn warn_if_shut_out(directory: &Directory, person: &Person) {
    if !directory.doors.admit(person) {
        eprintln!(
            "warning: {} cannot sign in, being disabled or of a sign-in mode that is off. For an admin who can, run \
             `picket user grant NAME admin` on someone who has signed in, or set AUTH_MODE=accounts,oidc",
            person.username
        );
    }
}
