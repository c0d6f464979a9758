// @ts-check
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const { solve } = require("./solve.js");

/** @type {LanguageClient | undefined} */
let client;

/** @param {vscode.ExtensionContext} context */
async function activate(context) {
  const output = vscode.window.createOutputChannel("qmod");
  context.subscriptions.push(
    output,
    vscode.commands.registerCommand("qmod.solve", (uri) => solve(output, uri)),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("qmod.path")) {
        await deactivate();
        await startServer();
      }
    }),
  );
  await startServer();
}

async function startServer() {
  const command = vscode.workspace.getConfiguration("qmod").get("path", "qmod");
  client = new LanguageClient(
    "qmod",
    "qmod language server",
    // Away from the workspace: Windows looks for a program in the working folder first.
    { command, args: ["lsp"], options: { cwd: __dirname } },
    { documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "qmod" })) },
  );
  try {
    await client.start();
  } catch {
    // Highlighting and snippets still work.
    vscode.window.showWarningMessage(
      "The qmod language server did not start. Install qmod, or set qmod.path.",
    );
  }
}

async function deactivate() {
  if (client?.isRunning()) {
    await client.stop();
  }
}

module.exports = { activate, deactivate };
