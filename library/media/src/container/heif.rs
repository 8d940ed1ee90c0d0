//! Parses the boxes of a HEIC or AVIF file that list its items and describe its primary picture.

use std::iter;

use memchr::memmem;

/// The most items that are read. A tiled photo of 200 megapixels has about 800.
const MAX_ITEMS: usize = 10_000;

pub struct HeifContainer<'a> {
    file: &'a [u8],
    /// The body of the `meta` box.
    meta: &'a [u8],
    /// The id of the item that is the main picture.
    pub primary: u32,
}

/// An item's id, and its extents if they all lie within the file.
type Location<'a> = (u32, Option<Vec<&'a [u8]>>);

pub struct Item<'a> {
    pub id: u32,
    pub kind: &'a [u8],
    /// The item's name and, for some kinds, its media type.
    pub texts: &'a [u8],
    /// The byte whose lowest bit marks the item as hidden.
    pub flags: &'a u8,
}

impl<'a> HeifContainer<'a> {
    pub fn read(file: &'a [u8]) -> Option<Self> {
        let meta = find(file, b"meta")?.get(4..)?;
        let (version, mut reader) = ByteReader::versioned(find(meta, b"pitm")?)?;
        Some(Self { file, meta, primary: reader.id(version > 0)? })
    }

    pub fn items(&self) -> impl Iterator<Item = Item<'a>> + use<'a> {
        let list =
            find(self.meta, b"iinf").and_then(|body| body.get(if *body.first()? == 0 { 6 } else { 8 }..));
        boxes(list.unwrap_or_default()).take(MAX_ITEMS).filter_map(|(_, body)| {
            let (version, mut reader) = ByteReader::versioned(body)?;
            let (id, _protection, kind) = (reader.id(version > 2)?, reader.take(2)?, reader.take(4)?);
            Some(Item { id, kind, texts: reader.0, flags: &body[3] })
        })
    }

    /// Returns the items to which `from` has a reference of this kind.
    fn references(&self, kind: &[u8; 4], from: u32) -> Option<Vec<u32>> {
        let (version, list) = ByteReader::versioned(find(self.meta, b"iref")?)?;
        boxes(list.0).take(MAX_ITEMS).filter(|(name, _)| name == kind).find_map(|(_, body)| {
            let mut reader = ByteReader(body);
            let count = reader.id(version > 0).filter(|id| *id == from).and(reader.number(2))?;
            (0..count).map(|_| reader.id(version > 0)).collect()
        })
    }

    /// Iterates over the name and body of every item's properties.
    pub fn all_properties(&self) -> impl Iterator<Item = ([u8; 4], &'a [u8])> + use<'a> {
        boxes(find(self.meta, b"iprp").and_then(|body| find(body, b"ipco")).unwrap_or_default())
    }

    /// Finds a property whose body starts with `prefix`, on the primary picture or else on its first tile.
    pub fn property(&self, name: &[u8; 4], prefix: &[u8]) -> Option<&'a [u8]> {
        let all = Vec::from_iter(self.all_properties().take(MAX_ITEMS));
        let tile = self.references(b"dimg", self.primary).and_then(|tiles| tiles.first().copied());
        let numbers = iter::once(self.primary).chain(tile).filter_map(|item| self.property_numbers(item));
        let mut own = numbers.flatten().filter_map(|number| all.get(number.checked_sub(1)?));
        own.find(|(found, body)| found == name && body.starts_with(prefix)).map(|(_, body)| *body)
    }

    fn property_numbers(&self, item: u32) -> Option<Vec<usize>> {
        let body = find(find(self.meta, b"iprp")?, b"ipma")?;
        let (version, mut reader) = ByteReader::versioned(body)?;
        let (length, mask) = if body[3] & 1 == 0 { (1, 0x7F) } else { (2, 0x7FFF) };
        for _ in 0..reader.number(4)?.min(MAX_ITEMS) {
            let (id, count) = (reader.id(version > 0)?, reader.number(1)?);
            let mut numbers = ByteReader(reader.take(count * length)?);
            if id == item {
                return Some(iter::from_fn(|| Some(numbers.number(length)? & mask)).collect());
            }
        }
        None
    }

