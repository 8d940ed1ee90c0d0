//! Random images, queries and roles, with a naive matcher that shares no code with the real one.

use std::collections::BTreeSet;

use picket_api::auth::Permission;
use picket_media::{Details, Shape};
use picket_query::{Format, Query, Tag};
use proptest::{
    collection::{btree_set, vec},
    prelude::*,
    sample::{select, subsequence},
};

use crate::{Access, ImageId, ImageMeta, Library, Person, TagEdit, all_images, db::sql::Sql};

/// Few, so that they meet often; and awkward, for the grammar and for SQL.
pub const TAGS: [&str; 10] = ["cat", "cats", "dog", "private", "a b", "-x", "c*|'", "100%", "ö", "text:x"];
const NAMES: [&str; 6] = ["Beach.jpg", "beach 2.png", "a_b", "a%b!", "AXB", "Ö"];
const CAPTIONS: [Option<&str>; 4] = [None, Some(""), Some("Straße am\nStrand"), Some("a dog, 100% ÖL")];
/// The first is when the undated ones were added.
const DATES: [Option<&str>; 6] = [
    None,
    Some("1970-01-01"),
    Some("2019-07-04T23:30-09:00"),
    Some("2019-07-05T01:00+09:00"),
    Some("2019-12-31"),
    Some("2021-02-03"),
];
const FORMATS: [(&str, Format); 3] = [("jpeg", Format::Jpeg), ("png", Format::Png), ("gif", Format::Gif)];

/// The first is the caller.
const PEOPLE: [&str; 2] = ["Änne", "me"];

fn person(name: &str) -> Person {
    Person { id: format!("id of {name}"), name: name.to_owned() }
}

pub fn caller() -> Person {
    person(PEOPLE[0])
}

#[derive(Clone, Debug)]
pub struct Image {
    pub meta: ImageMeta,
    pub tags: BTreeSet<&'static str>,
}

impl Image {
    pub fn clock(&self) -> Option<String> {
        self.meta.details.taken_at.known().map(|date| date.to_string()[..19].to_owned())
    }

    /// Otherwise when it was added, which is within the first second of 1970.
    pub fn sort_date(&self) -> (String, i64) {
        self.clock().map_or(("1970-01-01T00:00:00".into(), self.meta.created_at), |clock| (clock, 0))
    }
}

pub fn images() -> impl Strategy<Value = Vec<Image>> {
    // Times and sizes tie often, which paging must survive.
    let file = (select(&NAMES[..]), select(&FORMATS[..]), 1..4_u64, 0..3_u8, 0..3_usize);
    let one = (any::<[u8; 12]>(), file, 1..4_i64, 0..5_i64, tags(), details());
    let one = one.prop_map(
        |(id, (name, (_, format), size_bytes, hash, uploader), created_at, deleted, tags, details)| {
            let meta = ImageMeta {
                id: ImageId::parse(&hex::encode(id)).unwrap(),
                colours: None,
                filename: name.to_owned(),
                shape: Shape { format, width: 1, height: 1, animated: false },
                size_bytes,
                sha256: hash.to_string().repeat(64),
                created_at,
                deleted_at: (deleted == 0).then_some(9),
                details,
                uploader: PEOPLE.get(uploader).copied().map(person),
            };
            Image { meta, tags }
        },
    );
    vec(one, 6..14).prop_filter("ids are unique", |images| {
        images.iter().map(|image| &image.meta.id).collect::<BTreeSet<_>>().len() == images.len()
    })
}

/// Added one after the other, each with one tag.
pub fn numbered(count: usize, tag: fn(usize) -> &'static str) -> Vec<Image> {
    let image = |number: usize| {
        let meta = ImageMeta {
            id: ImageId::random(),
            colours: None,
            filename: format!("{number}.png"),
            shape: Shape { format: Format::Png, width: 1, height: 1, animated: false },
            size_bytes: 1,
            sha256: "0".repeat(64),
            created_at: number as i64,
            deleted_at: None,
            details: Details::default(),
            uploader: None,
        };
        Image { meta, tags: [tag(number)].into() }
    };
    (0..count).map(image).collect()
}

