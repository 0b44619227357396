// Colours and marks on a text node. Only those in view are painted, since each costs the browser time.

import { bisect } from "./dom.js";

export const COLOURS = ["keyword", "string", "number", "comment", "label", "lexeme"];
export const SHADES = ["captured-0", "captured-1", "captured-2", "captured-3"];
// Each is painted over those before it.
const LAYERS = [...COLOURS, ...SHADES, "note", "warning", "error", "marked"];
// Of a line that is longer, only the columns in view are painted.
const LONG_LINE = 400;

if (CSS.highlights) LAYERS.forEach((name, priority) => CSS.highlights.set(name, Object.assign(new Highlight(), { priority })));

// Cuts captures into spans that do not overlap, by shade. A capture differs in shade from the one around it, and from
// one that it touches.
export function shade(captures) {
  const spans = Object.fromEntries(SHADES.map((name) => [name, []]));
  const open = [];
  let [done, last] = [0, null];
  const advance = (offset) => {
    const owner = open.at(-1);
    if (offset <= done) return;
    if (owner) spans[SHADES[owner.shade]].push([done, offset]);
    [done, last] = [offset, owner];
  };
  const close = (offset) => {
    for (; open.length && open.at(-1).end <= offset; open.pop()) advance(open.at(-1).end);
  };
  for (const { span: [start, end] } of captures) {
    close(start);
    advance(start);
    const around = open.at(-1)?.shade ?? -1;
    const shade = [1, 2].map((step) => (around + step) % SHADES.length).find((shade) => shade !== last?.shade);
    if (start === end) spans[SHADES[shade]].push([start, end]);
    else open.push({ end, shade });
  }
  close(Infinity);
  return spans;
}

export class Marks {
  #spans = new Map();
  #painted = new Map();
  #lineStarts = [0];

  constructor(node, scroller) {
    this.node = node;
    this.scroller = scroller;
    scroller.addEventListener("scroll", () => this.#paint());
    new ResizeObserver(() => this.#paint()).observe(scroller);
  }

  get lineCount() {
    return this.#lineStarts.length;
  }

  // Replaces the spans of some layers.
  set(layers) {
    for (const [name, spans] of Object.entries(layers)) this.#spans.set(name, spans);
    this.#paint(Object.keys(layers));
  }

  clear(names = LAYERS) {
    this.set(Object.fromEntries(names.map((name) => [name, []])));
  }

  // Edits the node. The spans move with its text until new ones come.
  edit({ start, end, text }) {
    this.node.replaceData(start, end - start, text);
    this.#lineStarts = [0, ...Array.from(this.node.data.matchAll(/\n/g), ({ index }) => index + 1)];
    const moved = (offset) => (offset <= start ? offset : Math.max(offset, end) - end + start + text.length);
    for (const [name, spans] of this.#spans) {
      const kept = spans.filter(([from, to]) => from < start || to > end);
      this.#spans.set(name, kept.map((span) => span.map(moved)));
    }
    this.#paint();
  }

  // The box of the character at an offset, on the screen.
  box(offset) {
    const { startOffset, endOffset } = this.#range([offset, offset]);
    const range = new Range();
    range.setStart(this.node, startOffset);
    range.setEnd(this.node, endOffset);
    return range.getBoundingClientRect();
  }

  #range([start, end]) {
    // An empty span borrows a character that can be seen.
    if (start === end) {
      if (this.node.data[start] === "\n" && start > 0) start--;
      else end++;
    }
    const [startOffset, endOffset] = [start, end].map((offset) => Math.min(offset, this.node.length));
    return new StaticRange({ startContainer: this.node, startOffset, endContainer: this.node, endOffset });
  }

  // For each line that is in view or within a pane's height of it, the span that is so.
  #inView() {
    const view = this.scroller.getBoundingClientRect();
    const lineHeight = parseFloat(getComputedStyle(this.node.parentNode).lineHeight);
    const [first, last] = [-1, 2].map((panes) => Math.max(0, Math.round((this.scroller.scrollTop + panes * view.height) / lineHeight)));
    return this.#lineStarts.slice(first, last + 1).map((start, index) => {
      const end = this.#lineStarts[first + index + 1] ?? this.node.length;
      if (end - start <= LONG_LINE) return [start, end];
      const offsetAt = (x) => start + bisect(end - start, (column) => this.box(start + column).left < x);
      return [offsetAt(view.left - view.width), offsetAt(view.right + view.width)];
    });
  }

  #paint(names = LAYERS) {
    if (!CSS.highlights) return;
    let lines;
    const isInView = ([start, end]) => {
      lines ??= this.#inView();
      return lines[bisect(lines.length, (index) => lines[index][1] < start)]?.[0] <= end;
    };
    for (const name of names) {
      const highlight = CSS.highlights.get(name);
      for (const range of this.#painted.get(name) ?? []) highlight.delete(range);
      this.#painted.set(name, (this.#spans.get(name) ?? []).filter(isInView).map((span) => this.#range(span)));
      for (const range of this.#painted.get(name)) highlight.add(range);
    }
  }
}
