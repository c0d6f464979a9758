//! `qmod lsp`, message by message. `tests/lang/neovim.lua` tries it with a real client.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::harness::Folder;

/// Its check ends only at the limit on steps, long after any answer about another file.
const SLOW: &str = "Variable: x; Body: minimize x + Sum(i in 1..10^5, j in 1..10^5) i mod j;";

struct Editor {
    folder: Folder,
    server: Child,
    output: BufReader<ChildStdout>,
    last_id: i32,
}

impl Editor {
    fn new() -> Self {
        let folder = Folder::new();
        let mut command = folder.command("lsp");
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let mut editor = Self { folder, server, output, last_id: 0 };
        editor.ask("initialize", json!({ "capabilities": {}, "rootUri": editor.uri("") }));
        editor.notify("initialized", json!({}));
        editor
    }

    fn uri(&self, name: &str) -> String {
        format!("file://{}", self.folder.path(name).display())
    }

    fn send(&mut self, body: &str) {
        let input = self.server.stdin.as_mut().unwrap();
        write!(input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    fn request(&mut self, method: &str, params: Value) -> i32 {
        self.last_id += 1;
        let id = self.last_id;
        self.send(
            &json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string(),
        );
        id
    }

    fn next(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let mut header = String::new();
            while !header.ends_with("\r\n\r\n") {
                assert!(self.output.read_line(&mut header).unwrap() > 0, "the server has gone");
            }
            let mut body = vec![0; header["Content-Length:".len()..].trim().parse().unwrap()];
            self.output.read_exact(&mut body).unwrap();
            let message = serde_json::from_slice(&body).unwrap();
            if is_wanted(&message) {
                return message;
            }
        }
    }

    fn reply(&mut self) -> Value {
        self.next(|message| message.get("id").is_some())
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        let (id, reply) = (self.request(method, params), self.reply());
        assert_eq!(reply["id"], id);
        reply
    }

    fn open(&mut self, name: &str, text: &str) {
        let document = json!({ "uri": self.uri(name), "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    fn at(&self, name: &str, character: usize) -> Value {
        json!({ "textDocument": { "uri": self.uri(name) }, "position": { "line": 0, "character": character } })
    }

    fn codes(&mut self) -> Vec<Value> {
        let published = self.next(|message| message["method"] == "textDocument/publishDiagnostics");
        published["params"]["diagnostics"]
            .as_array()
            .unwrap()
            .iter()
            .map(|one| one["code"].clone())
            .collect()
    }

    /// Each changed file of one line, as it would be; or else the refusal.
    fn rename(
        &mut self,
        name: &str,
        character: usize,
        new_name: &str,
    ) -> Result<Vec<String>, String> {
        let mut params = self.at(name, character);
        params["newName"] = new_name.into();
        let reply = self.ask("textDocument/rename", params);
        let changes =
            reply["result"]["changes"].as_object().ok_or(reply["error"]["message"].to_string())?;
        let changed = |(uri, edits): (&String, &Value)| {
            let mut text = std::fs::read_to_string(&uri["file://".len()..]).unwrap();
            for edit in edits.as_array().unwrap().iter().rev() {
                let [start, end] = ["start", "end"]
                    .map(|end| edit["range"][end]["character"].as_u64().unwrap() as usize);
                text.replace_range(start..end, new_name);
            }
            text
        };
        Ok(changes.iter().map(changed).collect())
    }

    fn leave(mut self) {
        assert_eq!(self.ask("shutdown", Value::Null)["result"], Value::Null);
        self.notify("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
    }
}

#[test]
fn a_slow_check_holds_up_only_questions_about_its_own_file() {
    let mut editor = Editor::new();
    editor.open("slow.qmod", SLOW);
    editor.open("quick.qmod", "Constant: h = 1/3;");
    let waiting = editor.request("textDocument/hover", editor.at("slow.qmod", 10));
    let hover = editor.ask("textDocument/hover", editor.at("quick.qmod", 10));
    assert!(hover["result"].to_string().contains("h = 1/3"), "{hover}");
    editor.notify("$/cancelRequest", json!({ "id": waiting }));
    let reply = editor.reply();
    assert_eq!((&reply["id"], &reply["error"]["code"]), (&json!(waiting), &json!(-32800)));
    editor.leave();
}

#[test]
fn a_faulty_message_gets_its_error_and_the_server_goes_on() {
    let mut editor = Editor::new();
    for (body, code) in
        [("{\"id\": 1, ", -32700), ("[]", -32600), ("{\"id\": {}, \"method\": \"x\"}", -32600)]
    {
        editor.send(body);
        let reply = editor.reply();
        assert_eq!((&reply["id"], &reply["error"]["code"]), (&Value::Null, &json!(code)));
    }
    let mut params = editor.at("m.qmod", 0);
    assert_eq!(editor.ask("textDocument/hover", params.clone()).get("result"), Some(&Value::Null));
    assert_eq!(editor.ask("textDocument/rename", params.clone())["error"]["code"], -32602);
    params["position"]["line"] = "first".into();
    assert_eq!(editor.ask("textDocument/hover", params)["error"]["code"], -32602);
    assert_eq!(editor.ask("textDocument/guess", json!({}))["error"]["code"], -32601);
    editor.leave();
}

#[test]
fn files_that_appear_on_disk_are_noticed() {
    let mut editor = Editor::new();
    editor.open("m.qmod", r#"use "part.qmod"; Constant: t = k*column("run.csv", 1);"#);
    assert_eq!(editor.codes(), ["E203"]);
    // A file is renamed into place, so that the server never sees it half written.
    for (name, text, codes) in
        [("part.qmod", "Constant: k = 2;", &["E001"][..]), ("run.csv", "1\n2\n", &[])]
    {
        editor.folder.write("new", text);
        std::fs::rename(editor.folder.path("new"), editor.folder.path(name)).unwrap();
        assert_eq!(editor.codes(), codes);
    }
    editor.leave();
}

#[test]
fn a_name_is_found_and_renamed_in_every_file_that_sees_it() {
    const MODEL: &str = r#"use "lib/part.qmod"; Variable: x; Function: f(t) = twice(t); g(twice) = twice; Body: minimize sin(twice(x));"#;
    let mut editor = Editor::new();
    editor.folder.write("a.qmod", MODEL);
    editor.folder.write("b.qmod", r#"use "lib/part.qmod"; Constant: y = twice(2);"#);
    editor.folder.write("c.qmod", "use linear; Function: twice(t) = t + t;");
    editor.folder.write("lib/part.qmod", "Function: twice(t) = 2*t;");
    editor.open("a.qmod", MODEL);
    let place = |text| MODEL.find(text).unwrap();

    let mut params = editor.at("a.qmod", place("twice"));
    assert_eq!(
        editor.ask("textDocument/references", params.clone())["result"].as_array().unwrap().len(),
        4
    );
    params["context"] = json!({ "includeDeclaration": false });
    assert_eq!(
        editor.ask("textDocument/references", params)["result"].as_array().unwrap().len(),
        3
    );
    assert_eq!(
        editor.rename("a.qmod", place("twice"), "double").unwrap(),
        [
            &MODEL.replace("twice(", "double("),
            r#"use "lib/part.qmod"; Constant: y = double(2);"#,
            "Function: double(t) = 2*t;"
        ]
    );
    assert_eq!(editor.rename("a.qmod", place("t) ="), "x").unwrap(), [MODEL.replace("(t)", "(x)")]);
    for (text, name, cause) in [
        ("twice", "y", "already in use"),
        ("twice", "t", "already in use"),
        ("x;", "sin", "already in use"),
        ("twice", "_twice", "hidden"),
        ("x;", "range", "cannot be a name"),
        ("x;", "a b", "cannot be a name"),
        ("sin", "sine", "belongs to qmod"),
    ] {
        assert!(editor.rename("a.qmod", place(text), name).unwrap_err().contains(cause), "{name}");
    }
    editor.leave();
}
