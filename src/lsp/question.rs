//! A request about a document, with its parameters checked.

use lsp_server::{ErrorCode, ResponseError};
use lsp_types::request::{self, Request as _};
use lsp_types::{Position, TextDocumentIdentifier, Uri};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::analysis::{Analysis, Surroundings};
use super::transport::{Reply, refusal};

pub(super) enum Question {
    Hover(Position),
    Definition(Position),
    Completion(Position),
    Symbols,
    Formatting,
    References { at: Position, with_declaration: bool },
    PrepareRename(Position),
    Rename { at: Position, name: String },
}

impl Question {
    pub fn parse(method: &str, params: &Value) -> Result<(Uri, Self), ResponseError> {
        let at = || field(params, "position");
        let question = match method {
            request::HoverRequest::METHOD => Self::Hover(at()?),
            request::GotoDefinition::METHOD => Self::Definition(at()?),
            request::Completion::METHOD => Self::Completion(at()?),
            request::DocumentSymbolRequest::METHOD => Self::Symbols,
            request::Formatting::METHOD => Self::Formatting,
            request::References::METHOD => {
                let with_declaration = params["context"]["includeDeclaration"] != false;
                Self::References { at: at()?, with_declaration }
            }
            request::PrepareRenameRequest::METHOD => Self::PrepareRename(at()?),
            request::Rename::METHOD => Self::Rename { at: at()?, name: field(params, "newName")? },
            _ => {
                let message = format!("qmod does not serve `{method}`");
                return Err(refusal(ErrorCode::MethodNotFound, message));
            }
        };
        Ok((field::<TextDocumentIdentifier>(params, "textDocument")?.uri, question))
    }

    pub fn answer(&self, file: &Analysis, surroundings: &Surroundings) -> Reply {
        let offset = |at: &Position| file.lines.offset(*at);
        let failed = |message: String| refusal(ErrorCode::RequestFailed, message);
        Ok(match self {
            Self::Hover(at) => json!(file.hover(offset(at))),
            Self::Definition(at) => json!(file.definition(offset(at))),
            Self::Completion(at) => json!(file.completions(offset(at))),
            Self::Symbols => json!(file.symbols()),
            Self::Formatting => json!(file.formatting()),
            Self::References { at, with_declaration } => {
                json!(file.references(offset(at), *with_declaration, surroundings))
            }
            Self::PrepareRename(at) => json!(file.renameable(offset(at)).map_err(failed)?),
            Self::Rename { at, name } => {
                file.rename(offset(at), name, surroundings).map_err(failed)?
            }
        })
    }
}

fn field<T: DeserializeOwned>(params: &Value, name: &str) -> Result<T, ResponseError> {
    T::deserialize(&params[name]).map_err(|error| {
        refusal(ErrorCode::InvalidParams, format!("`{name}` is not valid: {error}"))
    })
}
