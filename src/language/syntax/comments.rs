//! Comments as documentation.

use std::ops::Range;

use super::lexer::Lexer;
use super::token::Token;

/// The comment lines right above a statement, or else the comment that ends its last line.
pub(crate) fn doc_comment(source: &str, statement: Range<usize>) -> String {
    let (above, indent) = source[..statement.start].rsplit_once('\n').unwrap_or(("", "-"));
    let mut lines: Vec<&str> = above.rsplit('\n').map_while(comment_text).collect();
    lines.reverse();
    if indent.trim().is_empty() && !lines.is_empty() {
        return lines.join("\n");
    }
    let rest_of_line = source[statement.end..].lines().next().unwrap_or("");
    let after = rest_of_line.trim_start().trim_start_matches(';');
    comment_text(after).unwrap_or("").to_owned()
}

/// The comment lines that a file begins with.
pub(crate) fn leading_comment(source: &str) -> String {
    source.lines().map_while(comment_text).collect::<Vec<_>>().join("\n")
}

/// The words of a line that is one comment and nothing else.
fn comment_text(line: &str) -> Option<&str> {
    let line = line.trim();
    let only = Lexer::new(line).next().filter(|first| first.end as usize == line.len())?;
    let words = line.strip_prefix("/*").and_then(|rest| rest.strip_suffix("*/"));
    (only.token == Token::Comment)
        .then(|| words.unwrap_or(line).trim_start_matches(['/', '#']).trim())
}

/// Source text without its comments, and with single spaces for all gaps.
pub(crate) fn one_line(source: &str) -> String {
    let (mut line, mut end) = (String::new(), None);
    for lexeme in Lexer::new(source).filter(|lexeme| lexeme.token != Token::Comment) {
        if end.replace(lexeme.end).is_some_and(|end| end < lexeme.start) {
            line.push(' ');
        }
        line.push_str(lexeme.text(source));
    }
    line
}
