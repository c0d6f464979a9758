//! Lifting, or quadrification (Lebbah et al., 6.1 and 6.3): polynomial rows of low degree over
//! named atoms. The paper leaves only pairs and powers; `auto` relaxes small monomials whole.
//!
//! Whatever a relaxation cannot take whole gets a name: a function's value, its argument, or
//! part of a long product. A row then ties the name to what it stands for.

use qmod_interval::Binary;
use qmod_model::limits::Stop;
use qmod_model::{Number, Relation};
use rustc_hash::FxHashSet;

use crate::presolve::{Depth, Expansion, Polynomials, Presolved, Shape};
use crate::terms::{Monomial, Polynomial, Term, TermId};
use crate::tuning::relax::lifting::*;

/// Higher powers are relaxed as curves. The relaxation's rounding analysis relies on this bound.
pub(super) const MAX_DEGREE: u32 = 8;

/// Which monomials are relaxed whole, and how the others are factorised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lifting {
    /// Nonlinear terms are named and bounded, and nothing ties them to their operands.
    NamesOnly,
    /// Pairs and powers; longer products are factorised in the middle.
    Middle,
    /// Pairs and powers; longer products lose one factor at a time.
    LastFactor,
    /// Any monomial with few divisors, and products of linear equations with variables too.
    Rich,
    /// The same with fewer divisors.
    Lean,
}

/// Rows in which every monomial can be relaxed whole.
#[derive(Default)]
pub(super) struct Lifted {
    /// Each polynomial is zero, or at most zero.
    pub rows: Vec<(Polynomial, Relation)>,
    /// Atoms that are functions of other atoms, with those others. They are relaxed by their shape.
    pub functions: Vec<(TermId, Vec<TermId>)>,
    /// Atoms that are convex or concave in several others, with those others.
    pub surfaces: Vec<(TermId, Shape, Vec<TermId>)>,
    /// Sorted, so the model's variables come first.
    pub atoms: Vec<TermId>,
    /// For each atom.
    pub is_integer: Vec<bool>,
    /// Every divisor of a monomial in the rows, but 1: the atoms, then the rest by degree.
    pub monomials: Vec<Monomial>,
}

impl Lifted {
    /// Adds each equation that needs no new atom, and at most `allowance` new monomials, of degree
    /// two: such rows are redundant for the model, but not for its relaxation.
    fn add_if_present(&mut self, equations: impl Iterator<Item = Polynomial>, allowance: usize) {
        let mut present: FxHashSet<_> =
            self.monomials.iter().cloned().chain([Monomial::default()]).collect();
        for equation in equations {
            let new: Vec<_> = equation
                .monomials()
                .filter(|monomial| !present.contains(monomial))
                .cloned()
                .collect();
            let is_known = |atom| self.atoms.binary_search(&atom).is_ok();
            let is_simple =
                |monomial: &Monomial| monomial.degree() == 2 && monomial.atoms().all(is_known);
            if new.len() <= allowance && new.len() + 1 < equation.len() && new.iter().all(is_simple)
            {
                present.extend(new.iter().cloned());
                self.monomials.extend(new);
                self.rows.push((equation, Relation::Equal));
            }
        }
        self.monomials.sort_by(|a, b| (a.degree(), a).cmp(&(b.degree(), b)));
    }

    fn list_monomials(&mut self) {
        let in_rows: FxHashSet<_> = self.rows.iter().flat_map(|row| row.0.monomials()).collect();
        let atoms = self.atoms.iter().map(|&atom| Monomial::power(atom, 1));
        let divisors =
            in_rows.into_iter().flat_map(Monomial::divisors).filter(|divisor| divisor.degree() > 1);
        self.monomials = atoms.chain(divisors).collect::<FxHashSet<_>>().into_iter().collect();
        self.monomials.sort_by(|a, b| (a.degree(), a).cmp(&(b.degree(), b)));
    }

    /// RLT equations: the products of linear equations with atoms, where they bring little that is new.
    fn multiply_linear_equations(&mut self) {
        let linear = self.rows.iter().filter(|row| row.1 == Relation::Equal && row.0.degree() == 1);
        let (linear, atoms): (Vec<_>, _) =
            (linear.map(|row| row.0.clone()).collect(), self.atoms.clone());
        let is_factor: Vec<_> = atoms
            .iter()
            .map(|&atom| {
                self.monomials[atoms.len()..].iter().any(|monomial| monomial.exponent(atom) > 0)
            })
            .collect();
        let factors = || {
            atoms
                .iter()
                .zip(&is_factor)
                .filter(|(_, is_factor)| **is_factor)
                .map(|(&atom, _)| Polynomial::atom(atom))
        };
        let products =
            linear.iter().flat_map(|equation| factors().map(|factor| equation.times(&factor)));
        self.add_if_present(products, 1);
    }
}

