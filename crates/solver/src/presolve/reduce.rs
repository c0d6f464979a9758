//! Lowers the degree of equations by subtracting multiples of the others.
//!
//! The legs of a platform lose their squares this way, and a repeated equation vanishes.
//! Floating-point elimination finds which multiples cancel the terms of highest degree; the
//! cancellation itself is then redone exactly, on those multiples alone.

use qmod_model::limits::{Limits, Stop};
use qmod_model::{Number, Rational, Relation, bits};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Polynomials, Presolved};
use crate::terms::{MAX_MULTIPLIED_DEGREE, Monomial, Polynomial};
use crate::tuning::presolve::reduce::*;

#[derive(Default)]
struct Reduction {
    /// An equation of lower degree that can take the place of the original.
    polynomial: Option<Polynomial>,
    /// The original follows from the other originals that are not implied.
    is_implied: bool,
}

struct Equation {
    row: usize,
    polynomial: Polynomial,
    degree: u32,
    /// The terms of that degree.
    leading: Vec<(Monomial, Rational)>,
    is_original: bool,
}

impl Equation {
    /// `None` when a leading coefficient is inexact, and so can never be seen to cancel, or when the
    /// degree is too high.
    fn new(row: usize, polynomial: Polynomial, is_original: bool) -> Option<Self> {
        let degree = Some(polynomial.degree()).filter(|&degree| degree < MAX_MULTIPLIED_DEGREE)?;
        let leading = polynomial.terms().iter().filter(|term| term.0.degree() == degree);
        let leading = leading.map(|term| Some((term.0.clone(), term.1.exact()?.clone())));
        Some(Self {
            row,
            degree,
            leading: leading.collect::<Option<_>>()?,
            polynomial,
            is_original,
        })
    }
}

/// An equation, by its position, times a monomial.
type Multiple = (usize, Monomial);

pub(super) fn lower_degrees(
    presolved: &mut Presolved,
    polynomials: &mut Polynomials,
) -> Result<(), Stop> {
    let lowered = reduce(presolved, polynomials)?;
    for (rewritten, lowered) in polynomials.rewritten.iter_mut().zip(lowered) {
        *rewritten = lowered.or(rewritten.take());
    }
    Ok(())
}

/// Leaves the rows as they are.
pub(super) fn find_implied(
    presolved: &mut Presolved,
    polynomials: &mut Polynomials,
) -> Result<(), Stop> {
    reduce(presolved, polynomials).map(drop)
}

/// Marks the equations that are implied, and returns a lower one for each row that has it.
fn reduce(
    presolved: &Presolved,
    polynomials: &Polynomials,
) -> Result<Vec<Option<Polynomial>>, Stop> {
    let rows = polynomials.rows(&presolved.substituted, &polynomials.expansion);
    let reductions = reductions(&rows, &presolved.limits)?.into_iter();
    let (lowered, implied) = reductions.map(|one| (one.polynomial, one.is_implied)).unzip();
    presolved.problem().mark_implied(implied);
    Ok(lowered)
}

fn reductions(rows: &[(&Polynomial, Relation)], limits: &Limits) -> Result<Vec<Reduction>, Stop> {
    let mut reductions: Vec<_> = rows.iter().map(|_| Reduction::default()).collect();
    let equations = rows.iter().enumerate().filter(|(_, row)| row.1 == Relation::Equal);
    if equations.clone().count() > MAX_EQUATIONS {
        return Ok(reductions);
    }
    let mut equations: Vec<_> =
        equations.filter_map(|(index, row)| Equation::new(index, row.0.clone(), true)).collect();
    let mut work = 0;
    for target in (0..equations.len()).rev() {
        let mut rests_on_originals = true;
        while equations[target].degree > 0 && work < BUDGET {
            limits.check()?;
            let Some(steps) = cancelling_multiples(&equations, target, &mut work) else { break };
            rests_on_originals &= steps.iter().all(|((index, _), _)| equations[*index].is_original);
            let added = steps.iter().flat_map(|((index, monomial), factor)| {
                equations[*index].polynomial.multiple(monomial, factor)
            });
            let Equation { row, polynomial, degree, .. } = &equations[target];
            let lowered = Polynomial::new(polynomial.terms().iter().cloned().chain(added));
            work += lowered.len();
            match Equation::new(*row, lowered, false) {
                Some(lowered) if lowered.degree < *degree => equations[target] = lowered,
                _ => break,
            }
        }
        let equation = &equations[target];
        reductions[equation.row] = Reduction {
            polynomial: (!equation.is_original).then(|| equation.polynomial.clone()),
            is_implied: equation.polynomial.is_zero() && rests_on_originals,
        };
    }
    Ok(reductions)
}

