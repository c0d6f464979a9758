//! Warns where an index, which takes whole values only, seems meant to run over a real range.
//!
//! Its name and its range must suggest the slip, and it must never be used as only a whole number
//! can be. All of that shows in the text, so nothing is evaluated.

use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::builtins::Builtin;
use super::checker::Checker;
use super::resolve::Meaning;
use super::scope::{Content, DeclarationId};
use super::value::Value;
use crate::language::source::{Code, Diagnostic, Need};
use crate::language::syntax::tree::{
    Binder, Comparison, ExprId, ExprKind, Gather, Indices, Name, Operator,
};
use crate::language::syntax::{MAX_ERRORS, Section};

const NAMES_OF_REALS: &str =
    "x y z t s u v w r time angle theta phi tau xi omega alpha lambda θ φ τ ξ ω α λ";
const NAMES_OF_COUNTERS: &str = "i j k l m n ii jj kk b bit index idx row col sign side case flag";
/// An index that takes more to follow gets no warning.
const MOST_VISITS: usize = 10_000;
const MOST_NESTED_CALLS: usize = 8;

/// What is done for each value of an index.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Repeated {
    Constraint,
    /// The array is the argument of `min` or `max`.
    Extremum,
    Gathered(Gather),
}

impl Checker<'_> {
    /// The names in `body` must have been resolved.
    pub fn warn_about_whole_indices(
        &mut self,
        indices: &Indices,
        body: ExprId,
        repeated: Repeated,
    ) {
        for (position, binder) in indices.binders.iter().enumerate() {
            let builder = &*self.builder;
            let Some(ends) = builder.whole_range(binder.set) else { continue };
            let Some(suspicion) = builder.suspicion(binder, ends, body, repeated) else { continue };
            if self.entry.warnings.len() >= MAX_ERRORS
                || self.budget.patience.is_spent(Need::Optional)
            {
                return;
            }
            let sets = indices.binders[position + 1..].iter().map(|later| later.set);
            let roots =
                sets.chain(indices.filter).map(|id| (id, Use::Whole)).chain([(body, Use::Real)]);
            let mut search = Search { builder, visits: 0, parameters: FxHashMap::default() };
            if search
                .use_of(binder.name, roots.collect(), 0)
                .is_some_and(|found| suspicion.is_borne_out_by(found))
            {
                let name = &builder.tree[binder.name.symbol];
                self.entry.warnings.push(warning(name, binder, ends, repeated));
            }
        }
    }
}

fn warning(name: &str, binder: &Binder, [first, last]: [i64; 2], repeated: Repeated) -> Diagnostic {
    let (values, set) = match last - first {
        1 => (format!("{first} and {last}"), format!("{{{first}, {last}}}")),
        2 => (
            format!("{first}, {} and {last}", first + 1),
            format!("{{{first}, {}, {last}}}", first + 1),
        ),
        _ => (format!("{first} to {last}"), format!("{{i for i in {first}..{last}}}")),
    };
    let message = format!("`{name}` takes only the whole values {values}, and none between");
    let step = if last - first == 1 { "i/100".into() } else { format!("{}*i/100", last - first) };
    let point = if first == 0 { step } else { format!("{first} + {step}") };
    let caveat = match repeated {
        Repeated::Gathered(Gather::Sum) => {
            "a sum is no integral, and only approximates one over many points"
        }
        _ => "points prove nothing about the numbers between them",
    };
    Diagnostic::new(Code::WholeIndex, binder.name.span, message)
        .with_help(format!(
            "for more points, write `i in 0..100`, and `{point}` for `{name}`; for just these, write `{name} in {set}`"
        ))
        .with_note(caveat)
}

/// How an index is used. The later outweighs the earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    /// Times or divided by a constant, as the points of a grid are.
    Scaled,
    Real,
    Whole,
}

#[derive(Clone, Copy)]
enum Suspicion {
    /// There are too few points for a grid.
    Strong,
    Weak,
}

impl Suspicion {
    fn is_borne_out_by(self, found: Use) -> bool {
        matches!((self, found), (_, Use::Real) | (Self::Strong, Use::Scaled))
    }
}

