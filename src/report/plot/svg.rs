//! A plot as an SVG file, whose size is bounded by its pixels however many boxes there are.

use std::collections::BTreeSet;
use std::io::{self, Write};

use qmod_interval::Interval;
use qmod_model::answer::Kind;

use super::{Layer, Plot};
use crate::report::decimal::grouped;

const WIDTH: f64 = 600.0;
const HEIGHT: f64 = 480.0;
/// The room for labels, and on the right for the legend.
const LEFT: f64 = 90.0;
const TOP: f64 = 20.0;
const RIGHT: f64 = 170.0;
const BOTTOM: f64 = 60.0;
/// More boxes of a kind than this are drawn as the pixels that they cover.
const MOST_OUTLINES: usize = 2000;
/// A box that is smaller than this both ways is marked with a dot.
const LEAST_VISIBLE: f64 = 3.0;
/// More boxes of a kind than this form a curve or a paving, and get finer dots.
const MOST_BOLD_DOTS: usize = 200;

impl Plot {
    pub fn write_svg(&self, out: &mut dyn Write, title: &str) -> io::Result<()> {
        let (width, height) = (LEFT + WIDTH + RIGHT, TOP + HEIGHT + BOTTOM);
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13">"#
        )?;
        writeln!(out, "<title>{}</title>", escaped(title))?;
        writeln!(out, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
        writeln!(out, r#"<g transform="translate({LEFT} {TOP})">"#)?;
        self.write_axes(out)?;
        for layer in self.layers.iter().rev() {
            self.write_layer(out, layer)?;
        }
        self.write_legend(out)?;
        writeln!(out, "</g>\n</svg>")
    }

    fn write_axes(&self, out: &mut dyn Write) -> io::Result<()> {
        for (fraction, text) in self.across.ticks(8) {
            let x = fraction * WIDTH;
            writeln!(out, r##"<path d="M{x:.1} 0V{HEIGHT}" stroke="#e8e8e8"/>"##)?;
            write_text(out, [x, HEIGHT + 18.0], "middle", &text)?;
        }
        for (fraction, text) in self.up.ticks(8) {
            let y = (1.0 - fraction) * HEIGHT;
            writeln!(out, r##"<path d="M0 {y:.1}H{WIDTH}" stroke="#e8e8e8"/>"##)?;
            write_text(out, [-8.0, y + 4.0], "end", &text)?;
        }
        writeln!(out, r##"<rect width="{WIDTH}" height="{HEIGHT}" fill="none" stroke="#444"/>"##)?;
        if let Some(label) = &self.across.label {
            write_text(out, [WIDTH / 2.0, HEIGHT + 44.0], "middle", label)?;
        }
        if let Some(label) = &self.up.label {
            writeln!(out, r#"<g transform="rotate(-90)">"#)?;
            write_text(out, [-HEIGHT / 2.0, 22.0 - LEFT], "middle", label)?;
            writeln!(out, "</g>")?;
        }
        Ok(())
    }

    fn write_layer(&self, out: &mut dyn Write, layer: &Layer) -> io::Result<()> {
        let (tiny, visible): (Vec<_>, Vec<_>) = layer.boxes.iter().partition(|&&sides| {
            let extents = self.place(sides, [WIDTH, HEIGHT]);
            extents.iter().all(|extent| extent.end - extent.start < LEAST_VISIBLE)
        });
        let (name, rgb) = (layer.verdict.name, layer.verdict.rgb);
        writeln!(out, r#"<g class="{name}" fill="{rgb}" stroke="{rgb}">"#)?;
        if visible.len() > MOST_OUTLINES {
            writeln!(out, r#"<path stroke="none" d="{}"/>"#, self.pixel_runs(&visible))?;
        } else if !visible.is_empty() {
            writeln!(out, r#"<path fill-opacity="0.55" d="{}"/>"#, self.outlines(&visible))?;
        }
        if !tiny.is_empty() {
            let size = match layer.verdict.kind {
                // A bold dot would claim solutions outside the region.
                Kind::Inner if !visible.is_empty() => 1.5,
                _ if layer.boxes.len() > MOST_BOLD_DOTS => LEAST_VISIBLE,
                _ => 8.0,
            };
            let dots = self.dots(&tiny);
            writeln!(out, r#"<path stroke-width="{size}" stroke-linecap="round" d="{dots}"/>"#)?;
        }
        writeln!(out, "</g>")
    }

    fn outlines(&self, boxes: &[[Interval; 2]]) -> String {
        let outline = |&sides| {
            let [x, y] = self.place(sides, [WIDTH, HEIGHT]);
            format!("M{:.1} {:.1}H{:.1}V{:.1}H{:.1}z", x.start, y.start, x.end, y.end, x.start)
        };
        boxes.iter().map(outline).collect()
    }

    fn pixel_runs(&self, boxes: &[[Interval; 2]]) -> String {
        let mut path = String::new();
        for (y, row) in self.raster(boxes, [WIDTH as usize, HEIGHT as usize]).iter().enumerate() {
            let mut x = 0;
            for run in row.chunk_by(|a, b| a == b) {
                if run[0] {
                    path += &format!("M{x} {y}h{}v1H{x}z", run.len());
                }
                x += run.len();
            }
        }
        path
    }

    /// Lines of no length, whose round caps make dots. Those that would coincide are drawn once.
    fn dots(&self, boxes: &[[Interval; 2]]) -> String {
        let mut taken = BTreeSet::new();
        let centres = boxes.iter().map(|&sides| {
            self.place(sides, [WIDTH, HEIGHT]).map(|extent| extent.start.midpoint(extent.end))
        });
        centres
            .filter(|centre| taken.insert(centre.map(|position| (position / 2.0) as u32)))
            .map(|[x, y]| format!("M{x:.1} {y:.1}h0"))
            .collect()
    }

    fn write_legend(&self, out: &mut dyn Write) -> io::Result<()> {
        let x = WIDTH + 16.0;
        for (line, Layer { verdict, count, .. }) in self.layers.iter().enumerate() {
            let y = 22.0 * line as f64;
            writeln!(
                out,
                r#"<rect x="{x}" y="{y}" width="12" height="12" fill="{}"/>"#,
                verdict.rgb
            )?;
            let entry = format!("{} ({})", verdict.name, grouped(*count as u64));
            write_text(out, [x + 18.0, y + 11.0], "start", &entry)?;
        }
        let mut remarks = self.omissions();
        if remarks.is_empty() && self.layers.is_empty() {
            remarks.push("no boxes".into());
        }
        for (line, remark) in (self.layers.len()..).zip(remarks) {
            write_text(out, [x, 22.0 * line as f64 + 11.0], "start", &remark)?;
        }
        Ok(())
    }
}

fn write_text(out: &mut dyn Write, [x, y]: [f64; 2], anchor: &str, text: &str) -> io::Result<()> {
    writeln!(out, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#, escaped(text))
}

/// XML has no way to write most control characters.
fn escaped(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
