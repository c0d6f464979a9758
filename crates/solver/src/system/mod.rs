//! A problem together with its tape: what contractors and proofs work on.

mod exact;
mod precision;

pub(crate) use exact::Exact;
pub(crate) use precision::Precision;

use std::sync::{Arc, OnceLock};

use qmod_interval::Interval;
use qmod_model::limits::Stop;
use qmod_model::{Model, Relation};

use crate::eval::{Definition, Slot, Tape, Tearing, blocks};
use crate::presolve::{Lattice, Presolved, Problem};
use crate::terms::{Scaling, TermId};

pub(crate) struct System<'a> {
    pub problem: Arc<Problem<'a>>,
    pub tape: Tape,
    /// The domains rounded outward, for pruning, and inward, for proofs.
    pub outer: Vec<Interval>,
    pub inner: Vec<Interval>,
    /// The real variables whose domain is more than a point.
    pub unknowns: Vec<Slot>,
    /// The numbers of the equations that constrain those, and do not follow from the others.
    pub equations: Vec<usize>,
    /// For each constraint, whether it holds wherever it is defined and the others hold.
    pub is_implied: Vec<bool>,
    /// Each after those that it uses.
    pub definitions: Vec<Definition>,
    pub shared_sum: Option<Slot>,
    pub lattice: Option<Lattice>,
    /// Only with an objective.
    pub exact: Option<Exact>,
    tearing: OnceLock<Option<Tearing>>,
    blocks: OnceLock<Vec<Vec<Slot>>>,
}

impl<'a> System<'a> {
    /// Also returns the slot of each term; see [`Presolved::compile`].
    pub fn new(presolved: &Presolved<'a>, extra: &[TermId]) -> Result<(Self, Vec<Slot>), Stop> {
        let (tape, slots) = presolved.compile(extra)?;
        let problem = presolved.problem();
        let model = problem.model();
        let variables = model.variables.iter().enumerate();
        let unknowns: Vec<_> = variables
            .filter(|(_, v)| !v.is_integer && !v.is_fixed())
            .map(|(slot, _)| slot)
            .collect();

        let mut has_unknown = vec![false; tape.model_len];
        for &slot in unknowns.iter() {
            has_unknown[slot] = true;
        }
        for slot in tape.variable_count..tape.model_len {
            tape.ops[slot].for_each_operand(|operand| has_unknown[slot] |= has_unknown[operand]);
        }
        let is_implied: Vec<_> =
            (0..tape.constraints.len()).map(|index| problem.is_implied(index)).collect();
        let mut is_stated = vec![false; tape.model_len];
        let mut equations = Vec::new();
        for (index, &(slot, relation)) in tape.constraints.iter().enumerate() {
            if relation == Relation::Equal
                && has_unknown[slot]
                && !is_implied[index]
                && !is_stated[slot]
            {
                is_stated[slot] = true;
                equations.push(index);
            }
        }
        let from_model = problem.way_back().scaling.inverse();
        let outer = from_model.apply_outward(&model.outer_box());
        let inner = from_model.apply_inward(&model.inner_box());
        let shared_sum = presolved.shared_sum.map(|term| slots[term.index()]);
        let shared_sum = shared_sum.filter(|&slot| slot < tape.core_len);
        let system = Self {
            problem: problem.clone(),
            tape,
            outer,
            inner,
            unknowns,
            equations,
            is_implied,
            definitions: presolved.definitions.clone(),
            shared_sum,
            lattice: presolved.lattice,
            exact: None,
            tearing: OnceLock::new(),
            blocks: OnceLock::new(),
        };
        Ok((system, slots))
    }

    /// As the presolve has rewritten it.
    pub fn model(&self) -> &Model {
        self.problem.model()
    }

    /// The tape, and every box and objective value of the solver, are in these units.
    pub fn scaling(&self) -> &Scaling {
        &self.problem.way_back().scaling
    }

    /// `None` unless few variables determine the others.
    pub fn tearing(&self) -> Option<&Tearing> {
        let Self { tape, equations, unknowns, .. } = self;
        let tear = || Tearing::new(tape.formulas()?, equations, unknowns, tape.variable_count);
        self.tearing.get_or_init(tear).as_ref()
    }

    /// The unknowns of a square system, in groups that can be solved in turn; otherwise none.
    pub fn blocks(&self) -> &[Vec<Slot>] {
        let Self { tape, equations, unknowns, .. } = self;
        let is_square = equations.len() == unknowns.len() && tape.objective.is_none();
        let formulas = || tape.formulas().filter(|_| is_square);
        let find = || blocks::in_order(formulas()?, equations, unknowns);
        self.blocks.get_or_init(|| find().unwrap_or_default())
    }

    /// Whether the solutions should be expected to form curves, surfaces or regions.
    pub fn is_underdetermined(&self) -> bool {
        self.equations.len() < self.unknowns.len()
    }

    pub fn are_integers_fixed(&self, bounds: &[Interval]) -> bool {
        self.unknowns.len() == bounds.len()
            || bounds
                .iter()
                .enumerate()
                .all(|(slot, bound)| !self.tape.is_integer(slot) || bound.is_point())
    }
}
