// Prints, for each file, the innermost scope of each run of bytes, as VS Code's own tokenizer sees it.
// Arguments: a TextMate grammar, then the files.

const fs = require("fs");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

async function main([grammarPath, ...files]) {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const raw = JSON.parse(fs.readFileSync(grammarPath, "utf8"));
  const registry = new textmate.Registry({ onigLib: Promise.resolve(oniguruma), loadGrammar: async () => raw });
  const grammar = await registry.loadGrammar(raw.scopeName);
  for (const file of files) {
    const runs = [];
    let state = textmate.INITIAL;
    let offset = 0;
    for (const whole of fs.readFileSync(file, "utf8").split(/(?<=\n)/)) {
      const line = whole.replace(/\r?\n$/, "");
      const result = grammar.tokenizeLine(line, state);
      let start = offset;
      for (const { startIndex, endIndex, scopes } of result.tokens) {
        runs.push([start, scopes.at(-1)]);
        start += Buffer.byteLength(line.slice(startIndex, endIndex));
      }
      state = result.ruleStack;
      offset += Buffer.byteLength(whole);
    }
    console.log(JSON.stringify(runs));
  }
}

main(process.argv.slice(2));
