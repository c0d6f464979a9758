//! The built-in functions on closed forms. Each is written in terms of `exp`, `log`, `sin` and
//! `asin`, so that those four hold all the identities.

use qmod_interval::{Binary, Unary};

use super::atoms::{Atom, Atoms};
use super::form::{ClosedForm, fraction};
use crate::Rational;

/// The sines of the multiples of `pi/12` up to `pi/2`, each as quarters of square roots.
const SINES: [&[(i32, i32)]; 7] =
    [&[], &[(1, 6), (-1, 2)], &[(2, 1)], &[(2, 2)], &[(2, 3)], &[(1, 6), (1, 2)], &[(4, 1)]];
const STEPS_IN_PI: u32 = 12;

impl Atoms {
    pub(super) fn unary(&mut self, function: Unary, x: &ClosedForm) -> ClosedForm {
        let (one, half) = (ClosedForm::constant(1), fraction(1, 2));
        match function {
            Unary::Sqrt => self.sqrt(x),
            Unary::Exp => self.exp(x),
            Unary::Log => self.log(x),
            Unary::Log10 => {
                let (log, base) = (self.log(x), self.log(&ClosedForm::constant(10)));
                self.over(&log, &base)
            }
            Unary::Sin => self.sin(x),
            Unary::Cos => self.cos(x),
            Unary::Tan => {
                let (sin, cos) = (self.sin(x), self.cos(x));
                self.over(&sin, &cos)
            }
            Unary::Asin => self.asin(x),
            Unary::Acos => self.pi().scaled(&half).minus(&self.asin(x)),
            Unary::Atan => self.atan(x),
            Unary::Sinh => self.exp(x).minus(&self.exp(&x.negated())).scaled(&half),
            Unary::Cosh => self.exp(x).plus(&self.exp(&x.negated())).scaled(&half),
            Unary::Tanh => {
                let (sinh, cosh) = (self.unary(Unary::Sinh, x), self.unary(Unary::Cosh, x));
                self.over(&sinh, &cosh)
            }
            Unary::Asinh | Unary::Acosh => {
                let shift = ClosedForm::constant(if function == Unary::Asinh { 1 } else { -1 });
                let radicand = self.times(x, x).plus(&shift);
                let root = self.sqrt(&radicand);
                self.log(&x.plus(&root))
            }
            Unary::Atanh => self.log(&one.plus(x)).minus(&self.log(&one.minus(x))).scaled(&half),
            Unary::Abs => self.abs(x),
            Unary::Erfc => one.minus(&self.unary(Unary::Erf, x)),
            Unary::Sign
            | Unary::Floor
            | Unary::Ceil
            | Unary::Cbrt
            | Unary::Erf
            | Unary::Gamma
            | Unary::Lgamma
            | Unary::Ordered(..) => self.form_of(Atom::Unary(function, x.clone())),
        }
    }

    pub(super) fn binary(
        &mut self,
        function: Binary,
        a: &ClosedForm,
        b: &ClosedForm,
    ) -> ClosedForm {
        let known = match function {
            Binary::Min | Binary::Max => {
                let sign = if function == Binary::Max { 1 } else { -1 };
                let distance = self.abs(&a.minus(b)).scaled(&sign.into());
                Some(a.plus(b).plus(&distance).scaled(&fraction(1, 2)))
            }
            Binary::Pow => self.real_power(a, b),
            Binary::Atan2 => self.atan2(a, b),
        };
        known.unwrap_or_else(|| self.form_of(Atom::Binary(function, a.clone(), b.clone())))
    }

    pub fn sqrt(&mut self, x: &ClosedForm) -> ClosedForm {
        self.power(x, &fraction(1, 2))
    }

    fn abs(&mut self, x: &ClosedForm) -> ClosedForm {
        match self.enclosure(x) {
            range if range.lo >= 0.0 => x.clone(),
            range if range.hi <= 0.0 => x.negated(),
            _ => {
                let size = x.leading() * x.leading().signum();
                self.form_of(Atom::Unary(Unary::Abs, x.monic())).scaled(&size)
            }
        }
    }

    fn real_power(&mut self, base: &ClosedForm, exponent: &ClosedForm) -> Option<ClosedForm> {
        if let Some(exponent) = exponent.as_rational() {
            return Some(self.power(base, &exponent));
        }
        (self.enclosure(base).lo > 0.0).then(|| {
            let log = self.log(base);
            let product = self.times(exponent, &log);
            self.exp(&product)
        })
    }

    fn exp(&mut self, x: &ClosedForm) -> ClosedForm {
        let mut product = ClosedForm::constant(1);
        for (monomial, coefficient) in &x.0 {
            let factor = match self.as_atom(monomial).cloned() {
                Some(Atom::Unary(Unary::Log, base)) => self.power(&base, coefficient),
                _ => {
                    let atom =
                        Atom::Unary(Unary::Exp, ClosedForm::term(monomial.clone(), Rational::ONE));
                    ClosedForm::power_of(self.intern(atom), coefficient.clone())
                }
            };
            product = self.times(&product, &factor);
        }
        product
    }

