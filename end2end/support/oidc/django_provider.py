"""django-oauth-toolkit as an OpenID provider on loopback. django.ts starts it, with its config as JSON."""

import json
import secrets
import sys
from typing import Any

import django
from django.conf import settings
from django.core.management import call_command
from django.core.servers.basehttp import run
from django.core.wsgi import get_wsgi_application
from django.urls import include, path

LOGIN_PAGE = """<!doctype html><html lang="en"><title>Django</title>
<form method="post">{% csrf_token %}{{ form }}<button>Log in</button></form></html>"""

config = json.loads(sys.argv[1])
loaders = [
    ("django.template.loaders.locmem.Loader", {"registration/login.html": LOGIN_PAGE}),
    "django.template.loaders.app_directories.Loader",
]
settings.configure(
    SECRET_KEY=secrets.token_hex(),
    ALLOWED_HOSTS=["localhost"],
    ROOT_URLCONF=__name__,
    STATIC_URL="/static/",
    DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": config["database"]}},
    INSTALLED_APPS=[
        "django.contrib.auth",
        "django.contrib.contenttypes",
        "django.contrib.sessions",
        "oauth2_provider",
    ],
    MIDDLEWARE=[
        "django.contrib.sessions.middleware.SessionMiddleware",
        "django.contrib.auth.middleware.AuthenticationMiddleware",
    ],
    TEMPLATES=[
        {"BACKEND": "django.template.backends.django.DjangoTemplates", "OPTIONS": {"loaders": loaders}}
    ],
    # The default is slow on purpose.
    PASSWORD_HASHERS=["django.contrib.auth.hashers.MD5PasswordHasher"],
    OAUTH2_PROVIDER={
        "OIDC_ENABLED": True,
        "OIDC_RSA_PRIVATE_KEY": config["key"],
        "OIDC_RP_INITIATED_LOGOUT_ENABLED": True,
        "OAUTH2_VALIDATOR_CLASS": f"{__name__}.Validator",
        "SCOPES": {"openid": "Who you are", "profile": "Your name", "groups": "Your groups"},
    },
)
django.setup()

# These load models, which Django allows only once it is set up.
from django.contrib.auth.models import Group, User
from django.contrib.auth.views import LoginView
from oauth2_provider.models import Application
from oauth2_provider.oauth2_validators import OAuth2Validator


class Validator(OAuth2Validator):  # type: ignore[misc]  # The toolkit has no types.
    """By itself, the toolkit tells only the subject."""

    oidc_claim_scope = OAuth2Validator.oidc_claim_scope | {"groups": "groups"}

    def get_additional_claims(self, request: Any) -> dict[str, object]:
        groups = [group.name for group in request.user.groups.all()]
        return {"preferred_username": request.user.username, "groups": groups}


def fill_database() -> None:
    call_command("migrate", verbosity=0)
    person = config["person"]
    user = User.objects.create_user(person["name"], password=person["password"])
    user.groups.set([Group.objects.create(name=name) for name in person["groups"]])
    Application.objects.create(
        name="Picket",
        client_id=config["client"]["id"],
        client_secret=config["client"]["secret"],
        client_type=Application.CLIENT_CONFIDENTIAL,
        authorization_grant_type=Application.GRANT_AUTHORIZATION_CODE,
        algorithm=Application.RS256_ALGORITHM,
        redirect_uris=f"{config['home']}/api/v1/auth/callback",
        post_logout_redirect_uris=f"{config['home']}/",
    )


def announce(port: int) -> None:
    print(f"Django is listening on port {port}.", flush=True)


urlpatterns = [path("accounts/login/", LoginView.as_view()), path("o/", include("oauth2_provider.urls"))]
fill_database()
run("127.0.0.1", 0, get_wsgi_application(), threading=True, on_bind=announce)
