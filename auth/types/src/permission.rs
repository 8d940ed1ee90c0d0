//! Permissions, and the macro that declares an app's own.

/// Something that a role can allow. [`permissions!`](crate::permissions) declares them.
pub trait Permission: Copy + Send + Sync + 'static {
    /// Returns the permission's name, as used in JSON and in the database. It must not contain a comma.
    fn name(self) -> &'static str;
}

/// The permission that every app has: to manage people and roles, and read the audit log.
#[derive(Clone, Copy, Debug, Default)]
pub struct Admin;

impl Permission for Admin {
    fn name(self) -> &'static str {
        "admin"
    }
}

/// Declares an app's permissions: an enum with `ALL`, and a module `need` with a type for each.
/// Such a type serves both `Require<need::Write>` on the server and `<Guard needs=need::Write>` in the browser.
///
/// ```
/// use picket_auth_types::{App, permissions};
///
/// permissions! {
///     pub enum Permission { Read = "read", Write = "write" }
/// }
///
/// # fn main() {
/// let app = App::new("Notes").permissions(&Permission::ALL).role("reader", &[Permission::Read], "");
/// assert_eq!(app.permissions, ["read", "write", "admin"]);
/// # }
/// ```
#[macro_export]
macro_rules! permissions {
    ($(#[$attribute:meta])* $visibility:vis enum $enum:ident {
        $($(#[$about:meta])* $variant:ident = $name:literal),* $(,)?
    }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        $(#[$attribute])*
        $visibility enum $enum {
            $($(#[$about])* $variant),*
        }

        impl $enum {
            /// All the permissions, in the order of their declaration.
            pub const ALL: [Self; [$($name),*].len()] = [$(Self::$variant),*];

            /// Returns the permission's name, as used in JSON and in the database.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }
        }

        impl $crate::Permission for $enum {
            fn name(self) -> &'static str {
                self.name()
            }
        }

        /// A type for each permission.
        #[allow(dead_code)]
        $visibility mod need {$(
            #[doc = concat!("The permission `", $name, "`.")]
            #[derive(Clone, Copy, Debug, Default)]
            pub struct $variant;

            impl $crate::Permission for $variant {
                fn name(self) -> &'static str {
                    $name
                }
            }
        )*}
    };
}
