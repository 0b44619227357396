// Starts `felys lsp` for the languages that package.json lists.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const { name, displayName, contributes } = require("./package.json");

let client;

exports.activate = async () => {
  const command = vscode.workspace.getConfiguration(name).get("path") || "felys";
  const languages = contributes.languages.map(({ id }) => ({ language: id }));
  const documentSelector = [...languages, { pattern: `**/${displayName}.scm` }];
  client = new LanguageClient(name, displayName, { command, args: ["lsp"] }, { documentSelector });
  try {
    await client.start();
  } catch (error) {
    vscode.window.showErrorMessage(
      `Cannot run "${command} lsp": ${error.message ?? error}. Install felys, or set "${name}.path" to where it is.`,
    );
  }
};

exports.deactivate = () => (client?.isRunning() ? client.stop() : undefined);
