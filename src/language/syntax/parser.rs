//! Runs the grammar on one statement, and recovers from its errors.

use super::actions::{Actions, ParseError};
use super::explain::Failure;
use super::grammar::StatementParser;
use super::headings::intended_heading;
use super::lexer::Lexeme;
use super::reader::{Context, MAX_ERRORS, Parsed};
use super::statements::Ending;
use super::token::Token;
use super::tree::{Item, ItemKind, Name};
use super::words::Section;
use crate::language::source::{Code, Diagnostic, past_limit};

const MAX_BRACKET_DEPTH: usize = 1_000;
const TOKENS_BETWEEN_LOOKS: usize = 4096;

pub(super) struct Parser<'a> {
    pub actions: Actions<'a>,
    pub context: Context,
    pub parsed: &'a mut Parsed,
    /// Cuts a long statement short, which leaves `parsed` with nonsense.
    pub must_stop: &'a dyn Fn() -> bool,
}

impl Parser<'_> {
    pub fn statement(&mut self, mut tokens: &[Lexeme], ending: Ending) {
        if let Token::Heading(section) = tokens[0].token {
            self.parsed.section = Some(section);
            self.parsed.has_heading = true;
            return self.push(tokens, ItemKind::Heading(section));
        }
        if let Some(error) = self.too_deep(tokens) {
            return self.fail(tokens, error);
        }
        self.leave_pasted_section(tokens, ending);
        while !tokens.is_empty() && self.parsed.errors.len() < MAX_ERRORS {
            let error = match self.attempt(tokens) {
                Ok(item) => return self.finish(tokens, item, ending),
                Err(_) if (self.must_stop)() => return,
                Err(error) => error,
            };
            let Actions { source, file, .. } = self.actions;
            if let Some(heading) = intended_heading(source, file, tokens, self.parsed.section)
                && (self.context == Context::File || heading.length > 0)
            {
                self.parsed.errors.push(heading.error);
                self.parsed.section = Some(heading.section);
                tokens = &tokens[heading.length..];
                continue;
            }
            let failure = Failure::new(&self.actions, tokens, error, self.parsed.section);
            if let Some(error) = failure.foreign_spelling() {
                return self.fail(tokens, error);
            }
            let Some((item, length)) = self.statement_without_semicolon(tokens, failure.position)
            else {
                self.parsed.is_unfinished = ending == Ending::EndOfText && failure.is_unfinished();
                return self.fail(tokens, failure.explain());
            };
            self.finish(&tokens[..length], item, Ending::Heading);
            tokens = &tokens[length..];
        }
    }

    fn attempt(&mut self, tokens: &[Lexeme]) -> Result<ItemKind, ParseError> {
        let heading = match (self.parsed.section, self.context) {
            (Some(section), _) => Token::Heading(section),
            (None, Context::Prompt(_)) => Token::Prompt,
            (None, Context::File) if matches!(tokens[0].token, Token::Use | Token::Range) => {
                Token::Prompt
            }
            // Before the first heading there is no rule to try.
            (None, Context::File) => Token::Invalid,
        };
        let start = tokens[0].start;
        let must_stop = self.must_stop;
        let in_time = tokens.chunks(TOKENS_BETWEEN_LOOKS).take_while(|_| !must_stop());
        let triples = in_time.flatten().map(|one| (one.start, one.token, one.end));
        let input = std::iter::once((start, heading, start)).chain(triples);
        let item = StatementParser::new().parse(&mut self.actions, input)?;
        Ok(*item)
    }

    /// At the REPL, a pasted section lasts while lines look like its items: they fit its grammar,
    /// and are indented or end in `;`.
    fn leave_pasted_section(&mut self, tokens: &[Lexeme], ending: Ending) {
        if self.context == Context::File || self.parsed.has_heading || self.parsed.section.is_none()
        {
            return;
        }
        let is_indented = self.actions.source.starts_with([' ', '\t']);
        let fits = match self.attempt(tokens) {
            Ok(_) => is_indented || ending != Ending::EndOfText,
            Err(_) => is_indented && !matches!(tokens[0].token, Token::Var | Token::Let),
        };
        if !fits {
            self.parsed.section = None;
        }
    }

    fn finish(&mut self, tokens: &[Lexeme], item: ItemKind, ending: Ending) {
        self.push(tokens, item);
        self.parsed.is_unfinished = ending == Ending::EndOfText && self.parsed.section.is_some();
        if ending == Ending::Heading {
            let last = tokens[tokens.len() - 1].span(self.actions.file);
            let message = "expected `;` at the end of this statement";
            let error = Diagnostic::new(Code::MissingSemicolon, last, message);
            self.parsed.errors.push(error.with_label("add `;` after this"));
        }
    }

    /// Finds a whole statement that ends a line shortly before the token that did not fit.
    fn statement_without_semicolon(
        &mut self,
        tokens: &[Lexeme],
        position: usize,
    ) -> Option<(ItemKind, usize)> {
        let source = self.actions.source;
        let begins_line = |&index: &usize| {
            source[tokens[index - 1].end as usize..tokens[index].start as usize].contains('\n')
        };
        let line = (1..=position.min(tokens.len() - 1)).rfind(begins_line)?;
        let item = self.attempt(&tokens[..line]).ok()?;
        let lacks_relation = matches!(&item, ItemKind::Constraint(constraint)
            if !self.actions.tree[constraint.condition].kind.is_condition());
        if line == position && !lacks_relation && tokens[line].token.can_begin_statement() {
            return Some((item, line));
        }
        (!lacks_relation && self.attempt(&tokens[line..]).is_ok()).then_some((item, line))
    }

    fn too_deep(&self, tokens: &[Lexeme]) -> Option<Diagnostic> {
        if tokens.len() <= MAX_BRACKET_DEPTH {
            return None;
        }
        let mut depth = 0_usize;
        let deepest = tokens.iter().find(|one| {
            depth += usize::from(one.token.is_opener());
            depth = depth.saturating_sub(usize::from(one.token.is_closer()));
            depth > MAX_BRACKET_DEPTH
        })?;
        let message = past_limit("brackets are nested past", MAX_BRACKET_DEPTH, "levels");
        let error = Diagnostic::new(Code::LimitExceeded, deepest.span(self.actions.file), message);
        Some(error.with_help("name some inner parts under `Function:`"))
    }

    fn push(&mut self, tokens: &[Lexeme], kind: ItemKind) {
        let content = match tokens {
            [first, rest @ ..]
                if matches!(first.token, Token::Var | Token::Let) && !rest.is_empty() =>
            {
                rest
            }
            [rest @ .., _, last] if last.token == Token::To && !rest.is_empty() => rest,
            _ => tokens,
        };
        let span = self.actions.span(content[0].start, content[content.len() - 1].end);
        self.parsed.items.push(Item { kind, span });
    }

    fn fail(&mut self, tokens: &[Lexeme], error: Diagnostic) {
        // One error is enough for all the text before the first heading.
        let is_headless = self.context == Context::File && self.parsed.section.is_none();
        if !is_headless || self.parsed.errors.is_empty() {
            self.parsed.errors.push(error);
        }
        let names = self.declared_names(tokens);
        self.push(tokens, ItemKind::Broken { names, is_use: tokens[0].token == Token::Use });
    }

    /// The names that a broken statement would have declared, whose uses are then no new errors.
    fn declared_names(&mut self, tokens: &[Lexeme]) -> Vec<Name> {
        use Section::{Body, Display, Pragma};
        let declares = matches!(tokens[0].token, Token::Range | Token::Var | Token::Let)
            || !matches!(self.parsed.section, Some(Body | Display | Pragma));
        let mut depth = 0;
        let mut names = Vec::new();
        for lexeme in tokens.iter().take_while(|one| declares && one.token != Token::Equal) {
            depth += i32::from(lexeme.token.is_opener()) - i32::from(lexeme.token.is_closer());
            if depth == 0 && lexeme.token == Token::Name {
                names.push(self.actions.name(lexeme.start, lexeme.end));
            }
        }
        names
    }
}
