//! Runs the ITF1788 vectors, lines such as `sinRevBin [0.5, 1] [0, 3] = [0.52…, 2.61…];`.
//!
//! Three things differ from the standard. qmod never passes an empty operand, so those lines are
//! left out. It has no decorations, so they are ignored. And where the standard returns a pair of
//! intervals, qmod returns their hull.

use std::error::Error;
use std::fs;
use std::path::Path;

use qmod_interval::{Binary, Interval, Unary};

use crate::judge::{Tally, contains, is_tight};
use crate::operation::Operation;

type Fallible<T> = Result<T, Box<dyn Error>>;

/// Two vectors expect more than the preimage: for `x` in `[1/4, 1]`, `x^y >= 2` needs `y <= -1/2`.
const ERRATA: [(&str, Interval); 2] = [
    ("powRev2 [0.25, 0.5] [2.0, infinity] [entire] ", Interval::new(f64::NEG_INFINITY, -0.5)),
    ("powRev2 [0.25, 1.0] [2.0, infinity] [entire] ", Interval::new(f64::NEG_INFINITY, -0.5)),
];

/// A reverse operation chains several roundings, and `exp` magnifies those of its argument.
const REVERSE_ULPS: u64 = 64;

pub fn check(folder: &Path) -> Fallible<Tally> {
    let mut tally = Tally::default();
    let mut left_out = 0;
    for entry in fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))? {
        let path = entry?.path();
        if path.extension().is_none_or(|extension| extension != "itl") {
            continue;
        }
        for line in fs::read_to_string(&path)?.lines().map(str::trim) {
            let vector = Vector::parse(line)
                .map_err(|error| format!("{}: {line}: {error}", path.display()))?;
            if vector.is_some_and(|vector| !vector.check(line, &mut tally)) {
                left_out += 1;
            }
        }
    }
    println!("left out: {left_out} vectors with an empty operand, or of operations qmod lacks");
    Ok(tally)
}

struct Vector<'a> {
    name: &'a str,
    operands: Vec<Interval>,
    exponent: Option<i32>,
    expected: Interval,
}

impl<'a> Vector<'a> {
    /// `None` for a line that holds no vector.
    fn parse(line: &'a str) -> Fallible<Option<Self>> {
        let Some((call, results)) = line.split_once(';').and_then(|(code, _)| code.split_once('='))
        else {
            return Ok(None);
        };
        let Some((name, _)) = call.split_once(' ').filter(|_| line.starts_with(char::is_lowercase))
        else {
            return Ok(None);
        };
        let stated = parse_intervals(results)?.into_iter().fold(Interval::EMPTY, Interval::hull);
        let erratum = ERRATA.iter().find(|(faulty, _)| *faulty == call);
        Ok(Some(Self {
            name,
            operands: parse_intervals(call)?,
            exponent: call.split_whitespace().last().and_then(|word| word.parse().ok()),
            expected: erratum.map_or(stated, |&(_, corrected)| corrected),
        }))
    }

    /// Returns whether the vector applies to qmod.
    fn check(&self, line: &str, tally: &mut Tally) -> bool {
        if self.operands.iter().any(|operand| operand.is_empty()) {
            return false;
        }
        if let Some(operation) = self.forward_operation() {
            let ours = operation.image(self.operand(0), self.operand(1));
            let verdict = contains(ours, self.expected)
                .and_then(|()| is_tight(ours, self.expected, operation.allowed_ulps()));
            tally.record("forward vectors", self.name, verdict, &(line, ours));
        } else if let Some(ours) = self.reverse() {
            let verdict =
                contains(ours, self.expected).and(is_tight(ours, self.expected, REVERSE_ULPS));
            tally.record("reverse vectors", self.name, verdict, &(line, ours));
        } else {
            return false;
        }
        true
    }

    /// A reverse operation that names no domain searches the whole line.
    fn operand(&self, index: usize) -> Interval {
        self.operands.get(index).copied().unwrap_or(Interval::ENTIRE)
    }

    fn forward_operation(&self) -> Option<Operation> {
        match self.name {
            "sqr" => Some(Operation::Power(2)),
            "recip" => Some(Operation::Power(-1)),
            "pown" => self.exponent.map(Operation::Power),
            name => (Operation::elementary().chain(Operation::OF_TWO))
                .find(|operation| operation.name() == name),
        }
    }

    fn reverse(&self) -> Option<Interval> {
        let [first, second, third] = [0, 1, 2].map(|index| self.operand(index));
        Some(match self.name.trim_end_matches("Bin") {
            "sqrRev" => second.narrow_base(2, first),
            "cbrt" => second.narrow_base(3, first),
            "pownRev" => second.narrow_base(self.exponent?, first),
            "exp10" => Unary::Log10.preimage(second, first),
            "mulRev" | "mulRevTen" | "mulRevToPair" => third.narrow_factor(first, second),
            "powRev1" => Binary::Pow.preimage(third, first, second).0,
            "powRev2" => Binary::Pow.preimage(first, third, second).1,
            name => {
                let name = name.strip_suffix("Rev")?;
                Unary::ALL.into_iter().find(|f| f.name() == name)?.preimage(second, first)
            }
        })
    }
}

fn parse_intervals(text: &str) -> Fallible<Vec<Interval>> {
    text.split('[').skip(1).map(parse_interval).collect()
}

/// Reads what follows an opening bracket.
fn parse_interval(text: &str) -> Fallible<Interval> {
    let (inside, _) = text.split_once(']').ok_or("a bracket is not closed")?;
    match (inside.trim(), inside.split_once(',')) {
        ("empty" | "nai", _) => Ok(Interval::EMPTY),
        ("entire", _) => Ok(Interval::ENTIRE),
        (_, Some((lo, hi))) => Ok(Interval::new(parse_number(lo)?, parse_number(hi)?)),
        (_, None) => Err("an interval has no comma".into()),
    }
}

/// The vectors come from C++ sources, where a literal stands for the nearest double.
fn parse_number(text: &str) -> Fallible<f64> {
    if text.contains(['x', 'X']) {
        Ok(inari::interval!(&format!("[{text}]"))?.mid())
    } else {
        Ok(text.trim().parse()?)
    }
}
