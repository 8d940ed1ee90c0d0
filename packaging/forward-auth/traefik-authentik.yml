# Picket behind Traefik, with sign-in by Authentik at 127.0.0.1:9000. See docs/proxy.md.
# For Traefik's file provider, with your TLS settings on the entry point `websecure`. Put your host name in each rule.
#
# Picket needs:
#   AUTH_MODE=proxy PUBLIC_URL=https://pics.example.org TRUSTED_PROXIES=127.0.0.1
#   PROXY_GROUPS_SEPARATOR='|'
#   PROXY_LOGOUT_URL=https://pics.example.org/outpost.goauthentik.io/sign_out
# Traefik cannot rename a header, so Picket also needs these. Use them only with this file.
#   PROXY_USER_HEADER=X-Authentik-Username
#   PROXY_EMAIL_HEADER=X-Authentik-Email
#   PROXY_GROUPS_HEADER=X-Authentik-Groups
# Traefik needs this in its static configuration, or it ends every upload after 60 seconds:
#   --entryPoints.websecure.transport.respondingTimeouts.readTimeout=0
# Authentik needs a proxy provider in the mode "Forward auth (single application)", assigned to that outpost.

http:
  routers:
    picket:
      entryPoints: [websecure]
      rule: Host(`pics.example.org`)
      middlewares: [picket-forward-auth, picket-secret]
      service: picket
    # Share links are for people who have no account, and Picket checks a script's token itself.
    # Traefik tries the longer rule first.
    picket-links-and-tokens:
      entryPoints: [websecure]
      rule: Host(`pics.example.org`) && (PathPrefix(`/s/`) || HeaderRegexp(`Authorization`, `(?i)^Bearer `))
      middlewares: [picket-drop-identity]
      service: picket
      # A share link's address is its secret.
      observability:
        accessLogs: false
    # Where a sign-in comes back to, and where people sign out.
    picket-sign-in:
      entryPoints: [websecure]
      rule: Host(`pics.example.org`) && PathPrefix(`/outpost.goauthentik.io/`)
      middlewares: [picket-drop-identity]
      service: picket-sign-in

  middlewares:
    picket-forward-auth:
      forwardAuth:
        address: http://127.0.0.1:9000/outpost.goauthentik.io/auth/traefik
        # Authentik gets only these, and Traefik's own X-Forwarded-*, since its rules trust what they say of the client.
        trustForwardHeader: false
        authRequestHeaders: [Accept, Authorization, Cookie, X-Requested-With]
        # Every header that matches is removed from the request, and then copied from Authentik's reply.
        authResponseHeadersRegex: &identity-headers "(?i)_|^X-Proxy-Secret$\
          |^(Remote|X-Auth-Request|X-Authentik|Tailscale-User)-\
          |^X-Forwarded-(User|Email|Groups|Preferred-Username|Access-Token)$\
          |^Forwarded$|^X-(Original|Envoy)-|(Client|Connecting|ProxyUser)-Ip$"
    # Only forwardAuth can remove headers by pattern. Picket's /health lets everyone through, and names nobody.
    picket-drop-identity:
      forwardAuth:
        address: http://127.0.0.1:8321/health
        trustForwardHeader: false
        authRequestHeaders: [Accept]
        authResponseHeadersRegex: *identity-headers
    picket-secret:
      headers:
        customRequestHeaders:
          # If you set PROXY_SECRET, put it between the quotes.
          X-Proxy-Secret: ""

  services:
    picket:
      loadBalancer:
        servers:
          - url: http://127.0.0.1:8321
    picket-sign-in:
      loadBalancer:
        servers:
          - url: http://127.0.0.1:9000