impl Builder {
    fn declared_value(&self, id: ExprId) -> Option<(&Value, Section)> {
        let Meaning::Declared(declaration) = self.meanings[id.index()] else { return None };
        let declaration = &self.declarations[declaration as usize];
        let Content::Value(value) = &declaration.content else { return None };
        Some((value.unsealed(), declaration.section))
    }

    /// A whole number or its name, perhaps with a sign.
    fn plain_whole(&self, id: ExprId) -> Option<i64> {
        let (sign, size) =
            if let ExprKind::Negate(size) = self.tree[id].kind { (-1, size) } else { (1, id) };
        let whole = match (&self.tree[size].kind, self.declared_value(size)) {
            (&ExprKind::Integer(whole), _) | (_, Some((&Value::Integer(whole), _))) => whole,
            (&ExprKind::Decimal(digits), _) => {
                let (whole, fraction) = self.tree[digits].split_once('.')?;
                whole.parse().ok().filter(|_| fraction.bytes().all(|digit| digit == b'0'))?
            }
            _ => return None,
        };
        i32::try_from(whole).ok().map(|whole| sign * i64::from(whole))
    }

    /// The ends of a range that is written as a domain would be.
    fn whole_range(&self, set: ExprId) -> Option<[i64; 2]> {
        let ends = match (&self.tree[set].kind, self.declared_value(set)) {
            (&ExprKind::Range(first, last), _) => {
                [self.plain_whole(first)?, self.plain_whole(last)?]
            }
            (_, Some((Value::Set(set), Section::Range))) => set.ends()?,
            _ => return None,
        };
        Some(ends).filter(|&[first, last]| first < last && first.abs_diff(last) < 1 << 32)
    }

    fn suspicion(
        &self,
        binder: &Binder,
        ends: [i64; 2],
        body: ExprId,
        repeated: Repeated,
    ) -> Option<Suspicion> {
        let stem = self.tree[binder.name.symbol]
            .trim_end_matches(|sign: char| sign.is_numeric() || sign == '_');
        let is_among = |names: &str| names.split(' ').any(|name| name.eq_ignore_ascii_case(stem));
        let is_unit = ends[0] >= -1 && ends[1] <= 1;
        let bounds = match (repeated, &self.tree[body].kind) {
            (Repeated::Constraint, ExprKind::Chain(_, links)) => links[0].0 != Comparison::Equal,
            (Repeated::Gathered(_), _) => false,
            _ => true,
        };
        if is_unit && (is_among(NAMES_OF_REALS) || (bounds && !is_among(NAMES_OF_COUNTERS))) {
            return Some(Suspicion::Strong);
        }
        // Periods and items are counted from 1.
        let is_count = ends[0] == 1 && ends[1] > 2 && stem != "x";
        let is_short = ends[1] - ends[0] == 1;
        (bounds && is_among(NAMES_OF_REALS) && !is_count).then_some(if is_short {
            Suspicion::Strong
        } else {
            Suspicion::Weak
        })
    }

    fn is_plain_constant(&self, id: ExprId) -> bool {
        matches!(self.tree[id].kind, ExprKind::Integer(_) | ExprKind::Decimal(_))
            || matches!(self.meanings[id.index()], Meaning::Builtin(Builtin::Pi))
            || matches!(self.declared_value(id), Some((Value::Integer(_) | Value::Constant(_), _)))
    }
}

/// Follows a name through expressions, and through the functions that they call.
struct Search<'a> {
    builder: &'a Builder,
    visits: usize,
    parameters: FxHashMap<(DeclarationId, usize), Option<Use>>,
}

