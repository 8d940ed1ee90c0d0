//! Names every public item that the sign-in crates had in this release, with its signature and its traits.
//! It is compiled and never run. Do not edit it: if it stops compiling, the change would break someone's program.

use std::fmt::{Debug, Display};

use serde::{Serialize, de::DeserializeOwned};

fn any<T>() -> T {
    unreachable!()
}

macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {{
        fn check<T: $($bounds)+>() {}
        check::<$type>();
    }};
}

mod types {
    use picket_auth_types::{
        Admin, App, BuiltInRole, Commands, Items, Permission, accounts::*, auth::*, error::*, fill,
        permissions, return_url::safe_return_url, security::*,
    };

    use super::*;

    macro_rules! fields {
        ($type:ident: $($field:ident: $kind:ty),*) => {
            implements!($type: Clone + Debug + Default + PartialEq + Serialize + DeserializeOwned + Send + Sync);
            $(let _: $kind = any::<$type>().$field;)*
        };
    }

    macro_rules! variants {
        ($type:ident: $($variant:ident),*) => {
            implements!($type: Copy + Debug + Eq + Send + Sync);
            let _ = [$($type::$variant),*];
        };
    }

    permissions! { pub enum Own { Read = "read" } }

    fn on_the_wire() {
        fields!(SessionInfo: id: String, device: String, address: String, created_at: i64, last_used_at:
            i64, current: bool, remembered: bool);
        fields!(PersonalToken: id: String, name: String, permissions: Vec<String>, created_at: i64,
            expires_at: Option<i64>, last_used_at: Option<i64>);
        fields!(NewPersonalToken: name: String, permissions: Vec<String>, expires_in_seconds: Option<u32>);
        fields!(CreatedPersonalToken: token: Secret, details: PersonalToken);
        fields!(Account: id: String, username: String, email: Option<String>, auth_type: AuthType, roles:
            Vec<String>, group_roles: Vec<String>, disabled: bool, invited: bool, second_factor: bool,
            has_passkey: bool, created_at: i64, last_said: Option<Statement>);
        fields!(Statement: subject: String, groups: Vec<String>, claims: Vec<String>, at: Option<i64>);
        fields!(RemovedUser: id: String, username: String, removed_at: i64);
        fields!(NewAccount: username: String, email: Option<String>, roles: Vec<String>);
        fields!(AccountChange: roles: Option<Vec<String>>, disabled: Option<bool>);
        fields!(Invitation: user: Account, token: Secret, expires_at: i64);
        fields!(InvitationToken: token: Secret);
        fields!(InvitationDetails: username: Option<String>);
        fields!(AcceptInvitation: token: Secret, password: Secret, otp: Option<Secret>, username:
            Option<String>, email: Option<String>);
        fields!(Role: name: String, permissions: Vec<String>, scope: String, built_in: bool,
            requires_second_factor: bool);
        fields!(RoleDefinition: permissions: Vec<String>, scope: String);
        variants!(Method: Owner, Token, Basic, AccessKey, Accounts, Oidc, Proxy, Disabled, Custom);
        variants!(IdpMode: InternalIdp, ExternalIdp, Disabled);
        fields!(TokenReply: access_token: Secret, token_type: String, expires_in: u64);
        variants!(AuthType: Internal, External);
        fields!(AuthConfig: mode: IdpMode, methods: Vec<Method>, public_read: bool, supports_device_flow:
            bool, min_password_length: usize, needs_setup: bool, lacks_passkeys: bool, issuer:
            Option<String>, client_id: Option<String>, audience: Option<String>, scopes:
            Option<Vec<String>>, can_remember: bool, lacks_sign_out: bool, browser: Option<BrowserFacts>);
        fields!(BrowserFacts: is_remembered: bool, has_media_cookie: bool, sends_basic: bool);
        fields!(User: id: String, username: String, email: Option<String>, auth_type: AuthType, roles:
            Vec<String>, groups: Option<Vec<String>>, subject: Option<String>);
        fields!(WhoAmI: user: User, method: Method, permissions: Vec<String>, expires_at: Option<i64>,
            server_time: i64, remembered: bool, needs_second_factor: bool, used_default_password: bool);
        fields!(Status: authenticated: bool, used_default_password: Option<bool>);
        fields!(Credentials: username: String, password: Secret, otp: Option<Secret>, remember: bool);
        fields!(LoginReply: success: bool, user: User, expires_at: i64, used_default_password: bool);
        fields!(LogoutReply: success: bool, redirect_url: Option<String>);
        fields!(ChangePassword: current_password: Secret, new_password: Secret, sign_out_others: bool);
        fields!(ChangePasswordReply: success: bool, message: Option<String>);
        variants!(SsoFailure: Denied, Stale, Unavailable, Disabled, NoRole, Failed);
        fields!(ErrorBody: detail: String, code: Code, error_code: Option<CredentialFault>);
        variants!(Code: Unauthorized, InvalidCredentials, OtpRequired, Forbidden, ReauthenticationRequired,
            CrossOrigin, NotFound, MethodNotAllowed, Conflict, InvalidRequest, RateLimited, Unavailable,
            Internal, Other);
        variants!(CredentialFault: MissingToken, MalformedHeader, InvalidToken, AccountDisabled);
        fields!(TotpStatus: enabled: bool, recovery_codes_left: u32);
        fields!(TotpEnrolment: secret: Secret, uri: Secret, qr_code: Secret);
        fields!(OneTimeCode: otp: Secret);
        fields!(RecoveryCodes: codes: Vec<Secret>);
        fields!(PasskeyInfo: id: String, name: String, created_at: i64, last_used_at: Option<i64>);
        fields!(PasskeyList: items: Vec<PasskeyInfo>, unavailable: Option<String>);
        fields!(PasskeyName: name: String);
        fields!(PasskeyChallenge: options: String, state: Secret);
        fields!(PasskeyAnswer: state: Secret, credential: String, name: String, remember: bool);
        fields!(SecondFactorRule: required: bool);
        fields!(AuditEntry: id: String, at: i64, event: String, actor: Option<String>, subject:
            Option<String>, address: Option<String>, detail: String);
        fields!(AuditPage: items: Vec<AuditEntry>, next_cursor: Option<String>);
        variants!(AuditEvent: SignedIn, SignInFailed, SignedOut, SessionsEnded, PasswordChanged, LinkMade,
            UserAdded, UserChanged, UserDeleted, RoleChanged, RoleDeleted, FactorAdded, FactorRemoved,
            TokenCreated, TokenRevoked);
        implements!((Method, IdpMode, AuthType, Code): Default + Serialize + DeserializeOwned);
        implements!(CredentialFault: Serialize + DeserializeOwned);
        implements!(BrowserFacts: Copy);
        implements!(Secret: Clone + Debug + Default + Eq + From<String> + Serialize + DeserializeOwned);
        implements!(Items<u8>: Clone + Debug + PartialEq + Serialize + DeserializeOwned);
        let _ = Items { items: vec![0] };
        let _: fn(&Secret) -> &str = Secret::expose;
        let _: fn(&str) -> &str = safe_return_url;
        let _: User = fill!(User { id: any() });
        const _: (&str, &str) = (SPARE_AUTHORIZATION, App::VISITOR);
        const _: (&[Method], &[SsoFailure], &[AuditEvent]) = (Method::ALL, SsoFailure::ALL, AuditEvent::ALL);
        const _: [&str; 2] = [Method::Owner.name(), SsoFailure::Denied.name()];
        const _: [&str; 2] = [AuditEvent::SignedIn.name(), AuditEvent::SignedIn.words()];
    }

