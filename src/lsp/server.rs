//! The open documents, and the work on them. Each check and each answer has a thread of its own,
//! so that the server only ever waits for its next event.

use std::collections::BTreeMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Sender;

use lsp_server::{ErrorCode, RequestId};
use lsp_types::notification::{Notification as _, PublishDiagnostics};
use lsp_types::{PublishDiagnosticsParams, Uri};
use qmod_model::limits::Interrupt;
use serde_json::Value;

use super::analysis::{Analysis, Surroundings, Text};
use super::question::Question;
use super::transport::{Incoming, Reply, notify, refusal, respond};

const STACK_BYTES: usize = 8 << 20;
/// So many checks of outdated texts may go on for the sake of questions about them.
const MOST_OUTDATED_CHECKS: usize = 2;

pub(super) enum Event {
    /// `None` when the editor has gone.
    Message(Option<Incoming>),
    /// `None` if the check failed.
    Checked(Moment, Option<Arc<Analysis>>),
    Answered(RequestId, Reply),
}

/// Counts changes and checks, and so tells which came first.
type Moment = u64;

struct Document {
    text: Text,
    state: State,
}

enum State {
    Stale,
    Checking(Moment),
    Checked(Moment, Arc<Analysis>),
    Failed,
}

struct Check {
    uri: Uri,
    interrupt: Interrupt,
    waiting: Vec<(RequestId, Question)>,
}

pub(super) struct Server {
    events: Sender<Event>,
    /// The editor's workspace.
    pub folders: Vec<PathBuf>,
    documents: BTreeMap<String, Document>,
    /// By when they began.
    checks: BTreeMap<Moment, Check>,
    /// The requests that have no reply yet.
    unanswered: BTreeMap<RequestId, Interrupt>,
    changes: BTreeMap<PathBuf, Moment>,
    now: Moment,
}

impl Server {
    pub fn new(events: Sender<Event>) -> Self {
        let (documents, checks, unanswered, changes) = Default::default();
        Self { events, folders: Vec::new(), documents, checks, unanswered, changes, now: 0 }
    }

    pub fn owes_replies(&self) -> bool {
        !self.unanswered.is_empty()
    }

    pub fn change(&mut self, text: Text) -> io::Result<()> {
        self.note_change(text.path.clone());
        self.documents.insert(text.uri.to_string(), Document { text, state: State::Stale });
        self.stop_outdated_checks()
    }

    pub fn close(&mut self, uri: Uri) -> io::Result<()> {
        let closed = self.documents.remove(uri.as_str());
        self.note_change(closed.and_then(|document| document.text.path));
        self.stop_outdated_checks()?;
        notify(PublishDiagnostics::METHOD, PublishDiagnosticsParams::new(uri, Vec::new(), None))
    }

    pub fn ask(&mut self, id: RequestId, uri: &Uri, question: Question) -> io::Result<()> {
        self.unanswered.insert(id.clone(), Interrupt::new());
        self.refresh(uri.as_str())?;
        match self.documents.get(uri.as_str()).map(|document| (&document.state, &document.text)) {
            Some((State::Checked(_, analysis), _)) => self.answer(id, question, analysis.clone()),
            Some((_, text)) if matches!(question, Question::Formatting) => {
                self.answer(id, question, Arc::new(Analysis::unchecked(text.clone())))
            }
            Some((State::Checking(began), _)) => {
                self.checks.entry(*began).and_modify(|check| check.waiting.push((id, question)));
                Ok(())
            }
            _ => self.reply(id, Ok(Value::Null)),
        }
    }

    pub fn cancel(&mut self, id: RequestId) -> io::Result<()> {
        for check in self.checks.values_mut() {
            check.waiting.retain(|(waiting, _)| *waiting != id);
        }
        self.reply(id, Err(refusal(ErrorCode::RequestCanceled, "cancelled")))?;
        self.stop_outdated_checks()
    }

    /// Only the first reply to a request is sent. Any work on it then stops.
    pub fn reply(&mut self, id: RequestId, reply: Reply) -> io::Result<()> {
        let Some(interrupt) = self.unanswered.remove(&id) else { return Ok(()) };
        interrupt.raise();
        respond(id, reply)
    }

