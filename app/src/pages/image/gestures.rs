//! Recognizes gestures from pointer events: a tap, a double tap, a drag, a swipe or a pinch. A mouse counts as one
//! finger.

use super::zoom::Point;

const TAP_PIXELS: f64 = 10.0;
const DOUBLE_TAP_PIXELS: f64 = 40.0;
const DOUBLE_TAP_MILLISECONDS: f64 = 400.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    Drag {
        by: Point,
        in_all: Point,
    },
    Pinch {
        factor: f64,
        about: Point,
        by: Point,
    },
    /// The end of a drag.
    Release {
        in_all: Point,
    },
    Tap,
    DoubleTap(Point),
}

#[derive(Default)]
pub struct Pointers {
    /// The id and position of each pointer that is down.
    down: Vec<(i32, Point)>,
    began: Point,
    has_pinched: bool,
    /// The position and time of the last tap.
    last_tap: Option<(Point, f64)>,
}

impl Pointers {
    pub fn press(&mut self, id: i32, at: Point) {
        self.down.retain(|(other, _)| *other != id);
        self.down.push((id, at));
        (self.began, self.has_pinched) = (at, self.down.len() > 1);
    }

    pub fn slide(&mut self, id: i32, to: Point) -> Option<Gesture> {
        let from = std::mem::replace(&mut self.down.iter_mut().find(|(own, _)| *own == id)?.1, to);
        let by = between(from, to);
        Some(match self.down.iter().find(|(other, _)| *other != id) {
            Some(&(_, other)) => Gesture::Pinch {
                factor: distance(to, other).max(1.0) / distance(from, other).max(1.0),
                about: ((to.0 + other.0) / 2.0, (to.1 + other.1) / 2.0),
                by: (by.0 / 2.0, by.1 / 2.0),
            },
            None => Gesture::Drag { by, in_all: self.travelled(to) },
        })
    }

    /// Handles a pointer's release. `milliseconds` is `None` if the browser cancelled the pointer.
    pub fn lift(&mut self, id: i32, milliseconds: Option<f64>) -> Option<Gesture> {
        let (_, at) = self.down.remove(self.down.iter().position(|(own, _)| *own == id)?);
        let last_tap = self.last_tap.take();
        Some(match milliseconds {
            None => Gesture::Release { in_all: (0.0, 0.0) },
            Some(_) if self.has_pinched || distance(self.began, at) > TAP_PIXELS => {
                Gesture::Release { in_all: self.travelled(at) }
            }
            Some(now)
                if last_tap.is_some_and(|(place, then)| {
                    now - then < DOUBLE_TAP_MILLISECONDS && distance(place, at) < DOUBLE_TAP_PIXELS
                }) =>
            {
                Gesture::DoubleTap(at)
            }
            Some(now) => {
                self.last_tap = Some((at, now));
                Gesture::Tap
            }
        })
    }

    /// The finger that stays after a pinch is not swiping.
    fn travelled(&self, to: Point) -> Point {
        if self.has_pinched { (0.0, 0.0) } else { between(self.began, to) }
    }
}

fn between(from: Point, to: Point) -> Point {
    (to.0 - from.0, to.1 - from.1)
}

fn distance(from: Point, to: Point) -> f64 {
    let (across, down) = between(from, to);
    (across * across + down * down).sqrt()
}

#[cfg(test)]
mod tests {
    use super::{Gesture::*, *};

    #[test]
    fn two_taps_are_double_only_if_soon_and_near() {
        let mut pointers = Pointers::default();
        let taps = [(0.0, 0.0), (5.0, 200.0), (5.0, 300.0), (5.0, 900.0), (90.0, 1000.0)].map(|(x, time)| {
            pointers.press(1, (x, 0.0));
            pointers.lift(1, Some(time)).unwrap()
        });
        assert_eq!(taps, [Tap, DoubleTap((5.0, 0.0)), Tap, Tap, Tap]);
    }

    #[test]
    fn a_pinch_never_ends_as_a_swipe_or_a_tap() {
        let mut pointers = Pointers::default();
        pointers.press(1, (0.0, 0.0));
        pointers.press(2, (100.0, 0.0));
        assert_eq!(
            pointers.slide(2, (200.0, 0.0)),
            Some(Pinch { factor: 2.0, about: (100.0, 0.0), by: (50.0, 0.0) })
        );
        pointers.lift(2, Some(0.0));
        pointers.slide(1, (0.0, 300.0));
        assert_eq!(pointers.lift(1, Some(0.0)), Some(Release { in_all: (0.0, 0.0) }));
        assert_eq!(pointers.slide(1, (0.0, 0.0)), None);
    }
}
