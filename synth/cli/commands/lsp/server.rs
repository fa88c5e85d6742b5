//! The loop that answers the editor. It never waits for a solver.

use std::collections::BTreeMap;
use std::sync::mpsc::{self, Sender};

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument,
    DidSaveTextDocument, Exit, Notification as Kind, PublishDiagnostics, ShowMessage,
};
use lsp_types::request::{
    CodeActionRequest, Completion, GotoDefinition, HoverRequest, Request as _, Shutdown,
};
use lsp_types::{
    MessageType, PublishDiagnosticsParams, ShowMessageParams, TextDocumentPositionParams,
    TextDocumentSyncKind,
};
use serde_json::{Value, json};
use url::Url;

use super::analysis::Analysis;
use super::completion;
use super::documents::{Document, Documents};
use super::schema::{self, Schema};
use super::solver::{Finding, Job};
use crate::outcome::Failure;
use crate::{limits, project};

pub(super) fn capabilities() -> Value {
    json!({
        "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::FULL, "save": true },
        "completionProvider": { "triggerCharacters": ["."] },
        "definitionProvider": true,
        "hoverProvider": true,
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
    })
}

enum Event {
    Editor(Message),
    /// With the number of the job that found it.
    Solver(Url, u64, Finding),
    End,
}

struct Server {
    connection: Connection,
    events: Sender<Event>,
    solver_options: Vec<String>,
    documents: Documents,
    analyses: BTreeMap<Url, Analysis>,
    /// Whether a text has changed since the analyses were made. Any document may import any other.
    is_stale: bool,
    jobs: BTreeMap<Url, (u64, Job)>,
    jobs_started: u64,
    is_shut_down: bool,
}

/// Returns whether the editor asked for a shutdown before it left.
pub(super) fn serve(connection: Connection, solver_options: Vec<String>) -> Result<bool, Failure> {
    let (events, inbox) = mpsc::channel();
    let (messages, forward) = (connection.receiver.clone(), events.clone());
    limits::spawn(move || {
        messages
            .iter()
            .map(Event::Editor)
            .chain([Event::End])
            .try_for_each(|it| forward.send(it).ok())
    })?;
    let mut server = Server {
        connection,
        events,
        solver_options,
        documents: Documents::default(),
        analyses: BTreeMap::new(),
        is_stale: false,
        jobs: BTreeMap::new(),
        jobs_started: 0,
        is_shut_down: false,
    };
    loop {
        // A burst of keystrokes is read once, at its end.
        let event = inbox.try_recv().or_else(|_| {
            server.refresh();
            inbox.recv()
        });
        match event.unwrap_or(Event::End) {
            Event::Editor(Message::Request(request)) => server.request(request),
            Event::Editor(Message::Notification(note)) if note.method != Exit::METHOD => {
                server.notification(&note);
            }
            Event::Editor(Message::Response(_)) => {}
            Event::Solver(uri, job, finding) => server.finding(&uri, job, finding),
            Event::Editor(Message::Notification(_)) | Event::End => return Ok(server.is_shut_down),
        }
    }
}

fn parameters<K: Kind>(note: &Notification) -> Option<K::Params> {
    (note.method == K::METHOD).then(|| serde_json::from_value(note.params.clone()).ok())?
}

fn place(params: Value) -> Result<(Url, lsp_types::Position), (ErrorCode, String)> {
    let place: TextDocumentPositionParams = serde_json::from_value(params)
        .map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
    Ok((place.text_document.uri, place.position))
}

impl Server {
    fn request(&mut self, Request { id, method, params }: Request) {
        let result = match method.as_str() {
            _ if self.is_shut_down => Err((ErrorCode::InvalidRequest, "shut down".to_owned())),
            Shutdown::METHOD => {
                self.is_shut_down = true;
                self.jobs.clear();
                Ok(Value::Null)
            }
            GotoDefinition::METHOD => {
                self.at(params, |it, position| json!(it.definition(position)))
            }
            CodeActionRequest::METHOD => match serde_json::from_value(params) {
                Ok(params) => return self.offer_fixes(id, &params),
                Err(error) => Err((ErrorCode::InvalidParams, error.to_string())),
            },
            HoverRequest::METHOD => self.hover(params),
            Completion::METHOD => place(params).map(|(uri, position)| {
                let document = self.documents.0.get(&uri);
                json!(document.map(|it| completion::at(it, position, &self.documents)))
            }),
            _ => Err((ErrorCode::MethodNotFound, format!("synth does not answer {method}"))),
        };
        self.send(match result {
            Ok(value) => Response::new_ok(id, value),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        });
    }

    fn at(
        &mut self,
        params: Value,
        answer: fn(&Analysis, lsp_types::Position) -> Value,
    ) -> Result<Value, (ErrorCode, String)> {
        let (uri, position) = place(params)?;
        self.refresh();
        Ok(self.analyses.get(&uri).map_or(Value::Null, |analysis| answer(analysis, position)))
    }

    fn hover(&mut self, params: Value) -> Result<Value, (ErrorCode, String)> {
        let (uri, position) = place(params.clone())?;
        match self.documents.0.get(&uri).and_then(|it| Some((it, Schema::of(&it.path)?))) {
            Some((document, schema)) => Ok(json!(schema.hover(document, position))),
            None => self.at(params, |it, position| json!(it.hover(position))),
        }
    }