    pub fn exif(&self) -> Option<Vec<u8>> {
        let data = self.metadata_item(|item| item.kind == b"Exif")?;
        let mut reader = ByteReader(&data);
        let offset = reader.number(4)?;
        Some(reader.0.get(offset..)?.to_vec())
    }

    pub fn xmp(&self) -> Option<Vec<u8>> {
        self.metadata_item(|item| item.kind == b"mime" && memmem::find(item.texts, b"rdf+xml").is_some())
    }

    /// Returns the data of an item that describes the primary picture, and not another such as a gain map.
    fn metadata_item(&self, is_wanted: fn(&Item) -> bool) -> Option<Vec<u8>> {
        let describes_primary =
            |item: &Item| self.references(b"cdsc", item.id).is_none_or(|about| about.contains(&self.primary));
        let item = self.items().filter(is_wanted).take(16).find(describes_primary)?;
        let parts = self.locations()?.into_iter().find(|(id, _)| *id == item.id)?.1?;
        // Extents may overlap, and so add up to far more than the file.
        (parts.iter().map(|part| part.len()).sum::<usize>() <= self.file.len()).then(|| parts.concat())
    }

    pub fn is_truncated(&self) -> bool {
        self.locations().is_some_and(|all| all.iter().any(|(_, data)| data.is_none()))
    }

    fn locations(&self) -> Option<Vec<Location<'a>>> {
        let (version, mut reader) = ByteReader::versioned(find(self.meta, b"iloc")?)?;
        let widths = reader.number(2)?;
        let [offset_bytes, length_bytes, base_bytes, index_bytes] = [12, 8, 4, 0].map(|at| widths >> at & 15);
        let (inline, mut all, mut extents) = (find(self.meta, b"idat").unwrap_or_default(), Vec::new(), 0);
        for _ in 0..reader.id(version > 1)? {
            let id = reader.id(version > 1)?;
            let source = if version > 0 && reader.number(2)? & 15 == 1 { inline } else { self.file };
            let (_reference, base, count) = (reader.take(2)?, reader.number(base_bytes)?, reader.number(2)?);
            extents = Some(extents + count.max(1)).filter(|sum| *sum <= MAX_ITEMS)?;
            let mut parts = Vec::new();
            for _ in 0..count {
                reader.take(if version > 0 { index_bytes } else { 0 })?;
                let (offset, length) = (reader.number(offset_bytes)?, reader.number(length_bytes)?);
                let rest = source.get(base.saturating_add(offset)..);
                parts.push(rest.and_then(|rest| if length == 0 { Some(rest) } else { rest.get(..length) }));
            }
            all.push((id, parts.into_iter().collect()));
        }
        Some(all)
    }
}

pub fn has_top_level_box(file: &[u8], name: &[u8; 4]) -> bool {
    find(file, name).is_some()
}

fn find<'a>(bytes: &'a [u8], name: &[u8; 4]) -> Option<&'a [u8]> {
    boxes(bytes).find(|(found, _)| found == name).map(|(_, body)| body)
}

/// Iterates over the name and body of each box.
fn boxes(bytes: &[u8]) -> impl Iterator<Item = ([u8; 4], &[u8])> {
    let mut reader = ByteReader(bytes);
    iter::from_fn(move || {
        let (length, name) = (reader.number(4)?, *reader.take(4)?.first_chunk()?);
        let length = match length {
            0 => reader.0.len(),
            1 => reader.number(8)?.checked_sub(16)?,
            _ => length.checked_sub(8)?,
        };
        Some((name, reader.take(length)?))
    })
}

/// Reads bytes and big-endian numbers from the front of a slice.
pub struct ByteReader<'a>(pub &'a [u8]);

impl<'a> ByteReader<'a> {
    /// Returns the version of a box that starts with a version and flags, and a reader for the rest.
    fn versioned(body: &'a [u8]) -> Option<(u8, Self)> {
        body.split_first_chunk::<4>().map(|(header, rest)| (header[0], Self(rest)))
    }

    pub fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        self.0.split_off(..length)
    }

    pub fn number(&mut self, length: usize) -> Option<usize> {
        let add = |number: usize, byte: &u8| number.checked_mul(256).map(|high| high + usize::from(*byte));
        self.take(length)?.iter().try_fold(0, add)
    }

    fn id(&mut self, is_wide: bool) -> Option<u32> {
        self.number(if is_wide { 4 } else { 2 }).map(|id| id as u32)
    }
}