    #[derive(Clone, Copy)]
    struct ByHand;

    impl Permission for ByHand {
        fn name(self) -> &'static str {
            any()
        }
    }

    fn the_app(app: App, role: BuiltInRole, commands: Commands) {
        type Text = &'static str;
        implements!((App, BuiltInRole, Commands): Clone + Debug + Send + Sync);
        implements!(Commands: Default);
        implements!((Admin, need::Read): Copy + Debug + Default);
        let _: [Text; 4] = [Admin.name(), need::Read.name(), Own::Read.name(), Permission::name(Own::Read)];
        let _: App = App::new("").permissions(&Own::ALL).role("", &[Own::Read], "");
        let _: (Text, Option<&BuiltInRole>) = (app.routes_at(), app.find_role(""));
        let _: [Text; 3] = [app.name, app.api_root, app.whole_scope];
        let _: [Text; 3] = [app.login_page, app.invite_page, app.account_page];
        let _: [Option<Text>; 2] = [app.routes_root, app.script_role];
        let _: [Vec<Text>; 2] = [app.permissions, app.token_permissions];
        let _: [Vec<(Text, Text)>; 2] = [app.permission_words, app.audit_events];
        let _: (String, Vec<BuiltInRole>) = (app.short_name, app.roles);
        let _: (&'static [Text], Commands) = (app.obvious_words, app.commands);
        let _: (Text, Vec<Text>, Text) = (role.name, role.permissions, role.scope);
        let _: [Option<Text>; 4] =
            [commands.set_up, commands.reset_password, commands.make_admin, commands.client];
    }
}

