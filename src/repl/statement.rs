//! What was entered, kept so that it can be listed and saved as a model file.

use std::path::{Path, PathBuf};

use crate::language::check::EntryItem;
use crate::language::source::{Sources, Span};
use crate::language::syntax::{Lexer, Section, Token};

#[derive(Clone, Debug)]
pub(super) struct Statement {
    pub role: Role,
    /// As it would stand in a file, without its `;`.
    pub text: String,
    /// The constraints that it made carry the same span.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Role {
    UseStandard,
    UseFile(PathBuf),
    Declaration(Section),
    Goal,
    Constraint { number: usize },
}

impl Statement {
    /// A constraint takes `number`. What came from outside the text, an input's value or the default
    /// `domain`, is written into it, so that a saved file needs no flags.
    pub fn new(
        sources: &Sources,
        item: EntryItem,
        number: usize,
        inputs: &[(String, String)],
        domain: Option<&str>,
    ) -> Self {
        let text = sources.snippet(item.span);
        let role = match item.section {
            None => used_file(sources, item.span).map_or(Role::UseStandard, Role::UseFile),
            Some(_) if item.is_goal => Role::Goal,
            Some(Section::Body) => Role::Constraint { number },
            Some(section) => Role::Declaration(section),
        };
        let completed = match item.section {
            Some(Section::Input) => with_value(text, inputs),
            Some(Section::Variable) => domain.and_then(|domain| with_domain(text, domain)),
            _ => None,
        };
        Self { role, text: completed.unwrap_or_else(|| text.into()), span: item.span }
    }

    pub fn number(&self) -> Option<usize> {
        if let Role::Constraint { number } = self.role { Some(number) } else { None }
    }

    /// The name after `constraint`.
    pub fn name(&self) -> Option<&str> {
        let mut lexemes = Lexer::new(&self.text);
        lexemes.next().filter(|first| first.token == Token::Constraint)?;
        lexemes.next().filter(|next| next.token == Token::Name).map(|name| name.text(&self.text))
    }
}

fn used_file(sources: &Sources, span: Span) -> Option<PathBuf> {
    let text = sources.snippet(span);
    let quoted = Lexer::new(text).find(|lexeme| lexeme.token == Token::Text)?.text(text);
    let folder = sources.file(span.file).path.as_deref().and_then(Path::parent);
    Some(folder.unwrap_or(Path::new("")).join(quoted.trim_matches(['"', '“', '”'])))
}

fn with_value(input: &str, given: &[(String, String)]) -> Option<String> {
    let name = Lexer::new(input).find(|lexeme| lexeme.token == Token::Name)?.text(input);
    let (_, value) = given.iter().rfind(|(given, _)| given == name)?;
    let end = end_before(input, Token::Equal);
    let is_text = Lexer::new(input).next()?.token == Token::TextType;
    let value = if is_text { format!("\"{}\"", value.trim_matches('"')) } else { value.clone() };
    Some(format!("{} = {value}", &input[..end]))
}

fn with_domain(variables: &str, domain: &str) -> Option<String> {
    let mut depth = 0;
    let has_own = Lexer::new(variables).any(|lexeme| {
        depth += i32::from(lexeme.token.is_opener()) - i32::from(lexeme.token.is_closer());
        depth == 0 && lexeme.token == Token::In
    });
    let (declared, hint) = variables.split_at(end_before(variables, Token::Start));
    let domain = if domain.starts_with('[') { domain.into() } else { format!("[{domain}]") };
    (!has_own).then(|| format!("{declared} in {domain}{hint}"))
}

/// Where the code before the first `token` ends.
fn end_before(text: &str, token: Token) -> usize {
    let before = Lexer::new(text).take_while(|lexeme| lexeme.token != token);
    before
        .filter(|lexeme| lexeme.token != Token::Comment)
        .last()
        .map_or(0, |last| last.end as usize)
}

/// The text of a model file that is to stand in `folder`.
pub(super) fn model_file(statements: &[Statement], folder: &Path) -> String {
    let mut file = String::new();
    let mut open_section = None;
    for Statement { role, text, .. } in statements {
        match role {
            Role::UseStandard => file += &format!("{text};\n"),
            Role::UseFile(path) => {
                file += &format!("use \"{}\";\n", seen_from(folder, path).display())
            }
            Role::Declaration(section) => {
                if open_section.replace(section) != Some(section) {
                    file += &format!("{}:\n", section.heading());
                }
                file += &format!("  {text};\n");
            }
            Role::Goal | Role::Constraint { .. } => {}
        }
    }
    let goal = statements.iter().find(|statement| statement.role == Role::Goal);
    let goal = goal.map_or("solve system all", |goal| &goal.text);
    let constraints: String = (statements.iter())
        .filter(|statement| statement.number().is_some())
        .map(|constraint| format!("  {};\n", constraint.text))
        .collect();
    let link = match (goal.starts_with("solve"), constraints.is_empty()) {
        (true, _) => "",
        (false, true) => ";",
        (false, false) => " subject to",
    };
    file + &format!("Body: {goal}{link}\n{constraints}")
}

fn seen_from(folder: &Path, path: &Path) -> PathBuf {
    let resolved =
        |path: &Path| Path::new(".").join(path).canonicalize().unwrap_or_else(|_| path.into());
    let path = resolved(path);
    path.strip_prefix(resolved(folder)).unwrap_or(&path).into()
}
