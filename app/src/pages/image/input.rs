//! Applies gestures and keys to the viewer: zooming, panning, and moving to another picture.

use leptos::prelude::*;
use picket_api::library::Image;

use super::{
    gestures::Gesture,
    state::ViewerState,
    zoom::{Frame, Point, Zoom},
};
use crate::browser::{elements::find, shortcuts::use_shortcut};

pub const CURRENT_PICTURE: &str = ".stage .current img";
const SWIPE_PIXELS: f64 = 60.0;
const KEY_STEP_PIXELS: f64 = 120.0;
pub const MIDDLE: Point = (0.0, 0.0);

#[derive(Clone, Copy)]
pub struct ViewerInput {
    pub state: ViewerState,
    pub image: Memo<Image>,
    pub zoom: RwSignal<Zoom>,
    /// How far the current swipe has moved. It is horizontal or downward, never both.
    pub swipe: RwSignal<Point>,
}

impl ViewerInput {
    pub fn follow(self, gesture: Gesture) {
        let is_enlarged = self.zoom.get().is_enlarged();
        match gesture {
            Gesture::Pinch { factor, about, by } => {
                self.swipe.set(MIDDLE);
                self.enlarge(factor, about);
                self.shift(by);
            }
            Gesture::Drag { by, .. } if is_enlarged => self.shift(by),
            Gesture::Drag { in_all, .. } => self.swipe.set(along_one_axis(in_all)),
            Gesture::DoubleTap(_) if is_enlarged => self.zoom.set(Zoom::NONE),
            Gesture::DoubleTap(point) => self.enlarge(2.5, point),
            Gesture::Tap | Gesture::Release { .. } => self.swipe.set(MIDDLE),
        }
        if let Gesture::Release { in_all } = gesture
            && !is_enlarged
        {
            match along_one_axis(in_all) {
                (across, _) if across.abs() > SWIPE_PIXELS => {
                    _ = self.state.step(if across > 0.0 { -1 } else { 1 })
                }
                (_, down) if down > 1.5 * SWIPE_PIXELS => self.state.close(),
                _ => {}
            }
        }
    }

    pub fn use_keys(self) {
        // While the picture is zoomed in, the arrow keys pan.
        for (keys, side, by) in [
            ("ArrowLeft", -1, (1.0, 0.0)),
            ("ArrowRight", 1, (-1.0, 0.0)),
            ("ArrowUp", 0, (0.0, 1.0)),
            ("ArrowDown", 0, (0.0, -1.0)),
        ] {
            use_shortcut(keys, move || match self.zoom.get().is_enlarged() {
                true => self.shift((by.0 * KEY_STEP_PIXELS, by.1 * KEY_STEP_PIXELS)),
                false => _ = side != 0 && self.state.step(side),
            });
        }
        for (keys, factor) in [("+ =", 1.5), ("-", 1.0 / 1.5), ("0", 0.0)] {
            use_shortcut(keys, move || self.enlarge(factor, MIDDLE));
        }
        use_shortcut("Escape", move || match () {
            () if self.state.is_playing.get() => self.state.toggle_slideshow(),
            () if self.zoom.get().is_enlarged() => self.zoom.set(Zoom::NONE),
            () => self.state.close(),
        });
    }

    pub fn enlarge(self, factor: f64, about: Point) {
        self.state.is_playing.set(false);
        self.zoom.set(self.zoom.get().times(factor, about, self.frame()));
    }

    fn shift(self, by: Point) {
        self.zoom.set(self.zoom.get().moved(by, self.frame()));
    }

    fn frame(self) -> Frame {
        let size = |selector| {
            find(selector).map(|it| (it.offset_width().into(), it.offset_height().into())).unwrap_or_default()
        };
        Frame {
            stage: size(".stage"),
            fitted: size(CURRENT_PICTURE),
            own_width: self.image.read().width.into(),
        }
    }
}

fn along_one_axis((across, down): Point) -> Point {
    if across.abs() > down.abs() { (across, 0.0) } else { (0.0, down.max(0.0)) }
}
