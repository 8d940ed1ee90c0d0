# Picket behind Traefik, with sign-in by Authelia at 127.0.0.1:9091. See docs/proxy.md.
# For Traefik's file provider, with your TLS settings on the entry point `websecure`. Put your host name in each rule.
#
# Picket needs:
#   AUTH_MODE=proxy PUBLIC_URL=https://pics.example.org TRUSTED_PROXIES=127.0.0.1
#   PROXY_GROUPS_SEPARATOR=','
#   PROXY_LOGOUT_URL=https://auth.example.org/logout
# Traefik needs this in its static configuration, or it ends every upload after 60 seconds:
#   --entryPoints.websecure.transport.respondingTimeouts.readTimeout=0
# Authelia must be 4.38 or newer, and have `authelia_url` in the settings of its session cookie.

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

  middlewares:
    picket-forward-auth:
      forwardAuth:
        address: http://127.0.0.1:9091/api/authz/forward-auth
        # Authelia gets only these, and Traefik's own X-Forwarded-*, since its rules trust what they say of the client.
        trustForwardHeader: false
        authRequestHeaders: [Accept, Authorization, Cookie, X-Requested-With]
        # Every header that matches is removed from the request, and then copied from Authelia's reply.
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
