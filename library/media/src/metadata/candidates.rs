//! Collects the dates, captions and keywords that several sources offer, and chooses among them.

use chrono::NaiveTime;
use picket_api::library::Camera;
use picket_query::{PRIVATE, Tag, TakenAt};

use super::privacy;
use crate::details::MAX_CAPTION_CHARACTERS;

/// The most keywords, dates or captions that are considered for one picture.
const MAX_VALUES: usize = 1000;
const MAX_CAMERA_CHARACTERS: usize = 100;

/// The texts that cameras and phones write in the caption field by default.
const BOILERPLATE_CAPTIONS: &str = "olympus digital camera|sony dsc|konica minolta digital camera|minolta digital camera|\
    minolta dsc|samsung|samsung csc|samsung camera pictures|samsung digital camera|digital camera|digital image|\
    kodak digital still camera|sanyo digital camera|<digimax>|default|binary comment|user comments|screenshot|\
    exif_jpeg_picture|exif_jpeg_420|created with gimp|my beautiful picture|untitled|\
    dav|sdr|cof|hdr|mde|ptr|nor|rbt|edf|dig|btr|bty|fbt|smart|oznor|rhdr|rpt|mmexport";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Preferred,
    /// A substitute, such as the date of scanning, or a title or comment in place of a caption.
    Fallback,
}

/// The values found so far. The best rank wins, and within a rank the value that was added first.
#[derive(Default)]
pub struct Candidates {
    dates: Vec<(Rank, TakenAt)>,
    /// The dates that were given as only a year or a month, each with its original text.
    periods: Vec<(TakenAt, String)>,
    captions: Vec<(Rank, String)>,
    pub camera: Camera,
    /// The keywords other than `private`, which sets `is_private`.
    pub keywords: Vec<String>,
    pub is_private: bool,
    pub warnings: Vec<String>,
}

impl Candidates {
    pub fn add_date(&mut self, rank: Rank, date: Option<TakenAt>) {
        // A clock that was never set shows the epoch of Unix or of old Macs.
        let is_zero = |date: &TakenAt| matches!(date.milliseconds() / 1000, 0 | -2_082_844_800);
        self.dates.extend(
            date.filter(|date| !is_zero(date) && self.dates.len() < MAX_VALUES).map(|date| (rank, date)),
        );
    }

    pub fn add_date_text(&mut self, rank: Rank, text: &str) {
        let (date, text) = (TakenAt::read(text), text.trim());
        let is_a_period = text.len() <= "2019-07".len() && self.periods.len() < MAX_VALUES;
        self.periods.extend(date.filter(|_| is_a_period).map(|date| (date, text.to_owned())));
        self.add_date(rank, date);
    }

    pub fn add_caption(&mut self, rank: Rank, text: &str) {
        let caption = sanitize(&text.replace("\r\n", "\n").replace('\r', "\n"), MAX_CAPTION_CHARACTERS);
        let is_boilerplate = |caption: &String| {
            BOILERPLATE_CAPTIONS.split('|').any(|known| caption.eq_ignore_ascii_case(known))
                || caption.starts_with("DCIM\\")
        };
        let caption = caption.filter(|caption| !is_boilerplate(caption) && self.captions.len() < MAX_VALUES);
        self.captions.extend(caption.map(|caption| (rank, caption)));
    }

    pub fn add_keyword(&mut self, text: &str) {
        let keyword = text.trim_matches(|letter: char| letter.is_whitespace() || letter == '\0');
        // Some programs write a whole path as one keyword.
        self.is_private |= privacy::is_listed_in(&keyword.replace('/', "|"));
        let is_new = self.keywords.len() < MAX_VALUES && !self.keywords.iter().any(|known| known == keyword);
        if is_new && !keyword.is_empty() && !Tag::check(keyword).is_ok_and(|tag| tag.as_str() == PRIVATE) {
            self.keywords.push(keyword.to_owned());
        }
    }

    pub fn set_camera(&mut self, field: fn(&mut Camera) -> &mut Option<String>, text: &str) {
        let field = field(&mut self.camera);
        *field = field.take().or_else(|| sanitize(&text.replace(['\n', '\t'], " "), MAX_CAMERA_CHARACTERS));
    }

    pub fn mark_private(&mut self, warning: &str) {
        self.is_private = true;
        self.warnings.push(warning.to_owned());
    }

    /// Warns of a block that could not be read to its end, and marks the picture private if the block may say
    /// so.
    pub fn note_unreadable_block(&mut self, kind: &str, cause: &str, block: &[u8]) {
        let warning = format!("The file's {kind} cannot all be read: {cause}");
        match !self.is_private && privacy::may_be_in_bytes(block) {
            true => {
                self.mark_private(&format!("{warning}. It holds the word private, so the picture is private"))
            }
            false => self.warnings.push(warning),
        }
    }

    /// Adds the values of `later` after those found so far. Its camera fields replace the present ones.
    pub fn append(&mut self, later: Self) {
        self.dates.extend(later.dates);
        self.periods.extend(later.periods);
        self.captions.extend(later.captions);
        later.keywords.iter().for_each(|keyword| self.add_keyword(keyword));
        self.is_private |= later.is_private;
        self.warnings.extend(later.warnings);
        let (Camera { make, model, lens, exposure }, own) = (later.camera, std::mem::take(&mut self.camera));
        self.camera = Camera {
            make: make.or(own.make),
            model: model.or(own.model),
            lens: lens.or(own.lens),
            exposure: exposure.or(own.exposure),
        };
    }

    /// Chooses the date. A source that agrees with the best one can add the day, time or offset that it
    /// lacks.
    pub fn date(&self) -> Option<TakenAt> {
        let (rank, best) = *self.dates.iter().min_by_key(|(rank, _)| *rank)?;
        Some(self.dates.iter().fold(best, |best, &(other_rank, other)| {
            let period = self.periods.iter().find(|(start, _)| *start == best);
            let is_within = best.clock == other.clock.date().and_time(NaiveTime::MIN)
                || period.is_some_and(|(_, period)| other.to_string().starts_with(period));
            let adds_time = other_rank == rank && is_within;
            let adds_offset = best.clock == other.clock && best.offset_minutes.is_none();
            if (adds_time && best.clock != other.clock) || adds_offset { other } else { best }
        }))
    }

    pub fn caption(&self) -> Option<String> {
        let names_the_camera = |caption: &String| {
            [&self.camera.make, &self.camera.model].iter().any(|name| name.as_ref() == Some(caption))
        };
        let captions = self.captions.iter().filter(|(_, caption)| !names_the_camera(caption));
        captions.min_by_key(|(rank, _)| *rank).map(|(_, caption)| caption.clone())
    }
}

/// Cuts a text at its first NUL or at `max_characters`, and removes control characters other than line breaks
/// and tabs. Returns `None` if nothing is left.
fn sanitize(text: &str, max_characters: usize) -> Option<String> {
    let letters = text.trim_start().chars().take_while(|letter| *letter != '\0');
    let kept = letters.filter(|letter| !letter.is_control() || matches!(letter, '\n' | '\t'));
    Some(kept.take(max_characters).collect::<String>().trim().to_owned()).filter(|text| !text.is_empty())
}
