//! Errors and warnings as text: for people, for editors' error lists, and for programs.

use ariadne::{Color, Config, Fmt, FnCache, IndexType, Report, ReportKind};
use codespan_reporting::diagnostic as codespan;
use codespan_reporting::files::{Files, SimpleFiles};
use codespan_reporting::term::{self, DisplayStyle};
use serde_json::json;

use super::{Diagnostic, Label, Sources, Span};

/// Longer lines are not drawn whole.
const LONGEST_LINE: usize = 400;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum MessageFormat {
    /// With the source lines, and marks under them
    #[default]
    Human,
    /// One line for each message
    Short,
    /// One JSON object for each message, a line each
    Json,
}

/// Each diagnostic ends with a line break.
pub(crate) fn render(
    sources: &Sources,
    diagnostics: &[Diagnostic],
    format: MessageFormat,
    colour: bool,
) -> String {
    if diagnostics.is_empty() {
        return String::new();
    }
    let renderer = Renderer::new(sources);
    match format {
        MessageFormat::Human => renderer.human(diagnostics, colour).join("\n"),
        MessageFormat::Short => diagnostics.iter().map(|one| renderer.short(one)).collect(),
        MessageFormat::Json => diagnostics.iter().map(|one| renderer.json(one)).collect(),
    }
}

pub(crate) struct Renderer<'a> {
    sources: &'a Sources,
    files: SimpleFiles<&'a str, &'a str>,
}

impl<'a> Renderer<'a> {
    pub fn new(sources: &'a Sources) -> Self {
        let mut files = SimpleFiles::new();
        for file in sources.files() {
            files.add(file.name.as_str(), &*file.text);
        }
        Self { sources, files }
    }

    /// The line and the column of a span's start, and those of its end.
    pub fn ends(&self, span: Span) -> [(usize, usize); 2] {
        [span.start, span.end].map(|offset| {
            let place = self.files.location(span.file.0 as usize, offset as usize);
            place.map_or((1, 1), |place| (place.line_number, place.column_number))
        })
    }

    fn short(&self, diagnostic: &Diagnostic) -> String {
        let mut message = diagnostic.message.clone();
        if let Some(help) = &diagnostic.help {
            message += &format!("; {}", Vec::from_iter(help.lines().map(str::trim)).join(" "));
        }
        let span = diagnostic.primary.span;
        let severity = if diagnostic.is_error() {
            codespan::Severity::Error
        } else {
            codespan::Severity::Warning
        };
        let converted = codespan::Diagnostic::new(severity)
            .with_code(diagnostic.code)
            .with_message(&message)
            .with_label(codespan::Label::primary(span.file.0 as usize, span.bytes()));
        let config = term::Config { display_style: DisplayStyle::Short, ..term::Config::default() };
        let line = term::emit_into_string(&config, &self.files, &converted).unwrap_or(message);
        printable(line.trim_end()).replace('\n', " ") + "\n"
    }

    fn json(&self, diagnostic: &Diagnostic) -> String {
        let mut object = self.json_label(&diagnostic.primary);
        object["severity"] = json!(severity_name(diagnostic));
        object["code"] = json!(diagnostic.code.as_str());
        object["message"] = json!(diagnostic.message);
        object["help"] = json!(diagnostic.help);
        object["notes"] = json!(diagnostic.notes);
        object["related"] = diagnostic.related.iter().map(|label| self.json_label(label)).collect();
        format!("{object}\n")
    }

    fn json_label(&self, label: &Label) -> serde_json::Value {
        let [(line, column), (end_line, end_column)] = self.ends(label.span);
        json!({
            "file": self.sources.file(label.span.file).name,
            "line": line,
            "column": column,
            "end_line": end_line,
            "end_column": end_column,
            "message": label.message,
        })
    }

