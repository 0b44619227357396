// A plain text area over a coloured copy of its text, with the problems of that text below.
// The colours are live ranges, so they move with an edit until the server's answer replaces them.

import { count, make } from "./dom.js";

// Beyond this many, live ranges would slow typing down.
const MAX_COLOURED = 8000;

// A message with what it has in backticks set as code.
const withCode = (message) => message.split(/`(.+?)`/).map((piece, index) => (index % 2 ? make("code", "", piece) : piece));

export class Editor {
  #painted = new Map();

  constructor(section, { onEdit, onCaret }) {
    // The last line needs something on it to have a height, and to carry a mark.
    this.copy = new Text(" ");
    this.area = make("textarea", "");
    Object.assign(this.area, { spellcheck: false, wrap: "off", autocomplete: "off", ariaLabel: section.id });
    this.numbers = make("pre", "numbers");
    const backdrop = make("pre", "", this.copy);
    this.numbers.ariaHidden = backdrop.ariaHidden = "true";
    this.scroller = section.querySelector(".editor");
    this.scroller.append(this.numbers, make("div", "sheet", backdrop, this.area));
    this.status = section.querySelector(".status");
    this.problems = section.querySelector(".problems");

    this.area.addEventListener("input", () => {
      this.#mirror();
      this.reveal([this.area.selectionEnd]);
      onEdit();
    });
    for (const event of ["keyup", "click"]) this.area.addEventListener(event, () => onCaret(this.area.selectionStart));
    this.area.addEventListener("keydown", (event) => this.#keepIndentation(event));
  }

  get text() {
    return this.area.value;
  }

  set text(text) {
    for (const name of this.#painted.keys()) this.#paint(name, []);
    this.area.value = text;
    this.scroller.scrollTo(0, 0);
    this.#mirror();
  }

  // Replaces the text as an edit of the user's would, which can be undone.
  replace(text) {
    if (text === this.text) return;
    this.area.focus({ preventScroll: true });
    this.area.select();
    document.execCommand("insertText", false, text);
    this.select([0, 0]);
  }

  #keepIndentation(event) {
    if (event.key !== "Enter" || event.isComposing) return;
    const before = this.text.slice(0, this.area.selectionStart);
    const [indentation] = before.slice(before.lastIndexOf("\n") + 1).match(/^[ \t]*/);
    // This command, unlike setting the value, can be undone.
    if (indentation && document.execCommand("insertText", false, `\n${indentation}`)) event.preventDefault();
  }

  // Replaces only what changed, which leaves the ranges around it in place.
  #mirror() {
    const [old, text] = [this.copy.data, `${this.text} `];
    const shorter = Math.min(old.length, text.length);
    let [head, tail] = [0, 0];
    while (head < shorter && old[head] === text[head]) head++;
    while (head + tail < shorter && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
    this.copy.replaceData(head, old.length - head - tail, text.slice(head, text.length - tail));
    const numbers = Array.from(text.split("\n"), (_, index) => index + 1).join("\n");
    if (numbers !== this.numbers.textContent) this.numbers.textContent = numbers;
  }

  #range([start, end]) {
    // An empty span borrows a character that can be seen.
    if (start === end) {
      if (this.copy.data[start] === "\n" && start > 0) start--;
      else end++;
    }
    const range = new Range();
    range.setStart(this.copy, Math.min(start, this.copy.length));
    range.setEnd(this.copy, Math.min(end, this.copy.length));
    return range;
  }

  #paint(name, spans) {
    if (!CSS.highlights) return;
    if (!CSS.highlights.has(name)) CSS.highlights.set(name, new Highlight());
    const highlight = CSS.highlights.get(name);
    for (const range of this.#painted.get(name) ?? []) highlight.delete(range);
    this.#painted.set(name, spans.map((span) => this.#range(span)));
    for (const range of this.#painted.get(name)) highlight.add(range);
  }

  // `colourOf` names a token's colour, from the token, its text and the character before it.
  show({ tokens, problems }, colourOf, verdict) {
    const colours = { keyword: [], string: [], number: [], comment: [], label: [], lexeme: [], error: [], warning: [] };
    const text = this.text;
    let coloured = 0;
    for (const token of tokens) {
      const spans = colours[colourOf(token, text.slice(...token.span), text[token.span[0] - 1])];
      if (spans && token.span[0] < token.span[1] && coloured++ < MAX_COLOURED) spans.push(token.span);
    }
    for (const { severity, span } of problems) if (span) colours[severity].push(span);
    for (const [name, spans] of Object.entries(colours)) this.#paint(name, spans);

    const errors = problems.filter(({ severity }) => severity === "error").length;
    if (errors) this.setStatus("error", count(errors, "error"));
    else if (problems.length) this.setStatus("warning", count(problems.length, "warning"));
    else this.setStatus("good", verdict);
    // A list that grows must not cover the line being typed.
    const height = this.scroller.clientHeight;
    this.problems.replaceChildren(...problems.map((problem) => this.#problem(problem)));
    if (this.scroller.clientHeight < height && document.activeElement === this.area) this.reveal([this.area.selectionEnd]);
  }

  setStatus(kind, text) {
    this.status.className = `status ${kind}`;
    this.status.textContent = text;
  }

  #problem({ severity, code, message, help, place, span }) {
    const words = make("span", "", ...withCode(message), make("small", "", ...withCode(help ?? "")));
    const button = make("button", severity, make("b", "", place), words);
    button.title = code;
    if (span) button.onclick = () => this.select(span);
    return button;
  }

  // Marks a span, or with `null` nothing.
  mark(span) {
    this.#paint("marked", span ? [span] : []);
  }

  // Marks what a query has captured.
  capture(spans) {
    this.#paint("captured", spans.slice(0, MAX_COLOURED));
  }

  // Scrolls the start of a span into view.
  reveal([start]) {
    const [spot, view] = [this.#range([start, start]).getBoundingClientRect(), this.scroller.getBoundingClientRect()];
    // An empty line may have no box.
    if (!spot.height) return;
    const left = view.left + this.numbers.offsetWidth;
    if (spot.top < view.top || spot.bottom > view.bottom) this.scroller.scrollTop += spot.top - view.top - view.height / 3;
    if (spot.left < left || spot.right > view.right) this.scroller.scrollLeft += spot.left - left - view.width / 3;
  }

  select(span) {
    this.area.setSelectionRange(...span);
    this.area.focus({ preventScroll: true });
    this.reveal(span);
  }
}
