//! How far a picture is enlarged and moved. Pure arithmetic, in CSS pixels from the middle of the stage.

pub type Point = (f64, f64);

/// Any picture can be zoomed in this far, and a large one to twice its own resolution.
const MIN_ZOOM_LIMIT: f64 = 4.0;

#[derive(Clone, Copy, Default)]
pub struct Frame {
    pub stage: Point,
    /// The picture's size when it is not enlarged.
    pub fitted: Point,
    pub own_width: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Zoom {
    pub scale: f64,
    pub shift: Point,
}

impl Zoom {
    pub const NONE: Self = Self { scale: 1.0, shift: (0.0, 0.0) };

    pub fn is_enlarged(self) -> bool {
        self.scale > 1.0
    }

    /// Zooms by `factor`, keeping `point` in place as far as the picture's edges allow.
    pub fn times(self, factor: f64, point: Point, frame: Frame) -> Self {
        let most = (2.0 * frame.own_width / frame.fitted.0.max(1.0)).max(MIN_ZOOM_LIMIT);
        let scale = (self.scale * factor).min(most);
        // Snap to 1, or a pinch could leave a tiny zoom that prevents swiping.
        let scale = if factor < 1.0 && scale < 1.02 { 1.0 } else { scale };
        let along = |point: f64, shift: f64| point - (point - shift) * scale / self.scale;
        Self { scale, shift: (along(point.0, self.shift.0), along(point.1, self.shift.1)) }
            .moved((0.0, 0.0), frame)
    }

    /// Pans the picture, but never so far that its edge comes inside the stage's.
    pub fn moved(self, by: Point, Frame { stage, fitted, .. }: Frame) -> Self {
        let within = |shift: f64, fitted: f64, stage: f64| {
            let slack = (fitted * self.scale - stage).max(0.0) / 2.0;
            shift.min(slack).max(-slack)
        };
        Self {
            shift: (
                within(self.shift.0 + by.0, fitted.0, stage.0),
                within(self.shift.1 + by.1, fitted.1, stage.1),
            ),
            ..self
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FRAME: Frame = Frame { stage: (1000.0, 800.0), fitted: (1000.0, 500.0), own_width: 4000.0 };

    #[test]
    fn the_point_under_the_pointer_stays_there() {
        assert_eq!(Zoom::NONE.times(4.0, (100.0, -50.0), FRAME), Zoom { scale: 4.0, shift: (-300.0, 150.0) });
    }

    #[test]
    fn it_stays_between_fitting_and_twice_its_own_pixels() {
        let most = Zoom::NONE.times(100.0, (500.0, 0.0), FRAME);
        assert_eq!((most.scale, most.times(0.01, (0.0, 0.0), FRAME)), (8.0, Zoom::NONE));
    }

    #[test]
    fn it_cannot_be_dragged_out_of_sight() {
        let moved = Zoom { scale: 1.5, ..Zoom::NONE }.moved((-9000.0, 9000.0), FRAME);
        assert_eq!(moved.shift, (-250.0, 0.0));
    }
}
