//! A picture's date, caption and camera.

use picket_api::library::Camera;
use picket_query::TakenAt;

use crate::error::{Error, Result};

/// The longest caption, which is the limit that IPTC sets.
pub const MAX_CAPTION_CHARACTERS: usize = 2000;

/// A picture's date, caption and camera.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Details {
    pub taken_at: Detail<TakenAt>,
    pub caption: Detail<String>,
    /// This is `Unknown` until the original's metadata has been read.
    pub camera: Detail<Box<Camera>>,
}

/// An optional value that tells "not known yet" from "known to be empty".
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Detail<T> {
    /// No value has been found. A later upload of the same file may fill it in.
    #[default]
    Unknown,
    /// There is no value and none should be filled in, for example because someone removed it.
    Absent,
    Known(T),
}

impl<T> Detail<T> {
    pub fn known(&self) -> Option<&T> {
        if let Self::Known(value) = self { Some(value) } else { None }
    }

    pub fn found(value: Option<T>) -> Self {
        value.map_or(Self::Unknown, Self::Known)
    }

    pub fn or(self, other: Self) -> Self {
        if matches!(self, Self::Unknown) { other } else { self }
    }

    /// Parses the form in which a detail is stored, backed up and sent: `None` is unknown, and blank text is
    /// absent.
    pub fn from_text<E>(text: Option<&str>, read: impl FnOnce(&str) -> Result<T, E>) -> Result<Self, E> {
        match text {
            None => Ok(Self::Unknown),
            Some(text) if text.trim().is_empty() => Ok(Self::Absent),
            Some(text) => read(text).map(Self::Known),
        }
    }

    /// The reverse of [`Self::from_text`].
    pub fn to_text(&self, write: impl FnOnce(&T) -> String) -> Option<String> {
        (!matches!(self, Self::Unknown)).then(|| self.known().map(write).unwrap_or_default())
    }
}

impl Detail<Box<Camera>> {
    /// Wraps the camera that an original's metadata names. A camera with no fields is `Absent`.
    pub fn of_camera(camera: Camera) -> Self {
        if camera == Camera::default() { Self::Absent } else { Self::Known(camera.into()) }
    }
}

impl Details {
    /// Parses a date and a caption, as [`Detail::from_text`] describes. The camera is left unknown.
    pub fn from_texts(taken_at: Option<&str>, caption: Option<&str>) -> Result<Self> {
        Ok(Self {
            taken_at: Detail::from_text(taken_at, parse_date)?,
            caption: Detail::from_text(caption, parse_caption)?,
            camera: Detail::Unknown,
        })
    }

    /// Returns the date and the caption, in the form that [`Self::from_texts`] parses.
    pub fn to_texts(&self) -> [Option<String>; 2] {
        [self.taken_at.to_text(TakenAt::to_string), self.caption.to_text(String::clone)]
    }

    /// Fills in each unknown detail from `other`.
    pub fn or(self, other: Self) -> Self {
        Self {
            taken_at: self.taken_at.or(other.taken_at),
            caption: self.caption.or(other.caption),
            camera: self.camera.or(other.camera),
        }
    }
}

/// Parses a date that names at least a day.
fn parse_date(text: &str) -> Result<TakenAt> {
    TakenAt::read(text).filter(|_| text.trim().len() >= "2019-07-04".len()).ok_or_else(|| {
        let start: String = text.chars().take(40).collect();
        Error::InvalidRequest(format!(
            "{start:?} is not a date. Write it as 2019-07-04T23:30:00, and add +02:00 if you know the offset"
        ))
    })
}

fn parse_caption(text: &str) -> Result<String> {
    let caption = text.replace("\r\n", "\n").replace('\r', "\n").trim().to_owned();
    if caption.chars().count() > MAX_CAPTION_CHARACTERS {
        Err(Error::InvalidRequest(format!("A caption has at most {MAX_CAPTION_CHARACTERS} characters")))
    } else if caption.contains(|letter: char| letter.is_control() && !matches!(letter, '\n' | '\t')) {
        Err(Error::InvalidRequest("A caption holds no control character but a line break or a tab".into()))
    } else {
        Ok(caption)
    }
}
