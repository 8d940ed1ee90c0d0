//! XMP, in a picture or beside it. Properties go by their own names alone, since prefixes vary
//! and namespaces are often left undeclared.

use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_predefined_entity,
    events::{BytesStart, Event},
};

use super::{
    exif::exposure,
    privacy,
    said::{Rank, Said},
    text::Decoder,
};

/// Phones put whole depth maps there.
const MAX_BYTES: usize = 16 << 20;
const MAX_DEPTH: usize = 64;
const NOT_XML: &str = "it is not well-formed XML";

const EXPOSURE: [&str; 4] = ["ExposureTime", "FNumber", "ISOSpeedRatings", "FocalLength"];

/// What comes before a fault is still taken.
pub fn read(block: &[u8], said: &mut Said) -> Result<(), &'static str> {
    if block.len() > MAX_BYTES {
        return Err("it is over the limit of 16 MiB");
    }
    let is_utf16 = block.iter().take(4).any(|byte| matches!(byte, 0x00 | 0xFE | 0xFF));
    let text = match is_utf16 {
        true => picket_base::text::decode(block).map_err(|_| NOT_XML)?,
        false => Decoder::for_texts([block]).read(block),
    };
    let mut properties = Properties { said, exposure: [None; 4], translations: Vec::new() };
    let outcome = walk(&text, &mut properties);
    let Properties { said, exposure: numbers, translations } = properties;
    translations.iter().for_each(|(rank, caption)| said.add_caption(*rank, caption));
    said.set_camera(|camera| &mut camera.exposure, &exposure(numbers));
    outcome
}

fn walk(text: &str, properties: &mut Properties) -> Result<(), &'static str> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut value, mut is_translation) = (Vec::<String>::new(), String::new(), false);
    let mut has_elements = false;
    loop {
        match reader.read_event().map_err(|_| NOT_XML)? {
            Event::Start(_) if open.len() == MAX_DEPTH => return Err("it is nested over 64 deep"),
            Event::Start(element) => {
                let name = String::from_utf8_lossy(element.local_name().into_inner()).into_owned();
                let is_the_pictures = name == "Description" && !open.contains(&name);
                let attributes = attributes(&element)?;
                is_translation =
                    attributes.iter().any(|(name, value)| name == "lang" && value != "x-default");
                for (name, value) in attributes.iter().filter(|_| is_the_pictures) {
                    properties.take(name, value, false);
                }
                open.push(name);
                for (_, keyword) in
                    attributes.iter().filter(|(name, _)| is_in_keyword_tree(&open) && name == "Keyword")
                {
                    properties.said.add_keyword(keyword);
                }
                (value, has_elements) = (String::new(), true);
            }
            Event::Text(text) => value += &text.decode().map_err(|_| NOT_XML)?,
            Event::CData(text) => value += &text.decode().map_err(|_| NOT_XML)?,
            // Entities that the document declares for itself are never expanded.
            Event::GeneralRef(name) => match name.resolve_char_ref().map_err(|_| NOT_XML)? {
                Some(letter) => value.push(letter),
                None => {
                    value +=
                        name.decode().ok().and_then(|name| resolve_predefined_entity(&name)).ok_or(NOT_XML)?
                }
            },
            Event::End(_) if is_in_keyword_tree(&open) => {
                if open.pop().is_some_and(|name| name == "Keyword") {
                    properties.said.add_keyword(&value);
                }
                value.clear();
            }
            Event::End(_) => {
                // A description within a description is of something else, such as a face or a layer.
                let mut within = open.iter().skip_while(|name| *name != "Description").skip(1);
                if let Some(property) = within.next().filter(|_| !value.trim().is_empty()) {
                    properties.take(property, &value, is_translation);
                }
                open.pop();
                value.clear();
            }
            Event::Eof if !open.is_empty() => return Err("it is cut off"),
            Event::Eof => return if has_elements || value.trim().is_empty() { Ok(()) } else { Err(NOT_XML) },
            _ => {}
        }
    }
}

/// The Metadata Working Group's tree. Each `Keyword` in it, an element or an attribute, is one level.
fn is_in_keyword_tree(open: &[String]) -> bool {
    open.iter().skip_while(|name| *name != "Keywords").any(|name| name == "Hierarchy")
}

fn attributes(element: &BytesStart) -> Result<Vec<(String, String)>, &'static str> {
    let mut all = element.attributes();
    // Looking for repeats takes quadratic time.
    all.with_checks(false)
        .map(|attribute| {
            let attribute = attribute.ok()?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned();
            Some((String::from_utf8_lossy(attribute.key.local_name().into_inner()).into_owned(), value))
        })
        .collect::<Option<_>>()
        .ok_or(NOT_XML)
}

struct Properties<'a> {
    said: &'a mut Said,
    exposure: [Option<f64>; 4],
    /// They count only where there is no caption in the default language.
    translations: Vec<(Rank, String)>,
}

impl Properties<'_> {
    fn take(&mut self, name: &str, value: &str, is_translation: bool) {
        let said = &mut *self.said;
        let mut keywords =
            |separators: &[char]| value.split(separators).for_each(|level| said.add_keyword(level));
        match name {
            // What darktable notes for itself, such as the file's format.
            "hierarchicalSubject" if value.starts_with("darktable|") => {}
            "subject" => keywords(&[]),
            // Lightroom, MediaPro and ACDSee; digiKam and Windows; PDF's schema.
            "hierarchicalSubject" | "CatalogSets" | "keywords" => keywords(&['|']),
            "TagsList" | "LastKeywordXMP" | "LastKeywordIPTC" => keywords(&['/']),
            "Keywords" => keywords(&[',', ';']),
            // ACDSee's tree is XML within the text.
            "Categories" => said.is_private |= privacy::is_listed_in(&value.replace(['<', '>'], ",")),
            "description" | "title" | "Headline" => {
                let rank = if name == "description" { Rank::First } else { Rank::Second };
                match is_translation {
                    true => self.translations.push((rank, value.to_owned())),
                    false => said.add_caption(rank, value),
                }
            }
            "DateTimeOriginal" | "DateCreated" => said.add_written_date(Rank::First, value),
            "CreateDate" | "DateTimeDigitized" => said.add_written_date(Rank::Second, value),
            "Make" => said.set_camera(|camera| &mut camera.make, value),
            "Model" => said.set_camera(|camera| &mut camera.model, value),
            "Lens" | "LensModel" => said.set_camera(|camera| &mut camera.lens, value),
            _ => {
                if let Some(place) = EXPOSURE.iter().position(|known| *known == name) {
                    self.exposure[place] = fraction(value);
                }
            }
        }
    }
}

fn fraction(text: &str) -> Option<f64> {
    let (above, below) = text.trim().split_once('/').unwrap_or((text.trim(), "1"));
    Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?)
}
