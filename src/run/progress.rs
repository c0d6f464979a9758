//! The line that shows a long search at work, on a terminal only.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use qmod_model::answer::Progress;

use crate::report::decimal::{USUAL_DIGITS, enclosure, grouped};

const DELAY: Duration = Duration::from_secs(1);

/// Erases itself when dropped.
pub(crate) struct ProgressLine {
    start: Instant,
    /// Made late, so that a short search pays nothing for it.
    bar: Option<ProgressBar>,
}

impl ProgressLine {
    pub fn new() -> Self {
        Self { start: Instant::now(), bar: None }
    }

    pub fn update(&mut self, progress: &Progress) {
        self.show(|| {
            let found = match progress.objective {
                Some(objective) => format!("optimum in {}", enclosure(objective, USUAL_DIGITS)),
                None => format!(
                    "{:.1}% searched, {} proved",
                    (1000.0 * progress.fraction_done).floor() / 10.0,
                    grouped(progress.proved as u64),
                ),
            };
            let [splits, boxes, pending] =
                [progress.splits, progress.found as u64, progress.pending as u64].map(grouped);
            format!("{found}, {boxes} found, {pending} pending, {splits} splits")
        });
    }

    pub fn show(&mut self, message: impl FnOnce() -> String) {
        let elapsed = self.start.elapsed();
        if elapsed < DELAY {
            return;
        }
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{wide_msg}").expect("the template is valid");
            ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear)
        });
        bar.set_message(format!("{} s: {}", elapsed.as_secs(), message()));
    }
}
