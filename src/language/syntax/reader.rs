//! The ways into the parser: a statement at a time, a whole text, or one expression.

use super::actions::Actions;
use super::lexer::Lexeme;
use super::parser::Parser;
use super::statements::Statements;
use super::token::Token;
use super::tree::{ExprId, Item, ItemKind, Tree};
use super::words::Section;
use crate::language::source::{Code, Diagnostic, FileId, Need, Patience, Span, past_limit};

const MAX_FILE_TOKENS: usize = 20_000_000;
pub(super) const MAX_STATEMENT_TOKENS: usize = 8_000_000;
/// Past so many errors, the rest of a file goes unread.
pub(crate) const MAX_ERRORS: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Context {
    File,
    /// The REPL, with the section that earlier pasted lines left open.
    Prompt(Option<Section>),
}

/// What has been read of a text.
#[derive(Debug, Default)]
pub(crate) struct Parsed {
    pub items: Vec<Item>,
    pub errors: Vec<Diagnostic>,
    /// The section in force.
    pub section: Option<Section>,
    /// The text itself has opened a section.
    pub(super) has_heading: bool,
    /// The text stops in the middle of a statement, which more text could complete.
    pub is_unfinished: bool,
}

/// Reads a statement at a time, so that its user can drop each one's tree before the next.
pub(crate) struct Reader<'text> {
    source: &'text str,
    file: FileId,
    context: Context,
    statements: Statements<'text>,
    tokens: Vec<Lexeme>,
    token_count: usize,
    is_stopped: bool,
    has_searched_ahead: bool,
    pub parsed: Parsed,
    /// A statement for which it has run out is passed over, and gives neither items nor errors.
    pub patience: Patience,
}

impl<'text> Reader<'text> {
    pub fn new(file: FileId, source: &'text str, context: Context) -> Self {
        let section = match context {
            Context::File => None,
            Context::Prompt(section) => section,
        };
        Self {
            source,
            file,
            context,
            statements: Statements::new(source),
            tokens: Vec::new(),
            token_count: 0,
            is_stopped: false,
            has_searched_ahead: false,
            parsed: Parsed { section, ..Parsed::default() },
            patience: Patience::default(),
        }
    }

    /// Adds one statement's items and errors to `parsed`. Returns whether there was one.
    pub fn advance(&mut self, tree: &mut Tree) -> bool {
        let Self { source, file, context, .. } = *self;
        let ending = self.statements.read(&mut self.tokens);
        let Some(ending) = ending.filter(|_| !self.is_stopped) else {
            return false;
        };
        self.token_count += self.tokens.len();
        if let Some(message) = self.exceeded_limit() {
            let span = self.tokens[0].span(file);
            self.parsed.errors.push(Diagnostic::new(Code::LimitExceeded, span, message));
            self.is_stopped = true;
            return true;
        }
        let actions = Actions { tree, file, source };
        let need = self.need();
        let must_stop = &|| self.patience.is_spent(need);
        let (items, errors) = (self.parsed.items.len(), self.parsed.errors.len());
        if !must_stop() {
            Parser { actions, context, parsed: &mut self.parsed, must_stop }
                .statement(&self.tokens, ending);
        }
        if must_stop() {
            self.parsed.items.truncate(items);
            self.parsed.errors.truncate(errors);
            self.is_stopped = self.is_rest_optional();
            return true;
        }
        self.is_stopped = self.parsed.errors.len() >= MAX_ERRORS;
        true
    }

    /// Whether no variable or setting can follow in a `Body`. One search tells that far sooner than
    /// cutting a long file into statements.
    fn is_rest_optional(&mut self) -> bool {
        if self.parsed.section != Some(Section::Body) || self.has_searched_ahead {
            return false;
        }
        self.has_searched_ahead = true;
        let rest = self.source[self.tokens[0].start as usize..].to_ascii_lowercase();
        !["variable", "pragma", "use"].iter().any(|word| rest.contains(word))
    }

    /// Whether the variables may depend on the statement at hand.
    fn need(&self) -> Need {
        match (self.parsed.section, self.tokens[0].token) {
            (_, Token::Heading(_) | Token::Use | Token::Range) => Need::Essential,
            (Some(Section::Body | Section::Display), _) => Need::Optional,
            _ => Need::Essential,
        }
    }

    fn exceeded_limit(&self) -> Option<String> {
        if self.tokens.len() > MAX_STATEMENT_TOKENS {
            return Some(past_limit(
                "this statement is longer than",
                MAX_STATEMENT_TOKENS,
                "tokens",
            ));
        }
        (self.token_count > MAX_FILE_TOKENS)
            .then(|| past_limit("the file is longer than", MAX_FILE_TOKENS, "tokens"))
    }
}

/// Reads a whole text for its errors and its state at the end, and keeps no items.
pub(crate) fn skim(file: FileId, source: &str, context: Context) -> Parsed {
    let (mut tree, mut reader) = (Tree::default(), Reader::new(file, source, context));
    while reader.advance(&mut tree) {
        tree.truncate(0);
        reader.parsed.items.clear();
    }
    reader.parsed
}

/// Every name that a file declares.
pub(crate) fn declared_names(file: FileId, source: &str) -> Vec<Span> {
    let (mut tree, mut reader) = (Tree::default(), Reader::new(file, source, Context::File));
    let mut names = Vec::new();
    while reader.advance(&mut tree) {
        let declared = reader.parsed.items.drain(..).flat_map(|item| item.declared_names());
        names.extend(declared.map(|name| name.span));
        tree.truncate(0);
    }
    names
}

/// Parses a text that must be one expression, such as the value of `-D`.
pub(crate) fn parse_expression(
    tree: &mut Tree,
    file: FileId,
    source: &str,
) -> Result<ExprId, Box<Diagnostic>> {
    let mut reader = Reader::new(file, source, Context::Prompt(None));
    while reader.advance(tree) {}
    if let Some(error) = reader.parsed.errors.into_iter().next() {
        return Err(Box::new(error));
    }
    if let [item] = &reader.parsed.items[..]
        && let ItemKind::Bare(expression) = item.kind
    {
        return Ok(expression);
    }
    let span = Span::new(file, 0..source.len());
    Err(Diagnostic::new(Code::UnexpectedToken, span, "expected an expression").into())
}
