//! Selects pictures on a touch screen, by a long press and then a drag.

use gloo_timers::future::TimeoutFuture;
use leptos::{
    ev::{Event, TouchEvent},
    prelude::*,
    task::spawn_local,
};
use web_sys::Element;

use super::state::GridState;
use crate::{
    browser::{page::is_guest, viewport::window_size},
    library::Selected,
};

const PRESS_MILLISECONDS: u32 = 400;
/// A finger that moves more pixels than this before the long press completes is scrolling.
const MOVE_TOLERANCE: f64 = 10.0;
/// The page scrolls while the finger is this near the window's top or bottom.
const EDGE: f64 = 120.0;

#[derive(Clone, Copy, Default)]
struct Finger {
    /// Numbers the touches, so that a timer can tell that its own has ended.
    touch: u32,
    is_down: bool,
    is_selecting: bool,
    began: (f64, f64),
    at: (f64, f64),
}

#[derive(Clone, Copy)]
pub struct TouchSelection {
    grid: GridState,
    finger: StoredValue<Finger>,
}

impl TouchSelection {
    pub fn new(grid: GridState) -> Self {
        Self { grid, finger: StoredValue::default() }
    }

    pub fn touch(self, event: &TouchEvent) {
        let is_on_a_picture = matches!(event_target::<Element>(event).closest(".face"), Ok(Some(_)));
        let (at, touch) = (place_of(event), self.finger.get_value().touch + 1);
        let is_down = is_on_a_picture && event.touches().length() == 1 && !is_guest();
        self.finger.set_value(Finger { touch, is_down, is_selecting: false, began: at, at });
        spawn_local(async move {
            let held =
                || self.finger.try_get_value().filter(|finger| finger.touch == touch && finger.is_down);
            TimeoutFuture::new(PRESS_MILLISECONDS).await;
            let Some(first) = held().and_then(|finger| self.picture_at(finger.began)) else { return };
            let before = self.grid.listing.selected();
            self.finger.write_value().is_selecting = true;
            self.grid.listing.current.set(first.clone());
            let mut last = String::new();
            while let Some(finger) = held() {
                self.follow(finger, &before, &first, &mut last);
                TimeoutFuture::new(16).await;
            }
        });
    }

    fn follow(self, finger: Finger, before: &Selected, first: &str, last: &mut String) {
        let y = finger.at.1;
        let past_the_edge = (y - EDGE).min(0.0) + (y - window_size().1 + EDGE).max(0.0);
        // Scroll only in the direction of the drag, or a mere press near an edge would start scrolling.
        if (y - finger.began.1) * past_the_edge.signum() > MOVE_TOLERANCE {
            window().scroll_by_with_x_and_y(0.0, past_the_edge / 6.0);
        }
        if let Some(id) = self.picture_at(finger.at).filter(|id| id != last) {
            self.grid.listing.select_between(before, first, &id);
            *last = id;
        }
    }

    pub fn slide(self, event: &TouchEvent) {
        let mut finger = self.finger.write_value();
        finger.at = place_of(event);
        let distance = (finger.at.0 - finger.began.0).abs().max((finger.at.1 - finger.began.1).abs());
        finger.is_down &= finger.is_selecting || distance <= MOVE_TOLERANCE;
        if finger.is_selecting && event.cancelable() {
            event.prevent_default();
        }
    }

    /// Ends a touch, and suppresses the click after a long press.
    pub fn lift(self, event: &TouchEvent) {
        let mut finger = self.finger.write_value();
        finger.is_down = false;
        if std::mem::take(&mut finger.is_selecting) && event.cancelable() {
            event.prevent_default();
        }
    }

    pub fn suppress_context_menu(self, event: &Event) {
        if self.finger.read_value().is_down {
            event.prevent_default();
        }
    }

    fn picture_at(self, (x, y): (f64, f64)) -> Option<String> {
        let (x, y) = self.grid.point(x, y);
        untrack(|| self.grid.listing.id_at(self.grid.layout.read_value().tile_near(x, y)?))
    }
}

fn place_of(event: &TouchEvent) -> (f64, f64) {
    event.touches().get(0).map(|touch| (touch.client_x().into(), touch.client_y().into())).unwrap_or_default()
}
