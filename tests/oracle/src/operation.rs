//! Each operation, as qmod computes it and as inari does.

use inari::{DecInterval, Decoration};
use qmod_interval::{Binary, Interval, Regularity, Unary};

use crate::circular;
use crate::special::SPECIAL;

/// An operation on `a` and `b`. Those of one argument ignore `b`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Add,
    Sub,
    Mul,
    Div,
    Power(i32),
    Unary(Unary),
    Binary(Binary),
}

impl Operation {
    pub const OF_TWO: [Self; 8] = [
        Self::Add,
        Self::Sub,
        Self::Mul,
        Self::Div,
        Self::Binary(Binary::Pow),
        Self::Binary(Binary::Atan2),
        Self::Binary(Binary::Min),
        Self::Binary(Binary::Max),
    ];

    /// The functions of one argument that inari has too.
    pub fn elementary() -> impl Iterator<Item = Self> {
        Unary::ALL.into_iter().filter(|function| !SPECIAL.contains(function)).map(Self::Unary)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Add => "add",
            Self::Sub => "sub",
            Self::Mul => "mul",
            Self::Div => "div",
            Self::Power(_) => "pown",
            Self::Unary(function) => function.name(),
            Self::Binary(function) => function.name(),
        }
    }

    pub fn image(self, a: Interval, b: Interval) -> Interval {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a.div(b),
            Self::Power(k) => a.powi(k),
            Self::Unary(function) => function.image(a),
            Self::Binary(function) => function.image(a, b),
        }
    }

    /// `None` where the reverse is no operation of its own.
    pub fn preimage(self, a: Interval, b: Interval, y: Interval) -> Option<(Interval, Interval)> {
        match self {
            Self::Add | Self::Sub | Self::Div => None,
            Self::Mul => Some((a.narrow_factor(b, y), b.narrow_factor(a, y))),
            Self::Power(k) => Some((a.narrow_base(k, y), b)),
            Self::Unary(function) => Some((function.preimage(a, y), b)),
            Self::Binary(function) => Some(function.preimage(a, b, y)),
        }
    }

    pub fn regularity(self, a: Interval, b: Interval) -> Option<Regularity> {
        match self {
            Self::Unary(function) => Some(function.regularity(a)),
            Self::Binary(function) => Some(function.regularity(a, b)),
            _ => None,
        }
    }

    /// How many doubles a bound of [`Self::image`] may lie beyond the tightest one.
    pub fn allowed_ulps(self) -> u64 {
        match self {
            Self::Unary(Unary::Abs | Unary::Sign | Unary::Floor | Unary::Ceil)
            | Self::Binary(Binary::Min | Binary::Max) => 0,
            Self::Add | Self::Sub | Self::Mul | Self::Div | Self::Unary(Unary::Sqrt) => 2,
            Self::Power(k) => 3 * u64::from(k.unsigned_abs().min(16)) + 3,
            Self::Unary(_) | Self::Binary(_) => 8,
        }
    }

    /// The tightest image, and what holds of definedness and continuity.
    pub fn reference(self, a: Interval, b: Interval) -> (Interval, Decoration) {
        if let Self::Unary(function @ (Unary::Sin | Unary::Cos | Unary::Tan)) = self
            && a.is_bounded()
        {
            let image = circular::image(function, a);
            return (image, if image.is_bounded() { Decoration::Com } else { Decoration::Trv });
        }
        let decorated = |x: Interval| {
            DecInterval::new(inari::interval!(x.lo, x.hi).expect("operands are never empty"))
        };
        let (a, b) = (decorated(a), decorated(b));
        let image = match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Power(k) => a.powi(k),
            Self::Unary(function) => reference_unary(function, a),
            Self::Binary(Binary::Pow) => a.pow(b),
            Self::Binary(Binary::Atan2) => a.atan2(b),
            Self::Binary(Binary::Min) => a.min(b),
            Self::Binary(Binary::Max) => a.max(b),
        };
        (Interval::new(image.inf(), image.sup()), image.decoration())
    }
}

fn reference_unary(function: Unary, x: DecInterval) -> DecInterval {
    match function {
        Unary::Sqrt => x.sqrt(),
        Unary::Exp => x.exp(),
        Unary::Log => x.ln(),
        Unary::Log10 => x.log10(),
        Unary::Sin => x.sin(),
        Unary::Cos => x.cos(),
        Unary::Tan => x.tan(),
        Unary::Asin => x.asin(),
        Unary::Acos => x.acos(),
        Unary::Atan => x.atan(),
        Unary::Sinh => x.sinh(),
        Unary::Cosh => x.cosh(),
        Unary::Tanh => x.tanh(),
        Unary::Asinh => x.asinh(),
        Unary::Acosh => x.acosh(),
        Unary::Atanh => x.atanh(),
        Unary::Abs => x.abs(),
        Unary::Sign => x.sign(),
        Unary::Floor => x.floor(),
        Unary::Ceil => x.ceil(),
        _ => unreachable!("inari has no special functions"),
    }
}
