// Starts the language server for the languages that package.json lists.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const { name, displayName, contributes, server } = require("./package.json");

let client;
// Each start waits for the one before it.
let started = Promise.resolve();

async function stop() {
  const old = client;
  client = undefined;
  if (old?.isRunning()) await old.stop().catch(() => {});
}

async function start() {
  await stop();
  // In Restricted Mode no program is run, and the TextMate grammar alone gives colours.
  if (!vscode.workspace.isTrusted) return;
  const command = vscode.workspace.getConfiguration(name).get("path") || server.command;
  const languages = contributes.languages.map(({ id }) => ({ language: id }));
  const documentSelector = [...languages, ...server.patterns.map((pattern) => ({ pattern }))];
  client = new LanguageClient(name, displayName, { command, args: server.args }, { documentSelector });
  try {
    await client.start();
  } catch (error) {
    vscode.window.showErrorMessage(
      `Cannot run "${command}": ${error.message ?? error}. Install it, or set "${name}.path" to where it is.`,
    );
  }
}

exports.activate = (context) => {
  const restart = () => (started = started.then(start));
  context.subscriptions.push(
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(`${name}.path`) && restart()),
    vscode.commands.registerCommand(`${name}.restart`, restart),
  );
  return restart();
};

exports.deactivate = stop;
