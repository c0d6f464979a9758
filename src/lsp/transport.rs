//! JSON-RPC messages on standard input and output. A faulty one gets an error, and the next is read.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message, ResponseError};
use serde_json::{Value, json};

pub(super) type Reply = Result<Value, ResponseError>;

pub(super) fn refusal(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}

/// A message, or else an error with the `id` that it should carry.
pub(super) type Incoming = Result<Message, (Value, ResponseError)>;

/// `None` when the input ends.
pub(super) fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let Some(length) = read_headers(input)? else {
        let error = refusal(ErrorCode::ParseError, "a message needs a Content-Length");
        return Some(Err((Value::Null, error)));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
    Some(parse(&body))
}

/// The length of the body, if a header gives it.
fn read_headers(input: &mut impl BufRead) -> Option<Option<u64>> {
    let (mut length, mut has_begun) = (None, false);
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && has_begun {
            return Some(length);
        }
        has_begun |= !line.is_empty();
        // After a wrong length, the rest of a body stands before the header.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        }
    }
}

fn parse(body: &[u8]) -> Incoming {
    let value: Value = serde_json::from_slice(body)
        .map_err(|error| (Value::Null, refusal(ErrorCode::ParseError, error.to_string())))?;
    let id = value.get("id").cloned();
    match serde_json::from_value(value) {
        // A request whose id is unfit would pass for a notification.
        Ok(message) if id.is_none() || !matches!(message, Message::Notification(_)) => Ok(message),
        _ => {
            let id = id.filter(|id| id.is_number() || id.is_string()).unwrap_or_default();
            Err((id, refusal(ErrorCode::InvalidRequest, "this is no JSON-RPC message")))
        }
    }
}

pub(super) fn respond(id: impl serde::Serialize, reply: Reply) -> io::Result<()> {
    write(&match reply {
        Ok(result) => json!({ "jsonrpc": "2.0", "id": id, "result": result }),
        Err(error) => json!({ "jsonrpc": "2.0", "id": id, "error": error }),
    })
}

pub(super) fn notify(method: &str, params: impl serde::Serialize) -> io::Result<()> {
    write(&json!({ "jsonrpc": "2.0", "method": method, "params": params }))
}

fn write(message: &Value) -> io::Result<()> {
    let (body, mut out) = (message.to_string(), io::stdout().lock());
    write!(out, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    out.flush()
}
