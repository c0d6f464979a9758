//! A file's variables, constraints and objective, as items of a qmod model.

use super::cursor::{fault, heed};
use super::formula::{Formulas, sum};
use super::segments::{Range, Segments};
use super::{Header, Labels, Result, layout, ordered_sets};
use crate::language::import::document::{Document, Remark, Section};
use crate::language::import::fragment::Fragment;
use crate::language::source::{Code, Diagnostic, Patience, Span};
use crate::language::syntax::FreshNames;

struct Writer<'a, 'b> {
    segments: &'b Segments,
    formulas: Formulas<'a, 'b>,
}

pub(super) fn write<'a>(
    text: &'a str,
    header: &Header,
    segments: &Segments,
    labels: &Labels<'a>,
    patience: &Patience,
) -> Result<Document<'a>> {
    let mut document = Document::starting_at(header.span);
    let integers = layout::integers(header, segments, &mut document.warnings)?;
    let columns = labels.of_variables(header, &mut document.warnings);
    let rows = labels.of_constraints(header, &mut document.warnings);
    let names = FreshNames::avoiding(columns.iter().chain(&rows).flatten().copied());
    let (references, function_names) = (Default::default(), &segments.function_names);
    let formulas = Formulas { text, document, names, references, function_names, patience };
    let mut writer = Writer { segments, formulas };
    for (variable, is_integer) in integers.into_iter().enumerate() {
        writer.variable(variable, is_integer, columns.as_ref().map(|labels| labels[variable]))?;
    }
    writer.definitions()?;
    writer.objective()?;
    writer.constraints(rows.as_deref())?;
    writer.ordered_sets()?;
    let mut document = writer.formulas.document;
    document.variable_names = columns.into_iter().flatten().map(String::from).collect();
    Ok(document)
}