#[cfg(not(target_arch = "wasm32"))]
mod server {
    use std::net::SocketAddr;

    use axum::{
        Router,
        body::Body,
        extract::FromRequestParts,
        http::{HeaderMap, Request, Response, StatusCode},
        response::IntoResponse,
    };
    use picket_auth::{
        Admin, App, Audience, Auth, Caller, Database, Error, Guest, Host, Member, Need, OrMedia, People,
        Require, Secret, Settings, SignInMode, SignedIn, Site, Sponsor, async_trait, device_flow,
        permissions, require_bearer,
        testing::{TestApp, TestClient},
        types::{accounts::*, auth::*},
    };
    use sqlx::{AnyConnection, AnyPool};

    use super::*;

    /// An async call that gives a `T`, and can be awaited in a handler.
    fn gives<T>(_: impl Future<Output = Result<T, Error>> + Send) {}

    /// An async call whose future is not `Send`, and so is awaited in `main`.
    fn gives_in_main<T>(_: impl Future<Output = Result<T, Error>>) {}

    struct WithDefaults;

    impl SignInMode for WithDefaults {}

    struct Whole;

    #[async_trait]
    impl SignInMode for Whole {
        async fn check_password(&self, _: &str, _: &Secret) -> Result<Option<Member>, Error> {
            Ok(Some(Member::new("", String::new()).with_role("")))
        }

        async fn find(&self, _: &str) -> Result<Option<Member>, Error> {
            Err(Error::unavailable("", any::<std::io::Error>()))
        }

        fn credential(&self, _: &HeaderMap) -> Option<Secret> {
            any()
        }

        async fn check_credential(&self, _: &Secret) -> Result<Option<Member>, Error> {
            any()
        }
    }

    fn traits() {
        implements!(Error: std::error::Error + IntoResponse + Send + Sync);
        implements!((Auth, Database, Settings, Sponsor, TestClient): Clone + Send + Sync);
        implements!((Caller, Host, Audience, TestApp): Send + Sync);
        implements!(Member: Clone + Debug);
        implements!(Site: Clone + Debug + Default);
        implements!(People: Serialize + DeserializeOwned + Send + Sync);
        implements!(device_flow::Renewal: Clone + Serialize + DeserializeOwned);
        implements!(Admin: Need);
        implements!(OrMedia<Admin>: Need);
        implements!(SignedIn: FromRequestParts<(), Rejection = Error>);
        implements!(Require<Admin>: FromRequestParts<(), Rejection = Error> + std::ops::Deref<Target = Caller>);
        implements!(Guest: FromRequestParts<(), Rejection = Error>);
    }

