--
-- PostgreSQL database dump
--



-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: _sqlx_migrations; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public._sqlx_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);


--
-- Name: auth_audit_log; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.auth_audit_log (
    id text NOT NULL COLLATE pg_catalog."C",
    at bigint NOT NULL,
    event text NOT NULL COLLATE pg_catalog."C",
    actor_id text COLLATE pg_catalog."C",
    actor text COLLATE pg_catalog."C",
    subject_id text COLLATE pg_catalog."C",
    subject text COLLATE pg_catalog."C",
    address text COLLATE pg_catalog."C",
    detail text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: auth_guess_buckets; Type: TABLE; Schema: public; Owner: -
--

CREATE UNLOGGED TABLE public.auth_guess_buckets (
    name text NOT NULL COLLATE pg_catalog."C",
    full_at bigint NOT NULL
);


--
-- Name: auth_invitations; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.auth_invitations (
    token_hash text NOT NULL COLLATE pg_catalog."C",
    user_id text COLLATE pg_catalog."C",
    expires_at bigint NOT NULL,
    by_second_factor bigint DEFAULT 0 NOT NULL,
    made_by text COLLATE pg_catalog."C"
);


--
-- Name: auth_migrations; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.auth_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);


--
-- Name: auth_passkeys; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.auth_passkeys (
    id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    credential_id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    credential text NOT NULL COLLATE pg_catalog."C",
    created_at bigint NOT NULL,
    last_used_at bigint
);


--
-- Name: auth_personal_tokens; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.auth_personal_tokens (
    id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    token_hash text NOT NULL COLLATE pg_catalog."C",
    permissions text NOT NULL COLLATE pg_catalog."C",
    created_at bigint NOT NULL,
    expires_at bigint,
    last_used_at bigint,
    by_second_factor bigint DEFAULT 0 NOT NULL
);


