// Holds the WebAssembly module to the native command: node check.mjs MODULE FELYS

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";

const [module, felys] = process.argv.slice(2);
// It gets no imports, so it can need nothing of its host.
const { buffer, answer, memory } = (await WebAssembly.instantiate(readFileSync(module))).instance.exports;

/** The address is asked for first, since that may grow the memory. */
function bytes(length) {
  const address = buffer(length);
  return new Uint8Array(memory.buffer, address, length);
}

function ask(...parts) {
  const request = new TextEncoder().encode(parts.join("\0"));
  bytes(request.length).set(request);
  return new TextDecoder().decode(bytes(answer()));
}

function native(name, input) {
  const ran = spawnSync(felys, ["parse", "-", "-g", name, "--format", "sexp", "--color", "never"], { input });
  assert.ifError(ran.error);
  return `${ran.stdout}${ran.stderr}`;
}

const folder = new URL("../../felys-cli/src/commands/play/samples/", import.meta.url);
const files = readdirSync(folder);
assert.ok(files.includes("toml.txt"));
for (const file of files) {
  const [name, valid] = [file.replace(".txt", ""), readFileSync(new URL(file, folder), "utf8")];
  for (const text of [valid, valid.replace(/[)\]]/, " é ) ]")]) {
    const expected = native(name, text);
    assert.equal(expected.includes("error["), text !== valid, `${name}: ${expected}`);
    assert.equal(ask("loaded", name, text), expected);
    if (name === "toml") assert.equal(ask("generated", text), expected);
  }
}

const depth = 10_000;
assert.equal(ask("query", "json", "[".repeat(depth) + "]".repeat(depth), "(array (array))"), `${depth - 1}`);
console.log(`${files.length} languages have the same trees and errors in WebAssembly`);