    pub fn refresh_all(&mut self) -> io::Result<()> {
        let uris: Vec<String> = self.documents.keys().cloned().collect();
        uris.iter().try_for_each(|uri| self.refresh(uri))
    }

    pub fn finish_check(
        &mut self,
        began: Moment,
        analysis: Option<Arc<Analysis>>,
    ) -> io::Result<()> {
        let Some(check) = self.checks.remove(&began) else { return Ok(()) };
        if let Some(document) = self.documents.get_mut(check.uri.as_str())
            && matches!(document.state, State::Checking(current) if current == began)
        {
            document.state =
                analysis.clone().map_or(State::Failed, |found| State::Checked(began, found));
            analysis
                .iter()
                .try_for_each(|found| notify(PublishDiagnostics::METHOD, &found.diagnostics))?;
        }
        check.waiting.into_iter().try_for_each(|(id, question)| match &analysis {
            Some(analysis) => self.answer(id, question, analysis.clone()),
            None => self.reply(id, own_fault()),
        })
    }

    fn note_change(&mut self, path: Option<PathBuf>) {
        self.now += 1;
        self.changes.extend(path.zip(Some(self.now)));
    }

    /// Begins a check if the document has changed, or a file that it names, be it only on disk.
    fn refresh(&mut self, uri: &str) -> io::Result<()> {
        let Some(Document { text, state }) = self.documents.get(uri) else { return Ok(()) };
        let is_stale = match state {
            State::Stale => true,
            State::Checking(_) | State::Failed => false,
            State::Checked(began, analysis) => analysis.builder.files_wanted().iter().any(|file| {
                self.changes.get(&file.path).is_some_and(|changed| changed > began)
                    || file.is_outdated()
            }),
        };
        if !is_stale {
            return Ok(());
        }
        self.now += 1;
        let (began, text, interrupt) = (self.now, text.clone(), Interrupt::new());
        let surroundings = self.surroundings(&interrupt);
        self.checks.insert(began, Check { uri: text.uri.clone(), interrupt, waiting: Vec::new() });
        self.documents
            .entry(uri.into())
            .and_modify(|document| document.state = State::Checking(began));
        self.spawn(
            move || Arc::new(Analysis::of(text, &surroundings)),
            move |found| Event::Checked(began, found),
        )
    }

    fn stop_outdated_checks(&mut self) -> io::Result<()> {
        let is_current = |began: Moment, check: &Check| {
            let document = self.documents.get(check.uri.as_str());
            document.is_some_and(
                |open| matches!(open.state, State::Checking(current) if current == began),
            )
        };
        let outdated =
            self.checks.iter().rev().filter(|&(&began, check)| !is_current(began, check));
        let (mut kept, mut stopped) = (0, Vec::new());
        for (&began, check) in outdated {
            if check.waiting.is_empty() || kept == MOST_OUTDATED_CHECKS {
                stopped.push(began);
            } else {
                kept += 1;
            }
        }
        for check in Vec::from_iter(stopped.iter().filter_map(|began| self.checks.remove(began))) {
            check.interrupt.raise();
            for (id, _) in check.waiting {
                self.reply(id, Err(refusal(ErrorCode::ContentModified, "the text has changed")))?;
            }
        }
        Ok(())
    }

    fn answer(&self, id: RequestId, question: Question, analysis: Arc<Analysis>) -> io::Result<()> {
        let Some(interrupt) = self.unanswered.get(&id) else { return Ok(()) };
        let surroundings = self.surroundings(interrupt);
        let work = move || question.answer(&analysis, &surroundings);
        self.spawn(work, |reply| Event::Answered(id, reply.unwrap_or_else(own_fault)))
    }

    fn surroundings(&self, interrupt: &Interrupt) -> Surroundings {
        let open = self.documents.values().map(|document| document.text.clone()).collect();
        Surroundings { open, folders: self.folders.clone(), interrupt: interrupt.clone() }
    }

    fn spawn<T>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
        event: impl FnOnce(Option<T>) -> Event + Send + 'static,
    ) -> io::Result<()> {
        let events = self.events.clone();
        let run = move || events.send(event(catch_unwind(AssertUnwindSafe(work)).ok())).is_ok();
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run).map(drop)
    }
}

fn own_fault() -> Reply {
    Err(refusal(ErrorCode::InternalError, "qmod has met a fault of its own"))
}
