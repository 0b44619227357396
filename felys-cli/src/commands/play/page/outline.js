// The tree, the tokens or the captures, a row each. Only the rows in view exist, so a long list is cheap.

import { count, make } from "./dom.js";

const ROW_HEIGHT = 22;
const INDENT = 14;
const MAX_DEPTH = 40;
const MAX_TEXT = 60;
const SIGNS = { "\n": "↵", "\r": "␍", "\t": "⇥" };
const NOUNS = { tree: "node", tokens: "token", captures: "capture" };

export class Outline {
  #lists = { tree: [], tokens: [], captures: [] };
  #tab = "tree";
  #text = "";
  #current = -1;

  constructor(section, { onPoint, onPick }) {
    this.scroller = section.querySelector(".rows");
    this.sheet = this.scroller.firstElementChild;
    this.caption = section.querySelector(".caption");
    this.onPoint = onPoint;
    const indexAt = (event) => Math.floor((event.clientY - this.sheet.getBoundingClientRect().top) / ROW_HEIGHT);
    const pick = (row) => row && onPick(row);
    this.scroller.onscroll = () => this.#draw();
    this.scroller.onmousemove = (event) => this.#point(indexAt(event));
    this.scroller.onmouseleave = this.scroller.onblur = () => this.#point(-1);
    this.sheet.onclick = (event) => pick(this.#rows[indexAt(event)]);
    this.scroller.onkeydown = (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (event.key === "Enter") pick(this.#rows[this.#current]);
      else if (step) this.#point(this.#scrollTo(Math.max(0, Math.min(this.#current + step, this.#rows.length - 1))));
      else return;
      event.preventDefault();
    };
    new ResizeObserver(() => this.#draw()).observe(this.scroller);

    const tabs = section.querySelectorAll(".tab");
    for (const tab of tabs) {
      tab.onclick = () => {
        for (const other of tabs) other.ariaPressed = String(other === tab);
        this.#tab = tab.id.replace("-tab", "");
        this.scroller.scrollTo(0, 0);
        this.show(this.#lists, this.#text);
      };
    }
  }

  get #rows() {
    return this.#lists[this.#tab];
  }

  show(lists, text) {
    [this.#lists, this.#text] = [lists, text];
    const counted = this.#tab === "tree" ? this.#rows.filter(({ role }) => role === "node") : this.#rows;
    this.caption.textContent = count(counted.length, NOUNS[this.#tab]);
    this.sheet.style.height = `${this.#rows.length * ROW_HEIGHT}px`;
    this.#point(-1);
    this.#draw();
  }

  // Shows the innermost row at an offset of the input.
  follow(offset) {
    const index = this.#rows.findLastIndex(({ span: [start, end] }) => start <= offset && offset <= end);
    this.#highlight(index < 0 ? index : this.#scrollTo(index));
  }

  #scrollTo(index) {
    const [top, { scrollTop, clientHeight }] = [index * ROW_HEIGHT, this.scroller];
    if (top < scrollTop || top + 2 * ROW_HEIGHT > scrollTop + clientHeight) this.scroller.scrollTop = top - clientHeight / 2;
    return index;
  }

  #point(index) {
    this.#highlight(index);
    this.onPoint(this.#rows[index]);
  }

  #highlight(index) {
    this.#current = index;
    for (const row of this.sheet.children) row.classList.toggle("current", Number(row.dataset.index) === index);
  }

  #draw() {
    const first = Math.max(0, Math.floor(this.scroller.scrollTop / ROW_HEIGHT) - 10);
    const shown = this.#rows.slice(first, first + Math.ceil(this.scroller.clientHeight / ROW_HEIGHT) + 20);
    this.sheet.style.paddingTop = `${first * ROW_HEIGHT}px`;
    this.sheet.replaceChildren(...shown.map((row, index) => this.#row(row, first + index)));
    this.#highlight(this.#current);
  }

  #row({ role, kind, field, span: [start, end], depth }, index) {
    const guides = make("i", "", depth > MAX_DEPTH ? depth : "");
    guides.style.width = `${Math.min(depth, MAX_DEPTH) * INDENT}px`;
    const row = make("div", role, guides);
    row.dataset.index = index;
    if (field) row.append(make("span", "field", `${field}:`));
    if (role !== "literal" || this.#tab === "tokens") row.append(make("span", "kind", kind));
    if (role === "missing") row.append(make("span", "text", "is missing"));
    else if (role !== "node") {
      const text = this.#text.slice(start, Math.min(end, start + MAX_TEXT)) + (end - start > MAX_TEXT ? "…" : "");
      row.append(make("span", "text", (text.trim() ? text : text.replaceAll(" ", "·")).replace(/[\n\r\t]/g, (blank) => SIGNS[blank])));
    }
    return row;
  }
}
