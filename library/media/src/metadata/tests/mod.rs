//! Tests of each kind of block and sidecar. Finding the blocks in each file format is tested through the API.

mod embedded;
mod sidecars;

use picket_query::Tag;

use super::{Metadata, Sidecar, file_name::date_in, read_metadata};

/// Builds the start of a JPEG that holds these segments.
fn jpeg(segments: &[(&[u8], &[u8])]) -> Vec<u8> {
    let segment = |(opening, body): &(&[u8], &[u8])| {
        [b"\xFF\xE1", &((2 + opening.len() + body.len()) as u16).to_be_bytes(), *opening, body].concat()
    };
    [b"\xFF\xD8".to_vec(), segments.iter().flat_map(segment).collect()].concat()
}

fn xmp(properties: &str) -> String {
    format!("<x:xmpmeta><rdf:RDF><rdf:Description {properties}</rdf:Description></rdf:RDF></x:xmpmeta>")
}

fn with_sidecar(file: &[u8], name: &str, bytes: impl AsRef<[u8]>) -> Result<Metadata, String> {
    let sidecar = Sidecar { name: name.into(), bytes: bytes.as_ref().into() };
    read_metadata(file, "a.jpg", &[sidecar], true).map_err(|error| error.to_string())
}

impl Metadata {
    fn tag_list(&self) -> String {
        Vec::from_iter(self.tags.iter().map(Tag::as_str)).join("+")
    }

    fn date(&self) -> String {
        self.details.to_texts()[0].clone().unwrap_or_default()
    }

    fn caption(&self) -> String {
        self.details.to_texts()[1].clone().unwrap_or_default()
    }
}

#[test]
fn a_name_gives_a_date_only_where_it_plainly_is_one() {
    for (name, date) in [
        ("IMG_20190704_233000.jpg", "2019-07-04T23:30:00"),
        ("PXL_20190704_233000123.PORTRAIT.jpg", "2019-07-04T23:30:00"),
        ("IMG20190704233000.jpg", "2019-07-04T23:30:00"),
        ("2019-07-04 23.30.00.jpg", "2019-07-04T23:30:00"),
        ("Screenshot 2019-07-04 at 11.30.00\u{202f}PM.png", "2019-07-04T23:30:00"),
        ("Screenshot_2019-07-04-23-30-00-123_app.png", "2019-07-04T23:30:00"),
        ("IMG-20190704-WA0012.jpg", "2019-07-04T00:00:00"),
        ("scan 12 1962-07-04.tif", "1962-07-04T00:00:00"),
    ] {
        assert_eq!(date_in(name).unwrap().to_string(), date, "{name}");
    }
    for name in [
        "IMG_2019.jpg",
        "DSC20191304.jpg",
        "4f20190704ab.jpg",
        "12345678.jpg",
        "120190704_1.jpg",
        "1920x10x12.png",
    ] {
        assert_eq!(date_in(name), None, "{name}");
    }
}
