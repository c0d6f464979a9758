//! Minibex's constraints and the loops around them.

use super::scopes::Symbol;
use super::{Loop, Reader, is_keyword};
use crate::language::import::Result;
use crate::language::import::fragment::Fragment;
use crate::language::import::tokens::Kind;

impl Reader<'_> {
    /// Reads constraints up to the `end` of their block.
    pub(super) fn constraints(&mut self) -> Result<()> {
        while !self.eat_keyword("end") {
            if self.cursor.at_end() {
                return self.cursor.expected("`end`");
            } else if self.eat_keyword("for") {
                self.for_loop()?;
            } else if !self.cursor.eat(";") {
                self.constraint()?;
                if !self.at_keyword("end") && !self.cursor.eat(";") {
                    return self.cursor.expected("an operator or `;`");
                }
            }
        }
        Ok(())
    }

    fn for_loop(&mut self) -> Result<()> {
        self.cursor.enter()?;
        let opened = self.open_iteration()?;
        self.loops.push(opened);
        self.cursor.expect(";")?;
        self.constraints()?;
        self.loops.pop();
        self.scopes.close();
        self.cursor.leave(1);
        Ok(())
    }

    /// Reads `i = first:last` and opens a scope that holds the iterator.
    pub(super) fn open_iteration(&mut self) -> Result<Loop> {
        self.scopes.open();
        let (token, name) = self.new_name()?;
        self.cursor.expect("=")?;
        let first = self.expression()?.scalar()?;
        self.cursor.expect(":")?;
        let last = self.expression()?.scalar()?;
        let iterator = || Fragment::atom(&name, token.span);
        self.scopes.insert(token.text, Symbol::Value(iterator().into()));
        let header =
            Fragment::fill("$ in $..$", [iterator(), first, last], self.cursor.since(token.span));
        Ok(Loop { iterator: iterator(), header })
    }

    fn constraint(&mut self) -> Result<()> {
        let first = self.cursor.peek();
        let is_new_name =
            first.kind == Kind::Name && self.scopes.get(first.text).is_none() && first.text != "pi";
        if self.at_bracketed_constraint() {
            self.cursor.enter()?;
            self.cursor.advance();
            self.constraint()?;
            self.cursor.leave(1);
            self.cursor.expect(")")
        } else if is_new_name && self.cursor.ahead(1) == "=" {
            self.loop_temporary()
        } else if is_new_name && first.text == "integer" {
            self.integrality()
        } else {
            let relation = self.relation()?;
            self.post(relation)
        }
    }

    /// Brackets hold a whole constraint when nothing follows them, since an expression alone is none.
    fn at_bracketed_constraint(&self) -> bool {
        let mut depth = 0;
        let closing = self.cursor.rest().iter().position(|token| {
            depth += i32::from(token.text == "(") - i32::from(token.text == ")");
            depth <= 0
        });
        let follower = closing.map(|distance| self.cursor.ahead(distance + 1));
        self.cursor.at("(")
            && follower.is_some_and(|text| matches!(text, ";" | ")") || is_keyword(text, "end"))
    }

    /// A temporary among the constraints becomes a function of the iterators around it.
    fn loop_temporary(&mut self) -> Result<()> {
        let token = self.cursor.advance();
        let name = self.names.unique(token.text);
        let iterators =
            self.loops.iter().map(|around| self.cursor.copy(&around.iterator, token.span));
        let iterators = iterators.collect::<Result<Vec<_>>>()?;
        let head = if iterators.is_empty() {
            Fragment::atom(name, token.span)
        } else {
            Fragment::call(&name, iterators, token.span)
        };
        self.temporary(token, head)
    }

    /// Reads `integer(e)`.
    fn integrality(&mut self) -> Result<()> {
        let start = self.cursor.advance().span;
        self.cursor.expect("(")?;
        let (named, is_alone) = (self.cursor.peek().text, self.cursor.ahead(1) == ")");
        let subject = self.expression()?.scalar()?;
        self.cursor.expect(")")?;
        if let Some(Symbol::Variable { declaration, .. }) = self.scopes.get(named)
            && is_alone
            && self.loops.is_empty()
        {
            self.document.make_integer(*declaration);
            return Ok(());
        }
        let span = self.cursor.since(start);
        let copy = self.cursor.copy(&subject, subject.span)?;
        self.post(Fragment::fill("$ = floor($)", [subject, copy], span))
    }

    fn relation(&mut self) -> Result<Fragment> {
        let left = self.expression()?;
        let start = left.span();
        let operator = self.cursor.peek().text;
        if !matches!(operator, "=" | "in" | "<=" | ">=" | "<" | ">") {
            return self.cursor.expected("an operator or a relation");
        }
        self.cursor.advance();
        let right = self.expression()?;
        right.shape.must_be(left.shape, right.span())?;
        let span = self.cursor.since(start);
        Ok(match operator {
            "=" | "in" => right.holding(left.exact()?, span),
            _ => Fragment::fill(&format!("$ {operator} $"), [left.exact()?, right.exact()?], span),
        })
    }

    fn post(&mut self, mut constraint: Fragment) -> Result<()> {
        if !self.loops.is_empty() {
            let span = constraint.span;
            let headers = self
                .loops
                .iter()
                .map(|around| self.cursor.copy(&around.header, around.header.span));
            let headers = Fragment::join(headers.collect::<Result<Vec<_>>>()?, ", ", span);
            constraint = Fragment::fill("[$]: $", [headers, constraint], span);
        }
        self.document.constrain(constraint, &mut self.cursor);
        Ok(())
    }
}
