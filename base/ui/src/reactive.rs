//! Small wrappers around Leptos's effects, memos and resources. Leptos's generic code is compiled again for each
//! closure type. These box the closure first, so that the download holds that code only once.

use std::{any::Any, marker::PhantomData, pin::Pin, rc::Rc};

use leptos::{prelude::*, task::spawn_local_scoped_with_cancellation};

pub type Task<T = ()> = Pin<Box<dyn Future<Output = T>>>;

/// Runs `work` soon, and again whenever a signal that it read changes.
pub fn effect(work: impl FnMut() + 'static) {
    Effect::new(Box::new(work) as Box<dyn FnMut()>);
}

/// Runs `react` when a signal that `watch` reads changes, and not at first.
pub fn on_change(watch: impl Fn() + 'static, react: impl Fn() + 'static) {
    let mut is_first = true;
    effect(move || {
        watch();
        if !std::mem::take(&mut is_first) {
            untrack(&react);
        }
    });
}

/// Renders a part of a view, and again whenever a signal that `draw` reads changes.
pub fn live<V: IntoAny>(mut draw: impl FnMut() -> V + Send + 'static) -> AnyView {
    (Box::new(move || draw().into_any()) as Box<dyn FnMut() -> AnyView + Send>).into_any()
}

/// Works like [`live`], for an attribute's value.
pub fn live_text(write: impl FnMut() -> String + Send + 'static) -> Box<dyn FnMut() -> String + Send> {
    Box::new(write)
}

/// Creates a memo, which notifies its readers only when its value changes.
pub fn memo<T: PartialEq + Send + Sync + 'static>(
    compute: impl Fn() -> T + Send + Sync + 'static,
) -> Memo<T> {
    fn boxed<T: PartialEq + Send + Sync + 'static>(compute: Box<dyn Fn() -> T + Send + Sync>) -> Memo<T> {
        Memo::new(move |_| compute())
    }
    boxed(Box::new(compute))
}

/// Shows its children while `is` holds.
#[component]
pub fn When(
    #[prop(into)] is: Signal<bool>,
    #[prop(optional, into)] otherwise: ViewFn,
    children: ChildrenFn,
) -> impl IntoView {
    let holds = memo(move || is.get());
    live(move || if holds.get() { children() } else { otherwise.run() })
}

/// Works like [`effect`], but each run may start a task, and cancels the previous one. So a slow reply cannot
/// overwrite a newer one.
pub fn latest(mut start: impl FnMut() -> Option<Task> + 'static) {
    effect(move || start().into_iter().for_each(spawn_local_scoped_with_cancellation));
}

/// The result of an async call, which is repeated when a signal that it read changes. The previous result stays
/// available meanwhile.
pub struct Fetched<T> {
    outcome: RwSignal<Option<Rc<dyn Any>>, LocalStorage>,
    is_under_way: RwSignal<bool>,
    again: Trigger,
    kind: PhantomData<fn() -> T>,
}

impl<T: Clone + 'static> Fetched<T> {
    pub fn new<F: Future<Output = T> + 'static>(call: impl Fn() -> F + 'static) -> Self {
        let (outcome, again) = (RwSignal::new_local(None::<Rc<dyn Any>>), Trigger::new());
        let is_under_way = RwSignal::new(true);
        latest(move || {
            again.track();
            let call = call();
            is_under_way.set(true);
            Some(Box::pin(async move {
                outcome.try_set(Some(Rc::new(call.await)));
                is_under_way.try_set(false);
            }))
        });
        Self { outcome, is_under_way, again, kind: PhantomData }
    }

    /// `None` until the first call has ended.
    pub fn get(self) -> Option<T> {
        self.outcome.get()?.downcast_ref().cloned()
    }

    pub fn is_under_way(self) -> bool {
        self.is_under_way.get()
    }

    pub fn refetch(self) {
        self.again.notify();
    }

    /// Provides [`Reloading`] as a context. Call it in the view that renders the result.
    pub fn provide_reloading(self) {
        provide_context(Reloading(Some(self.is_under_way)));
    }
}

/// Whether the view rendered from a [`Fetched`] is about to be replaced, together with any dialog opened from it.
#[derive(Clone, Copy, Default)]
pub struct Reloading(Option<RwSignal<bool>>);

impl Reloading {
    pub fn here() -> Self {
        use_context().unwrap_or_default()
    }

    pub fn get(self) -> bool {
        self.0.and_then(|is_under_way| is_under_way.try_get()).unwrap_or_default()
    }
}

impl<T> Copy for Fetched<T> {}

impl<T> Clone for Fetched<T> {
    fn clone(&self) -> Self {
        *self
    }
}
