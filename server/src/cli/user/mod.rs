//! `picket user`. It works on the database itself, so the server may be running or stopped.

mod table;
mod who;

use picket_api::accounts::{Account, AccountChange, NewAccount};
use picket_auth::{UserManager, types::fill};
use picket_library::db;

use self::{table::print_table, who::Who};
use crate::cli::terminal::prompt::NewPassword;
use crate::config::{Config, Flags};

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
    let users = config.user_manager_in(&db::open(&config.database).await?).await?;
    match command {
        Command::Add { name, email, roles, password } => {
            let password = password.ask("a one-time link")?;
            let user = users
                .add_user(&fill!(NewAccount { username: name, email, roles }), password.as_ref())
                .await?;
            println!("Added {}.", user.username);
            warn_if_shut_out(&users, &user).await?;
            if password.is_none() {
                print_link(&users, &user).await?;
            }
        }
        Command::List => print_table(&users.users().await?, &users.removed_users().await?),
        Command::Grant { who, role } => {
            let Account { id, mut roles, group_roles, .. } = who.find(&users).await?;
            roles.retain(|held| !group_roles.contains(held));
            roles.push(role);
            let user = users.change_user(&id, &fill!(AccountChange { roles: Some(roles) })).await?;
            println!("{} now has the roles {}.", user.username, user.roles.join(", "));
            warn_if_shut_out(&users, &user).await?;
        }
        Command::Passwd { who, password } => {
            let user = who.find(&users).await?;
            let Some(password) = password.ask("a one-time link")? else {
                return print_link(&users, &user).await;
            };
            users.set_password(&user.id, &password).await?;
            println!("Changed the password of {}, who is signed out everywhere.", user.username);
        }
        Command::Disable(who) => println!("Disabled {}.", who.set_disabled(&users, true).await?),
        Command::Enable(who) => match who.find_removed(&users).await? {
            Some(user) => {
                users.let_back_in(&user.id).await?;
                println!("{} gets a new account at their next sign-in.", user.username);
            }
            None => println!("Enabled {}.", who.set_disabled(&users, false).await?),
        },
        Command::ResetFactors(who) => {
            let user = who.find(&users).await?;
            users.remove_factors(&user.id).await?;
            println!(
                "{} has no authenticator app or passkey now, and is signed out everywhere.",
                user.username
            );
        }
    }
    Ok(())
}

/// No password is made up for anyone: one that the operator has seen would stay in use for years.
async fn print_link(users: &UserManager, user: &Account) -> anyhow::Result<()> {
    let link = users.password_link(&user.id).await?;
    println!("{} chooses a password through this link, which works once:\n{}", user.username, link.expose());
    Ok(())
}

async fn warn_if_shut_out(users: &UserManager, user: &Account) -> anyhow::Result<()> {
    if !users.can_sign_in(&user.id).await? {
        eprintln!(
            "warning: {} cannot sign in, being disabled or of a sign-in mode that is off. For an admin who can, run \
             `picket user grant NAME admin` on someone who has signed in, or set AUTH_MODE=accounts,oidc",
            user.username
        );
    }
    Ok(())
}