struct Lifter<'a, 'm> {
    presolved: &'a mut Presolved<'m>,
    expansion: &'a Expansion,
    lifting: Lifting,
    /// Whether norms, entropies and signomials are relaxed whole.
    finds_shapes: bool,
    lifted: Lifted,
    named: FxHashSet<TermId>,
}

/// A relaxation's work grows with the cube of its columns, so a rich one may give way.
pub(super) fn lift(
    presolved: &mut Presolved,
    polynomials: Polynomials,
    lifting: Lifting,
) -> Result<Lifted, Stop> {
    let mut lifted = lift_expansion(presolved, &polynomials, &polynomials.expansion, lifting)?;
    for depth in [Depth::Squares, Depth::Products, Depth::Sums] {
        if lifting != Lifting::Rich || !LEANER_IS_TRIED.contains(&lifted.monomials.len()) {
            break;
        }
        let shallower = (depth != Depth::Squares).then(|| Expansion::new(presolved, depth));
        let expansion = shallower.as_ref().unwrap_or(&polynomials.expansion);
        let leaner = lift_expansion(presolved, &polynomials, expansion, Lifting::Lean)?;
        if 20 * leaner.monomials.len() < 17 * lifted.monomials.len() {
            lifted = leaner;
        }
    }
    lifted.add_if_present(polynomials.identities.into_iter(), 0);
    Ok(lifted)
}

fn lift_expansion(
    presolved: &mut Presolved,
    polynomials: &Polynomials,
    expansion: &Expansion,
    lifting: Lifting,
) -> Result<Lifted, Stop> {
    let rows = polynomials.rows(&presolved.substituted, expansion);
    let rows = rows.into_iter().chain(polynomials.further_rows.iter().map(|row| (&row.0, row.1)));
    let (objective, limits) = (presolved.objective(), presolved.limits.clone());
    let finds_shapes = objective.is_some() && matches!(lifting, Lifting::Rich | Lifting::Lean);
    let (lifted, named) = Default::default();
    let mut lifter = Lifter { presolved, expansion, lifting, finds_shapes, lifted, named };
    for (polynomial, relation) in rows {
        limits.check()?;
        lifter.add_row(polynomial, relation);
    }
    if let Some(objective) = objective {
        lifter.name(objective);
    }
    let mut next = 0;
    while let Some(&atom) = lifter.lifted.atoms.get(next) {
        limits.check()?;
        if !(polynomials.defines_objective && Some(atom) == objective) {
            lifter.define(atom);
        }
        next += 1;
    }
    let mut lifted = lifter.lifted;
    lifted.atoms.sort();
    lifted.is_integer = lifted.atoms.iter().map(|&atom| presolved.is_integer(atom)).collect();
    lifted.list_monomials();
    if matches!(lifting, Lifting::Rich | Lifting::Lean)
        && lifted.atoms.len() <= MAX_MULTIPLIED_ATOMS
    {
        lifted.multiply_linear_equations();
    }
    Ok(lifted)
}

impl Lifter<'_, '_> {
    fn name(&mut self, atom: TermId) {
        if self.named.insert(atom) {
            self.lifted.atoms.push(atom);
        }
    }

    fn add_row(&mut self, polynomial: &Polynomial, relation: Relation) {
        let named = |(monomial, coefficient): &(Monomial, Number)| {
            (self.name_signomial(monomial), coefficient.clone())
        };
        let polynomial = Polynomial::new(polynomial.terms().iter().map(named));
        self.add_factorised(&polynomial, relation);
    }

    /// One atom for a product that is a signomial with rows of its own.
    fn name_signomial(&mut self, monomial: &Monomial) -> Monomial {
        let is_product = self.finds_shapes && monomial.factors().len() > 1;
        match is_product.then(|| self.presolved.signomial(monomial)).flatten() {
            Some(found) if found.suits_logarithms(self.presolved) || found.shape().is_some() => {
                Monomial::power(self.presolved.terms.product(monomial.clone()), 1)
            }
            _ => monomial.clone(),
        }
    }

