//! The needs that a handler can state, as in `Require<need::Upload>`.

use std::marker::PhantomData;

use picket_api::auth::Permission;

pub trait Need {
    const PERMISSION: Permission;
    /// Whether the media cookie of the bearer modes is enough.
    const MEDIA: bool = false;
}

macro_rules! needs {
    ($($name:ident),*) => {$(
        pub struct $name;

        impl Need for $name {
            const PERMISSION: Permission = Permission::$name;
        }
    )*};
}

needs!(Read, Upload, Edit, Delete, Admin);

/// The need `N`, on a route that only hands out bytes for the browser to show or save.
pub struct Media<N>(PhantomData<N>);

impl<N: Need> Need for Media<N> {
    const PERMISSION: Permission = N::PERMISSION;
    const MEDIA: bool = true;
}