/// Multiples of the other equations, with factors, whose sum cancels the target's leading terms.
fn cancelling_multiples(
    equations: &[Equation],
    target: usize,
    work: &mut usize,
) -> Option<Vec<(Multiple, Number)>> {
    if let Some(twin) = proportional(equations, target) {
        return Some(vec![twin]);
    }
    let (multiples, monomials) = candidates(equations, target, work)?;
    let entries = |(index, monomial): &Multiple| -> Vec<(usize, &Rational)> {
        let leading = equations[*index].leading.iter();
        leading.map(|term| (monomials[&term.0.times(monomial)], &term.1)).collect()
    };
    let wanted = entries(&(target, Monomial::default()));
    let vectors: Vec<_> = multiples.iter().map(entries).collect();
    let rough = combination::<f64>(&vectors, &wanted, monomials.len(), work)?;
    let used =
        multiples.into_iter().zip(vectors).zip(rough).filter(|(_, factor)| !factor.vanishes());
    let (multiples, vectors): (Vec<_>, Vec<_>) = used.map(|(pair, _)| pair).unzip();
    let exact = combination::<Rational>(&vectors, &wanted, monomials.len(), work)?;
    Some(
        multiples.into_iter().zip(exact.into_iter().map(|factor| Number::Exact(-factor))).collect(),
    )
}

/// The common case, found at once: another equation whose leading terms are a multiple.
fn proportional(equations: &[Equation], target: usize) -> Option<(Multiple, Number)> {
    let own = &equations[target].leading;
    equations.iter().enumerate().filter(|(index, _)| *index != target).find_map(|(index, other)| {
        own.iter().map(|term| &term.0).eq(other.leading.iter().map(|term| &term.0)).then_some(())?;
        let factor = &own.first()?.1 / &other.leading[0].1;
        let is_multiple =
            own.iter().zip(&other.leading).all(|(own, other)| own.1 == &factor * &other.1);
        is_multiple.then(|| ((index, Monomial::default()), Number::Exact(-factor)))
    })
}

/// The multiples that touch the target's leading monomials, then those that touch theirs, and a
/// number for each monomial met. `None` when some leading monomial is out of every one's reach.
fn candidates(
    equations: &[Equation],
    target: usize,
    work: &mut usize,
) -> Option<(Vec<Multiple>, FxHashMap<Monomial, usize>)> {
    let Equation { leading, degree, .. } = &equations[target];
    let mut queue: Vec<_> = leading.iter().map(|term| term.0.clone()).collect();
    let mut numbers: FxHashMap<_, _> = queue.iter().cloned().zip(0..).collect();
    let (mut multiples, mut seen) = (Vec::new(), FxHashSet::default());
    let mut next = 0;
    while let Some(monomial) = queue.get(next).cloned().filter(|_| multiples.len() < MAX_MULTIPLES)
    {
        let mut is_reached = false;
        for (index, other) in equations.iter().enumerate() {
            // A multiple of a linear equation is a substitution: it lowers nothing, and fills in.
            let is_useful = other.degree == *degree || (2..*degree).contains(&other.degree);
            if index == target || !is_useful {
                continue;
            }
            *work += other.leading.len();
            for factor in other.leading.iter().filter_map(|term| monomial.over(&term.0)) {
                is_reached = true;
                if !seen.insert((index, factor.clone())) {
                    continue;
                }
                for product in other.leading.iter().map(|term| term.0.times(&factor)) {
                    numbers.entry(product).or_insert_with_key(|product| {
                        queue.push(product.clone());
                        queue.len() - 1
                    });
                }
                multiples.push((index, factor));
            }
        }
        if !is_reached && next < leading.len() {
            return None;
        }
        next += 1;
    }
    Some((multiples, numbers))
}

