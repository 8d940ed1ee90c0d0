//! A picture's date, caption and camera.

use picket_api::library::Camera;
use sqlx::AnyConnection;

use super::{
    changes,
    sql::{BATCH, Sql},
    taken::TakenAt,
};
use crate::{
    db::Row,
    error::{Error, Result},
};

/// What IPTC allows.
pub const MAX_CAPTION_CHARACTERS: usize = 2000;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Details {
    pub taken_at: Detail<TakenAt>,
    pub caption: Detail<String>,
    /// While this is unknown, the original has not been read.
    pub camera: Detail<Box<Camera>>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Detail<T> {
    /// A later upload of the same file may fill it in.
    #[default]
    Unknown,
    /// As when someone has removed it.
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

    /// As it is stored, backed up and sent: no text is unknown, and empty text is absent.
    pub fn from_text(text: Option<&str>, read: impl FnOnce(&str) -> Result<T>) -> Result<Self> {
        match text {
            None => Ok(Self::Unknown),
            Some(text) if text.trim().is_empty() => Ok(Self::Absent),
            Some(text) => read(text).map(Self::Known),
        }
    }

    pub fn to_text(&self, write: impl FnOnce(&T) -> String) -> Option<String> {
        (!matches!(self, Self::Unknown)).then(|| self.known().map(write).unwrap_or_default())
    }
}

impl Detail<Box<Camera>> {
    /// Of an original that has been read.
    pub fn of_camera(camera: Camera) -> Self {
        if camera == Camera::default() { Self::Absent } else { Self::Known(camera.into()) }
    }
}

impl Details {
    pub fn from_texts(taken_at: Option<&str>, caption: Option<&str>) -> Result<Self> {
        Ok(Self {
            taken_at: Detail::from_text(taken_at, TakenAt::parse)?,
            caption: Detail::from_text(caption, check_caption)?,
            camera: Detail::Unknown,
        })
    }

    /// The date and the caption.
    pub fn to_texts(&self) -> [Option<String>; 2] {
        [self.taken_at.to_text(TakenAt::to_string), self.caption.to_text(String::clone)]
    }

    /// With what is unknown taken from `other`.
    pub fn or(self, other: Self) -> Self {
        Self {
            taken_at: self.taken_at.or(other.taken_at),
            caption: self.caption.or(other.caption),
            camera: self.camera.or(other.camera),
        }
    }

    pub(super) fn read(row: &Row) -> sqlx::Result<Self> {
        let text = |column| row.get::<Option<String>>(column);
        let (taken_at, caption, camera) = (text("taken_at")?, text("caption")?, text("camera")?);
        let read = || {
            let camera = Detail::from_text(camera.as_deref(), |json| {
                serde_json::from_str(json).map_err(Error::internal)
            })?;
            Ok(Self { camera, ..Self::from_texts(taken_at.as_deref(), caption.as_deref())? })
        };
        read().map_err(|cause: Error| sqlx::Error::Decode(cause.into()))
    }

    /// For the columns `taken_at`, `caption` and `camera`.
    pub(super) fn write_values(&self, sql: Sql) -> Sql {
        let camera = self.camera.to_text(|camera| serde_json::to_string(camera).unwrap_or_default());
        sql.joined(self.to_texts().iter().chain([&camera]), ", ", |sql, text| sql.nullable(text.as_deref()))
    }
}

/// Gives each image, by its `seq`, these details.
pub async fn write(change: &mut AnyConnection, images: &[(i64, Details)]) -> Result<()> {
    for batch in images.chunks(BATCH) {
        let row = |sql: Sql, (seq, details): &(i64, Details)| {
            details.write_values(sql.then("(").bind(seq).then(", ")).then(")")
        };
        Sql::new("UPDATE images SET taken_at = column2, caption = column3, camera = column4 FROM (VALUES ")
            .joined(batch, ", ", row)
            .then(") AS given WHERE seq = column1")
            .execute(change)
            .await?;
        changes::note(change, &Vec::from_iter(batch.iter().map(|(seq, _)| *seq))).await?;
    }
    Ok(())
}

fn check_caption(text: &str) -> Result<String> {
    let caption = text.replace("\r\n", "\n").replace('\r', "\n").trim().to_owned();
    if caption.chars().count() > MAX_CAPTION_CHARACTERS {
        Err(Error::InvalidRequest(format!("A caption has at most {MAX_CAPTION_CHARACTERS} characters")))
    } else if caption.contains(|letter: char| letter.is_control() && !matches!(letter, '\n' | '\t')) {
        Err(Error::InvalidRequest("A caption holds no control character but a line break or a tab".into()))
    } else {
        Ok(caption)
    }
}