    /// Trying an edit may take a solver, so a thread of its own answers.
    fn offer_fixes(&mut self, id: lsp_server::RequestId, params: &lsp_types::CodeActionParams) {
        self.refresh();
        let request =
            self.analyses.get(&params.text_document.uri).and_then(|it| it.fixes(params.range));
        let (sender, own) = (self.connection.sender.clone(), id.clone());
        let thread = request.map(|request| {
            let answer = move || drop(sender.send(Response::new_ok(own, request.answer()).into()));
            std::thread::Builder::new().spawn(answer)
        });
        if !matches!(thread, Some(Ok(_))) {
            self.send(Response::new_ok(id, json!([])));
        }
    }

    fn notification(&mut self, note: &Notification) {
        if let Some(opened) = parameters::<DidOpenTextDocument>(note) {
            let opened = opened.text_document;
            self.set_text(opened.uri, opened.version, opened.text);
        } else if let Some(mut changed) = parameters::<DidChangeTextDocument>(note)
            && let Some(whole) = changed.content_changes.pop()
        {
            self.set_text(changed.text_document.uri, changed.text_document.version, whole.text);
        } else if let Some(saved) = parameters::<DidSaveTextDocument>(note) {
            self.solve(saved.text_document.uri);
        } else if let Some(closed) = parameters::<DidCloseTextDocument>(note) {
            self.close(closed.text_document.uri);
        } else if note.method == DidChangeWatchedFiles::METHOD {
            self.is_stale = true;
        }
    }

    /// A verdict on the old text would mislead, so the search for it ends.
    fn set_text(&mut self, uri: Url, version: i32, text: String) {
        let document = Document::new(&uri, version, text);
        // A generic client sends every plain text file.
        let has_a_schema = schema::text_for(&document.path).is_some();
        if project::has_specification_name(&document.path)
            || has_a_schema
            || uri.scheme() == "untitled"
        {
            self.jobs.remove(&uri);
            self.documents.0.insert(uri, document);
            self.is_stale = true;
        }
    }

    fn close(&mut self, uri: Url) {
        self.jobs.remove(&uri);
        self.analyses.remove(&uri);
        self.documents.0.remove(&uri);
        self.is_stale = true;
        self.publish(&uri);
    }

    fn refresh(&mut self) {
        if !std::mem::take(&mut self.is_stale) {
            return;
        }
        let documents = self.documents.0.iter();
        for (uri, document) in documents.filter(|(_, it)| schema::text_for(&it.path).is_none()) {
            let analysis = Analysis::new(uri.clone(), &document.path, &self.documents);
            let analysis = analysis.with_core_of(self.analyses.remove(uri));
            self.analyses.insert(uri.clone(), analysis);
            self.publish(uri);
        }
    }

    fn solve(&mut self, uri: Url) {
        self.jobs.remove(&uri);
        self.analyses.remove(&uri);
        self.is_stale = true;
        self.refresh();
        let Some(document) = self.documents.0.get(&uri) else { return };
        if self.analyses.get(&uri).is_some_and(Analysis::can_be_solved) {
            self.jobs_started += 1;
            let (number, events, key) = (self.jobs_started, self.events.clone(), uri.clone());
            let report =
                move |finding| drop(events.send(Event::Solver(uri.clone(), number, finding)));
            let job = Job::start(document.path.clone(), self.solver_options.clone(), report);
            self.jobs.insert(key, (number, job));
        }
    }

    fn finding(&mut self, uri: &Url, job: u64, finding: Finding) {
        let is_current = self.jobs.get(uri).is_some_and(|(current, _)| *current == job);
        let Some(document) = self.documents.0.get(uri).filter(|_| is_current) else { return };
        let (typ, verdict) = match finding {
            Finding::Realizable => (MessageType::INFO, "realizable".to_owned()),
            Finding::Unrealizable => (MessageType::ERROR, "unrealizable".to_owned()),
            Finding::NoVerdict(cause) => (MessageType::WARNING, format!("no verdict: {cause}")),
            Finding::NoCore(cause) => (MessageType::WARNING, format!("no core: {cause}")),
            Finding::Core(core) if core.is_empty() => {
                (MessageType::ERROR, "a monitor or counter can be left with no value".to_owned())
            }
            Finding::Core(core) => {
                self.analyses.entry(uri.clone()).and_modify(|analysis| analysis.core = core);
                return self.publish(uri);
            }
        };
        let message =
            format!("{}: {verdict}", document.path.file_name().unwrap_or_default().display());
        self.notify::<ShowMessage>(ShowMessageParams { typ, message });
    }

    fn publish(&self, uri: &Url) {
        self.notify::<PublishDiagnostics>(PublishDiagnosticsParams {
            uri: uri.clone(),
            diagnostics: self.analyses.get(uri).map(Analysis::diagnostics).unwrap_or_default(),
            version: self.documents.0.get(uri).map(|document| document.version),
        });
    }

    fn notify<K: Kind>(&self, params: K::Params) {
        self.send(Notification::new(K::METHOD.to_owned(), params));
    }

    fn send(&self, message: impl Into<Message>) {
        // If the editor is gone, the end of its messages ends the loop.
        let _ = self.connection.sender.send(message.into());
    }
}
