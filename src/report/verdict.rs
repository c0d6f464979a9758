//! How each kind of box looks, in every report and picture.

use anstyle::{AnsiColor, Style};
use qmod_model::answer::Kind;

#[derive(Clone, Copy)]
pub(super) struct Verdict {
    pub kind: Kind,
    pub name: &'static str,
    pub style: Style,
    /// Stands for a box in a terminal, where there may be no colour.
    pub glyph: char,
    /// From Okabe and Ito's palette, which colour-blind readers can tell apart.
    pub rgb: &'static str,
}

impl Verdict {
    /// The strongest first.
    pub const ALL: [Self; 6] = [
        Self::of(Kind::Unique),
        Self::of(Kind::Exists),
        Self::of(Kind::Inner),
        Self::of(Kind::Boundary),
        Self::of(Kind::Unknown),
        Self::of(Kind::Pending),
    ];

    #[warn(clippy::wildcard_enum_match_arm)]
    pub const fn of(kind: Kind) -> Self {
        let (name, colour, glyph, rgb) = match kind {
            Kind::Unique => ("unique", AnsiColor::Green, '●', "#009e73"),
            Kind::Exists => ("exists", AnsiColor::Blue, '◆', "#0072b2"),
            Kind::Inner => ("inner", AnsiColor::Cyan, '█', "#56b4e9"),
            Kind::Boundary => ("boundary", AnsiColor::Magenta, '○', "#cc79a7"),
            Kind::Pending => ("pending", AnsiColor::BrightBlack, '░', "#bbbbbb"),
            Kind::Unknown | _ => ("unknown", AnsiColor::Yellow, '▒', "#e69f00"),
        };
        Self { kind, name, style: colour.on_default(), glyph, rgb }
    }
}
