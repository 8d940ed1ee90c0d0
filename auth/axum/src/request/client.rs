//! The client's IP address and user agent, with `X-Forwarded-For` read through trusted proxies.

use std::net::{IpAddr, Ipv6Addr, SocketAddr};

use axum::http::{HeaderMap, HeaderValue, header};
use ipnet::IpNet;

#[derive(Clone, Debug)]
pub struct Client {
    pub address: IpAddr,
    /// The other end of the connection, unless that is a trusted proxy.
    pub untrusted_peer: Option<IpAddr>,
    user_agent: Option<HeaderValue>,
    host: Option<HeaderValue>,
}

impl Client {
    pub fn new(peer: IpAddr, headers: &HeaderMap, trusted_proxies: &[IpNet]) -> Self {
        Self {
            address: address(peer, headers, trusted_proxies),
            untrusted_peer: Some(peer.to_canonical()).filter(|peer| !is_among(trusted_proxies, peer)),
            user_agent: headers.get(header::USER_AGENT).cloned(),
            host: headers.get(header::HOST).cloned(),
        }
    }

    /// The host and port that the client says it asked for.
    #[cfg_attr(not(any(feature = "oidc", feature = "passkeys")), allow(dead_code))]
    pub fn host(&self) -> &str {
        self.host.as_ref().and_then(|value| value.to_str().ok()).unwrap_or_default()
    }

    /// Returns the user agent, truncated because it is stored with a session.
    pub fn user_agent(&self) -> String {
        let text = self.user_agent.as_ref().and_then(|value| value.to_str().ok());
        text.unwrap_or_default().chars().take(256).collect()
    }
}

/// Finds the client's address. Each proxy appends its peer to `X-Forwarded-For`, so the header is reliable only from
/// the right, and only as far as our own proxies reach. The rest is whatever the client chose to send.
fn address(peer: IpAddr, headers: &HeaderMap, trusted_proxies: &[IpNet]) -> IpAddr {
    let lines = headers.get_all("x-forwarded-for").iter().rev();
    let mut hops = lines.flat_map(|line| line.as_bytes().rsplit(|byte| *byte == b',')).map(parse_hop);
    let mut address = peer.to_canonical();
    while is_among(trusted_proxies, &address) {
        let Some(Some(hop)) = hops.next() else { break };
        address = hop.to_canonical();
    }
    address
}

fn is_among(networks: &[IpNet], address: &IpAddr) -> bool {
    networks.iter().any(|network| network.contains(address))
}

fn parse_hop(hop: &[u8]) -> Option<IpAddr> {
    let hop = str::from_utf8(hop).ok()?.trim();
    hop.parse().ok().or_else(|| hop.parse::<SocketAddr>().ok().map(|with_port| with_port.ip()))
}

/// Returns the address by which a client is rate limited. For IPv6 that is the /64, which one client can have all of.
pub fn client_network(address: IpAddr) -> IpAddr {
    match address {
        IpAddr::V4(_) => address,
        IpAddr::V6(v6) => Ipv6Addr::from_bits(v6.to_bits() >> 64 << 64).into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forwarded_addresses_count_only_through_trusted_proxies() {
        let trusted = ["10.0.0.0/8".parse().unwrap()];
        for (peer, forwarded, expected) in [
            ("192.0.2.1", &["192.0.2.9"][..], "192.0.2.1"),
            ("10.0.0.1", &[], "10.0.0.1"),
            ("10.0.0.1", &["192.0.2.66, 192.0.2.9"], "192.0.2.9"),
            ("10.0.0.1", &["192.0.2.66", "192.0.2.9:4711, 10.0.0.2"], "192.0.2.9"),
            ("::ffff:10.0.0.1", &["é, 2001:db8::1"], "2001:db8::1"),
            ("10.0.0.1", &["192.0.2.66, junk"], "10.0.0.1"),
        ] {
            let mut headers = HeaderMap::new();
            for line in forwarded {
                headers.append("x-forwarded-for", HeaderValue::from_bytes(line.as_bytes()).unwrap());
            }
            assert_eq!(address(peer.parse().unwrap(), &headers, &trusted).to_string(), expected);
        }
    }

    #[test]
    fn an_ipv6_network_counts_as_one_client() {
        let of = |address: &str| client_network(address.parse().unwrap());
        assert_eq!(of("2001:db8:0:1::1"), of("2001:db8:0:1:ffff::2"));
        assert_ne!(of("2001:db8:0:1::1"), of("2001:db8:0:2::1"));
        assert_ne!(of("192.0.2.1"), of("192.0.2.2"));
    }
}
