//! `qmod lsp`: the language server, over standard input and output.
//!
//! Checking is quick, so each change checks the whole document again and nothing is cached.

mod answers;
mod document;
mod places;

use std::collections::BTreeMap;
use std::error::Error;
use std::time::Duration;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as notice, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{
    CompletionOptions, OneOf, PublishDiagnosticsParams, ServerCapabilities, TextDocumentSyncKind,
    TextDocumentSyncOptions, Uri,
};
use serde_json::json;

use document::Document;

type Failure = Box<dyn Error + Send + Sync>;

/// Serves until the editor says to exit, or goes away.
pub(crate) fn run() -> Result<(), Failure> {
    let (connection, threads) = Connection::stdio();
    serve(&connection)?;
    drop(connection);
    Ok(threads.join()?)
}

fn serve(connection: &Connection) -> Result<(), Failure> {
    let (id, _) = connection.initialize_start()?;
    let about = json!({ "name": "qmod", "version": env!("CARGO_PKG_VERSION") });
    connection
        .initialize_finish(id, json!({ "capabilities": capabilities(), "serverInfo": about }))?;
    let mut server = Server { connection, documents: BTreeMap::new() };
    // Keystrokes that arrive together are checked once.
    const PAUSE: Duration = Duration::from_millis(20);
    loop {
        let message = match connection.receiver.recv_timeout(PAUSE) {
            Ok(message) => message,
            Err(_) => {
                server.check_stale()?;
                let Ok(message) = connection.receiver.recv() else {
                    break;
                };
                message
            }
        };
        match message {
            Message::Request(request) if connection.handle_shutdown(&request)? => break,
            Message::Request(request) => {
                server.check_stale()?;
                connection.sender.send(server.answer(request).into())?;
            }
            Message::Notification(notification) if notification.method == notice::Exit::METHOD => {
                return Err("the editor sent `exit` before `shutdown`".into());
            }
            Message::Notification(notification) => server.take_notice(notification)?,
            Message::Response(_) => {}
        }
    }
    Ok(())
}

fn capabilities() -> ServerCapabilities {
    let synchronisation = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(true.into()),
        ..TextDocumentSyncOptions::default()
    };
    ServerCapabilities {
        text_document_sync: Some(synchronisation.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        completion_provider: Some(CompletionOptions::default()),
        document_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        ..ServerCapabilities::default()
    }
}

struct Server<'a> {
    connection: &'a Connection,
    /// The open documents, by URI.
    documents: BTreeMap<String, Document>,
}

impl Server<'_> {
    /// A notification has no reply, so one that is malformed or unknown is dropped.
    fn take_notice(
        &mut self,
        Notification { method, params }: Notification,
    ) -> Result<(), Failure> {
        let Some(uri) =
            params["textDocument"]["uri"].as_str().and_then(|uri| uri.parse::<Uri>().ok())
        else {
            return Ok(());
        };
        let text = match method.as_str() {
            notice::DidOpenTextDocument::METHOD => params["textDocument"]["text"].as_str(),
            notice::DidChangeTextDocument::METHOD => params["contentChanges"]
                .as_array()
                .and_then(|changes| changes.last()?["text"].as_str()),
            notice::DidCloseTextDocument::METHOD => {
                self.documents.remove(uri.as_str());
                self.publish(PublishDiagnosticsParams::new(uri.clone(), Vec::new(), None))?;
                None
            }
            _ => None,
        };
        if let Some(text) = text {
            let version = params["textDocument"]["version"]
                .as_i64()
                .and_then(|version| version.try_into().ok());
            self.documents.insert(uri.to_string(), Document::new(uri, version, text));
        }
        // The file may be a module of the others.
        for document in self.documents.values_mut() {
            document.is_stale |= document.may_use_files();
        }
        Ok(())
    }

    fn check_stale(&mut self) -> Result<(), Failure> {
        if !self.documents.values().any(|document| document.is_stale) {
            return Ok(());
        }
        let unsaved: Vec<_> = self.documents.values().filter_map(Document::as_file).collect();
        let stale = self.documents.values_mut().filter(|document| document.is_stale);
        let results: Vec<_> = stale.map(|document| document.check(unsaved.clone())).collect();
        results.into_iter().try_for_each(|diagnostics| self.publish(diagnostics))
    }

    fn publish(&self, diagnostics: PublishDiagnosticsParams) -> Result<(), Failure> {
        let method = notice::PublishDiagnostics::METHOD.to_owned();
        Ok(self.connection.sender.send(Notification::new(method, diagnostics).into())?)
    }

    fn answer(&self, Request { id, method, params }: Request) -> Response {
        let document =
            params["textDocument"]["uri"].as_str().and_then(|uri| self.documents.get(uri));
        let position = serde_json::from_value(params["position"].clone()).ok();
        let at = document
            .zip(position)
            .map(|(document, position)| (document, document.offset(position)));
        let result = match method.as_str() {
            request::HoverRequest::METHOD => {
                json!(at.and_then(|(document, at)| document.hover(at)))
            }
            request::GotoDefinition::METHOD => {
                json!(at.and_then(|(document, at)| document.definition(at)))
            }
            request::Completion::METHOD => json!(at.map(|(document, at)| document.completions(at))),
            request::DocumentSymbolRequest::METHOD => json!(document.map(Document::symbols)),
            request::Formatting::METHOD => json!(document.and_then(Document::formatting)),
            _ => {
                let message = format!("qmod does not serve `{method}`");
                return Response::new_err(id, ErrorCode::MethodNotFound as i32, message);
            }
        };
        Response::new_ok(id, result)
    }
}
