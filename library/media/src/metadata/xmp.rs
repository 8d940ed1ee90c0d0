//! Reads XMP, embedded or as a sidecar. Properties are matched by their local names, since prefixes vary and
//! namespaces are often left undeclared.

use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_predefined_entity,
    events::{BytesStart, Event},
};

use super::{
    candidates::{Candidates, Rank},
    charset::CharsetDecoder,
    exif::format_exposure,
    privacy,
};

/// The limit on an XMP block. It is high because phones store whole depth maps there.
const MAX_BYTES: usize = 16 << 20;
const MAX_DEPTH: usize = 64;
const NOT_XML: &str = "it is not well-formed XML";

const EXPOSURE: [&str; 4] = ["ExposureTime", "FNumber", "ISOSpeedRatings", "FocalLength"];

/// Adds an XMP block's values to `candidates`. Values that come before an error are kept.
pub fn read(block: &[u8], candidates: &mut Candidates) -> Result<(), &'static str> {
    if block.len() > MAX_BYTES {
        return Err("it is over the limit of 16 MiB");
    }
    let is_utf16 = block.iter().take(4).any(|byte| matches!(byte, 0x00 | 0xFE | 0xFF));
    let text = match is_utf16 {
        true => picket_base_text::decode(block).map_err(|_| NOT_XML)?,
        false => CharsetDecoder::for_texts([block]).read(block),
    };
    let mut properties = Properties { candidates, exposure: [None; 4], translations: Vec::new() };
    let outcome = walk(&text, &mut properties);
    let Properties { candidates, exposure: numbers, translations } = properties;
    translations.iter().for_each(|(rank, caption)| candidates.add_caption(*rank, caption));
    candidates.set_camera(|camera| &mut camera.exposure, &format_exposure(numbers));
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
                let describes_the_picture = name == "Description" && !open.contains(&name);
                let attributes = attributes(&element)?;
                is_translation =
                    attributes.iter().any(|(name, value)| name == "lang" && value != "x-default");
                for (name, value) in attributes.iter().filter(|_| describes_the_picture) {
                    properties.add(name, value, false);
                }
                open.push(name);
                for (_, keyword) in
                    attributes.iter().filter(|(name, _)| is_in_keyword_tree(&open) && name == "Keyword")
                {
                    properties.candidates.add_keyword(keyword);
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
                    properties.candidates.add_keyword(&value);
                }
                value.clear();
            }
            Event::End(_) => {
                // A nested `Description` is about something else, such as a face or a layer.
                let mut within = open.iter().skip_while(|name| *name != "Description").skip(1);
                if let Some(property) = within.next().filter(|_| !value.trim().is_empty()) {
                    properties.add(property, &value, is_translation);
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

/// Whether the open elements are within the Metadata Working Group's keyword hierarchy. Each `Keyword` in it,
/// as an element or an attribute, is one level.
fn is_in_keyword_tree(open: &[String]) -> bool {
    open.iter().skip_while(|name| *name != "Keywords").any(|name| name == "Hierarchy")
}

fn attributes(element: &BytesStart) -> Result<Vec<(String, String)>, &'static str> {
    let mut all = element.attributes();
    // The check for duplicate attributes takes quadratic time.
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
    candidates: &'a mut Candidates,
    exposure: [Option<f64>; 4],
    /// Captions in other languages, which are used only if there is none in the default language.
    translations: Vec<(Rank, String)>,
}

impl Properties<'_> {
    fn add(&mut self, name: &str, value: &str, is_translation: bool) {
        let candidates = &mut *self.candidates;
        let mut keywords =
            |separators: &[char]| value.split(separators).for_each(|level| candidates.add_keyword(level));
        match name {
            // These are darktable's internal tags, such as the file's format.
            "hierarchicalSubject" if value.starts_with("darktable|") => {}
            "subject" => keywords(&[]),
            // Lightroom, MediaPro and ACDSee separate with `|`, digiKam and Windows with `/`, and PDF with
            // `,` or `;`.
            "hierarchicalSubject" | "CatalogSets" | "keywords" => keywords(&['|']),
            "TagsList" | "LastKeywordXMP" | "LastKeywordIPTC" => keywords(&['/']),
            "Keywords" => keywords(&[',', ';']),
            // ACDSee's tree is XML within the text.
            "Categories" => candidates.is_private |= privacy::is_listed_in(&value.replace(['<', '>'], ",")),
            "description" | "title" | "Headline" => {
                let rank = if name == "description" { Rank::Preferred } else { Rank::Fallback };
                match is_translation {
                    true => self.translations.push((rank, value.to_owned())),
                    false => candidates.add_caption(rank, value),
                }
            }
            "DateTimeOriginal" | "DateCreated" => candidates.add_date_text(Rank::Preferred, value),
            "CreateDate" | "DateTimeDigitized" => candidates.add_date_text(Rank::Fallback, value),
            "Make" => candidates.set_camera(|camera| &mut camera.make, value),
            "Model" => candidates.set_camera(|camera| &mut camera.model, value),
            "Lens" | "LensModel" => candidates.set_camera(|camera| &mut camera.lens, value),
            _ => {
                if let Some(index) = EXPOSURE.iter().position(|known| *known == name) {
                    self.exposure[index] = fraction(value);
                }
            }
        }
    }
}

fn fraction(text: &str) -> Option<f64> {
    let (numerator, denominator) = text.trim().split_once('/').unwrap_or((text.trim(), "1"));
    Some(numerator.parse::<f64>().ok()? / denominator.parse::<f64>().ok()?)
}