pub fn tags() -> impl Strategy<Value = BTreeSet<&'static str>> {
    btree_set(select(&TAGS[..]), 0..5)
}

pub fn details() -> impl Strategy<Value = Details> {
    (select(&DATES[..]), select(&CAPTIONS[..]))
        .prop_map(|(date, caption)| Details::from_texts(date, caption).unwrap())
}

/// Makes `images` the library's only ones. They have rows, but no files.
pub async fn fill(library: &Library, images: impl IntoIterator<Item = &Image>) {
    let mut change = library.maintenance.catalog.begin_change().await.unwrap();
    let old = Vec::from_iter(all_images(change.connection()).await.unwrap().iter().map(|image| image.seq));
    change.delete_images(&old).await.unwrap();
    Sql::new("DELETE FROM loose_files").execute(change.connection()).await.unwrap();
    for image in images {
        let seq = change.insert_image(&image.meta).await.unwrap();
        change.edit_tags(&[seq], &TagEdit::Replace(Tag::parse_all(&image.tags).unwrap())).await.unwrap();
    }
    change.commit().await.unwrap();
}

#[derive(Clone, Debug)]
enum ModelPredicate {
    Tag(&'static str),
    Prefix(&'static str),
    Name(&'static str),
    Type((&'static str, Format)),
    Untagged,
    Text(&'static str),
    /// As it is written, and its first and last day.
    Taken([&'static str; 3]),
    Hash(u8),
    Mine,
    By(&'static str),
}

const RANGES: [[&str; 3]; 4] = [
    ["2019", "2019-01-01", "2019-12-31"],
    ["2019-07-04", "2019-07-04", "2019-07-04"],
    ["..2019-07", "0000-00-00", "2019-07-31"],
    ["2019-07-05..", "2019-07-05", "9999-99-99"],
];

/// Clauses of terms, each with whether it is negated.
#[derive(Clone, Debug)]
pub struct Search(Vec<Vec<(bool, ModelPredicate)>>);

pub fn search() -> impl Strategy<Value = Search> {
    search_naming(&PEOPLE[..1])
}

/// What a name in a typed search finds depends on who asks, which this matcher does not know.
pub fn search_for_anyone() -> impl Strategy<Value = Search> {
    search_naming(&PEOPLE)
}

fn search_naming(people: &'static [&'static str]) -> impl Strategy<Value = Search> {
    let test = prop_oneof![
        6 => select(&TAGS[..]).prop_map(ModelPredicate::Tag),
        2 => select(&["", "c", "cat", "a", "1", "%", "_"][..]).prop_map(ModelPredicate::Prefix),
        2 => select(&["beach", "h 2", "a_b", "%", "!", "ö", "b"][..]).prop_map(ModelPredicate::Name),
        1 => select(&FORMATS[..]).prop_map(ModelPredicate::Type),
        1 => Just(ModelPredicate::Untagged),
        3 => select(&["strasse am s", "o", "ol", "at", "0%", "b", "x", "o a"][..]).prop_map(ModelPredicate::Text),
        2 => select(&RANGES[..]).prop_map(ModelPredicate::Taken),
        1 => (0..3_u8).prop_map(ModelPredicate::Hash),
        1 => Just(ModelPredicate::Mine),
        2 => select(people).prop_map(ModelPredicate::By),
    ];
    vec(vec((any::<bool>(), test), 1..3), 0..3).prop_map(Search)
}

impl Search {
    pub fn query(&self) -> Query {
        Query::parse(&self.text()).unwrap()
    }

    pub fn names_private(&self) -> bool {
        self.0.iter().flatten().any(|term| matches!(term, (false, ModelPredicate::Tag("private"))))
    }

    pub fn text(&self) -> String {
        let word = |text: &str| {
            if text.chars().all(char::is_alphanumeric) { text.to_uppercase() } else { format!("\"{text}\"") }
        };
        let term = |(negated, test): &(bool, ModelPredicate)| {
            let text = match test {
                ModelPredicate::Tag(tag) => word(tag),
                ModelPredicate::Prefix(prefix) => word(prefix) + "*",
                ModelPredicate::Name(part) => format!("name:{}", word(part)),
                ModelPredicate::Type((name, _)) => format!("type:{name}"),
                ModelPredicate::Untagged => "is:untagged".to_owned(),
                ModelPredicate::Text(part) => format!("text:{}", word(part)),
                ModelPredicate::Taken([range, ..]) => format!("taken:{range}"),
                ModelPredicate::Hash(digit) => format!("sha256:{}", digit.to_string().repeat(64)),
                ModelPredicate::Mine => "by:ME".to_owned(),
                ModelPredicate::By(name) => format!("by:\"{}\"", name.to_uppercase()),
            };
            if *negated { format!("-{text}") } else { text }
        };
        Vec::from_iter(self.0.iter().map(|terms| Vec::from_iter(terms.iter().map(term)).join("|"))).join(" ")
    }

    pub fn matches(&self, image: &Image) -> bool {
        self.matches_for(Some(&caller()), image)
    }

    pub fn matches_for(&self, me: Option<&Person>, image: &Image) -> bool {
        let passes = |test: &ModelPredicate| match test {
            ModelPredicate::Tag(tag) => image.tags.contains(tag),
            ModelPredicate::Prefix(prefix) => image.tags.iter().any(|tag| tag.starts_with(prefix)),
            ModelPredicate::Name(part) => image.meta.filename.to_lowercase().contains(part),
            ModelPredicate::Type((_, format)) => image.meta.shape.format == *format,
            ModelPredicate::Untagged => image.tags.is_empty(),
            ModelPredicate::Text(part) => {
                let caption = image.meta.details.caption.known().map_or("", String::as_str);
                let plain =
                    |text: &str| text.to_lowercase().replace('ö', "o").replace('ß', "ss").replace('\n', " ");
                image
                    .tags
                    .iter()
                    .chain([&caption, &image.meta.filename.as_str()])
                    .any(|text| plain(text).contains(part))
            }
            ModelPredicate::Taken([_, first, last]) => {
                image.clock().is_some_and(|clock| (*first..=*last).contains(&&clock[..10]))
            }
            ModelPredicate::Hash(digit) => image.meta.sha256.starts_with(&digit.to_string()),
            ModelPredicate::Mine => me.is_some() && image.meta.uploader.as_ref() == me,
            ModelPredicate::By(name) => image.meta.uploader == Some(person(name)),
        };
        self.0.iter().all(|terms| terms.iter().any(|(negated, test)| passes(test) != *negated))
    }
}

/// A caller's roles.
#[derive(Clone, Debug)]
pub struct Roles(Vec<(Vec<Permission>, Search)>);

pub fn roles() -> impl Strategy<Value = Roles> {
    let permissions = subsequence(vec![Permission::Read, Permission::Edit, Permission::Delete], 1..=3);
    vec((permissions, search_for_anyone()), 1..4).prop_map(Roles)
}

impl Roles {
    pub fn scopes(&self, permission: Permission) -> impl Iterator<Item = &Search> {
        self.0.iter().filter(move |(granted, _)| granted.contains(&permission)).map(|(_, scope)| scope)
    }

    pub fn may(&self, permission: Permission, image: &Image) -> bool {
        self.scopes(permission).any(|scope| scope.matches(image))
    }

    /// Whether the image exists at all for this caller.
    pub fn knows_of(&self, image: &Image) -> bool {
        let in_gallery = self.may(Permission::Read, image) || self.may(Permission::Edit, image);
        self.may(Permission::Delete, image) || (in_gallery && image.meta.deleted_at.is_none())
    }

    pub fn access(&self) -> Access {
        let texts =
            Permission::ALL.map(|permission| Vec::from_iter(self.scopes(permission).map(Search::text)));
        Access::new(|permission| texts[permission as usize].iter().map(String::as_str))
            .unwrap()
            .for_user(caller())
    }
}
