//! `qmod lsp`: the language server, over standard input and output.
//!
//! Each change checks the whole document again, in the background.

mod analysis;
mod answers;
mod places;
mod question;
mod references;
mod server;
mod transport;

use std::io;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::{ErrorCode, Message, Notification, Request};
use lsp_types::notification::{self as notice, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{
    CompletionOptions, OneOf, RenameOptions, ServerCapabilities, TextDocumentSyncKind,
    TextDocumentSyncOptions, Uri,
};
use serde_json::{Value, json};

use analysis::Text;
use question::Question;
use server::{Event, Server};
use transport::{refusal, respond};

/// Keystrokes that arrive together are checked once.
const PAUSE: Duration = Duration::from_millis(20);
/// How often an idle server looks whether modules and tables have changed on disk.
const LOOK: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Session {
    server: Server,
    events: Receiver<Event>,
    phase: Phase,
    /// What came in while earlier requests were being finished.
    postponed: std::collections::VecDeque<Event>,
}

/// Serves until the editor says to exit, or goes away.
pub(crate) fn run() -> io::Result<()> {
    let (sender, events) = mpsc::channel();
    let server = Server::new(sender.clone());
    std::thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(message) = transport::read(&mut input) {
            let _ = sender.send(Event::Message(Some(message)));
        }
        let _ = sender.send(Event::Message(None));
    })?;
    Session { server, events, phase: Phase::Starting, postponed: Default::default() }.serve()
}

impl Session {
    fn serve(mut self) -> io::Result<()> {
        let mut patience = LOOK;
        loop {
            let event =
                self.postponed.pop_front().or_else(|| self.events.recv_timeout(patience).ok());
            patience = if event.is_some() { PAUSE } else { LOOK };
            match event {
                None => self.server.refresh_all()?,
                Some(Event::Message(None)) => return self.finish_replies(),
                Some(Event::Message(Some(Ok(Message::Notification(notification)))))
                    if notification.method == notice::Exit::METHOD =>
                {
                    return match self.phase {
                        Phase::ShutDown => Ok(()),
                        _ => Err(io::Error::other("the editor sent `exit` before `shutdown`")),
                    };
                }
                Some(event) => self.handle(event)?,
            }
        }
    }

    fn handle(&mut self, event: Event) -> io::Result<()> {
        match event {
            Event::Checked(began, analysis) => self.server.finish_check(began, analysis),
            Event::Answered(id, reply) => self.server.reply(id, reply),
            Event::Message(Some(Err((id, error)))) => respond(id, Err(error)),
            Event::Message(Some(Ok(Message::Request(request)))) => self.take_request(request),
            Event::Message(Some(Ok(Message::Notification(notification))))
                if self.phase == Phase::Serving =>
            {
                self.take_notice(notification)
            }
            Event::Message(_) => Ok(()),
        }
    }

    fn finish_replies(&mut self) -> io::Result<()> {
        while self.server.owes_replies() {
            match self.events.recv().map_err(io::Error::other)? {
                message @ Event::Message(_) => self.postponed.push_back(message),
                event => self.handle(event)?,
            }
        }
        Ok(())
    }

    fn take_request(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        let reply = match (self.phase, method.as_str()) {
            (Phase::Starting, request::Initialize::METHOD) => {
                (self.phase, self.server.folders) = (Phase::Serving, workspace_folders(&params));
                let about = json!({ "name": "qmod", "version": env!("CARGO_PKG_VERSION") });
                Ok(json!({ "capabilities": capabilities(), "serverInfo": about }))
            }
            (Phase::Starting, _) => {
                Err(refusal(ErrorCode::ServerNotInitialized, "expected `initialize`"))
            }
            (Phase::ShutDown, _) => {
                Err(refusal(ErrorCode::InvalidRequest, "the server is shut down"))
            }
            (Phase::Serving, request::Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                self.finish_replies()?;
                Ok(Value::Null)
            }
            (Phase::Serving, _) => match Question::parse(&method, &params) {
                Ok((uri, question)) => return self.server.ask(id, &uri, question),
                Err(error) => Err(error),
            },
        };
        respond(id, reply)
    }

    /// A notification has no reply, so one that is malformed or unknown is dropped.
    fn take_notice(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        if method == notice::Cancel::METHOD {
            return serde_json::from_value(params["id"].clone())
                .map_or(Ok(()), |id| self.server.cancel(id));
        }
        let document = &params["textDocument"];
        let Some(uri) = uri_in(&document["uri"]) else { return Ok(()) };
        let text = match method.as_str() {
            notice::DidOpenTextDocument::METHOD => document["text"].as_str(),
            notice::DidChangeTextDocument::METHOD => params["contentChanges"]
                .as_array()
                .and_then(|changes| changes.last()?["text"].as_str()),
            notice::DidCloseTextDocument::METHOD => return self.server.close(uri),
            _ => None,
        };
        let version = document["version"].as_i64().and_then(|version| version.try_into().ok());
        text.map_or(Ok(()), |text| self.server.change(Text::new(uri, version, text)))
    }
}

fn uri_in(value: &Value) -> Option<Uri> {
    value.as_str()?.parse().ok()
}

fn workspace_folders(params: &Value) -> Vec<PathBuf> {
    let folders = params["workspaceFolders"].as_array().into_iter().flatten();
    let uris = folders.map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
    uris.filter_map(|uri| places::path_of(&uri_in(uri)?)).collect()
}

fn capabilities() -> ServerCapabilities {
    let synchronisation = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(true.into()),
        ..TextDocumentSyncOptions::default()
    };
    let renaming = RenameOptions {
        prepare_provider: Some(true),
        work_done_progress_options: Default::default(),
    };
    ServerCapabilities {
        text_document_sync: Some(synchronisation.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(renaming)),
        completion_provider: Some(CompletionOptions::default()),
        document_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        ..ServerCapabilities::default()
    }
}