impl<'a> Writer<'a, '_> {
    fn variable(&mut self, index: usize, is_integer: bool, label: Option<&'a str>) -> Result<()> {
        let (name, mut remark) = match label {
            Some(label) => self.name_for(label),
            None => (format!("v{index}"), Remark(None)),
        };
        self.formulas.references.insert(index, name.clone());
        let (bounds, span) = self.segments.domains[index];
        let [lower, upper] = self.values(bounds);
        let mut text = Fragment::atom(if is_integer { format!("int {name}") } else { name }, span);
        let least = if is_integer { lower.ceil() } else { lower };
        if least > upper || least == f64::INFINITY || upper == f64::NEG_INFINITY {
            // In the language an empty domain is a slip. Here it makes the model infeasible.
            let within = self.within(self.formulas.reference(index, span)?, bounds, span)?;
            self.constrain(within, None);
        } else if lower.is_finite() || upper.is_finite() {
            let end = |bound, none| Ok(self.finite(bound)?.unwrap_or(Fragment::atom(none, span)));
            let ends: [Result<Fragment>; 2] = [end(bounds[0], "-inf"), end(bounds[1], "inf")];
            let [lower, upper] = ends;
            text = Fragment::fill("$ in [$..$]", [text, lower?, upper?], span);
        }
        if let Some(start) = self.finite(self.segments.starts.get(&index).copied())? {
            text = Fragment::fill("$ start $", [text, start], span);
        }
        self.formulas.document.declare(Section::Variable, text, &mut remark);
        Ok(())
    }

    fn definitions(&mut self) -> Result<()> {
        for (index, row) in &self.segments.definitions {
            let value = self.formulas.row(row)?;
            let (span, name) = (value.span, self.formulas.define(value));
            if self.formulas.references.insert(*index, name).is_some() {
                return fault(Code::ForeignSyntax, span, format!("v{index} is defined twice"));
            }
        }
        Ok(())
    }

    fn objective(&mut self) -> Result<()> {
        let Some(first) = self.segments.objectives.get(&0) else { return Ok(()) };
        let value = self.formulas.row(first)?;
        let (span, document) = (value.span, &mut self.formulas.document);
        let template = if self.segments.is_maximum { "maximize $" } else { "minimize $" };
        document.optimize(Fragment::fill(template, [value], span), &mut Remark(None));
        if let Some(second) = self.segments.objectives.get(&1) {
            let message = "only the first objective is optimised, as by any AMPL solver";
            let span = second.nonlinear[0].span;
            document.warnings.push(Diagnostic::new(Code::ForeignMeaning, span, message));
        }
        Ok(())
    }

    fn constraints(&mut self, labels: Option<&[&'a str]>) -> Result<()> {
        let mut labels = labels.into_iter().flatten().copied();
        for (row, &(range, span)) in self.segments.constraints.values().zip(&self.segments.ranges) {
            let body = self.formulas.row(row)?;
            let condition = match range {
                Range::Between(bounds) => self.within(body, bounds, span)?,
                Range::Complements { variable, bounds } => {
                    Some(self.complementarity(body, variable, bounds, span)?)
                }
            };
            self.constrain(condition, labels.next());
        }
        for row in self.segments.logical_constraints.values() {
            let condition = self.formulas.condition(&row.nonlinear)?;
            self.constrain(Some(condition), labels.next());
        }
        Ok(())
    }

    /// Products that must be zero, which need no further variables.
    fn ordered_sets(&mut self) -> Result<()> {
        for set in ordered_sets::declared(self.formulas.text, self.segments)? {
            for [before, after] in set.exclusions() {
                heed(self.formulas.patience, set.span)?;
                let product = self.size(before, set.span)?.apply('*', self.size(after, set.span)?);
                let condition = Fragment::fill("$ = 0", [product], set.span);
                let mut remark = Remark(Some("special ordered set"));
                self.formulas.document.constrain(condition, &mut remark);
            }
        }
        Ok(())
    }

    /// It is zero only where all the variables are.
    fn size(&self, variables: &[usize], span: Span) -> Result<Fragment> {
        let term = |&index: &usize| {
            let variable = self.formulas.reference(index, span)?;
            let [lower, _] = self.values(self.segments.domains[index].0);
            let may_cancel = variables.len() > 1 && lower.is_sign_negative();
            Ok(if may_cancel { Fragment::call("abs", [variable], span) } else { variable })
        };
        Ok(sum(variables.iter().map(term).collect::<Result<Vec<_>>>()?))
    }

    fn constrain(&mut self, condition: Option<Fragment>, label: Option<&'a str>) {
        let Some(mut condition) = condition else { return };
        let (span, mut remark) = (condition.span, Remark(None));
        if let Some(label) = label {
            let name;
            (name, remark) = self.name_for(label);
            condition = Fragment::fill(&format!("constraint {name}: $"), [condition], span);
        }
        self.formulas.document.constrain(condition, &mut remark);
    }

    /// `None` if there is no bound.
    fn within(
        &self,
        body: Fragment,
        bounds: [Option<Span>; 2],
        span: Span,
    ) -> Result<Option<Fragment>> {
        let [least, most] = self.values(bounds);
        Ok(Some(match [self.finite(bounds[0])?, self.finite(bounds[1])?] {
            [None, _] if least > 0.0 => Fragment::atom("1 = 0", span),
            [_, None] if most < 0.0 => Fragment::atom("1 = 0", span),
            [Some(lower), Some(upper)] if lower.text() == upper.text() => {
                Fragment::fill("$ = $", [body, upper], span)
            }
            [Some(lower), Some(upper)] => Fragment::fill("$ <= $ <= $", [lower, body, upper], span),
            [Some(lower), None] => Fragment::fill("$ >= $", [body, lower], span),
            [None, Some(upper)] => Fragment::fill("$ <= $", [body, upper], span),
            [None, None] => return Ok(None),
        }))
    }

    /// `min(x - lower, max(x - upper, body)) = 0`.
    fn complementarity(
        &self,
        mut body: Fragment,
        variable: usize,
        is_counted: [bool; 2],
        span: Span,
    ) -> Result<Fragment> {
        let (bounds, _) = self.segments.domains[variable];
        for (side, function) in [(1, "max"), (0, "min")] {
            if let Some(bound) = self.finite(bounds[side].filter(|_| is_counted[side]))? {
                let slack = self.formulas.reference(variable, span)?.apply('-', bound);
                body = Fragment::call(function, [slack, body], span);
            }
        }
        Ok(Fragment::fill("$ = 0", [body], span))
    }

    /// A name that the language takes, and the label as a remark if that differs.
    fn name_for(&mut self, label: &'a str) -> (String, Remark<'a>) {
        let name = self.formulas.names.resembling(label);
        let remark = Remark((name != label).then_some(label));
        (name, remark)
    }

    /// Only for telling the cases apart: the model gets the exact digits.
    fn values(&self, [lower, upper]: [Option<Span>; 2]) -> [f64; 2] {
        let value = |bound: Option<Span>| self.formulas.text[bound?.bytes()].parse().ok();
        [value(lower).unwrap_or(f64::NEG_INFINITY), value(upper).unwrap_or(f64::INFINITY)]
    }

    fn finite(&self, number: Option<Span>) -> Result<Option<Fragment>> {
        let number = number.filter(|&span| self.values([Some(span); 2])[0].is_finite());
        number.map(|span| self.formulas.number(span)).transpose()
    }
}