    fn log(&mut self, x: &ClosedForm) -> ClosedForm {
        let Some((monomial, coefficient)) = self.as_positive_term(x) else {
            return self.form_of(Atom::Unary(Unary::Log, x.clone()));
        };
        let mut sum = ClosedForm::default();
        for (&id, exponent) in self.factorised(coefficient).iter().chain(monomial) {
            let log = match self.get(id).clone() {
                Atom::Unary(Unary::Exp, argument) => argument,
                Atom::Radicand(base) => {
                    self.form_of(Atom::Unary(Unary::Log, ClosedForm::constant(base)))
                }
                Atom::Bracket(base) => self.form_of(Atom::Unary(Unary::Log, base)),
                _ => self.form_of(Atom::Unary(Unary::Log, ClosedForm::power_of(id, Rational::ONE))),
            };
            sum = sum.plus_multiple(&log, exponent);
        }
        sum
    }

    fn cos(&mut self, x: &ClosedForm) -> ClosedForm {
        let shifted = self.pi().scaled(&fraction(1, 2)).plus(x);
        self.sin(&shifted)
    }

    /// Brings the angle to `rest + turn*pi`, with `rest` led by a positive term and `turn` in [0, 1).
    fn sin(&mut self, x: &ClosedForm) -> ClosedForm {
        let pi = self.pi();
        let turn = pi.as_term().and_then(|pi| x.0.get(pi.0)).cloned().unwrap_or_default();
        let rest = x.minus(&pi.scaled(&turn));
        let mirror = rest.leading().signum();
        let (rest, turn) = (rest.scaled(&mirror), turn * &mirror);
        let half_turns = Rational::from(turn.floor());
        let sign = if (&half_turns * fraction(1, 2)).is_int() { mirror } else { -mirror };
        let mut turn = turn - half_turns;
        if rest.is_zero() {
            turn = (Rational::ONE - &turn).min(turn);
        }
        let sine = self.known_sine(&rest, &turn);
        sine.unwrap_or_else(|| self.form_of(Atom::Unary(Unary::Sin, rest.plus(&pi.scaled(&turn)))))
            .scaled(&sign)
    }

    fn known_sine(&mut self, rest: &ClosedForm, turn: &Rational) -> Option<ClosedForm> {
        if rest.is_zero() {
            let step =
                (0..SINES.len()).find(|&step| *turn == fraction(step as i32, STEPS_IN_PI))?;
            return Some(self.tabulated_sine(step));
        }
        let (monomial, _) = rest.as_term().filter(|term| term.1.is_one())?;
        let Atom::Unary(Unary::Asin, sine) = self.as_atom(monomial)?.clone() else { return None };
        if *turn == fraction(1, 2) {
            let square = ClosedForm::constant(1).minus(&self.times(&sine, &sine));
            return Some(self.sqrt(&square));
        }
        turn.is_zero().then_some(sine)
    }

    fn tabulated_sine(&mut self, step: usize) -> ClosedForm {
        let mut sum = ClosedForm::default();
        for &(quarters, radicand) in SINES[step] {
            sum = sum
                .plus_multiple(&self.sqrt(&ClosedForm::constant(radicand)), &fraction(quarters, 4));
        }
        sum
    }

    fn asin(&mut self, x: &ClosedForm) -> ClosedForm {
        for step in 0..SINES.len() {
            let sine = self.tabulated_sine(step);
            if *x == sine || *x == sine.negated() {
                let sign = if *x == sine { 1 } else { -1 };
                return self.pi().scaled(&fraction(sign * step as i32, STEPS_IN_PI));
            }
        }
        let sign = x.leading().signum();
        self.form_of(Atom::Unary(Unary::Asin, x.scaled(&sign))).scaled(&sign)
    }

    fn atan(&mut self, x: &ClosedForm) -> ClosedForm {
        let square = self.times(x, x).plus(&ClosedForm::constant(1));
        let cosine = self.power(&square, &fraction(-1, 2));
        let sine = self.times(x, &cosine);
        self.asin(&sine)
    }

    fn atan2(&mut self, y: &ClosedForm, x: &ClosedForm) -> Option<ClosedForm> {
        let (height, across) = (self.enclosure(y), self.enclosure(x));
        if across.lo > 0.0 {
            let slope = self.over(y, x);
            Some(self.atan(&slope))
        } else if !height.contains(0.0) {
            let vertical = self.pi().scaled(&fraction(if height.lo > 0.0 { 1 } else { -1 }, 2));
            let lean = self.over(x, y);
            Some(vertical.minus(&self.atan(&lean)))
        } else {
            (y.is_zero() && across.hi < 0.0).then(|| self.pi())
        }
    }
}
