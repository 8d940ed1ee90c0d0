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
-- Name: audit_log; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.audit_log (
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
-- Name: guess_buckets; Type: TABLE; Schema: public; Owner: -
--

CREATE UNLOGGED TABLE public.guess_buckets (
    name text NOT NULL COLLATE pg_catalog."C",
    full_at bigint NOT NULL
);


--
-- Name: image_counts; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.image_counts (
    scope text NOT NULL COLLATE pg_catalog."C",
    tag text NOT NULL COLLATE pg_catalog."C",
    images bigint NOT NULL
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
    deleted_at bigint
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
-- Name: instance_values; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.instance_values (
    name text NOT NULL COLLATE pg_catalog."C",
    value text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: invitations; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.invitations (
    token_hash text NOT NULL COLLATE pg_catalog."C",
    user_id text COLLATE pg_catalog."C",
    expires_at bigint NOT NULL
);


--
-- Name: library_revision; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.library_revision (
    revision bigint NOT NULL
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
-- Name: passkeys; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.passkeys (
    id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    credential_id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    credential text NOT NULL COLLATE pg_catalog."C",
    created_at bigint NOT NULL,
    last_used_at bigint
);


--
-- Name: personal_tokens; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.personal_tokens (
    id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    token_hash text NOT NULL COLLATE pg_catalog."C",
    permissions text NOT NULL COLLATE pg_catalog."C",
    created_at bigint NOT NULL,
    expires_at bigint,
    last_used_at bigint
);


--
-- Name: recovery_codes; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.recovery_codes (
    user_id text NOT NULL COLLATE pg_catalog."C",
    code_hash text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: revoked_tokens; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.revoked_tokens (
    token_hash text NOT NULL COLLATE pg_catalog."C",
    revoked_at bigint NOT NULL,
    expires_at bigint NOT NULL
);


--
-- Name: role_rules; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.role_rules (
    role text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: roles; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.roles (
    name text NOT NULL COLLATE pg_catalog."C",
    permissions text NOT NULL COLLATE pg_catalog."C",
    scope text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: second_factors; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.second_factors (
    user_id text NOT NULL COLLATE pg_catalog."C",
    secret text NOT NULL COLLATE pg_catalog."C",
    confirmed bigint NOT NULL,
    last_step bigint NOT NULL
);


--
-- Name: sessions; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.sessions (
    token_hash text NOT NULL COLLATE pg_catalog."C",
    subject text NOT NULL COLLATE pg_catalog."C",
    expires_at bigint NOT NULL,
    record text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: user_roles; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.user_roles (
    user_id text NOT NULL COLLATE pg_catalog."C",
    role text NOT NULL COLLATE pg_catalog."C",
    from_group bigint NOT NULL
);


--
-- Name: users; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.users (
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
    created_at bigint NOT NULL
);


--
-- Data for Name: _sqlx_migrations; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public._sqlx_migrations (version, description, installed_on, success, checksum, execution_time) FROM stdin;
1	auth	2026-12-20 00:27:55.214024+00	t	\\xbc913d04236060e7fd6a1636738139367d4165c60cabca75441c0ad5bffd0488e1906765d5d40cfbf8a50343aee4db03	8195948
2	library	2026-12-20 00:27:55.222778+00	t	\\x01e3d8434ab6d6ccd8e285ee8f73c9d2b5f8bcd9d5c9b3748db729b2e0df5b600413237172b8eadd75c10f0476445fd8	10293272
3	accounts	2026-12-20 00:27:55.233412+00	t	\\xebfb4ec8006ea38bd75fad44dd31938e77a2e0fff8d5ff5d6832dcadac868875fa79069a71328f494ca2e1fe7215492a	9744508
4	security	2026-12-20 00:27:55.243507+00	t	\\x9c4c4b26317b0562b62affe4555d5c8e1926eedeb6bc5bba54aced835074a14e02d64e9d870d9df7a48f103858fc3720	8202208
5	image counts	2026-12-20 00:27:55.25201+00	t	\\xda43537e5247cf110898a5b17738a2ec229f43559f8a9cedc1ade6923d41a5fe6dfb212c4a3dcbe16700c251d825f0d4	1485776
\.


--
-- Data for Name: audit_log; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.audit_log (id, at, event, actor_id, actor, subject_id, subject, address, detail) FROM stdin;
01a290d914500000e72de8a8	1797726475344	signed_in	owner	owner	\N	\N	127.0.0.1	owner
01a290d914620001ae398b5c	1797726475362	signed_in	owner	owner	\N	\N	127.0.0.1	owner
01a290d91476000238f0b408	1797726475382	signed_out	owner	owner	\N	\N	127.0.0.1	
01a290d91731000011d48820	1797726476081	user_added	\N	\N	ZtF0zvb5ZeE-4A5i	admin	\N	Enabled. Roles: admin
01a290d91789000005167360	1797726476169	signed_in	ZtF0zvb5ZeE-4A5i	admin	\N	\N	127.0.0.1	accounts
01a290d9179f000145fbaf79	1797726476191	role_changed	ZtF0zvb5ZeE-4A5i	admin	\N	\N	127.0.0.1	relatives: read in family -private
01a290d917b50002f8f795da	1797726476213	role_changed	ZtF0zvb5ZeE-4A5i	admin	\N	\N	127.0.0.1	year: read, edit in taken:2019|text:x
01a290d917c40003e56e61b4	1797726476228	role_changed	ZtF0zvb5ZeE-4A5i	admin	\N	\N	127.0.0.1	mine: read, upload in by:me -taken:2019
01a290d91b2500001b9d26d7	1797726477093	user_added	\N	\N	SFxj5wK-7ot9aep-	relative	\N	Enabled. Roles: relatives
01a290d91e87000068dd3084	1797726477959	user_added	\N	\N	ztu_Uqim1mhRVPgO	coded	\N	Enabled. Roles: year
01a290d91f1900006e9fe228	1797726478105	user_added	\N	\N	tEE4cVroOK0switM	keyed	\N	Enabled. Roles: mine
01a290d920ba0000f78abf02	1797726478522	user_added	\N	\N	B9V7vYeREXj9nVQ-	disabled	\N	Enabled. Roles: viewer
01a290d920fe0000a96712a2	1797726478590	user_changed	\N	\N	B9V7vYeREXj9nVQ-	disabled	\N	Disabled. Roles: viewer
01a290d9216900045625c2dc	1797726478697	signed_in	SFxj5wK-7ot9aep-	relative	\N	\N	127.0.0.1	accounts
01a290d921c60005b74e4581	1797726478790	signed_in	ztu_Uqim1mhRVPgO	coded	\N	\N	127.0.0.1	accounts
01a290d922070006538b88d1	1797726478855	factor_added	ztu_Uqim1mhRVPgO	coded	\N	\N	127.0.0.1	Authenticator app
01a290d922450007dfa30ce2	1797726478917	signed_in	tEE4cVroOK0switM	keyed	\N	\N	127.0.0.1	accounts
01a290d9226c0008fa9d97ca	1797726478956	factor_added	tEE4cVroOK0switM	keyed	\N	\N	127.0.0.1	Passkey: Phone
01a290d922870009d9f776d8	1797726478983	signed_in	tEE4cVroOK0switM	keyed	\N	\N	127.0.0.1	passkey
01a290d92292000a6037b4a5	1797726478994	role_changed	ZtF0zvb5ZeE-4A5i	admin	\N	\N	127.0.0.1	year: read, edit in taken:2019|text:x, with a second factor
01a290d9229a000bd993fb6c	1797726479002	role_changed	ZtF0zvb5ZeE-4A5i	admin	\N	\N	127.0.0.1	mine: read, upload in by:me -taken:2019, with a second factor
01a290d922a8000cf767ab2d	1797726479016	token_created	ZtF0zvb5ZeE-4A5i	admin	\N	\N	127.0.0.1	script
01a290d922b0000d94b4b57d	1797726479024	token_created	SFxj5wK-7ot9aep-	relative	\N	\N	127.0.0.1	script
01a290d922b7000e85c1e5db	1797726479031	token_created	ztu_Uqim1mhRVPgO	coded	\N	\N	127.0.0.1	script
01a290d922be000ff1849971	1797726479038	token_created	tEE4cVroOK0switM	keyed	\N	\N	127.0.0.1	script
01a290d922f00010bdee70c2	1797726479088	signed_in	SFxj5wK-7ot9aep-	relative	\N	\N	127.0.0.1	accounts
01a290d923040011f02830cd	1797726479108	token_created	SFxj5wK-7ot9aep-	relative	\N	\N	127.0.0.1	script
01a290d9230e0012447780e4	1797726479118	signed_out	SFxj5wK-7ot9aep-	relative	\N	\N	127.0.0.1	
01a290d9231d00133f8880e1	1797726479133	signed_out	SFxj5wK-7ot9aep-	relative	\N	\N	127.0.0.1	
01a290d925780000bc10d87e	1797726479736	signed_in	SFxj5wK-7ot9aep-	relative	\N	\N	127.0.0.1	accounts
01e4a613b3c20000b7f85e2d	2081550480322	signed_in	ZtF0zvb5ZeE-4A5i	admin	\N	\N	127.0.0.1	accounts
01e4a613b3da0001f3d79616	2081550480346	images_deleted	ZtF0zvb5ZeE-4A5i	admin	\N	\N	127.0.0.1	1: 1d073b9d4ff279d193867edf
01e4a613b3e9000296b02bb1	2081550480361	user_added	ZtF0zvb5ZeE-4A5i	admin	qLvwDoKDwtSizVgj	invited	127.0.0.1	Enabled. Roles: viewer
\.


--
-- Data for Name: guess_buckets; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.guess_buckets (name, full_at) FROM stdin;
account:8c6976e5b5410415bde908bd4dee15dfb167a9c873fc4bb8a81f6f2ab448a918	2081550479925
address:127.0.0.1	2081550479923
\.


--
-- Data for Name: image_counts; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.image_counts (scope, tag, images) FROM stdin;
	golden retriever	1
-private	golden retriever	1
	private	1
	taken:2019	1
-private	taken:2019	1
	by:me	2
-private	by:me	2
	text:x	1
-private	text:x	1
		6
	family	2
-private		5
-private	family	1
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
\.


--
-- Data for Name: images; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.images (seq, id, filename, folded_name, mime_type, width, height, animated, size_bytes, sha256, created_at, deleted_at) FROM stdin;
1	ee7e49976d6fef0895da637a	Urząd 写真 100%.png	urząd 写真 100%.png	image/png	120	80	0	604	80120eeb7e2719732e00271c19d0ab6ca1be0edb624797c494b0b7df9ae81910	1797726475439	\N
2	3a61eb9a2122871a6ee1ed9b	hidden.png	hidden.png	image/png	120	80	0	596	46b75b00d937d1304f3ca553956cddbd3ceec89f72b423935d0eb7cec7f1f33a	1797726475472	\N
3	2e41ed7508256a544b3a8265	year.png	year.png	image/png	120	80	0	609	28bac550cc979f79f09845dba955a0bbbee942e03e15a45fd8d355f94d46f123	1797726475506	\N
4	0ce2e834ee7b31774d0099fa	mine.gif	mine.gif	image/gif	1	1	1	66	af4738e868501fd1f5a8460778fdffdd175ec13f2682c8b48afc95a8405ef9ef	1797726475535	\N
5	7c201a7b8759672e9dde8d8b	scan.bmp	scan.bmp	image/bmp	8	4	0	150	ee4c350b53b2e1df57864a2b697898a51287a7afa5b047cc4747a23e44451594	1797726475566	\N
6	58586de5edfbb1197224cd21	untagged.png	untagged.png	image/png	120	80	0	601	ecc777a49ef99c623b2bff8ba1d58ef9bbb5a554a4805deac001730dee7cd586	1797726475595	\N
7	1d073b9d4ff279d193867edf	deleted.png	deleted.png	image/png	120	80	0	608	fc5996a301b0ca9b8fac00cc5184affc9966e35d762137e3cec06213a91a1030	1797726475618	2081550480343
\.


--
-- Data for Name: instance_values; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.instance_values (name, value) FROM stdin;
instance_id	8189574b
passkey_state_key	385ccb28bf9d8ec72adaf349e03497032e7102f79b0feec4c0de2670406a0a3b
\.


--
-- Data for Name: invitations; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.invitations (token_hash, user_id, expires_at) FROM stdin;
c81431aa154551a5b4c98335b2a9146ad7e94a49a3886a4a8bad6ce2f500c129	qLvwDoKDwtSizVgj	2082155280366
\.


--
-- Data for Name: library_revision; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.library_revision (revision) FROM stdin;
12
\.


--
-- Data for Name: loose_files; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.loose_files (image_id, mime_type, remove_after) FROM stdin;
\.


--
-- Data for Name: passkeys; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.passkeys (id, user_id, credential_id, name, credential, created_at, last_used_at) FROM stdin;
D6gy0UEUEuR1RLHm	tEE4cVroOK0switM	3c533c20e10552eb9280728ac471f89f	Phone	{"cred":{"cred_id":"PFM8IOEFUuuSgHKKxHH4nw","cred":{"type_":"ES256","key":{"EC_EC2":{"curve":"SECP256R1","x":"8d5cQDGbrL409E51btwkEd9-M7IuXG_uVi5t2xvdHyw","y":"vmIvCcyygSTCQJ9FILVfl5Pe9Xq3Tpb8JwMojZKbp6w"}}},"counter":0,"transports":null,"user_verified":true,"backup_eligible":false,"backup_state":false,"registration_policy":"required","extensions":{"cred_protect":"Ignored","hmac_create_secret":"NotRequested","appid":"NotRequested","cred_props":"Ignored"},"attestation":{"data":"None","metadata":"None"},"attestation_format":"none"}}	1797726478955	1797726478981
\.


--
-- Data for Name: personal_tokens; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.personal_tokens (id, user_id, name, token_hash, permissions, created_at, expires_at, last_used_at) FROM stdin;
dhe_kYfUhNVaGtq-	ZtF0zvb5ZeE-4A5i	script	927f0c4e716c3f1f4ed50016cab9e783005d4c4c8e061e93c6d0c948c5b4ae7b	read	1797726479014	\N	\N
V-mh_9-O6fDBSpc5	SFxj5wK-7ot9aep-	script	8de64e459b1b6fd8e4f29283ad81ea4acabfaa043fcc953def55d2e8cc49c52d	read	1797726479023	\N	\N
hpgnfngu79C9AabU	ztu_Uqim1mhRVPgO	script	9b88f003ab9ef16ebdb7feaa6a36661e05f395397da7f4a3be9fcb1552b63b55	read	1797726479030	\N	\N
h_zrlFHKdm_Nyk7n	tEE4cVroOK0switM	script	6ebf97ced70518e816c07d56d26cefc9a126d37fcacda83c69d8df53ba2c383c	read	1797726479038	\N	\N
\.


--
-- Data for Name: recovery_codes; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.recovery_codes (user_id, code_hash) FROM stdin;
ztu_Uqim1mhRVPgO	da84cea47047516a3755054ad302820f8a2e056b89f7bb2b223c67df8ac7952a
ztu_Uqim1mhRVPgO	d185b3592337d9d6f49d258956621b0381a0359a28a95a7452764acb24f1b9ea
ztu_Uqim1mhRVPgO	690f6c364a349643c5aad13f0dc59932358981adca591d5b09496562a821ceef
ztu_Uqim1mhRVPgO	690b35b3391b149110491d34be26adc54ee6a7c9ebe9f894e3f8b78409d1af9c
ztu_Uqim1mhRVPgO	269922d6bd0ed1bc1b19c62876000f58dc501cd6d0b30ea69d4ebb0886fa076c
ztu_Uqim1mhRVPgO	ef173b1eb6ff2de2baaf6456098731eadb9d50fd43e661af11dfd60553e50274
ztu_Uqim1mhRVPgO	4e31e7891a86d842e753b1c0f5718648da6164f7631786212214dd78ee24743b
ztu_Uqim1mhRVPgO	4541c970cbc8fc2df8018564a299ef523c1a44f7cffeb1331609635d8067bad2
ztu_Uqim1mhRVPgO	b5697bec5bd4c6835a2ce4887008cba98e6a3db9ef82bbb3db4924a2fe226e79
ztu_Uqim1mhRVPgO	f5f9b0fc1ca51ab06821d21b272fc4470600d48977a6cad53424c525255bc5af
\.


--
-- Data for Name: revoked_tokens; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.revoked_tokens (token_hash, revoked_at, expires_at) FROM stdin;
2953100577f86e47fe6aaeab3a9c782480a90d905207c4c2e743af928243e246	1797726475380	2113086475000
44036278401d85c567ea7164ce4b1edd377f9b996cb7eadfbd1622d5ea0f82b9	1797726478945	1797726778945
a073be5d6909c3eb3c310a1eac3f28b3de2c65aa7bade60cea23da3e6db775f6	1797726478978	1797726778978
\.


--
-- Data for Name: role_rules; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.role_rules (role) FROM stdin;
year
mine
\.


--
-- Data for Name: roles; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.roles (name, permissions, scope) FROM stdin;
relatives	read	family -private
year	read,edit	taken:2019|text:x
mine	read,upload	by:me -taken:2019
\.


--
-- Data for Name: second_factors; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.second_factors (user_id, secret, confirmed, last_step) FROM stdin;
ztu_Uqim1mhRVPgO	KGWPS47H5P7W4FSDDFJB7I7IPRYSXJYH	1	59924215
\.


--
-- Data for Name: sessions; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.sessions (token_hash, subject, expires_at, record) FROM stdin;
0ffaedb10ce1f2418a4a314666885a441895bb2f55c2485d6d3d1e2ceade8dbf	tEE4cVroOK0switM	2113086478917	{"subject":"tEE4cVroOK0switM","created_at":1797726478917,"signed_in_at":1797726478917,"last_used":1797726478917,"expires_at":2113086478917,"client_ip":"127.0.0.1","user_agent":"node","by_passkey":false}
41a92050b5a4a0a2c3671bbf62b9ef8dcafd867e77ff629b70cfca3774ddfa44	ZtF0zvb5ZeE-4A5i	2396910480323	{"subject":"ZtF0zvb5ZeE-4A5i","created_at":2081550480323,"signed_in_at":2081550480323,"last_used":2081550480323,"expires_at":2396910480323,"client_ip":"127.0.0.1","user_agent":"node","by_passkey":false}
59465277f4fdedb72d27a5eb0f72f95a580809ac45f77c7603312ac93f91bbaf	ZtF0zvb5ZeE-4A5i	2113086476173	{"subject":"ZtF0zvb5ZeE-4A5i","created_at":1797726476173,"signed_in_at":1797726476173,"last_used":2081550480374,"expires_at":2113086476173,"client_ip":"127.0.0.1","user_agent":"node","by_passkey":false}
b8a23d0916de05bbaba8e6fc6a86e4a345f0a187cf3088ae5f77f06cd551a4a5	SFxj5wK-7ot9aep-	2113086478697	{"subject":"SFxj5wK-7ot9aep-","created_at":1797726478697,"signed_in_at":1797726478697,"last_used":2081550480426,"expires_at":2113086478697,"client_ip":"127.0.0.1","user_agent":"node","by_passkey":false}
6ff72fa363e9309a5fc90e6e21a938b6eaf92adc9f9a07686916e837bcca9a2a	ztu_Uqim1mhRVPgO	2113086478791	{"subject":"ztu_Uqim1mhRVPgO","created_at":1797726478791,"signed_in_at":1797726478791,"last_used":2081550480470,"expires_at":2113086478791,"client_ip":"127.0.0.1","user_agent":"node","by_passkey":false}
0845212e717e6c10c313184792498dbea33188059f8989a46fd3a5900ef9c3c8	tEE4cVroOK0switM	2113086478984	{"subject":"tEE4cVroOK0switM","created_at":1797726478984,"signed_in_at":1797726478984,"last_used":2081550480518,"expires_at":2113086478984,"client_ip":"127.0.0.1","user_agent":"node","by_passkey":true}
\.


--
-- Data for Name: user_roles; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.user_roles (user_id, role, from_group) FROM stdin;
ZtF0zvb5ZeE-4A5i	admin	0
SFxj5wK-7ot9aep-	relatives	0
ztu_Uqim1mhRVPgO	year	0
tEE4cVroOK0switM	mine	0
B9V7vYeREXj9nVQ-	viewer	0
eCWEMDtNHSPEswFu	viewer	1
qLvwDoKDwtSizVgj	viewer	0
\.


--
-- Data for Name: users; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.users (id, username, email, username_key, email_key, password_hash, issuer, subject, group_names, disabled, created_at) FROM stdin;
ZtF0zvb5ZeE-4A5i	admin	\N	admin	\N	$argon2id$v=19$m=19456,t=2,p=1$T6LEypAyIzoJ0EGauDAGuw$/1f0gzEU9ZdyEDAT2ZPuhFqDK5Y6PjLiht5IQHNvUdY	\N	\N	\N	0	1797726476070
SFxj5wK-7ot9aep-	relative	\N	relative	\N	$argon2id$v=19$m=19456,t=2,p=1$quD1x1gY36ItYSCxNFSJqw$jDImichNKuxgAHPdxM6zIe/mchwgn85UjCRcXbw92Ro	\N	\N	\N	0	1797726477079
ztu_Uqim1mhRVPgO	coded	\N	coded	\N	$argon2id$v=19$m=19456,t=2,p=1$v/CFUz6Ihqs2IcUasxPmMQ$UjpOCv7BG9YcJ1Llfd1X714mWhJAPT7NOhmLgS0S6vI	\N	\N	\N	0	1797726477946
tEE4cVroOK0switM	keyed	\N	keyed	\N	$argon2id$v=19$m=19456,t=2,p=1$lCCHopfBbcapr2iEC+b6eA$n//pNeFEn3cZzKKrfOIi8CTXnsDPxNgj7TadTXOmftE	\N	\N	\N	0	1797726478096
B9V7vYeREXj9nVQ-	disabled	\N	disabled	\N	$argon2id$v=19$m=19456,t=2,p=1$JDesn+tIcxwOBy67QvkJ6A$eoVfA01T75E1b2zl0es+sGCdbjvSO9DKq5ddBOq/KHA	\N	\N	\N	1	1797726478508
eCWEMDtNHSPEswFu	outsider	\N	\N	\N	\N	http://localhost:43825	outsider	["family"]	0	1797726478601
qLvwDoKDwtSizVgj	invited	\N	invited	\N	\N	\N	\N	\N	0	2081550480356
\.


--
-- Name: images_seq_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.images_seq_seq', 7, true);


--
-- Name: _sqlx_migrations _sqlx_migrations_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public._sqlx_migrations
    ADD CONSTRAINT _sqlx_migrations_pkey PRIMARY KEY (version);


--
-- Name: audit_log audit_log_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.audit_log
    ADD CONSTRAINT audit_log_pkey PRIMARY KEY (id);


--
-- Name: guess_buckets guess_buckets_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.guess_buckets
    ADD CONSTRAINT guess_buckets_pkey PRIMARY KEY (name);


--
-- Name: image_counts image_counts_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.image_counts
    ADD CONSTRAINT image_counts_pkey PRIMARY KEY (scope, tag);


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
-- Name: instance_values instance_values_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.instance_values
    ADD CONSTRAINT instance_values_pkey PRIMARY KEY (name);


--
-- Name: invitations invitations_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.invitations
    ADD CONSTRAINT invitations_pkey PRIMARY KEY (token_hash);


--
-- Name: loose_files loose_files_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.loose_files
    ADD CONSTRAINT loose_files_pkey PRIMARY KEY (image_id);


--
-- Name: passkeys passkeys_credential_id_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.passkeys
    ADD CONSTRAINT passkeys_credential_id_key UNIQUE (credential_id);


--
-- Name: passkeys passkeys_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.passkeys
    ADD CONSTRAINT passkeys_pkey PRIMARY KEY (id);


--
-- Name: personal_tokens personal_tokens_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.personal_tokens
    ADD CONSTRAINT personal_tokens_pkey PRIMARY KEY (id);


--
-- Name: personal_tokens personal_tokens_token_hash_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.personal_tokens
    ADD CONSTRAINT personal_tokens_token_hash_key UNIQUE (token_hash);


--
-- Name: recovery_codes recovery_codes_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.recovery_codes
    ADD CONSTRAINT recovery_codes_pkey PRIMARY KEY (user_id, code_hash);


--
-- Name: revoked_tokens revoked_tokens_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.revoked_tokens
    ADD CONSTRAINT revoked_tokens_pkey PRIMARY KEY (token_hash);


--
-- Name: role_rules role_rules_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.role_rules
    ADD CONSTRAINT role_rules_pkey PRIMARY KEY (role);


--
-- Name: roles roles_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.roles
    ADD CONSTRAINT roles_pkey PRIMARY KEY (name);


--
-- Name: second_factors second_factors_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.second_factors
    ADD CONSTRAINT second_factors_pkey PRIMARY KEY (user_id);


--
-- Name: sessions sessions_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (token_hash);


--
-- Name: user_roles user_roles_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.user_roles
    ADD CONSTRAINT user_roles_pkey PRIMARY KEY (user_id, role, from_group);


--
-- Name: users users_email_key_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_email_key_key UNIQUE (email_key);


--
-- Name: users users_issuer_subject_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_issuer_subject_key UNIQUE (issuer, subject);


--
-- Name: users users_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_pkey PRIMARY KEY (id);


--
-- Name: users users_username_key_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_username_key_key UNIQUE (username_key);


--
-- Name: audit_log_by_actor; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX audit_log_by_actor ON public.audit_log USING btree (actor_id, id);


--
-- Name: audit_log_by_subject; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX audit_log_by_subject ON public.audit_log USING btree (subject_id, id);


--
-- Name: image_counts_at_zero; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX image_counts_at_zero ON public.image_counts USING btree (images) WHERE (images = 0);


--
-- Name: image_tags_by_tag; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX image_tags_by_tag ON public.image_tags USING btree (tag, image);


--
-- Name: images_by_date; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX images_by_date ON public.images USING btree (created_at, id) WHERE (deleted_at IS NULL);


--
-- Name: images_by_hash; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX images_by_hash ON public.images USING btree (sha256);


--
-- Name: images_by_name; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX images_by_name ON public.images USING btree (folded_name, id) WHERE (deleted_at IS NULL);


--
-- Name: images_by_size; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX images_by_size ON public.images USING btree (size_bytes, id) WHERE (deleted_at IS NULL);


--
-- Name: images_in_trash; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX images_in_trash ON public.images USING btree (deleted_at, id) WHERE (deleted_at IS NOT NULL);


--
-- Name: passkeys_by_user; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX passkeys_by_user ON public.passkeys USING btree (user_id);


--
-- Name: personal_tokens_by_user; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX personal_tokens_by_user ON public.personal_tokens USING btree (user_id);


--
-- Name: revoked_tokens_by_time; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX revoked_tokens_by_time ON public.revoked_tokens USING btree (revoked_at);


--
-- Name: sessions_by_expiry; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX sessions_by_expiry ON public.sessions USING btree (expires_at);


--
-- Name: sessions_by_subject; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX sessions_by_subject ON public.sessions USING btree (subject);


--
-- Name: image_tags image_tags_image_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.image_tags
    ADD CONSTRAINT image_tags_image_fkey FOREIGN KEY (image) REFERENCES public.images(seq) ON DELETE CASCADE;


--
-- Name: invitations invitations_user_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.invitations
    ADD CONSTRAINT invitations_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;


--
-- Name: passkeys passkeys_user_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.passkeys
    ADD CONSTRAINT passkeys_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;


--
-- Name: personal_tokens personal_tokens_user_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.personal_tokens
    ADD CONSTRAINT personal_tokens_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;


--
-- Name: recovery_codes recovery_codes_user_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.recovery_codes
    ADD CONSTRAINT recovery_codes_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.second_factors(user_id) ON DELETE CASCADE;


--
-- Name: user_roles user_roles_user_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.user_roles
    ADD CONSTRAINT user_roles_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;


--
-- PostgreSQL database dump complete
--