/// The arithmetic that elimination needs, rough or exact.
trait Scalar: Clone + Default {
    /// The work of one operation on numbers of this size, against [`BUDGET`].
    fn work(&self) -> usize;
    fn from_rational(value: &Rational) -> Self;
    fn vanishes(&self) -> bool;
    fn over(&self, divisor: &Self) -> Self;
    fn subtract_product(&mut self, a: &Self, b: &Self);
}

impl Scalar for f64 {
    fn work(&self) -> usize {
        1
    }

    fn from_rational(value: &Rational) -> Self {
        value.to_f64_fast()
    }

    fn vanishes(&self) -> bool {
        *self == 0.0
    }

    fn over(&self, divisor: &Self) -> Self {
        self / divisor
    }

    fn subtract_product(&mut self, a: &Self, b: &Self) {
        let difference = *self - a * b;
        *self = if difference.abs() <= 1e-10 * self.abs() { 0.0 } else { difference };
    }
}

impl Scalar for Rational {
    fn work(&self) -> usize {
        50 + (bits(self) / 256).pow(2)
    }

    fn from_rational(value: &Rational) -> Self {
        value.clone()
    }

    fn vanishes(&self) -> bool {
        self.is_zero()
    }

    fn over(&self, divisor: &Self) -> Self {
        self / divisor
    }

    fn subtract_product(&mut self, a: &Self, b: &Self) {
        *self -= a * b;
    }
}

/// Factors with which the sparse `vectors` add up to `wanted`, by Gauss-Jordan elimination.
fn combination<S: Scalar>(
    vectors: &[Vec<(usize, &Rational)>],
    wanted: &[(usize, &Rational)],
    dimension: usize,
    work: &mut usize,
) -> Option<Vec<S>> {
    let last = vectors.len();
    let mut rows = vec![vec![S::default(); last + 1]; dimension];
    for (column, vector) in vectors.iter().map(Vec::as_slice).chain([wanted]).enumerate() {
        for &(row, value) in vector.iter() {
            rows[row][column] = S::from_rational(value);
        }
    }
    let mut pivots = Vec::new();
    for column in 0..last {
        let rank = pivots.len();
        let Some(found) = (rank..dimension).find(|&row| !rows[row][column].vanishes()) else {
            continue;
        };
        rows.swap(rank, found);
        let pivot = std::mem::take(&mut rows[rank]);
        let filled: Vec<_> = (column + 1..=last).filter(|&k| !pivot[k].vanishes()).collect();
        for row in rows.iter_mut().filter(|row| row.get(column).is_some_and(|x| !x.vanishes())) {
            let factor = std::mem::take(&mut row[column]).over(&pivot[column]);
            for &k in filled.iter() {
                row[k].subtract_product(&factor, &pivot[k]);
            }
            *work += factor.work() * filled.len();
        }
        rows[rank] = pivot;
        pivots.push(column);
        if *work > BUDGET {
            return None;
        }
    }
    let mut factors = vec![S::default(); last];
    for (row, &column) in rows.iter().zip(&pivots) {
        factors[column] = row[last].over(&row[column]);
    }
    rows[pivots.len()..].iter().all(|row| row[last].vanishes()).then_some(factors)
}