    /// A drawing for each diagnostic.
    pub fn human(&self, diagnostics: &[Diagnostic], colour: bool) -> Vec<String> {
        let mut cache = FnCache::new(|file: &Named| {
            Ok::<_, ()>(printable(&self.sources.files()[file.0].text) + "\n")
        });
        let mut text = Vec::new();
        for diagnostic in diagnostics {
            let mut drawing = Vec::new();
            let is_drawn = self.drawable(diagnostic.primary.span).is_some()
                && self.report(diagnostic, colour).write(&mut cache, &mut drawing).is_ok();
            if !is_drawn {
                text.push(self.short(diagnostic) + &self.excerpt(diagnostic.primary.span));
                continue;
            }
            // The first line is ours, so that it reads as in the short format.
            let mut title = format!("{}[{}]", severity_name(diagnostic), diagnostic.code);
            if colour {
                title = title.fg(tint(diagnostic)).to_string();
            }
            let drawing = String::from_utf8_lossy(&drawing);
            let lines = drawing.lines().skip(1).flat_map(|line| [line.trim_end(), "\n"]);
            // Help of several lines is text to paste, so it stands outside the frame.
            let to_paste = diagnostic.help.as_deref().and_then(|help| help.split_once('\n'));
            let to_paste = to_paste.map(|(_, text)| format!("\n{}\n", printable(text)));
            text.push(format!(
                "{title}: {}\n{}{}",
                printable(&diagnostic.message),
                lines.collect::<String>(),
                to_paste.unwrap_or_default()
            ));
        }
        text
    }

    fn report(
        &self,
        diagnostic: &Diagnostic,
        colour: bool,
    ) -> Report<'static, (Named, std::ops::Range<usize>)> {
        let place = |span: Span| {
            (
                Named(span.file.0 as usize, printable(&self.sources.file(span.file).name)),
                span.bytes(),
            )
        };
        let config = Config::new().with_index_type(IndexType::Byte).with_color(colour);
        let mut report =
            Report::build(ReportKind::Error, place(diagnostic.primary.span)).with_config(config);
        let related = diagnostic.related.iter().map(|label| (label, Color::Blue));
        let mut labels: Vec<_> = related.chain([(&diagnostic.primary, tint(diagnostic))]).collect();
        labels.sort_by_key(|(label, _)| {
            (label.span.file != diagnostic.primary.span.file, label.span.file, label.span.start)
        });
        for (label, tint) in labels {
            if let Some(span) = self.drawable(label.span) {
                // Ariadne draws no mark for a label without words.
                let words = if label.message.is_empty() { "here" } else { &label.message };
                report.add_label(
                    ariadne::Label::new(place(span))
                        .with_message(printable(words))
                        .with_color(tint),
                );
            }
        }
        report.with_helps(
            diagnostic.help.as_deref().and_then(|help| help.lines().next()).map(printable),
        );
        report.with_notes(diagnostic.notes.iter().map(|note| printable(note)));
        report.finish()
    }

    /// The part of a span on its first line, unless that line is too long to draw.
    fn drawable(&self, span: Span) -> Option<Span> {
        let (before, after) = self.line_around(span);
        let end = span.end.min(span.start + after.len() as u32);
        (before.len() + after.len() <= LONGEST_LINE).then_some(Span { end, ..span })
    }

    fn line_around(&self, span: Span) -> (&str, &str) {
        let (before, after) = self.sources.file(span.file).text.split_at(span.start as usize);
        (before.rsplit('\n').next().unwrap_or(""), after.split('\n').next().unwrap_or(""))
    }

    /// The text around the start of a span, with a mark under it.
    fn excerpt(&self, span: Span) -> String {
        const REACH: usize = 36;
        let (before, after) = self.line_around(span);
        let mut before: Vec<char> = before.chars().rev().take(REACH).collect();
        before.reverse();
        let text: String = before.iter().copied().chain(after.chars().take(REACH)).collect();
        format!("  …{}…\n   {}^\n", printable(&text).replace('\t', " "), " ".repeat(before.len()))
    }
}

fn severity_name(diagnostic: &Diagnostic) -> &'static str {
    if diagnostic.is_error() { "error" } else { "warning" }
}

fn tint(diagnostic: &Diagnostic) -> Color {
    if diagnostic.is_error() { Color::Red } else { Color::Yellow }
}

/// A file, as ariadne's cache knows it and as its headers show it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Named(usize, String);

impl std::fmt::Display for Named {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.1)
    }
}

/// Blanks what would steer a terminal or break a line, keeping every byte offset.
fn printable(text: &str) -> String {
    let blank = |letter: char| match letter {
        '\n' | '\t' => letter,
        '\u{2028}' | '\u{2029}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => '\u{2002}',
        _ if letter.is_ascii_control() => ' ',
        _ if letter.is_control() => '\u{A0}',
        _ => letter,
    };
    text.chars().map(blank).collect()
}