    fn settings(settings: Settings, site: Site) {
        let _: fn(App) -> Settings = Settings::from_env;
        let _: fn(App, &'static str) -> Settings = Settings::from_env_with_prefix;
        let _: Settings = Settings::read(any::<App>(), |_: &'static str| None::<String>)
            .database(any::<Database>())
            .listening_on(any::<SocketAddr>())
            .scopes(|_: &str| Err(StatusCode::OK))
            .mode("", Whole);
        let _: (&[Method], bool, &Site) = (settings.methods(), settings.sets_up_a_mode(), settings.site());
        let _: (Vec<(&'static str, String)>, &[String]) = (settings.problems(), settings.warnings());
        let _: &[(&'static str, String)] = settings.defaults();
        let _: (&str, Option<&str>, bool) = (site.base_path(), site.url(), site.is_https());
        gives_in_main::<Host>(settings.host());
        gives::<Secret>(settings.hash_password("", any::<&Secret>()));
        gives::<Vec<(&'static str, Result<(), Error>)>>(async { Ok(settings.try_services().await) });
        gives_in_main::<Auth>(settings.start());
        gives::<Database>(Database::open(""));
        gives::<Database>(Database::from_pools(any::<AnyPool>(), any::<AnyPool>()));
    }

    fn requests(
        auth: Auth,
        caller: Caller,
        sponsor: Sponsor,
        guest: Guest,
        audience: Audience,
        secret: &Secret,
    ) {
        let _: [Router; 2] = [auth.protect(any::<Router>()), auth.admit_guests(any::<Router>())];
        let _: serde_json::Value = auth.openapi();
        gives::<()>(auth.ping());
        gives::<Option<Sponsor>>(auth.sponsor(""));
        gives::<Secret>(auth.hash_guest_password(secret));
        gives::<()>(guest.check_password("", secret, secret));
        let SignedIn(_) = SignedIn(any::<User>());
        let _: (Option<&User>, &User) = (caller.user(), sponsor.user());
        let _: (bool, bool, Option<String>) = (caller.may(Admin), caller.has_signed(""), caller.signature());
        let _: Vec<&str> =
            caller.scopes(Admin).chain(caller.persons_scopes(Admin)).chain(sponsor.scopes(Admin)).collect();
        gives::<()>(async { Ok(caller.audit("", "").await) });
        gives::<Vec<Audience>>(caller.audiences());
        let _: (Role, Option<u64>) = (audience.role, audience.holders);
        let _: fn(&HeaderMap, &Secret) -> Result<(), Error> = require_bearer;
    }

    async fn commands(
        host: Host,
        people: People,
        connection: &mut AnyConnection,
        secret: &Secret,
    ) -> Result<(), Error> {
        let _: [bool; 3] =
            [host.reset_owner(true).await?, host.is_empty().await?, host.can_sign_in("").await?];
        let _: [(); 2] = [host.reset_member("").await?, host.set_access_key(secret).await?];
        let _: [(); 2] = [host.set_password("", secret).await?, host.remove_factors("").await?];
        let _: [(); 2] = [host.let_back_in("").await?, host.import(connection, &people).await?];
        let _: People = host.export(connection).await?;
        let _: [Vec<Account>; 2] = [host.users().await?, host.find_users("").await?];
        let _: Account = host.add_user(any::<&NewAccount>(), Some(secret)).await?;
        let _: Account = host.change_user("", any::<&AccountChange>()).await?;
        let _: (Secret, Vec<RemovedUser>) = (host.password_link("").await?, host.removed_users().await?);
        let _: (usize, Vec<(&str, &str)>) = (people.user_count(), people.roles().collect());
        let _: (Secret, Option<device_flow::Renewal>) =
            device_flow::sign_in(any::<&AuthConfig>(), |_: &str, _: &str| ()).await?;
        let _: Option<Secret> = any::<device_flow::Renewal>().renew_if_due().await?;
        Ok(())
    }

    async fn testing() -> Result<(), Error> {
        let app: TestApp = TestApp::new(any::<App>(), any::<Router>()).await?;
        let [client, _]: [TestClient; 2] = [app.visitor(), app.signed_in("", &[""]).await?];
        let _: [Response<String>; 3] =
            [client.get("").await, client.post("", &0).await, client.send(any::<Request<Body>>()).await];
        Ok(())
    }
}

#[cfg(target_arch = "wasm32")]
mod browser {
    use leptos::prelude::*;
    use picket_auth_leptos::{
        AccountPage, Admin, AdminPage, ApiError, ApiResult, App, Auth, AuthError, AuthProvider, AuthStyles,
        Client, Guard, Identity, IdentityFacts, InvitePage, Login, LoginPage, Needs, Occasion, Reply,
        Request, RoleShift, STYLESHEET, SessionBanner, SignOutButton, permissions,
        types::{accounts::*, auth::*, error::Code, security::PasskeyAnswer},
        use_auth, use_client,
    };

    use super::*;

    fn traits() {
        implements!((Auth, Client, Needs): Copy + Send + Sync);
        implements!((ApiError, AuthError, Identity, Reply, RoleShift): Clone + Debug + PartialEq + Send + Sync);
        implements!(ApiError: std::error::Error);
        implements!(AuthError: Display);
        implements!(Occasion: Copy + Debug + Eq);
        implements!(Needs: From<Admin>);
        implements!(Request: Clone);
    }

    async fn calls(reply: Reply, error: ApiError) -> ApiResult<()> {
        let client: Client = use_client();
        let request: Request = Request::new("GET", "")
            .header("", "")
            .body(any::<wasm_bindgen::JsValue>())
            .json(&0)
            .on_progress(|_: f64| ())
            .abort_on(any::<web_sys::AbortSignal>());
        let _: [u8; 3] =
            [client.get::<u8>("").await?, client.post("", &0).await?, client.call::<u8>(any()).await?];
        let _: (String, (), Reply) =
            (client.url(""), client.delete("").await?, (&mut client.send(request)).await?);
        let _: (Option<&str>, Option<u8>) = (reply.header(""), reply.json::<u8>());
        let _: (u16, Vec<u8>) = (reply.status, reply.body);
        let _: (Option<u8>, bool, ApiError) =
            (error.body::<u8>(), error.is_unauthorized(), ApiError::local(""));
        let _: (Code, String, Option<Reply>) = (error.code, error.detail, error.reply);
        Ok::<(), ApiError>(())
    }

    async fn context(identity: Identity, shift: RoleShift) {
        let auth: Auth = use_auth();
        let _: (Option<AuthConfig>, Option<Identity>, Option<AuthError>) =
            (auth.config(), auth.identity(), auth.error());
        let _: [bool; 3] = [auth.is_signed_in(), auth.can(Admin), auth.is_loading()];
        let _: [bool; 3] = [auth.is_signing_in(), auth.is_signing_out(), auth.wants_code()];
        let _: [String; 2] = [auth.login_path(""), auth.single_sign_on_url("")];
        let _: [(); 2] =
            [auth.tell_of_waiting_work(any::<Signal<Option<String>>>()), auth.on_person_left(|| ())];
        let _: [(); 3] = [auth.refresh(), auth.cancel_login(), auth.sign_in(Login::Token(any::<Secret>()))];
        let _: ApiResult<()> = auth.sign_out().await;
        let _ = Login::Password(any::<Method>(), any::<Credentials>());
        let _ = [Login::Passkey(any::<PasskeyAnswer>()), Login::Invitation(any::<AcceptInvitation>())];
        let _: (User, Method, Vec<String>) = (identity.user, identity.method, identity.permissions);
        let _: [bool; 3] =
            [identity.used_default_password, identity.needs_second_factor, identity.remembered];
        let _: (Occasion, Vec<Role>, Vec<Role>) = (shift.occasion, shift.before, shift.after);
        use {AuthError::*, Occasion::*};
        let _ = [NewPerson, ChangedPerson, NewRole, ChangedRole, RemovedRole];
        let _ =
            [WrongCredentials(any::<Method>()), RateLimited { seconds: Some(0_u32) }, Other(String::new())];
        let _ = [
            UnknownPasskey,
            CodeRequired,
            SessionExpired,
            CookieRefused,
            MethodChanged,
            ProxyRefused,
            Outage,
        ];
    }

    fn components() {
        const _: &str = STYLESHEET;
        // These take no properties, so a route can have them as its view.
        let _ = (AuthStyles(), LoginPage(), InvitePage(), AccountPage(), SessionBanner(), SignOutButton());
        let _ = view! {
            <AuthProvider app={any::<App>()}>""</AuthProvider>
            <AuthProvider app={any::<App>()} icon="">""</AuthProvider>
            <Guard>""</Guard>
            <Guard needs=Admin>""</Guard>
            <IdentityFacts identity={any::<Identity>()} />
            <AdminPage />
            <AdminPage
                describe_role={any::<Callback<Role, String>>()}
                scope_field={any::<Callback<RwSignal<String>, AnyView>>()}
                forecast={any::<Callback<Signal<RoleShift>, AnyView>>()}
                role_presets={any::<Vec<Role>>()}
            />
        };
    }
}
