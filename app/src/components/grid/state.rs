//! The grid's state: where each tile is, which tiles are rendered, and keeping the scroll position steady as rows
//! are added and removed.

use leptos::{ev, html::Div, prelude::*};
use picket_api::{library::Image, timeline::Date};
use picket_base_ui::{
    events::on_window,
    reactive::{effect, memo},
};

use crate::{
    browser::{
        focus::{focus, is_focus_on, keep_focus},
        page::remove_first_rows,
        viewport::{scroll_position, scroll_to, use_width, window_size},
    },
    library::{Item, Layout, Listing, Reveal, TileRect, use_library},
};

/// How many pixels of the window the top bar covers, alone and together with a date heading.
const BAR: f64 = 56.0;
const BAR_AND_HEADING: f64 = 100.0;

#[derive(Clone, PartialEq)]
pub struct PlacedTile {
    pub id: String,
    pub is_private: bool,
    pub rect: TileRect,
    /// The date of the heading above the tile, if it has one.
    pub heading: Option<Date>,
    /// Only one tile is a tab stop, or the rest of the page would be hundreds of key presses away.
    pub is_tab_stop: bool,
}

#[derive(Clone, Copy)]
pub struct GridState {
    pub listing: Listing,
    pub layout: StoredValue<Layout>,
    /// The tiles that are currently in the DOM.
    pub placed: RwSignal<Vec<PlacedTile>>,
    container: NodeRef<Div>,
    density: RwSignal<String>,
}

impl GridState {
    pub fn new(listing: Listing, container: NodeRef<Div>) -> Self {
        let density = use_library().density;
        let grid =
            Self { listing, layout: StoredValue::default(), placed: RwSignal::default(), container, density };
        // Wait a frame, until the router has scrolled to the top.
        let (width, has_begun) = (use_width(container), RwSignal::new(false));
        request_animation_frame(move || _ = has_begun.try_set(true));
        let is_ready = memo(move || has_begun.get() && width.get() > 0);
        let mut is_first = true;
        effect(move || {
            let _dependencies = (width.get(), density.get(), listing.images.track(), listing.reveal.track());
            if is_ready.get() {
                untrack(|| grid.arrange(std::mem::take(&mut is_first)));
            }
        });
        effect(move || {
            let _dependencies = (listing.current.track(), listing.is_loading());
            untrack(|| grid.update_viewport());
        });
        on_window(ev::scroll, move |_| untrack(|| grid.update_viewport()));
        on_window(ev::resize, move |_| untrack(|| grid.update_viewport()));
        grid
    }

    /// The day or month that a picture goes under.
    pub fn group_of(self, image: &Image) -> Date {
        if *self.density.read_untracked() == "small" { image.day().month() } else { image.day() }
    }

    /// Converts window coordinates to grid coordinates.
    pub fn point(self, x: f64, y: f64) -> (f64, f64) {
        let corner = self.container.get_untracked().map(|container| container.get_bounding_client_rect());
        corner.map_or((x, y), |corner| (x - corner.left(), y - corner.top()))
    }

    fn arrange(self, is_first: bool) -> Option<()> {
        let (listing, container) = (self.listing, self.container.get()?);
        let scroll_state = listing.scroll_state.get_value();
        let position = if is_first { scroll_state.scroll_position } else { scroll_position() };
        // The style sheets know how high a row is, for each density and window.
        _ = document().document_element()?.set_attribute("data-density", &self.density.read());
        let row = window().get_computed_style(&container).ok()??.get_property_value("--row").ok()?;
        let width = container.get_bounding_client_rect().width();
        let layout =
            Layout::new(&self.items(&scroll_state.row_breaks), width, js_sys::parse_float(&row).max(1.0));
        _ = web_sys::HtmlElement::style(&container).set_property("height", &format!("{}px", layout.height));

        let top_of = |id: &str| Some(f64::from(layout.tiles[listing.index_of(id)?].top));
        let moved =
            scroll_state.anchor.and_then(|(id, top)| Some(top_of(&id)? - f64::from(top))).unwrap_or_default();
        // A picture that an undo restores is not listed until the reload has finished.
        let revealed = top_of(&listing.current.read())
            .and_then(|top| Some((listing.reveal.write_untracked().take()?, top)));
        match revealed {
            Some((Reveal::AtTheTop, top)) => {
                scroll_to(scroll_position() - self.point(0.0, 0.0).1 + top - BAR_AND_HEADING)
            }
            // Scroll only if necessary, because any call to `scroll_to` stops momentum scrolling.
            _ if position + moved != scroll_position() => scroll_to(position + moved),
            _ => {}
        }
        self.layout.set_value(layout);
        self.update_viewport();
        if matches!(revealed, Some((Reveal::WithFocus, _))) {
            request_animation_frame(move || {
                _ = is_focus_on("body, main, .tile *").then(|| self.focus_current())
            });
        }
        if listing.total() > 0 {
            request_animation_frame(remove_first_rows);
        }
        Some(())
    }

    fn items(self, row_breaks: &[String]) -> Vec<Item> {
        let has_headings = self.listing.search().is_some_and(|search| search.is_by_date());
        let mut last = Date::default();
        let item = |image: &Image| {
            let group = if has_headings { self.group_of(image) } else { last };
            let has_heading = std::mem::replace(&mut last, group) != group;
            Item { shape: image.tile_shape(), has_heading, begins_row: row_breaks.contains(&image.id) }
        };
        self.listing.images.read().iter().map(item).collect()
    }

    /// Records what is in view, renders the tiles near it, and loads more pictures at either end.
    fn update_viewport(self) {
        let (listing, layout) = (self.listing, self.layout.read_value());
        // Do nothing until the layout has been computed for these pictures.
        if layout.tiles.len() != listing.images.read().len() {
            return;
        }
        let (top, window_height) = (self.point(0.0, 0.0).1, window_size().1);
        let in_view = layout.tiles_between(top + BAR, top + window_height);
        // One window's height above and below is kept ready, so that scrolling meets no gap.
        let nearby = layout.tiles_between(top - window_height, top + 2.0 * window_height);
        // The current tile stays, since it may have the focus, or a finger on it.
        let current = listing.index_of(&listing.current.read());
        let stop = current.filter(|current| nearby.contains(current)).unwrap_or(in_view.start);
        let before = current.filter(|current| *current < nearby.start);
        let indices =
            before.into_iter().chain(nearby.clone()).chain(current.filter(|current| *current >= nearby.end));
        let placed = Vec::from_iter(indices.map(|index| {
            let (image, rect) = (&listing.images.read()[index], layout.tiles[index]);
            let heading = rect.has_heading.then(|| self.group_of(image));
            PlacedTile {
                id: image.id.clone(),
                is_private: image.is_private(),
                rect,
                heading,
                is_tab_stop: index == stop,
            }
        }));
        if placed != *self.placed.read() {
            self.placed.set(placed);
            keep_focus();
        }
        if let Some(id) = listing.id_at(in_view.start) {
            let (mut scroll_state, position) = (listing.scroll_state.write_value(), scroll_position());
            // There is no anchor at the very top, so that new pictures come into view.
            scroll_state.anchor =
                (position > 0.0 || listing.offset() > 0).then(|| (id, layout.tiles[in_view.start].top));
            scroll_state.scroll_position = position;
        }
        listing.in_view.set(in_view);
        listing.load_around(nearby, true);
    }

    /// Focuses the current tile, which also scrolls it into view.
    pub fn focus_current(self) {
        self.listing.current.try_get_untracked().inspect(|id| focus(format!("#tile-{id} > :is(a, input)")));
    }
}
