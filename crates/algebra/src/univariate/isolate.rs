//! Real root isolation by Descartes' rule of signs and bisection (Collins and Akritas, 1976).
//!
//! Ours starts from each octave `[2^e, 2^(e+1)]` that Pellet's test does not exclude, so roots of
//! very different sizes cost no more than others.

use dashu_base::BitTest;
use dashu_int::{IBig, Sign};

use super::shift::shift_by_one;
use super::{Root, Univariate};
use crate::integer::bits;
use crate::meter::{Attempt, Meter, require};
use crate::tuning::univariate_shift::MAX_BITS;

/// The real roots, in ascending order, of a polynomial with no multiple root.
pub(crate) async fn real_roots(f: &Univariate, meter: &Meter) -> Attempt<Vec<Root>> {
    let mut mirrored = f.0.clone();
    for coefficient in mirrored.iter_mut().skip(1).step_by(2) {
        *coefficient *= Sign::Negative;
    }
    let mut roots: Vec<Root> = Vec::new();
    roots.extend(positive_roots(&mirrored, meter).await?.into_iter().rev().map(Root::negated));
    if f.0[0].is_zero() {
        roots.push(Root::exact(IBig::ZERO, 0));
    }
    roots.extend(positive_roots(&f.0, meter).await?);

    // The sign changes at each root, and ends as that of the leading coefficient.
    let mut sign = f.0[f.degree()].sign();
    for root in roots.iter_mut().rev() {
        root.sign_above = sign;
        sign = -sign;
    }
    Ok(roots)
}

/// The open interval from `a = start * 2^exponent` to `b = (start + 1) * 2^exponent`.
struct Cell {
    start: IBig,
    exponent: isize,
    /// A multiple of `(1 + x)^n f((a + b x) / (1 + x))`, with a positive root for each in the cell.
    transformed: Vec<IBig>,
}

/// What is left to do, in ascending order.
enum Part {
    Root(Root),
    Cell(Cell),
}

async fn positive_roots(f: &[IBig], meter: &Meter) -> Attempt<Vec<Root>> {
    let mut roots = Vec::new();
    let most_roots = sign_changes(f);
    for exponent in octaves(f) {
        meter.spend(5 * f.len()).await;
        if roots.len() == most_roots {
            break;
        }
        if has_dominant_term(f, exponent) {
            continue;
        }
        let least = exponent.min(0) * (f.len() as isize - 1);
        let scaled = |(k, c): (usize, &IBig)| c << (k as isize * exponent - least) as usize;
        require(f.len() * f.len() * exponent.unsigned_abs() <= MAX_BITS)?;
        let mut transformed: Vec<IBig> = f.iter().enumerate().map(scaled).collect();
        shift_by_one(&mut transformed, meter).await?;
        if transformed[0].is_zero() {
            roots.push(Root::exact(IBig::ONE, exponent));
        }
        // The polynomial now has the roots from this octave upward as its positive ones.
        if sign_changes(&transformed) == 0 {
            break;
        }
        transformed.reverse();
        shift_by_one(&mut transformed, meter).await?;
        transformed.reverse();
        bisect(Cell { start: IBig::ONE, exponent, transformed }, &mut roots, meter).await?;
    }
    Ok(roots)
}

/// Appends the roots in a cell, in ascending order.
async fn bisect(cell: Cell, roots: &mut Vec<Root>, meter: &Meter) -> Attempt<()> {
    let mut stack = vec![Part::Cell(cell)];
    while let Some(part) = stack.pop() {
        let cell = match part {
            Part::Cell(cell) => cell,
            Part::Root(root) => {
                roots.push(root);
                continue;
            }
        };
        let changes = sign_changes(&cell.transformed);
        if changes <= 1 {
            roots.extend((changes == 1).then(|| Root::within(cell.start, cell.exponent)));
            continue;
        }
        let (start, exponent) = (cell.start << 1, cell.exponent - 1);
        let middle = &start + IBig::ONE;
        let upper = upper_half(cell.transformed.clone(), meter).await?;
        let is_middle_root = upper[0].is_zero();
        // The counts of the halves and the middle add up to the cell's, less an even number.
        let left_over = changes - sign_changes(&upper) - usize::from(is_middle_root);
        if sign_changes(&upper) > 0 {
            stack.push(Part::Cell(Cell { start: middle.clone(), exponent, transformed: upper }));
        }
        if is_middle_root {
            stack.push(Part::Root(Root::exact(middle, exponent)));
        }
        if left_over == 1 {
            stack.push(Part::Root(Root::within(start, exponent)));
        } else if left_over > 1 {
            let mut transformed = cell.transformed;
            transformed.reverse();
            transformed = upper_half(transformed, meter).await?;
            transformed.reverse();
            stack.push(Part::Cell(Cell { start, exponent, transformed }));
        }
    }
    Ok(())
}

/// Substitutes `1 + 2x` for `x`.
async fn upper_half(mut f: Vec<IBig>, meter: &Meter) -> Attempt<Vec<IBig>> {
    shift_by_one(&mut f, meter).await?;
    meter.spend(60 * f.len()).await;
    for (power, coefficient) in f.iter_mut().enumerate() {
        *coefficient <<= power;
    }
    Ok(f)
}

fn sign_changes(f: &[IBig]) -> usize {
    let signs = || f.iter().filter(|coefficient| !coefficient.is_zero()).map(IBig::sign);
    signs().zip(signs().skip(1)).filter(|(a, b)| a != b).count()
}

/// The terms other than zero: each power, and the bits of its coefficient.
fn sizes(f: &[IBig]) -> impl DoubleEndedIterator<Item = (isize, isize)> {
    (0..f.len()).filter(|&k| !f[k].is_zero()).map(|k| (k as isize, bits(&f[k]) as isize))
}

/// The exponents of octaves that cover all roots but zero, by Fujiwara's bound.
fn octaves(f: &[IBig]) -> std::ops::Range<isize> {
    // Each root, or its reciprocal, is below twice the greatest `|c / c_end|^(1 / distance)`.
    let reach = |end: Option<(isize, isize)>| {
        let (end, end_bits) = end?;
        let others = sizes(f).filter(|&(k, _)| k != end);
        others.map(|(k, bits)| (bits - end_bits).div_euclid((k - end).abs()) + 2).max()
    };
    match (reach(sizes(f).next()), reach(sizes(f).next_back())) {
        (Some(down), Some(up)) => -down..up,
        _ => 0..0,
    }
}

/// Whether one term outweighs all others together at both ends of an octave, and so all over it.
fn has_dominant_term(f: &[IBig], exponent: isize) -> bool {
    let dominant = |exponent: isize| {
        let weights = || sizes(f).map(|(k, bits)| (bits + k * exponent, k));
        let (greatest, power) = weights().max()?;
        let margin = 1 + f.len().bit_len() as isize;
        weights().all(|(weight, k)| k == power || weight + margin <= greatest).then_some(power)
    };
    dominant(exponent).is_some_and(|power| dominant(exponent + 1) == Some(power))
}
