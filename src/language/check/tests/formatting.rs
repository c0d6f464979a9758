//! The formatter.

use super::*;
use crate::language::syntax::{Lexer, Token, format};

pub(super) fn formatted(text: &str) -> Option<String> {
    let mut sources = Sources::default();
    let file = sources.add("", None, text);
    format(&sources, file).ok()
}

/// Checks that formatting keeps every token and comment, and that a second time changes nothing.
pub(super) fn assert_faithful(text: &str) {
    let Some(tidy) = formatted(text) else { return };
    let tokens = |text| {
        let kept = Lexer::new(text).filter(|lexeme| lexeme.token != Token::Semicolon);
        let spelt = kept.map(|lexeme| match lexeme.token {
            Token::Heading(_) => (lexeme.token, ""),
            _ => (lexeme.token, lexeme.text(text).trim_end()),
        });
        spelt.collect::<Vec<_>>()
    };
    assert_eq!(tokens(&tidy), tokens(text), "{text}");
    assert_eq!(formatted(&tidy).as_ref(), Some(&tidy), "{text}");
    let lowered = |text| {
        compile_with(text, Options::default()).ok().map(|compiled| constraints_of(&compiled.model))
    };
    assert_eq!(lowered(&tidy), lowered(text), "{text}");
}

#[test]
fn every_sample_keeps_its_meaning_and_comments() {
    let samples = sample_models();
    assert!(samples.iter().filter(|(_, text)| formatted(text).is_some()).count() > 20);
    for (_, text) in samples {
        assert_faithful(&text);
    }
}

#[test]
fn untidy_text_is_laid_out() {
    let untidy = "/* Top. */ use   linear ;;\n\n\n// The data.\nconstants : n=3;m=[\n[ 1,-2 ],   // first row\n[3 , +4]\n];\n\
                  variables:x:array [ 1 .. n ]in[ .5 .. 5. ]start -1;int k in[1. .. .5e1];\n\
                  BODY:\n\nminimize - x[1] ^ -2 subject to [ i in 1..n|i<>2 ] :x [i]*- k>=Sum( j in{1,2} )-x[j]/ 2\n\
                  +abs (k) ²;constraint last [i in 1..1] : if k>0 then-k else(k)=1 // no semicolon";
    assert_faithful(untidy);
    insta::assert_snapshot!(formatted(untidy).unwrap());
}

#[test]
fn text_with_a_syntax_error_is_refused() {
    assert_eq!(formatted("Variable: x in [0..1"), None);
}