--
-- Name: auth_recovery_codes; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.auth_recovery_codes (
    user_id text NOT NULL COLLATE pg_catalog."C",
    code_hash text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: auth_removed_users; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.auth_removed_users (
    id text NOT NULL COLLATE pg_catalog."C",
    username text NOT NULL COLLATE pg_catalog."C",
    issuer text NOT NULL COLLATE pg_catalog."C",
    subject text NOT NULL COLLATE pg_catalog."C",
    removed_at bigint NOT NULL
);


--
-- Name: auth_revoked_tokens; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.auth_revoked_tokens (
    token_hash text NOT NULL COLLATE pg_catalog."C",
    revoked_at bigint NOT NULL,
    expires_at bigint NOT NULL
);


--
-- Name: auth_role_rules; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.auth_role_rules (
    role text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: auth_roles; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.auth_roles (
    name text NOT NULL COLLATE pg_catalog."C",
    permissions text NOT NULL COLLATE pg_catalog."C",
    scope text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: auth_second_factors; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.auth_second_factors (
    user_id text NOT NULL COLLATE pg_catalog."C",
    secret text NOT NULL COLLATE pg_catalog."C",
    confirmed bigint NOT NULL,
    last_step bigint NOT NULL
);


--
-- Name: auth_sessions; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.auth_sessions (
    token_hash text NOT NULL COLLATE pg_catalog."C",
    subject text NOT NULL COLLATE pg_catalog."C",
    expires_at bigint NOT NULL,
    record text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: auth_user_roles; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.auth_user_roles (
    user_id text NOT NULL COLLATE pg_catalog."C",
    role text NOT NULL COLLATE pg_catalog."C",
    from_group bigint NOT NULL
);


--
-- Name: auth_users; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.auth_users (
    id text NOT NULL COLLATE pg_catalog."C",
    username text NOT NULL COLLATE pg_catalog."C",
    email text COLLATE pg_catalog."C",
    username_key text COLLATE pg_catalog."C",
    email_key text COLLATE pg_catalog."C",
    password_hash text COLLATE pg_catalog."C",
    issuer text COLLATE pg_catalog."C",
    subject text COLLATE pg_catalog."C",
    group_names text COLLATE pg_catalog."C",
    disabled bigint DEFAULT 0 NOT NULL,
    created_at bigint NOT NULL,
    claim_names text,
    vouched_at bigint
);


--
-- Name: auth_values; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.auth_values (
    name text NOT NULL COLLATE pg_catalog."C",
    value text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: image_changes; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.image_changes (
    image bigint NOT NULL,
    revision bigint NOT NULL
);


--
-- Name: image_tags; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.image_tags (
    image bigint NOT NULL,
    tag text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: images; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.images (
    seq bigint NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    filename text NOT NULL COLLATE pg_catalog."C",
    folded_name text NOT NULL COLLATE pg_catalog."C",
    mime_type text NOT NULL COLLATE pg_catalog."C",
    width bigint NOT NULL,
    height bigint NOT NULL,
    animated bigint NOT NULL,
    size_bytes bigint NOT NULL,
    sha256 text NOT NULL COLLATE pg_catalog."C",
    created_at bigint NOT NULL,
    deleted_at bigint,
    taken_at text COLLATE pg_catalog."C",
    caption text COLLATE pg_catalog."C",
    camera text COLLATE pg_catalog."C",
    uploader_id text COLLATE pg_catalog."C",
    uploader_name text COLLATE pg_catalog."C",
    colours text COLLATE pg_catalog."C"
);


--
-- Name: images_seq_seq; Type: SEQUENCE; Schema: public; Owner: -
--

ALTER TABLE public.images ALTER COLUMN seq ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.images_seq_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: library_revision; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.library_revision (
    revision bigint NOT NULL
);


--
-- Name: link_images; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.link_images (
    image bigint NOT NULL,
    link text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: links; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.links (
    id text NOT NULL COLLATE pg_catalog."C",
    token text NOT NULL COLLATE pg_catalog."C",
    maker_id text NOT NULL COLLATE pg_catalog."C",
    created_at bigint NOT NULL,
    terms text NOT NULL COLLATE pg_catalog."C",
    last_opened_at bigint,
    uploads bigint NOT NULL,
    uploaded_bytes bigint NOT NULL
);


--
-- Name: loose_files; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.loose_files (
    image_id text NOT NULL COLLATE pg_catalog."C",
    mime_type text NOT NULL COLLATE pg_catalog."C",
    remove_after bigint NOT NULL
);


--
-- Name: old_scopes; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.old_scopes (
    scope text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: removed_tags; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.removed_tags (
    image bigint NOT NULL,
    tag text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: tag_undos; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.tag_undos (
    id text NOT NULL COLLATE pg_catalog."C",
    made_at bigint NOT NULL,
    steps text NOT NULL COLLATE pg_catalog."C"
);


--
-- Data for Name: _sqlx_migrations; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public._sqlx_migrations (version, description, installed_on, success, checksum, execution_time) FROM stdin;
1	auth	2026-12-24 23:03:46.080248+00	t	\\xbc913d04236060e7fd6a1636738139367d4165c60cabca75441c0ad5bffd0488e1906765d5d40cfbf8a50343aee4db03	3550361
2	library	2026-12-24 23:03:46.084162+00	t	\\x01e3d8434ab6d6ccd8e285ee8f73c9d2b5f8bcd9d5c9b3748db729b2e0df5b600413237172b8eadd75c10f0476445fd8	3773565
3	accounts	2026-12-24 23:03:46.088095+00	t	\\xebfb4ec8006ea38bd75fad44dd31938e77a2e0fff8d5ff5d6832dcadac868875fa79069a71328f494ca2e1fe7215492a	4200021
4	security	2026-12-24 23:03:46.092467+00	t	\\x9c4c4b26317b0562b62affe4555d5c8e1926eedeb6bc5bba54aced835074a14e02d64e9d870d9df7a48f103858fc3720	4268683
5	image counts	2026-12-24 23:03:46.096913+00	t	\\xda43537e5247cf110898a5b17738a2ec229f43559f8a9cedc1ade6923d41a5fe6dfb212c4a3dcbe16700c251d825f0d4	1117308
6	ending access	2026-12-24 23:03:46.098151+00	t	\\x12975fb8320ad17d1e2fce143cecc59da2c00ff73a2a5aa107d23478d7bdd21e1fdcab57a05fafe107acc5e4b91c755e	2482967
7	tag undos	2026-12-24 23:03:46.100785+00	t	\\x77f6f59d82895c86cce787026df929f411006f775f83916602302fc9f6e2563a8798ffa2c087b6046e7a86c98de77535	819954
8	hand over auth	2026-12-24 23:03:46.101684+00	t	\\xc3988de3213bb66fa5d48bc4bfe437761082921cf35a15aa0b2c6e76823fef1fdf62b6dc8a262d48b4d9a9796727684d	1727660
9	details	2026-12-24 23:03:46.103533+00	t	\\x018c2d0a6c5335399e77064e94d36a7606be3acc8fc47cbba4724072c35be626e7f420b4cfb2d60836dc1784896139e4	1981168
10	image changes	2026-12-24 23:03:46.105608+00	t	\\xc46bc65c686cea67399fbcf2ebcbca1a69dec8c4cce0fb2f00fc0ca2b9b0a1948df3c12c8c5b0d19b75d5a0175d110c5	1959366
11	sharing	2026-12-24 23:03:46.107681+00	t	\\x20a70b0384d713624dfd9a65466c54e47827428de33c6a4a5664f1d23afea28231cd8c6ef2c817bad5de2cc8be485ccd	2038233
12	colours	2026-12-24 23:03:46.10981+00	t	\\x52f670d324466cf425f94dd112375e28349154164f0aefa69c776fd8de880695403e7752d6b89199b3f5a1530d539e40	555640
\.


--
-- Data for Name: auth_audit_log; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.auth_audit_log (id, at, event, actor_id, actor, subject_id, subject, address, detail) FROM stdin;
01a2aa4bd5260000f88ce451	1798153426214	signed_in	owner	owner	\N	\N	127.0.0.1	By password
01a2aa4bd5430001b5e23976	1798153426243	signed_in	owner	owner	\N	\N	127.0.0.1	By password
01a2aa4bd555000228d62421	1798153426261	signed_out	owner	owner	\N	\N	127.0.0.1	
01a2aa4bd77c0000e9823e4a	1798153426812	user_added	\N	\N	yYcY0BtVYXykfY7s	admin	\N	Roles: admin
01a2aa4bd7b40000f6fb7e03	1798153426868	signed_in	yYcY0BtVYXykfY7s	admin	\N	\N	127.0.0.1	By password
01a2aa4bd7c60001c811aac4	1798153426886	role_changed	yYcY0BtVYXykfY7s	admin	\N	\N	127.0.0.1	relatives: read in family -private
01a2aa4bd7d40002bd10f5c2	1798153426900	role_changed	yYcY0BtVYXykfY7s	admin	\N	\N	127.0.0.1	year: read, edit in "taken:2019"|taken:1965
01a2aa4bd7e10003259fdc64	1798153426913	role_changed	yYcY0BtVYXykfY7s	admin	\N	\N	127.0.0.1	mine: read, upload in by:me|"by:me" -"taken:2019"
01a2aa4bd85e00002be99ffd	1798153427038	user_added	\N	\N	G6YL5Y7CnzxgLpvR	relative	\N	Roles: relatives
01a2aa4bd8d900001b8a3899	1798153427161	user_added	\N	\N	iG1Xy31h-PabiK0Z	coded	\N	Roles: year
01a2aa4bd95b00008d23f93e	1798153427291	user_added	\N	\N	0_npMqL2Wrpp8B4d	keyed	\N	Roles: mine
01a2aa4bd9db00004cdeac05	1798153427419	user_added	\N	\N	rmvw366aRNTQDNye	disabled	\N	Roles: viewer
01a2aa4bda430000b8e1536f	1798153427523	user_changed	\N	\N	rmvw366aRNTQDNye	disabled	\N	Disabled
01a2aa4bda610004ffe5d328	1798153427553	user_added	\N	\N	eI25TiM1oYj68c_G	outsider	127.0.0.1	By single sign-on. Roles: viewer
01a2aa4bda8c0005d280643c	1798153427596	signed_in	G6YL5Y7CnzxgLpvR	relative	\N	\N	127.0.0.1	By password
01a2aa4bdab20006fffb180b	1798153427634	signed_in	iG1Xy31h-PabiK0Z	coded	\N	\N	127.0.0.1	By password
01a2aa4bdadb0007da621547	1798153427675	factor_added	iG1Xy31h-PabiK0Z	coded	\N	\N	127.0.0.1	Authenticator app
01a2aa4bdb06000850c748db	1798153427718	signed_in	0_npMqL2Wrpp8B4d	keyed	\N	\N	127.0.0.1	By password
01a2aa4bdb1a0009a7779979	1798153427738	factor_added	0_npMqL2Wrpp8B4d	keyed	\N	\N	127.0.0.1	Passkey: Phone
01a2aa4bdb31000a289e990a	1798153427761	signed_in	0_npMqL2Wrpp8B4d	keyed	\N	\N	127.0.0.1	By passkey
01a2aa4bdb3d000b0549df82	1798153427773	role_changed	yYcY0BtVYXykfY7s	admin	\N	\N	127.0.0.1	year: read, edit in "taken:2019"|taken:1965, with a second factor
01a2aa4bdb47000c381a2bf9	1798153427783	role_changed	yYcY0BtVYXykfY7s	admin	\N	\N	127.0.0.1	mine: read, upload in by:me|"by:me" -"taken:2019", with a second factor
01a2aa4bdb4f000d8589938e	1798153427791	token_created	yYcY0BtVYXykfY7s	admin	\N	\N	127.0.0.1	script
01a2aa4bdb58000efee17387	1798153427800	token_created	G6YL5Y7CnzxgLpvR	relative	\N	\N	127.0.0.1	script
01a2aa4bdb60000ff9cc721e	1798153427808	token_created	iG1Xy31h-PabiK0Z	coded	\N	\N	127.0.0.1	script
01a2aa4bdb690010e9bcd46d	1798153427817	token_created	0_npMqL2Wrpp8B4d	keyed	\N	\N	127.0.0.1	script
01a2aa4bdb9300118647db44	1798153427859	signed_in	G6YL5Y7CnzxgLpvR	relative	\N	\N	127.0.0.1	By password
01a2aa4bdb9e00129bfb7fd4	1798153427870	token_created	G6YL5Y7CnzxgLpvR	relative	\N	\N	127.0.0.1	script
01a2aa4bdba40013d1acfc87	1798153427876	signed_out	G6YL5Y7CnzxgLpvR	relative	\N	\N	127.0.0.1	
01a2aa4bdbac0014a8571e6b	1798153427884	signed_out	G6YL5Y7CnzxgLpvR	relative	\N	\N	127.0.0.1	
01a2aa4bdcae0000385605d7	1798153428142	signed_in	G6YL5Y7CnzxgLpvR	relative	\N	\N	127.0.0.1	By password
01a2aa4bdd32000045b48f95	1798153428274	user_added	\N	\N	OdQExVMID1QUBWT0	proxied	127.0.0.1	By single sign-on. Roles: viewer
01e4bf8669d30000237eb429	2081977428435	signed_in	owner	owner	\N	\N	127.0.0.1	By password
01e4bf866aac000037db14bb	2081977428652	signed_in	yYcY0BtVYXykfY7s	admin	\N	\N	127.0.0.1	By password
01e4bf866ad300012dddbe9c	2081977428691	signed_in	G6YL5Y7CnzxgLpvR	relative	\N	\N	127.0.0.1	By password
01e4bf866ade000284ca8261	2081977428702	images_deleted	yYcY0BtVYXykfY7s	admin	\N	\N	127.0.0.1	1: 772416f5b9825858e0bdb3e4
01e4bf866ae800036bc9ed76	2081977428712	user_added	yYcY0BtVYXykfY7s	admin	5CmpdYxgydASgfaC	invited	127.0.0.1	Roles: viewer
01e4bf866b0a0004ec1212a5	2081977428746	link_made	yYcY0BtVYXykfY7s	admin	\N	\N	127.0.0.1	Link 94724f1360ba1821 “Chosen – 写真”: until 2036-01-21, downloads. Pictures: 2, of them private: 1
01e4bf866b3b000574bdf66c	2081977428795	link_made	yYcY0BtVYXykfY7s	admin	\N	\N	127.0.0.1	Link d603f6e7a069d9c1: for ever, downloads. Pictures: 1, of them private: 0
01e4bf866b680006a228e8f4	2081977428840	link_made	yYcY0BtVYXykfY7s	admin	\N	\N	127.0.0.1	Link 3705cead248373bb: until 2036-01-21, live, downloads. Pictures: 1, of them private: 0
01e4bf866bb00007f04776e1	2081977428912	link_made	yYcY0BtVYXykfY7s	admin	\N	\N	127.0.0.1	Link 463e4034c774756c: until 2036-01-21, password, downloads. Pictures: 2, of them private: 1
01e4bf866c12000866523673	2081977429010	link_made	yYcY0BtVYXykfY7s	admin	\N	\N	127.0.0.1	Link 9be4174c817ef9f4: until 2036-01-21. Pictures: 2, of them private: 1
01e4bf866c450009d8cecee6	2081977429061	link_made	yYcY0BtVYXykfY7s	admin	\N	\N	127.0.0.1	Link 950cdff40acf539e: until 2036-01-21, live, downloads, uploads. Pictures: 0, of them private: 0
01e4bf866c97000aa69671ba	2081977429143	link_made	yYcY0BtVYXykfY7s	admin	\N	\N	127.0.0.1	Link 3b854018b0c67998: until 2036-01-21, downloads. Pictures: 2, of them private: 1
01e4bf866ca3000b429015e6	2081977429155	link_changed	yYcY0BtVYXykfY7s	admin	\N	\N	127.0.0.1	Link 3b854018b0c67998: until 2036-01-21, downloads, paused
01e4bf866cbd000c39ec39fd	2081977429181	link_made	yYcY0BtVYXykfY7s	admin	\N	\N	127.0.0.1	Link a9555c047df8b11a: until 2036-01-21, downloads. Pictures: 2, of them private: 1
01e4bf866cd0000d70a74dcf	2081977429200	link_revoked	yYcY0BtVYXykfY7s	admin	\N	\N	127.0.0.1	Link a9555c047df8b11a: until 2036-01-21, downloads
\.


--
-- Data for Name: auth_guess_buckets; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.auth_guess_buckets (name, full_at) FROM stdin;
account:cb1dd5f9adee4155a3eb006153b9d4d4715017a9fe82f80218167dc7002d7d3f	2081977428924
address:127.0.0.1	2081977428923
\.


--
-- Data for Name: auth_invitations; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.auth_invitations (token_hash, user_id, expires_at, by_second_factor, made_by) FROM stdin;
79c4cdf211209c272c688c08026fc14cb3ffc0d5905897cbfc7c7938e1298fda	5CmpdYxgydASgfaC	2082582228712	0	yYcY0BtVYXykfY7s
\.


--
-- Data for Name: auth_migrations; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.auth_migrations (version, description, installed_on, success, checksum, execution_time) FROM stdin;
1	auth	2026-12-24 23:03:46.127064+00	t	\\x2abfa7675cf5552784e95f708baa641e3ec2c173fc3a102f1942b694338b924ee28fb798d0b78e1da9f079c0463a1983	2457729
2	statements	2026-12-24 23:03:46.129908+00	t	\\xe8783bbe71dba587554d282b7db9ec3a2c9e1ce9a98a7f32ec740859984558ff370f467be77e0480f5b75a5caa8fa428	514679
\.


--
-- Data for Name: auth_passkeys; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.auth_passkeys (id, user_id, credential_id, name, credential, created_at, last_used_at) FROM stdin;
9-8g712VYlSQVwTb	0_npMqL2Wrpp8B4d	c83e9a60a778eb2579b7ce6e18698df6	Phone	{"cred":{"cred_id":"yD6aYKd46yV5t85uGGmN9g","cred":{"type_":"ES256","key":{"EC_EC2":{"curve":"SECP256R1","x":"ZMFWGm3vf1KY1kMxRsZGTgvrF7deW0Tag2ASzdAuH6k","y":"4Vu9XDyGdwA2PcHZr2PF3tdv1Q4dBRqxkrxyDxDmbg4"}}},"counter":0,"transports":null,"user_verified":true,"backup_eligible":false,"backup_state":false,"registration_policy":"required","extensions":{"cred_protect":"Ignored","hmac_create_secret":"NotRequested","appid":"NotRequested","cred_props":"Ignored"},"attestation":{"data":"None","metadata":"None"},"attestation_format":"none"}}	1798153427737	1798153427759
\.


--
-- Data for Name: auth_personal_tokens; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.auth_personal_tokens (id, user_id, name, token_hash, permissions, created_at, expires_at, last_used_at, by_second_factor) FROM stdin;
dmgtZke0FbQLRwzE	yYcY0BtVYXykfY7s	script	7695ced9d51c26532dbee9ff71154ea7e565b9bbf24264b63601b2cbbf784195	read	1798153427790	\N	\N	0
w65EP2UW9eFIQq2n	G6YL5Y7CnzxgLpvR	script	646469936cedc0f9ebd6cd483d26e4cb98ee0021cde8c81606b55d710ef5a6eb	read	1798153427799	\N	\N	0
npO46Cwc6XYfKova	iG1Xy31h-PabiK0Z	script	819fd3a78ffbdca389e6ae635108289bf6a7ad090bbd07906ce81801075db17d	read	1798153427807	\N	\N	1
vOP2I4XhuGd9i8-0	0_npMqL2Wrpp8B4d	script	1ed64d0d1b23b0175480324d35e1bbb4caa70e5aca1efa220b992025f987a405	read	1798153427816	\N	\N	1
\.


--
-- Data for Name: auth_recovery_codes; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.auth_recovery_codes (user_id, code_hash) FROM stdin;
iG1Xy31h-PabiK0Z	cf6fcadd65a5e5cea5731c20e33b3cdf1f5993fc81e4df9e73577cba6691f6e7
iG1Xy31h-PabiK0Z	b3f7727258efb1fdb9a6cb45741ecd2762995adff25ce5834a8caf0647f2d066
iG1Xy31h-PabiK0Z	bf13a6731a49b83f7fa48d2a6681e3403c7ee7e8f88c5c127a990fbb2499c43f
iG1Xy31h-PabiK0Z	fa1f51f3bee20b3869720bb89ad5bd55cbf6a9eb1cdad980fce2b68350f2e115
iG1Xy31h-PabiK0Z	8e6b67a1f2d0f2edb2ac69ad1d59ccaa758617a67af2dc5885c1b32a9517f03d
iG1Xy31h-PabiK0Z	f8d60e7bfc67eda98d4601ac866514b987159768bed09534a0f0e1697401f08b
iG1Xy31h-PabiK0Z	7ceb513f6c66e62e3fa408fa274ccee490adaf12bfd8abd930858dc6ef5f8eec
iG1Xy31h-PabiK0Z	f7b07fd9aa4eba1133ddf2086bbcc352b3232802ea7633b0a737dc509da76b18
iG1Xy31h-PabiK0Z	e4f75da2d8db317ac14167400e29a822ed572f0f9b121010e729ef380ff5bdfe
iG1Xy31h-PabiK0Z	ce569eb51abf5dbc75476214c66ced407f191590affc249a77b894d8c1014969
\.


--
-- Data for Name: auth_removed_users; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.auth_removed_users (id, username, issuer, subject, removed_at) FROM stdin;
\.


--
-- Data for Name: auth_revoked_tokens; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.auth_revoked_tokens (token_hash, revoked_at, expires_at) FROM stdin;
dc4ff0e1c997a1deee16076c7a4820b344e2373c02efd272dd6c8514b78f53e1	1798153426255	2113513426000
776c4851a3bab5b186d8e6f998d1e405fcbdfa2bd3c5a4ba6333552943e46b1b	1798153427735	1798153727735
fdb076d58e5e2c15d2cf0895e8ffb5401475f6fab5f84d84ccc832a9e442274b	1798153427757	1798153727757
\.


--
-- Data for Name: auth_role_rules; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.auth_role_rules (role) FROM stdin;
year
mine
\.


--
-- Data for Name: auth_roles; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.auth_roles (name, permissions, scope) FROM stdin;
relatives	read	family -private
year	read,edit	"taken:2019"|taken:1965
mine	read,upload	by:me|"by:me" -"taken:2019"
\.


--
-- Data for Name: auth_second_factors; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.auth_second_factors (user_id, secret, confirmed, last_step) FROM stdin;
iG1Xy31h-PabiK0Z	C26COHN24EBMQPGONLBTGTUTRQISO7LY	1	59938447
\.


--
-- Data for Name: auth_sessions; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.auth_sessions (token_hash, subject, expires_at, record) FROM stdin;
3b223138ed27f06695a65c059a2c14e8411db1137238ea7cbd9f76e0be513e03	0_npMqL2Wrpp8B4d	2113513427719	{"subject":"0_npMqL2Wrpp8B4d","created_at":1798153427719,"signed_in_at":1798153427719,"last_used":1798153427719,"expires_at":2113513427719,"client_ip":"127.0.0.1","user_agent":"node","by_passkey":true}
1fa83f2699f76d0f9620132c625bece4cc8e8b65a4b27e566d79bd8645a4b6fe	G6YL5Y7CnzxgLpvR	2113513428143	
68b268c4baa39a4ea9d4ff2b14bf4a360dcfa50386a19f716926a98c58da8009	owner	2084569428441	{"subject":"owner","created_at":2081977428436,"signed_in_at":2081977428436,"last_used":2081977428441,"expires_at":2084569428441,"client_ip":"127.0.0.1","user_agent":"node","by_passkey":false,"remembered":true,"turns":{"count":1,"times":[2081977428441]}}
921cad676d6ec85bcef7fd0c6623e71a4f6443f2d16020f201d294d11575a340	yYcY0BtVYXykfY7s	2397337428653	{"subject":"yYcY0BtVYXykfY7s","created_at":2081977428653,"signed_in_at":2081977428653,"last_used":2081977428653,"expires_at":2397337428653,"client_ip":"127.0.0.1","user_agent":"node","by_passkey":false}
fab2cf447398465916856a6c8e3d79ab109d59367597275870900b8865684ecf	G6YL5Y7CnzxgLpvR	2084569428691	{"subject":"G6YL5Y7CnzxgLpvR","created_at":2081977428691,"signed_in_at":2081977428691,"last_used":2081977428691,"expires_at":2084569428691,"client_ip":"127.0.0.1","user_agent":"node","by_passkey":false,"remembered":true}
8264c48ac5ce8927f7eb718786f5c23baa6d0f3e91f817a72b63ab34fdfb2cf6	yYcY0BtVYXykfY7s	2113513426869	{"subject":"yYcY0BtVYXykfY7s","created_at":1798153426869,"signed_in_at":1798153426869,"last_used":2081977429214,"expires_at":2113513426869,"client_ip":"127.0.0.1","user_agent":"node","by_passkey":false}
6be40f6d4a683a52b935ef647ae71911357d602da7ba5d2579eb5fe8f29131cd	G6YL5Y7CnzxgLpvR	2113513427597	{"subject":"G6YL5Y7CnzxgLpvR","created_at":1798153427597,"signed_in_at":1798153427597,"last_used":2081977429241,"expires_at":2113513427597,"client_ip":"127.0.0.1","user_agent":"node","by_passkey":false}
ee5c981a67bb43c9d346698d6d956fc2dc0643e1b57087fde1a5323a89a5fc5f	iG1Xy31h-PabiK0Z	2113513427635	{"subject":"iG1Xy31h-PabiK0Z","created_at":1798153427635,"signed_in_at":1798153427635,"last_used":2081977429268,"expires_at":2113513427635,"client_ip":"127.0.0.1","user_agent":"node","by_passkey":false}
3f2e3bfdcc78a37f2fc17b9eb3d94dbc26c1026ca4d4990512bb8dc2df1b2f02	0_npMqL2Wrpp8B4d	2113513427761	{"subject":"0_npMqL2Wrpp8B4d","created_at":1798153427761,"signed_in_at":1798153427761,"last_used":2081977429289,"expires_at":2113513427761,"client_ip":"127.0.0.1","user_agent":"node","by_passkey":true}
\.


--
-- Data for Name: auth_user_roles; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.auth_user_roles (user_id, role, from_group) FROM stdin;
yYcY0BtVYXykfY7s	admin	0
G6YL5Y7CnzxgLpvR	relatives	0
iG1Xy31h-PabiK0Z	year	0
0_npMqL2Wrpp8B4d	mine	0
rmvw366aRNTQDNye	viewer	0
eI25TiM1oYj68c_G	viewer	1
OdQExVMID1QUBWT0	viewer	1
5CmpdYxgydASgfaC	viewer	0
\.


--
-- Data for Name: auth_users; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.auth_users (id, username, email, username_key, email_key, password_hash, issuer, subject, group_names, disabled, created_at, claim_names, vouched_at) FROM stdin;
yYcY0BtVYXykfY7s	admin	\N	admin	\N	$argon2id$v=19$m=19456,t=2,p=1$vB8MyHRfin1JhSf/NKbSgQ$u2gSJYi2NHY4xBmsC6rW1cHjgumdQ8BwlNXzKeuoUXU	\N	\N	\N	0	1798153426792	\N	\N
G6YL5Y7CnzxgLpvR	relative	\N	relative	\N	$argon2id$v=19$m=19456,t=2,p=1$+BJCsFTV/RFQZ9EMyQNgrw$vmR8QiwKbcorSXziNgotne9r3DNVT26POQFFJOMg6mY	\N	\N	\N	0	1798153427029	\N	\N
iG1Xy31h-PabiK0Z	coded	\N	coded	\N	$argon2id$v=19$m=19456,t=2,p=1$t4IJuNC+ppOhuJ9dvQnVfw$/fbvdBIUl5snnck0f7mEb/ub22SyZ9mPRmrBnZDBAjs	\N	\N	\N	0	1798153427145	\N	\N
0_npMqL2Wrpp8B4d	keyed	\N	keyed	\N	$argon2id$v=19$m=19456,t=2,p=1$HMMNr0oGzI5Z0wp+SiaJSg$KHgyQmj4eiu5tbpiKx0Kl5kFnlifrJG7g2AwKK61a18	\N	\N	\N	0	1798153427276	\N	\N
rmvw366aRNTQDNye	disabled	\N	disabled	\N	$argon2id$v=19$m=19456,t=2,p=1$y/lwZ8uGAKMxgl8FU7/+aA$pQgMhh7PSBRTKGVY5EF1DGDaDMsPh91BDH+szobeEt0	\N	\N	\N	1	1798153427403	\N	\N
eI25TiM1oYj68c_G	outsider	\N	\N	\N	\N	http://localhost:16232	outsider	["family"]	0	1798153427551	["aud","exp","groups","iss","sub"]	1798153427551
OdQExVMID1QUBWT0	proxied	\N	\N	\N	\N	proxy	proxied	["family"]	0	1798153428271	["remote-user","remote-groups"]	1798153428271
5CmpdYxgydASgfaC	invited	\N	invited	\N	\N	\N	\N	\N	0	2081977428709	\N	\N
\.


--
-- Data for Name: auth_values; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.auth_values (name, value) FROM stdin;
instance_id	f29c531a
instance_home	5
owner_password_mark:694d71c1	091f29be3719922ca85bb3382f5443691983dd4b5831ee0f99a1685e376d3907
passkey_state_key	74f76de834567c94d5738179323a7c36e5ac81ae9f7ab83fb3638b5fb9441208
doors	{"passwords":true,"provider":null}
\.


--
-- Data for Name: image_changes; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.image_changes (image, revision) FROM stdin;
3	4
4	5
5	6
6	9
7	15
8	22
1	25
2	25
\.


--
-- Data for Name: image_tags; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.image_tags (image, tag) FROM stdin;
1	family
1	golden retriever
2	family
2	private
3	by:me
3	taken:2019
4	by:me
5	text:x
7	family
8	party
8	private
\.


--
-- Data for Name: images; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.images (seq, id, filename, folded_name, mime_type, width, height, animated, size_bytes, sha256, created_at, deleted_at, taken_at, caption, camera, uploader_id, uploader_name, colours) FROM stdin;
1	2a01a8fe30145df9a1347f4f	Urząd 写真 100%.png	urząd 写真 100%.png	image/png	120	80	0	604	80120eeb7e2719732e00271c19d0ab6ca1be0edb624797c494b0b7df9ae81910	1798153426291	\N	\N	\N		owner	owner	78737c78737c78737c
2	076836a7cf0b479b3a494efb	hidden.png	hidden.png	image/png	120	80	0	596	46b75b00d937d1304f3ca553956cddbd3ceec89f72b423935d0eb7cec7f1f33a	1798153426327	\N	\N	\N		owner	owner	88b47d88b47c88b47d
3	74f0b9a68dcb5ca251aadc7d	year.png	year.png	image/png	120	80	0	609	28bac550cc979f79f09845dba955a0bbbee942e03e15a45fd8d355f94d46f123	1798153426351	\N	\N	\N		owner	owner	7090756f90756f9075
4	db3660990b6127ab64bae612	mine.gif	mine.gif	image/gif	1	1	1	66	af4738e868501fd1f5a8460778fdffdd175ec13f2682c8b48afc95a8405ef9ef	1798153426371	\N	\N	\N		owner	owner	000000000000000000
5	fcafa3dc970dcbd1a4f44bb4	scan.bmp	scan.bmp	image/bmp	8	4	0	150	ee4c350b53b2e1df57864a2b697898a51287a7afa5b047cc4747a23e44451594	1798153426400	\N	\N	\N		owner	owner	80969575618570297b
6	b845461df7465b5e5073bd9f	untagged.png	untagged.png	image/png	120	80	0	601	ecc777a49ef99c623b2bff8ba1d58ef9bbb5a554a4805deac001730dee7cd586	1798153426412	\N	1965-06-01T12:00:00	By the pond ✓		owner	owner	585185585285585285
7	772416f5b9825858e0bdb3e4	deleted.png	deleted.png	image/png	120	80	0	608	fc5996a301b0ca9b8fac00cc5184affc9966e35d762137e3cec06213a91a1030	1798153426428	2081977428701	\N	\N		owner	owner	8b73878b73878b7387
8	0085bc4e134030fd2086c8af	from a guest.png	from a guest.png	image/png	120	80	0	605	f31d20fbaad88089964565a3f37ca5c848b8c2806ce3eb5dc25996445ef74d06	2081977429088	\N	\N	\N		yYcY0BtVYXykfY7s	admin	75bf8375bf8275be82
\.


--
-- Data for Name: library_revision; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.library_revision (revision) FROM stdin;
26
\.


--
-- Data for Name: link_images; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.link_images (image, link) FROM stdin;
1	94724f1360ba1821
2	94724f1360ba1821
1	d603f6e7a069d9c1
1	463e4034c774756c
2	463e4034c774756c
1	9be4174c817ef9f4
2	9be4174c817ef9f4
1	3b854018b0c67998
2	3b854018b0c67998
\.


--
-- Data for Name: links; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.links (id, token, maker_id, created_at, terms, last_opened_at, uploads, uploaded_bytes) FROM stdin;
94724f1360ba1821	b9c5c169ae105d64616fb053a5c297c7	yYcY0BtVYXykfY7s	2081977428741	{"maker":{"id":"yYcY0BtVYXykfY7s","name":"admin"},"signature":"{\\"id\\":\\"yYcY0BtVYXykfY7s\\",\\"bySecondFactor\\":false}","search":null,"isLive":false,"title":"Chosen – 写真","expiresAt":2084569428741,"passwordHash":null,"allowsDownload":true,"uploadTags":[],"uploadsArePrivate":true,"maxUploads":200,"maxUploadBytes":2147483648,"isPaused":false}	\N	0	0
d603f6e7a069d9c1	4df7d6f95bb1e06c5ee56536081a6d8f	yYcY0BtVYXykfY7s	2081977428790	{"maker":{"id":"yYcY0BtVYXykfY7s","name":"admin"},"signature":"{\\"id\\":\\"yYcY0BtVYXykfY7s\\",\\"bySecondFactor\\":false}","search":"family -private","isLive":false,"title":null,"expiresAt":null,"passwordHash":null,"allowsDownload":true,"uploadTags":[],"uploadsArePrivate":true,"maxUploads":200,"maxUploadBytes":2147483648,"isPaused":false}	\N	0	0
3705cead248373bb	c14f539eaf930edcf3b732d8e6f344f5	yYcY0BtVYXykfY7s	2081977428834	{"maker":{"id":"yYcY0BtVYXykfY7s","name":"admin"},"signature":"{\\"id\\":\\"yYcY0BtVYXykfY7s\\",\\"bySecondFactor\\":false}","search":"family","isLive":true,"title":null,"expiresAt":2084569428834,"passwordHash":null,"allowsDownload":true,"uploadTags":[],"uploadsArePrivate":true,"maxUploads":200,"maxUploadBytes":2147483648,"isPaused":false}	\N	0	0
463e4034c774756c	f04dca48a66c7373964fe6a434c2f859	yYcY0BtVYXykfY7s	2081977428875	{"maker":{"id":"yYcY0BtVYXykfY7s","name":"admin"},"signature":"{\\"id\\":\\"yYcY0BtVYXykfY7s\\",\\"bySecondFactor\\":false}","search":null,"isLive":false,"title":null,"expiresAt":2084569428875,"passwordHash":"$argon2id$v=19$m=19456,t=2,p=1$iWLyXrTzO7bIrmL8CK/c9A$gaBi5aAgbkhFFi4WhxDJoFbvaZXJeob2L04PL/bRaIQ","allowsDownload":true,"uploadTags":[],"uploadsArePrivate":true,"maxUploads":200,"maxUploadBytes":2147483648,"isPaused":false}	\N	0	0
9be4174c817ef9f4	7ec5b21d8861a52daba54b2b726155d4	yYcY0BtVYXykfY7s	2081977429001	{"maker":{"id":"yYcY0BtVYXykfY7s","name":"admin"},"signature":"{\\"id\\":\\"yYcY0BtVYXykfY7s\\",\\"bySecondFactor\\":false}","search":null,"isLive":false,"title":null,"expiresAt":2084569429001,"passwordHash":null,"allowsDownload":false,"uploadTags":[],"uploadsArePrivate":true,"maxUploads":200,"maxUploadBytes":2147483648,"isPaused":false}	\N	0	0
950cdff40acf539e	4da3a4d3e2c3f76da1acb381ff778248	yYcY0BtVYXykfY7s	2081977429058	{"maker":{"id":"yYcY0BtVYXykfY7s","name":"admin"},"signature":"{\\"id\\":\\"yYcY0BtVYXykfY7s\\",\\"bySecondFactor\\":false}","search":"party","isLive":true,"title":null,"expiresAt":2084569429058,"passwordHash":null,"allowsDownload":true,"uploadTags":["party"],"uploadsArePrivate":true,"maxUploads":5,"maxUploadBytes":2147483648,"isPaused":false}	\N	1	605
3b854018b0c67998	efc0bdf358d5902ce79ef68a80adf1a4	yYcY0BtVYXykfY7s	2081977429138	{"maker":{"id":"yYcY0BtVYXykfY7s","name":"admin"},"signature":"{\\"id\\":\\"yYcY0BtVYXykfY7s\\",\\"bySecondFactor\\":false}","search":null,"isLive":false,"title":null,"expiresAt":2084569429138,"passwordHash":null,"allowsDownload":true,"uploadTags":[],"uploadsArePrivate":true,"maxUploads":200,"maxUploadBytes":2147483648,"isPaused":true}	\N	0	0
\.


--
-- Data for Name: loose_files; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.loose_files (image_id, mime_type, remove_after) FROM stdin;
\.


--
-- Data for Name: old_scopes; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.old_scopes (scope) FROM stdin;
\.


--
-- Data for Name: removed_tags; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.removed_tags (image, tag) FROM stdin;
\.


--
-- Data for Name: tag_undos; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.tag_undos (id, made_at, steps) FROM stdin;
\.


--
-- Name: images_seq_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.images_seq_seq', 8, true);


--
-- Name: _sqlx_migrations _sqlx_migrations_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public._sqlx_migrations
    ADD CONSTRAINT _sqlx_migrations_pkey PRIMARY KEY (version);


--
-- Name: auth_audit_log audit_log_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_audit_log
    ADD CONSTRAINT audit_log_pkey PRIMARY KEY (id);


--
-- Name: auth_migrations auth_migrations_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_migrations
    ADD CONSTRAINT auth_migrations_pkey PRIMARY KEY (version);


--
-- Name: auth_guess_buckets guess_buckets_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_guess_buckets
    ADD CONSTRAINT guess_buckets_pkey PRIMARY KEY (name);


--
-- Name: image_changes image_changes_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.image_changes
    ADD CONSTRAINT image_changes_pkey PRIMARY KEY (image);


--
-- Name: image_tags image_tags_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.image_tags
    ADD CONSTRAINT image_tags_pkey PRIMARY KEY (image, tag);


--
-- Name: images images_id_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.images
    ADD CONSTRAINT images_id_key UNIQUE (id);


--
-- Name: images images_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.images
    ADD CONSTRAINT images_pkey PRIMARY KEY (seq);


--
-- Name: auth_values instance_values_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_values
    ADD CONSTRAINT instance_values_pkey PRIMARY KEY (name);


--
-- Name: auth_invitations invitations_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_invitations
    ADD CONSTRAINT invitations_pkey PRIMARY KEY (token_hash);


--
-- Name: link_images link_images_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.link_images
    ADD CONSTRAINT link_images_pkey PRIMARY KEY (image, link);


--
-- Name: links links_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.links
    ADD CONSTRAINT links_pkey PRIMARY KEY (id);


--
-- Name: links links_token_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.links
    ADD CONSTRAINT links_token_key UNIQUE (token);


--
-- Name: loose_files loose_files_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.loose_files
    ADD CONSTRAINT loose_files_pkey PRIMARY KEY (image_id);


--
-- Name: auth_passkeys passkeys_credential_id_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_passkeys
    ADD CONSTRAINT passkeys_credential_id_key UNIQUE (credential_id);


--
-- Name: auth_passkeys passkeys_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_passkeys
    ADD CONSTRAINT passkeys_pkey PRIMARY KEY (id);


--
-- Name: auth_personal_tokens personal_tokens_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_personal_tokens
    ADD CONSTRAINT personal_tokens_pkey PRIMARY KEY (id);


--
-- Name: auth_personal_tokens personal_tokens_token_hash_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_personal_tokens
    ADD CONSTRAINT personal_tokens_token_hash_key UNIQUE (token_hash);


--
-- Name: auth_recovery_codes recovery_codes_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_recovery_codes
    ADD CONSTRAINT recovery_codes_pkey PRIMARY KEY (user_id, code_hash);


--
-- Name: removed_tags removed_tags_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.removed_tags
    ADD CONSTRAINT removed_tags_pkey PRIMARY KEY (image, tag);


--
-- Name: auth_removed_users removed_users_issuer_subject_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_removed_users
    ADD CONSTRAINT removed_users_issuer_subject_key UNIQUE (issuer, subject);


--
-- Name: auth_removed_users removed_users_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_removed_users
    ADD CONSTRAINT removed_users_pkey PRIMARY KEY (id);


--
-- Name: auth_revoked_tokens revoked_tokens_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_revoked_tokens
    ADD CONSTRAINT revoked_tokens_pkey PRIMARY KEY (token_hash);


--
-- Name: auth_role_rules role_rules_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_role_rules
    ADD CONSTRAINT role_rules_pkey PRIMARY KEY (role);


--
-- Name: auth_roles roles_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_roles
    ADD CONSTRAINT roles_pkey PRIMARY KEY (name);


--
-- Name: auth_second_factors second_factors_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_second_factors
    ADD CONSTRAINT second_factors_pkey PRIMARY KEY (user_id);


--
-- Name: auth_sessions sessions_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (token_hash);


--
-- Name: tag_undos tag_undos_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.tag_undos
    ADD CONSTRAINT tag_undos_pkey PRIMARY KEY (id);


--
-- Name: auth_user_roles user_roles_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_user_roles
    ADD CONSTRAINT user_roles_pkey PRIMARY KEY (user_id, role, from_group);


--
-- Name: auth_users users_email_key_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_users
    ADD CONSTRAINT users_email_key_key UNIQUE (email_key);


--
-- Name: auth_users users_issuer_subject_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_users
    ADD CONSTRAINT users_issuer_subject_key UNIQUE (issuer, subject);


--
-- Name: auth_users users_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_users
    ADD CONSTRAINT users_pkey PRIMARY KEY (id);


--
-- Name: auth_users users_username_key_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_users
    ADD CONSTRAINT users_username_key_key UNIQUE (username_key);


--
-- Name: auth_audit_log_by_actor; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX auth_audit_log_by_actor ON public.auth_audit_log USING btree (actor_id, id);


--
-- Name: auth_audit_log_by_subject; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX auth_audit_log_by_subject ON public.auth_audit_log USING btree (subject_id, id);


--
-- Name: auth_passkeys_by_user; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX auth_passkeys_by_user ON public.auth_passkeys USING btree (user_id);


--
-- Name: auth_personal_tokens_by_user; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX auth_personal_tokens_by_user ON public.auth_personal_tokens USING btree (user_id);


--
-- Name: auth_revoked_tokens_by_time; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX auth_revoked_tokens_by_time ON public.auth_revoked_tokens USING btree (revoked_at);


--
-- Name: auth_sessions_by_expiry; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX auth_sessions_by_expiry ON public.auth_sessions USING btree (expires_at);


--
-- Name: auth_sessions_by_subject; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX auth_sessions_by_subject ON public.auth_sessions USING btree (subject);


--
-- Name: image_changes_by_revision; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX image_changes_by_revision ON public.image_changes USING btree (revision);


--
-- Name: images_by_hash; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX images_by_hash ON public.images USING btree (sha256);


--
-- Name: images_in_trash; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX images_in_trash ON public.images USING btree (deleted_at, id) WHERE (deleted_at IS NOT NULL);


--
-- Name: images_uncoloured; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX images_uncoloured ON public.images USING btree (seq) WHERE (colours IS NULL);


--
-- Name: images_unread; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX images_unread ON public.images USING btree (seq) WHERE (camera IS NULL);


--
-- Name: link_images_by_link; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX link_images_by_link ON public.link_images USING btree (link);


--
-- Name: image_tags image_tags_image_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.image_tags
    ADD CONSTRAINT image_tags_image_fkey FOREIGN KEY (image) REFERENCES public.images(seq) ON DELETE CASCADE;


--
-- Name: auth_invitations invitations_user_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_invitations
    ADD CONSTRAINT invitations_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.auth_users(id) ON DELETE CASCADE;


--
-- Name: link_images link_images_image_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.link_images
    ADD CONSTRAINT link_images_image_fkey FOREIGN KEY (image) REFERENCES public.images(seq) ON DELETE CASCADE;


--
-- Name: link_images link_images_link_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.link_images
    ADD CONSTRAINT link_images_link_fkey FOREIGN KEY (link) REFERENCES public.links(id) ON DELETE CASCADE;


--
-- Name: auth_passkeys passkeys_user_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_passkeys
    ADD CONSTRAINT passkeys_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.auth_users(id) ON DELETE CASCADE;


--
-- Name: auth_personal_tokens personal_tokens_user_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_personal_tokens
    ADD CONSTRAINT personal_tokens_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.auth_users(id) ON DELETE CASCADE;


--
-- Name: auth_recovery_codes recovery_codes_user_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_recovery_codes
    ADD CONSTRAINT recovery_codes_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.auth_second_factors(user_id) ON DELETE CASCADE;


--
-- Name: removed_tags removed_tags_image_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.removed_tags
    ADD CONSTRAINT removed_tags_image_fkey FOREIGN KEY (image) REFERENCES public.images(seq) ON DELETE CASCADE;


--
-- Name: auth_user_roles user_roles_user_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.auth_user_roles
    ADD CONSTRAINT user_roles_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.auth_users(id) ON DELETE CASCADE;


--
-- PostgreSQL database dump complete
--



