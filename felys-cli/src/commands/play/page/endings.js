// A text with its own line endings. A text area turns each of them into "\n", which would change what is parsed.

import { bisect } from "./dom.js";

const BREAK = /\r\n?|\n/g;

export class ExactText {
  // For each "\r\n", the offset of its "\n" in `exact`.
  #pairs;

  // New lines get the `ending` that most lines have, or the given one if there are none.
  constructor(exact, ending = "\n") {
    const votes = { "\n": 0, "\r\n": 0, "\r": 0 };
    this.exact = exact;
    this.#pairs = [];
    this.shown = exact.replace(BREAK, (found, offset) => {
      votes[found]++;
      if (found === "\r\n") this.#pairs.push(offset + 1);
      return "\n";
    });
    this.ending = Object.keys(votes).reduce((best, other) => (votes[other] > votes[best] ? other : best), ending);
  }

  toShown(offset) {
    return offset - bisect(this.#pairs.length, (index) => this.#pairs[index] <= offset);
  }

  toExact(offset) {
    return offset + bisect(this.#pairs.length, (index) => this.#pairs[index] - index <= offset);
  }

  // The text after an edit of what is shown. The lines that it does not touch keep their endings.
  edited({ start, end, text }) {
    const pieces = [this.exact.slice(0, this.toExact(start)), text.replaceAll("\n", this.ending), this.exact.slice(this.toExact(end))];
    // A "\r" and a "\n" that come together must stay two line breaks.
    const join = (left, right) => left + (left.endsWith("\r") && right.startsWith("\n") ? "\r" : "") + right;
    return new ExactText(pieces.reduce(join), this.ending);
  }

  converted(ending) {
    return new ExactText(this.shown.replaceAll("\n", ending), ending);
  }
}