impl Search<'_> {
    /// `None` if it is not used. Each expression comes with the use that is made of its value.
    fn use_of(&mut self, name: Name, mut pending: Vec<(ExprId, Use)>, depth: usize) -> Option<Use> {
        let (builder, mut found) = (self.builder, None);
        while let Some((id, outer)) = pending.pop() {
            self.visits += 1;
            if self.visits > MOST_VISITS || depth > MOST_NESTED_CALLS {
                return Some(Use::Whole);
            }
            if let Meaning::Local { declared_at, .. } = builder.meanings[id.index()] {
                found = found.max((declared_at == name.span.start).then_some(outer));
            }
            let whole_if = |is_whole| if is_whole { Use::Whole } else { outer };
            let mut add = |ids: &[ExprId], inner| pending.extend(ids.iter().map(|&id| (id, inner)));
            match builder.tree[id].kind {
                ExprKind::Integer(_)
                | ExprKind::Decimal(_)
                | ExprKind::Text(_)
                | ExprKind::Name(_) => {}
                ExprKind::Negate(a) | ExprKind::Not(a) => add(&[a], outer),
                ExprKind::Binary(Operator::Mod | Operator::Div, a, b) | ExprKind::Range(a, b) => {
                    add(&[a, b], Use::Whole)
                }
                ExprKind::Binary(Operator::Power, base, exponent) => {
                    add(&[base], outer);
                    add(&[exponent], whole_if(!builder.is_plain_constant(base)));
                }
                ExprKind::Binary(operator, a, b) => {
                    let is_step = |id| {
                        builder.is_plain_constant(id)
                            && !matches!(builder.tree[id].kind, ExprKind::Integer(_))
                    };
                    let scales = outer != Use::Whole
                        && match operator {
                            Operator::Divide => builder.is_plain_constant(b),
                            Operator::Multiply => is_step(a) || is_step(b),
                            _ => false,
                        };
                    add(&[a, b], if scales { Use::Scaled } else { outer });
                }
                ExprKind::Chain(first, ref links) => {
                    add(&[first], outer);
                    links.iter().for_each(|link| add(&[link.1], outer));
                }
                ExprKind::In(member, set) => add(&[member, set], outer),
                ExprKind::If(test, yes, no) => {
                    let picks_case = match &builder.tree[test].kind {
                        ExprKind::Chain(_, links) => {
                            matches!(links[0].0, Comparison::Equal | Comparison::NotEqual)
                        }
                        _ => true,
                    };
                    add(&[test], whole_if(picks_case));
                    add(&[yes, no], outer);
                }
                ExprKind::Index(array, ref indices) => {
                    add(&[array], outer);
                    add(indices, Use::Whole);
                }
                ExprKind::Array(ref elements) => add(elements, outer),
                ExprKind::Set(ref members) => add(members, Use::Whole),
                ExprKind::Loop(gather, ref indices, body) => {
                    indices.binders.iter().for_each(|binder| add(&[binder.set], Use::Whole));
                    add(indices.filter.as_slice(), Use::Whole);
                    add(&[body], whole_if(gather == Gather::Set));
                }
                ExprKind::Call(function, ref arguments) => {
                    for (position, &argument) in arguments.iter().enumerate() {
                        let inner = self.use_of_argument(function, position, depth);
                        add(
                            &[argument],
                            match (outer, inner) {
                                (Use::Real, Some(inner)) => inner,
                                _ => whole_if(inner == Some(Use::Whole)),
                            },
                        );
                    }
                }
            }
        }
        found
    }

    fn use_of_argument(&mut self, function: ExprId, position: usize, depth: usize) -> Option<Use> {
        let builder = self.builder;
        let declaration = match builder.meanings[function.index()] {
            Meaning::Builtin(Builtin::Ordered(_)) if position == 0 => return Some(Use::Whole),
            Meaning::Builtin(Builtin::Column) => return Some(Use::Whole),
            Meaning::Declared(declaration) => declaration,
            _ => return Some(Use::Real),
        };
        let Content::Function { parameters, body } =
            &builder.declarations[declaration as usize].content
        else {
            return None;
        };
        if let Some(&known) = self.parameters.get(&(declaration, position)) {
            return known;
        }
        // A function that calls itself meets this entry.
        self.parameters.insert((declaration, position), None);
        let found = self.use_of(*parameters.get(position)?, vec![(*body, Use::Real)], depth + 1);
        self.parameters.insert((declaration, position), found);
        found
    }
}
