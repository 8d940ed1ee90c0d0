//! `picket user`. It works on the database itself, so the server may be running or stopped.

use anyhow::bail;
use picket_api::accounts::{AccountChange, NewAccount};

use super::prompt::NewPassword;
use crate::{
    auth::{
        Passwords,
        directory::{Directory, Person},
        sessions::{self, Redis},
    },
    config::{Config, Flags},
    db::Db,
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Add a user with a password
    #[command(
        after_help = "Example:\n  picket user add NAME --email name@example.org --role editor --password-stdin < FILE"
    )]
    Add {
        name: String,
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
    /// Set a user's password, and end their sessions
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
}

#[derive(clap::Args)]
pub struct Who {
    /// A user name, e-mail address or id
    #[arg(allow_hyphen_values = true)]
    name: String,
}

pub async fn run(flags: &Flags, command: Command) -> anyhow::Result<()> {
    let config = Config::load(flags)?;
    let (db, redis) = (Db::open(&config.data_dir).await?, config.redis.map(Redis::new).transpose()?);
    let store = sessions::open_store(&db, redis.as_ref());
    let directory = Directory::new(db, store, Passwords::new(config.min_password_length));
    match command {
        Command::Add { name, email, roles, password } => {
            let chosen = password.choose()?;
            let person = directory
                .add_user(&NewAccount { username: name, email, roles }, Some(&chosen.password))
                .await?;
            println!("Added {}.", person.username);
            chosen.print_if_generated();
        }
        Command::List => print_table(&directory.people().await?),
        Command::Passwd { who, password } => {
            let (person, chosen) = (who.find(&directory).await?, password.choose()?);
            directory.set_password(&person, &chosen.password).await?;
            chosen.print_if_generated();
            directory.end_sessions(&person.id, None).await?;
            println!("Changed the password of {}, who is signed out everywhere.", person.username);
        }
        Command::Disable(who) => println!("Disabled {}.", who.set_disabled(&directory, true).await?.username),
        Command::Enable(who) => println!("Enabled {}.", who.set_disabled(&directory, false).await?.username),
    }
    Ok(())
}

impl Who {
    /// Names from an OIDC provider need not be unique, and only the id then tells them apart.
    async fn find(&self, directory: &Directory) -> anyhow::Result<Person> {
        let wanted = self.name.to_lowercase();
        let is_called = |name: &String| name.to_lowercase() == wanted;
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

    async fn set_disabled(&self, directory: &Directory, disabled: bool) -> anyhow::Result<Person> {
        let change = AccountChange { disabled: Some(disabled), ..AccountChange::default() };
        Ok(directory.change_user(&self.find(directory).await?.id, &change).await?)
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
