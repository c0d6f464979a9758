// @ts-check
const { spawn } = require("node:child_process");
const vscode = require("vscode");

/**
 * Solves the model at `uri`, or else the one being edited.
 *
 * @param {vscode.OutputChannel} output
 * @param {vscode.Uri} [uri]
 */
async function solve(output, uri) {
  const document = uri
    ? await vscode.workspace.openTextDocument(uri)
    : vscode.window.activeTextEditor?.document;
  if (document?.uri.scheme !== "file" || (document.isDirty && !(await document.save()))) {
    vscode.window.showErrorMessage("Open a model and save it to a file, then solve it.");
    return;
  }
  output.clear();
  output.show(true);
  await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Notification, title: "Solving", cancellable: true },
    (_progress, cancellation) => run(document.uri.fsPath, output, cancellation),
  );
}

/**
 * Starts the program directly. A shell would interpret the file's name, and so would a task or a
 * terminal, which expand `${…}` in their arguments.
 *
 * @param {string} file
 * @param {vscode.OutputChannel} output
 * @param {vscode.CancellationToken} cancellation
 * @returns {Promise<void>}
 */
function run(file, output, cancellation) {
  const settings = vscode.workspace.getConfiguration("qmod");
  const program = settings.get("path", "qmod");
  const flags = settings.get("solveArguments", []);
  const solver = spawn(program, ["solve", ...flags, "--", file], {
    stdio: ["ignore", "pipe", "pipe"],
  });
  for (const stream of [solver.stdout, solver.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => output.append(text));
  }
  // On an interrupt, qmod still reports what it has found.
  cancellation.onCancellationRequested(() => solver.kill("SIGINT"));
  solver.on("error", (error) => {
    output.appendLine(
      `Could not run ${program}: ${error.message}. Install qmod, or set qmod.path.`,
    );
  });
  return new Promise((resolve) => solver.on("close", () => resolve()));
}

module.exports = { solve };
