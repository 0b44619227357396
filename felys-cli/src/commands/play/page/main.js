// Ties the panes to each other and to the server.

import { Diagrams } from "./diagrams.js";
import { ask, coalesced, count, find, make, withCode } from "./dom.js";
import { Draft, hasUnsaved } from "./drafts.js";
import { Editor } from "./editor.js";
import { Outline } from "./outline.js";

const ENDINGS = { "\n": "LF", "\r\n": "CRLF", "\r": "CR" };

const notify = ({ message }) => find("#notice").replaceChildren(...withCode(message));
const workspaces = await ask("workspaces");
const chooser = find("#workspace");
const start = find("#start");
// The page is `pending` until an answer comes, and `stale` if there are no results for what it holds: because the
// grammar has errors, or because the question went `unanswered`.
const state = document.body.classList;
let draft;

const editor = (part, onCaret) => new Editor(find(`#${part}`), { onEdit: () => edited(part), onCaret });
const grammar = editor("grammar", (offset) => state.contains("stale") || diagrams.follow(offset));
const input = editor("input", (offset) => state.contains("stale") || outline.follow(offset));
const query = editor("query", () => {});
const editors = { grammar, input, query };
query.area.placeholder = "(kind field: (_) @capture)";
const outline = new Outline(find("#outline"), {
  onPoint(row) {
    input.mark(row?.span ?? null);
    if (row) input.reveal(row.span);
  },
  onPick: (row) => input.select(row.span),
});
const diagrams = new Diagrams(find("#diagrams"), {
  onChoose: () => draw(),
  onReveal: (span) => grammar.reveal(span),
  onSelect: (span) => grammar.select(span),
});

const current = () => workspaces[chooser.selectedIndex];
const original = (part) => current()[part] ?? "";
const isAtRisk = () => hasUnsaved() || draft.isPrivate;
const source = () => ({ workspace: chooser.selectedIndex, grammar: grammar.text });
const question = () => ({ ...source(), input: input.text, query: query.text, name: start.value || null });
const isSame = (one, other) => Object.keys(one).every((key) => one[key] === other?.[key]);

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
  const asked = question();
  const answer = await ask("parse", asked);
  // A newer question is waiting, and these spans are no longer those of the text.
  if (!isSame(asked, question())) return;
  notify({ message: isAtRisk() ? "The browser cannot store these edits. Download the grammar before you leave." : "" });
  state.remove("pending", "unanswered");
  state.toggle("stale", !answer.input);
  grammar.show(answer.grammar, grammarColour, "no problems");
  if (!answer.input) return withdraw([input, query], "waiting for the grammar");

  input.show(answer.input, inputColour, "accepted");
  const { problems = [], matches } = answer.query ?? {};
  query.show({ tokens: [], problems }, null, answer.query ? count(matches, "match", "matches") : "");
  input.capture(answer.captures);
  outline.show({ tree: answer.tree, tokens: answer.input.tokens, captures: answer.captures }, asked.input);
  offerStarts(answer.starts, start.value);
  diagrams.setDeclarations(answer.declarations);
  draw();
}, fail);

// What the picture on the page was drawn from.
let drawn;
const draw = coalesced(async () => {
  const wanted = () => ({ ...source(), ...diagrams.subject });
  const asked = wanted();
  if (isSame(asked, drawn) || state.contains("stale")) return;
  const drawing = asked.name ? await ask("diagram", asked) : {};
  if (isSame(asked, wanted())) diagrams.show((drawn = asked), drawing);
}, fail);

function withdraw(affected, why) {
  for (const editor of affected) editor.withdraw(editor === query && !query.text.trim() ? "" : why);
}

function fail(error) {
  notify(error);
  state.remove("pending");
  state.add("stale", "unanswered");
  withdraw(Object.values(editors), "not checked");
}

async function format(editor, path) {
  const before = editor.text;
  const { text, refusal } = await ask(path, question());
  if (refusal) throw new Error(`Not formatted: ${refusal}`);
  // What was typed meanwhile must not be lost.
  if (editor.text === before) editor.replace(text);
}

function offerStarts(rules, chosen) {
  const options = rules.map((rule) => new Option(`from ${rule}`, rule, false, rule === chosen));
  start.replaceChildren(new Option("from the start rule", ""), ...options);
}

// Only a text that was changed is kept, so the others still follow their files.
function edited(part) {
  const value = part === "start" ? start.value : editors[part].text;
  draft.set(part, value === original(part) ? undefined : value);
  refresh();
}

function refresh() {
  find("#edited").hidden = grammar.text === original("grammar") && input.text === original("input");
  find("#ending").textContent = ENDINGS[input.ending];
  state.add("pending");
  analyse();
}

// Brings the page up to date with the draft, which another tab may have changed.
function load() {
  const before = question();
  for (const [part, editor] of Object.entries(editors)) {
    const text = draft.get(part) ?? original(part);
    if (text !== editor.text) editor.text = text;
  }
  const rule = draft.get("start") ?? "";
  if (rule !== start.value) offerStarts([rule].filter(Boolean), rule);
  if (!isSame(before, question()) || state.contains("unanswered")) refresh();
}

function open() {
  draft = new Draft(current());
  for (const editor of Object.values(editors)) editor.clear();
  offerStarts([], "");
  outline.show({ tree: [], tokens: [], captures: [] }, "");
  diagrams.setDeclarations([]);
  diagrams.show({ name: "" }, {});
  drawn = null;
  load();
  refresh();
}

// A reload returns to the same workspace, unless the server was started with another.
const wanted = history.state?.first === workspaces[0].id && history.state.chosen;
chooser.append(...workspaces.map(({ id, title }) => new Option(title, id, false, id === wanted)));
chooser.onchange = () => {
  history.replaceState({ first: workspaces[0].id, chosen: current().id }, "");
  open();
};
start.onchange = () => edited("start");
find("#ending").onclick = () => input.convert(input.ending === "\n" ? "\r\n" : "\n");
find("#grammar .format").onclick = () => format(grammar, "format-grammar").catch(notify);
find("#input .format").onclick = () => format(input, "format").catch(notify);
find("#reset").onclick = () => {
  if (!confirm("Discard your edits to this grammar and input?")) return;
  for (const part of ["grammar", "input", "start"]) draft.set(part, undefined);
  open();
};
find("#download").onclick = () => {
  const link = make("a", "");
  link.href = URL.createObjectURL(new Blob([grammar.text]));
  link.download = current().path.split(/[\\/]/).at(-1);
  link.click();
};
// A page that was frozen has missed some `storage` events, so it looks again before it can be typed in.
for (const event of ["storage", "focus", "pageshow"]) addEventListener(event, load);
addEventListener("beforeunload", (event) => isAtRisk() && event.preventDefault());
open();
