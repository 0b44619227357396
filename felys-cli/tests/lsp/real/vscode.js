// An extension that does what a user would in VS Code, and writes how that went to the file `verdict`.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const vscode = require("vscode");

const { commands, languages, window, workspace, Position, Range, Uri, WorkspaceEdit } = vscode;
const sandbox = path.join(__dirname, "../..");
const file = (name) => Uri.file(path.join(sandbox, "work", name));

async function until(what, find) {
  for (const deadline = Date.now() + 120_000; Date.now() < deadline; await new Promise((go) => setTimeout(go, 100))) {
    const found = await find();
    if (found) return found;
  }
  throw new Error(`never saw ${what}`);
}

async function replace(document, old, text) {
  const [edit, start] = [new WorkspaceEdit(), document.getText().indexOf(old)];
  edit.replace(document.uri, new Range(document.positionAt(start), document.positionAt(start + old.length)), text);
  assert(await workspace.applyEdit(edit));
}

async function session() {
  assert.equal(String(workspace.isTrusted), process.env.EXPECTS_TRUST);
  // No command reads TextMate's tokens, but a bracket closes itself only where they are no comment.
  const typed = async (content) => {
    const editor = await window.showTextDocument(await workspace.openTextDocument({ language: "mini", content }));
    await commands.executeCommand("cursorEnd");
    await commands.executeCommand("type", { text: "(" });
    const text = editor.document.getText();
    await commands.executeCommand("workbench.action.revertAndCloseActiveEditor");
    return text;
  };
  await until("TextMate's tokens", async () => (await typed("a ")) === "a ()" && (await typed("// a ")) === "// a (");
  const main = await workspace.openTextDocument(file("a.mini"));
  await window.showTextDocument(main);
  const ask = (what, ...rest) => commands.executeCommand(`vscode.execute${what}Provider`, main.uri, ...rest);
  const call = new Position(2, 29);
  if (!workspace.isTrusted) {
    await vscode.extensions.getExtension("local.felys-mini").activate();
    return assert.deepEqual(await ask("Definition", call), []);
  }

  const definition = await until("the definition", async () => (await ask("Definition", call))[0]);
  assert.equal(definition.uri.path, file("shapes.mini").path);
  assert.match((await ask("Hover", call))[0].contents[0].value, /around a rectangle/);
  assert((await commands.executeCommand("vscode.provideDocumentSemanticTokens", main.uri)).data.length > 0);
  assert.equal((await commands.executeCommand("vscode.executeWorkspaceSymbolProvider", "peri"))[0].name, "perimeter");
  assert(await workspace.applyEdit(await ask("DocumentRename", call, "outline")));
  assert.match((await workspace.openTextDocument(file("shapes.mini"))).getText(), /pub fn outline\(/);

  await replace(main, "(3, ", "(3,    ");
  const edit = new WorkspaceEdit();
  edit.set(main.uri, await ask("FormatDocument", { tabSize: 2, insertSpaces: true }));
  assert(await workspace.applyEdit(edit));
  assert.match(main.getText(), /shapes::outline\(3, "4"\)/);

  // A view of a file gets colours and no errors. A buffer with no name gets both.
  workspace.registerTextDocumentContentProvider("history", { provideTextDocumentContent: () => "fn (" });
  const view = await workspace.openTextDocument(main.uri.with({ scheme: "history", query: "{}" }));
  const untitled = await workspace.openTextDocument({ language: "mini", content: "fn (" });
  const code = (document) => languages.getDiagnostics(document.uri)[0]?.code;
  await until("the error in a new buffer", () => code(untitled));
  assert((await commands.executeCommand("vscode.provideDocumentSemanticTokens", view.uri)).data.length > 0);
  assert.equal(code(view), undefined);

  // The server starts again when its path changes.
  const wrapper = path.join(sandbox, "wrapper");
  fs.writeFileSync(wrapper, `#!/bin/sh\ntouch "${wrapper}.ran"\nexec felys "$@"\n`, { mode: 0o755 });
  await workspace.getConfiguration("felys-mini").update("path", wrapper, vscode.ConfigurationTarget.Global);
  await until("the new server", () => fs.existsSync(`${wrapper}.ran`));
  await replace(await workspace.openTextDocument(file("mini.peg")), "'use'", "'with'");
  await until("the unsaved grammar take effect", () => code(main));
}

exports.activate = () => {
  const report = (verdict) => {
    fs.writeFileSync(path.join(sandbox, "draft"), verdict);
    fs.renameSync(path.join(sandbox, "draft"), path.join(sandbox, "verdict"));
  };
  session().then(() => report("passed"), (error) => report(error.stack));
};
