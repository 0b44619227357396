// Ties the panes to each other and to the server.

import { Diagrams } from "./diagrams.js";
import { ask, coalesced, find, make } from "./dom.js";
import { THIS_TAB, keep, recall } from "./drafts.js";
import { Editor } from "./editor.js";
import { Outline } from "./outline.js";

const notify = ({ message }) => (find("#notice").textContent = message);
const workspaces = await ask("workspaces");
const chooser = find("#workspace");
const start = find("#start");
let unsaved = false;

const grammar = new Editor(find("#grammar"), { onEdit: edited, onCaret: (offset) => diagrams.follow(offset) });
const input = new Editor(find("#input"), { onEdit: edited, onCaret: (offset) => outline.follow(offset) });
const query = new Editor(find("#query"), { onEdit: edited, onCaret() {} });
query.area.placeholder = "(kind field: (_) @capture)";
const outline = new Outline(find("#outline"), {
  onPoint(row) {
    input.mark(row?.span ?? null);
    if (row) input.reveal(row.span);
  },
  onPick: (row) => input.select(row.span),
});
const diagrams = new Diagrams(find("#diagrams"), ({ span }, byHand) => {
  if (byHand && span) grammar.reveal(span);
  draw();
});

const current = () => workspaces[chooser.selectedIndex];
const question = () => ({ workspace: chooser.selectedIndex, grammar: grammar.text });

function grammarColour({ kind, role }, text, before) {
  if (role === "trivia") return text.trim() && "comment";
  if (kind === "PEG" || kind === "REX") return "keyword";
  if (kind === "STRING") return "string";
  if (text === "#" || (kind === "NAME" && before === "#")) return "label";
  return kind === "NAME" && text === text.toUpperCase() && "lexeme";
}

// A grammar does not say what its tokens mean, so this goes by their looks.
function inputColour({ role }, text) {
  if (role === "trivia") return text.trim() && "comment";
  if (role === "literal") return /^\p{L}/u.test(text) && "keyword";
  if (/^\w{0,2}['"`]/.test(text)) return "string";
  return /^-?\.?\d/.test(text) && "number";
}

const analyse = coalesced(async () => {
  const asked = { ...question(), input: input.text, query: query.text, name: start.value || null };
  const answer = await ask("parse", asked);
  // A newer question is waiting, and these spans are no longer those of the text.
  if (asked.grammar !== grammar.text || asked.input !== input.text || asked.query !== query.text) return;
  notify({ message: unsaved ? "The browser cannot store these edits. Download the grammar before you leave." : "" });
  grammar.show(answer.grammar, grammarColour, "no problems");
  document.body.classList.toggle("stale", !answer.input);
  if (!answer.input) return input.setStatus("", "waiting for the grammar");

  input.show(answer.input, inputColour, "accepted");
  const { problems = [], matches, spans = [] } = answer.query ?? {};
  query.show({ tokens: [], problems }, null, matches === 1 ? "1 match" : `${matches?.toLocaleString("en")} matches`);
  if (!answer.query) query.setStatus("", "");
  input.capture(spans);
  outline.show({ tree: answer.tree, tokens: answer.input.tokens }, asked.input);
  offerStarts(answer.starts, start.value);
  diagrams.setDeclarations(answer.declarations);
  draw();
}, notify);

// What the picture on the page was drawn from.
let drawn;
const draw = coalesced(async () => {
  const asked = { ...question(), name: diagrams.chosen };
  if (JSON.stringify(asked) === drawn || document.body.classList.contains("stale")) return;
  diagrams.show(asked.name, asked.name ? await ask("diagram", asked) : { caption: "" });
  drawn = JSON.stringify(asked);
}, notify);

async function format(editor, path) {
  const before = editor.text;
  const asked = { ...question(), input: input.text, query: query.text, name: start.value || null };
  const { text, refusal } = await ask(path, asked);
  if (refusal) throw new Error(`Not formatted: ${refusal}`);
  // What was typed meanwhile must not be lost.
  if (editor.text === before) editor.replace(text);
}

function offerStarts(rules, chosen) {
  const options = rules.map((rule) => new Option(`from ${rule}`, rule, false, rule === chosen));
  start.replaceChildren(new Option("from the start rule", ""), ...options);
}

// Only a text that was changed is kept, so the other still follows its file.
function edited() {
  const changed = (editor, original) => (editor.text === original.replace(/\r\n?/g, "\n") ? undefined : editor.text);
  const draft = { grammar: changed(grammar, current().grammar), input: changed(input, current().input) };
  unsaved = !keep(current().id, { ...draft, query: query.text, start: start.value });
  showEdited(draft);
  analyse();
}

function showEdited(draft) {
  find("#edited").hidden = draft.grammar === undefined && draft.input === undefined;
}

function open(draft) {
  grammar.text = draft.grammar ?? current().grammar;
  input.text = draft.input ?? current().input;
  query.text = draft.query ?? "";
  offerStarts(draft.start ? [draft.start] : [], draft.start);
  outline.show({ tree: [], tokens: [] }, "");
  diagrams.setDeclarations([]);
  diagrams.show("", { caption: "" });
  drawn = null;
  showEdited(draft);
  analyse();
}

// A reload returns to the same workspace, unless the server was started with another.
const chosenKey = `chosen after ${workspaces[0].id}`;
const wanted = recall(chosenKey, THIS_TAB);
chooser.append(...workspaces.map(({ id, title }) => new Option(title, id, false, id === wanted)));
chooser.onchange = () => {
  keep(chosenKey, current().id, THIS_TAB);
  open(recall(current().id) ?? {});
};
start.onchange = edited;
find("#grammar .format").onclick = () => format(grammar, "format-grammar").catch(notify);
find("#input .format").onclick = () => format(input, "format").catch(notify);
find("#reset").onclick = () => {
  if (!confirm("Discard your edits to this grammar and input?")) return;
  open({});
  edited();
};
find("#download").onclick = () => {
  const link = make("a", "");
  link.href = URL.createObjectURL(new Blob([grammar.text]));
  link.download = current().path.split(/[\\/]/).at(-1);
  link.click();
};
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
chooser.onchange();
