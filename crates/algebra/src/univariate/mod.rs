//! Dense polynomials in one unknown over the integers, and their real roots.

mod division;
mod evaluate;
mod fixed;
mod gcd;
mod isolate;
mod root;
mod shift;
#[cfg(test)]
mod tests;

pub(super) use division::{Division, Quotients};
pub(super) use evaluate::Ball;
pub(super) use isolate::real_roots;
pub(super) use root::Root;

use dashu_int::IBig;

use super::integer::{bits, height, remove_content};
use super::meter::{Meter, product_work};
use super::modular::Field;
use super::modular::dense::Dense;

/// The constant term comes first, and the last coefficient is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Univariate(Vec<IBig>);

impl Univariate {
    pub fn new(mut coefficients: Vec<IBig>) -> Self {
        while coefficients.last().is_some_and(IBig::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub fn one() -> Self {
        Self(vec![IBig::ONE])
    }

    pub fn coefficients(&self) -> &[IBig] {
        &self.0
    }

    /// Zero for any constant.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    /// Every coefficient is below `2^height`.
    pub fn height(&self) -> usize {
        height(&self.0)
    }

    /// Divided by the greatest common divisor of the coefficients.
    pub fn primitive(mut self) -> Self {
        remove_content(&mut self.0);
        self
    }

    pub fn derivative(&self) -> Self {
        Self((1..self.0.len()).map(|power| &self.0[power] * power).collect())
    }

    /// The coefficients over a field. The last may be zero there.
    pub async fn image(&self, field: &Field, meter: &Meter) -> Dense {
        meter.spend(self.0.len() * Field::integer_work(self.height())).await;
        field.integers(&self.0)
    }

    /// Adds `factor * T^power * other`.
    pub async fn add_multiple(&mut self, factor: &IBig, power: usize, other: &Self, meter: &Meter) {
        meter.spend(other.0.len() * (20 + product_work(bits(factor), other.height()))).await;
        let mut sum = std::mem::take(&mut self.0);
        sum.resize(sum.len().max(power + other.0.len()), IBig::ZERO);
        for (sum, coefficient) in sum[power..].iter_mut().zip(&other.0) {
            *sum += factor * coefficient;
        }
        *self = Self::new(sum);
    }
}
