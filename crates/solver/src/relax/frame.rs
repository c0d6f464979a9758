//! The coordinates of a box: each atom is `centre + radius * t`, with `t` in `[-1, 1]`.

use qmod_interval::Interval;

/// Centres are zero, or like radii lie between this and its inverse; see `COEFFICIENT_SCALE`.
pub(super) const ATOM_SCALE: f64 = 1e30;

/// A column with `steps` is within this of one of the numbers that divide `[-1, 1]` into so many.
pub(super) const LATTICE_ERROR: f64 = 32.0 * f64::EPSILON;
/// Up to here, the centre and the radius of a range of whole numbers are exact.
const LARGEST_WHOLE: f64 = 1e9;

/// Each column's monomial at the centres, the radii and the magnitudes.
/// An atom that is too large has a NaN radius, which keeps its rows out of the program.
#[derive(Default)]
pub(crate) struct Frame {
    pub centres: Vec<f64>,
    pub radii: Vec<f64>,
    pub magnitudes: Vec<f64>,
    /// Once [`Frame::count_steps`] has run: zero for a column that may have any value.
    pub steps: Vec<f64>,
}

impl Frame {
    /// Each of `factors` makes a column from two earlier ones. The monomial 1 comes last.
    pub fn place(&mut self, atoms: impl Iterator<Item = Interval>, factors: &[(usize, usize)]) {
        for list in [&mut self.centres, &mut self.radii, &mut self.magnitudes] {
            list.clear();
        }
        for domain in atoms {
            self.push_atom(domain);
        }
        for &(a, b) in factors {
            let Self { centres, radii, magnitudes, .. } = &*self;
            self.push(centres[a] * centres[b], radii[a] * radii[b], magnitudes[a] * magnitudes[b]);
        }
        self.push(1.0, 1.0, 1.0);
    }

    /// Takes the domain of each atom that is an integer, as it was placed. A product of columns that
    /// are -1 or 1 is so too.
    pub(super) fn count_steps(
        &mut self,
        atoms: impl Iterator<Item = Option<Interval>>,
        factors: &[(usize, usize)],
        bounds: &[Interval],
    ) {
        let steps = atoms.map(|domain| {
            domain.filter(|x| x.magnitude() < LARGEST_WHOLE).map_or(0.0, Interval::width)
        });
        self.steps.clear();
        self.steps.extend(steps);
        for &(a, b) in factors {
            let is_sign = self.steps[a] == 1.0
                && self.steps[b] == 1.0
                && bounds[self.steps.len()] == Interval::UNIT;
            self.steps.push(f64::from(is_sign));
        }
    }

    pub fn to_frame(&self, atom: usize, x: Interval) -> Option<Interval> {
        let (centre, radius) = (self.centres[atom], self.radii[atom]);
        (!radius.is_nan()).then(|| (x - Interval::point(centre)).div(Interval::point(radius)))
    }

    pub fn is_worth_bounding(&self, atom: usize) -> bool {
        self.radii[atom] > 1e-14 * self.centres[atom].abs() + 1.0 / ATOM_SCALE
    }

    pub fn to_model(&self, atom: usize, t: Interval) -> Option<Interval> {
        let is_valid = !self.radii[atom].is_nan() && t.is_bounded();
        is_valid.then(|| Interval::point(self.centres[atom]) + t.scaled(self.radii[atom]))
    }

    fn push(&mut self, centre: f64, radius: f64, magnitude: f64) {
        self.centres.push(centre);
        self.radii.push(radius);
        self.magnitudes.push(magnitude);
    }

    fn push_atom(&mut self, domain: Interval) {
        let (mut centre, mut radius) = domain.centred();
        if centre.abs() < 1.0 / ATOM_SCALE {
            (centre, radius) = (0.0, domain.magnitude());
        }
        radius =
            if domain.magnitude() < ATOM_SCALE { radius.max(1.0 / ATOM_SCALE) } else { f64::NAN };
        self.push(centre, radius, centre.abs() + radius);
    }
}
