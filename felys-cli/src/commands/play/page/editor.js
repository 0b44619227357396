// A plain text area over a coloured copy of its text, with the problems of that text below.
// Texts and offsets that go in and out are exact: a "\r\n" counts as two, though it is shown as one.

import { count, make } from "./dom.js";
import { ExactText } from "./endings.js";
import { COLOURS, Marks, SHADES, shade } from "./marks.js";
import { problemRows } from "./problems.js";

// The one edit that turns a text into another, without their common head and tail.
function difference(old, text) {
  const shorter = Math.min(old.length, text.length);
  let [head, tail] = [0, 0];
  while (head < shorter && old[head] === text[head]) head++;
  while (head + tail < shorter && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  return { start: head, end: old.length - tail, text: text.slice(head, text.length - tail) };
}

export class Editor {
  #text = new ExactText("");
  #marks;

  constructor(section, { onEdit, onCaret }) {
    // The last line needs something on it to have a height, and to carry a mark.
    const copy = new Text(" ");
    this.area = make("textarea", "");
    Object.assign(this.area, { spellcheck: false, wrap: "off", autocomplete: "off", ariaLabel: section.id });
    this.numbers = make("pre", "numbers", "1");
    const backdrop = make("pre", "", copy);
    this.numbers.ariaHidden = backdrop.ariaHidden = "true";
    this.scroller = section.querySelector(".editor");
    this.scroller.append(this.numbers, make("div", "sheet", backdrop, this.area));
    this.status = section.querySelector(".status");
    this.problems = section.querySelector(".problems");
    this.#marks = new Marks(copy, this.scroller);
    this.onEdit = onEdit;

    this.area.addEventListener("input", () => {
      this.#mirror(this.#text.edited(difference(this.#text.shown, this.area.value)));
      this.#scrollTo(this.area.selectionEnd);
      onEdit();
    });
    const reportCaret = () => onCaret(this.#text.toExact(this.area.selectionStart));
    for (const event of ["keyup", "click"]) this.area.addEventListener(event, reportCaret);
    this.area.addEventListener("keydown", (event) => this.#keepIndentation(event));
  }

  get text() {
    return this.#text.exact;
  }

  // The view stays where it is, and so does the caret as far as it can.
  set text(exact) {
    const { selectionStart, selectionEnd } = this.area;
    this.#mirror(new ExactText(exact));
    this.area.value = this.#text.shown;
    this.area.setSelectionRange(selectionStart, selectionEnd);
  }

  // What a new line ends with.
  get ending() {
    return this.#text.ending;
  }

  convert(ending) {
    this.#text = this.#text.converted(ending);
    this.onEdit();
  }

  // Empties the editor, for another text.
  clear() {
    this.text = "";
    this.#marks.clear();
    this.problems.replaceChildren();
    this.setStatus("", "");
    this.scroller.scrollTo(0, 0);
  }

  // Replaces the text as an edit of the user's would, which can be undone.
  replace(exact) {
    if (exact === this.text) return;
    const text = new ExactText(exact, this.ending);
    this.area.focus({ preventScroll: true });
    this.area.select();
    document.execCommand("insertText", false, text.shown);
    this.#mirror(text);
    this.select([0, 0]);
    this.onEdit();
  }

  #keepIndentation(event) {
    if (event.key !== "Enter" || event.isComposing) return;
    const before = this.area.value.slice(0, this.area.selectionStart);
    const [indentation] = before.slice(before.lastIndexOf("\n") + 1).match(/^[ \t]*/);
    // This command, unlike setting the value, can be undone.
    if (indentation && document.execCommand("insertText", false, `\n${indentation}`)) event.preventDefault();
  }

  #mirror(text) {
    const { lineCount } = this.#marks;
    this.#marks.edit(difference(this.#text.shown, text.shown));
    this.#text = text;
    if (lineCount === this.#marks.lineCount) return;
    this.numbers.textContent = Array.from({ length: this.#marks.lineCount }, (_, index) => index + 1).join("\n");
  }

  #shown(span) {
    return span.map((offset) => this.#text.toShown(offset));
  }

  #paint(layers) {
    const shown = Object.entries(layers).map(([name, spans]) => [name, spans.map((span) => this.#shown(span))]);
    this.#marks.set(Object.fromEntries(shown));
  }

  // `colourOf` names a token's colour, from the token, its text and the character before it.
  show({ tokens, problems }, colourOf, verdict) {
    const layers = Object.fromEntries([...COLOURS, "note", "warning", "error"].map((name) => [name, []]));
    for (const token of tokens) {
      const [start, end] = token.span;
      if (start < end) layers[colourOf(token, this.text.slice(start, end), this.text[start - 1])]?.push(token.span);
    }
    for (const { severity, span, notes } of problems) {
      if (span) layers[severity].push(span);
      for (const note of notes) if (note.span) layers.note.push(note.span);
    }
    this.#paint(layers);

    const errors = problems.filter(({ severity }) => severity === "error").length;
    if (errors) this.setStatus("error", count(errors, "error"));
    else if (problems.length) this.setStatus("warning", count(problems.length, "warning"));
    else this.setStatus(verdict && "good", verdict);
    // A list that grows must not cover the line being typed.
    const height = this.scroller.clientHeight;
    this.problems.replaceChildren(...problems.flatMap((problem) => problemRows(problem, (span) => this.select(span))));
    if (this.scroller.clientHeight < height && document.activeElement === this.area) this.#scrollTo(this.area.selectionEnd);
  }

  // Takes back the verdict and the marks, which may no longer hold, and says why.
  withdraw(why) {
    this.#marks.clear([...SHADES, "note", "warning", "error", "marked"]);
    this.setStatus("", why);
  }

  setStatus(kind, text) {
    this.status.className = `status ${kind}`;
    this.status.textContent = text;
  }

  // Marks a span, or with `null` nothing.
  mark(span) {
    this.#paint({ marked: span ? [span] : [] });
  }

  // Marks what a query has captured.
  capture(captures) {
    this.#paint(shade(captures));
  }

  // Scrolls the start of a span into view.
  reveal([start]) {
    this.#scrollTo(this.#text.toShown(start));
  }

  #scrollTo(offset) {
    const [spot, view] = [this.#marks.box(offset), this.scroller.getBoundingClientRect()];
    // An empty line may have no box.
    if (!spot.height) return;
    const left = view.left + this.numbers.offsetWidth;
    if (spot.top < view.top || spot.bottom > view.bottom) this.scroller.scrollTop += spot.top - view.top - view.height / 3;
    if (spot.left < left || spot.right > view.right) this.scroller.scrollLeft += spot.left - left - view.width / 3;
  }

  select(span) {
    this.area.setSelectionRange(...this.#shown(span));
    this.area.focus({ preventScroll: true });
    this.reveal(span);
  }
}