    /// Relaxes an atom by its shape, and returns whether that leaves nothing for its parts to add.
    fn add_shape(&mut self, atom: TermId) -> bool {
        if let Some((shape, arguments)) = self.presolved.shape(atom) {
            for &argument in &arguments {
                self.name(argument);
            }
            self.lifted.surfaces.push((atom, shape, arguments));
        }
        let signomial = self.presolved.signomial(&Monomial::power(atom, 1));
        signomial.filter(|found| found.suits_logarithms(self.presolved)).is_some_and(|found| {
            let row = found.in_logarithms(atom, self.presolved);
            self.add_factorised(&row, Relation::Equal);
            found.len() > MAX_FACTORISED_SIGNOMIAL
        })
    }

    fn add_factorised(&mut self, polynomial: &Polynomial, relation: Relation) {
        let polynomial = polynomial.rescaled();
        let parts = polynomial.terms().iter().map(|term| (self.factorise(&term.0), term.1.clone()));
        let row = Polynomial::new(parts);
        for atom in row.monomials().flat_map(Monomial::atoms) {
            self.name(atom);
        }
        if !row.is_zero() {
            self.lifted.rows.push((row, relation));
        }
    }

    /// Ties an atom to what it stands for.
    fn define(&mut self, atom: TermId) {
        let own = Polynomial::atom(atom);
        let term = self.presolved.terms.get(atom).clone();
        if self.finds_shapes
            && !matches!(term, Term::Variable | Term::Sum(_))
            && self.add_shape(atom)
        {
            return;
        }
        match term {
            Term::Sum(ref sum) => {
                self.add_row(&own.minus(&self.expansion.of_sum(atom, sum)), Relation::Equal)
            }
            _ if self.lifting == Lifting::NamesOnly => {}
            Term::Variable | Term::If { .. } | Term::Univariate(..) => {}
            Term::Product(ref power) if power.factors().len() == 1 && !self.is_whole(power) => {
                self.add_function(atom, &term);
            }
            Term::Product(product) => {
                let expanded = self.expansion.get(atom).cloned();
                let meaning = expanded.unwrap_or_else(|| Polynomial::monomial(product));
                self.add_factorised(&own.minus(&meaning), Relation::Equal);
            }
            Term::Quotient(numerator, divisor) => {
                let cleared = own.times(&Polynomial::atom(divisor));
                self.add_row(&cleared.minus(self.expansion.of(numerator)), Relation::Equal);
            }
            Term::Binary(function @ (Binary::Min | Binary::Max), a, b) => {
                for operand in [a, b].map(Polynomial::atom) {
                    let (low, high) =
                        if function == Binary::Min { (&own, &operand) } else { (&operand, &own) };
                    self.add_row(&low.minus(high), Relation::LessOrEqual);
                }
                self.add_function(atom, &term);
            }
            Term::InversePower(..) | Term::Entropy(..) | Term::Unary(..) | Term::Binary(..) => {
                self.add_function(atom, &term);
            }
        }
    }

    fn add_function(&mut self, atom: TermId, term: &Term) {
        for operand in term.operands() {
            self.name(operand);
        }
        self.lifted.functions.push((atom, term.operands().to_vec()));
    }

    fn is_whole(&self, monomial: &Monomial) -> bool {
        let degree = monomial.degree();
        let is_power = monomial.factors().len() == 1;
        match self.lifting {
            _ if degree > MAX_DEGREE => false,
            Lifting::NamesOnly => degree <= 1,
            Lifting::Rich => is_power || monomial.divisor_count() <= 12,
            Lifting::Lean => is_power && degree <= 4 || monomial.divisor_count() <= 4,
            Lifting::Middle | Lifting::LastFactor => is_power || degree <= 2,
        }
    }

    /// The monomial itself, or the product of names for its two parts.
    fn factorise(&mut self, monomial: &Monomial) -> Monomial {
        if self.is_whole(monomial) {
            return monomial.clone();
        }
        let factors = monomial.factors();
        let position = match self.lifting {
            Lifting::NamesOnly => 0,
            Lifting::LastFactor => factors.len() - 1,
            Lifting::Middle | Lifting::Rich | Lifting::Lean => factors.len() / 2,
        };
        let parts = [&factors[..position], &factors[position..]];
        let parts = parts.into_iter().filter(|part| !part.is_empty());
        Monomial::new(
            parts.map(|part| (self.presolved.terms.product(Monomial::new(part.to_vec())), 1)),
        )
    }
}
