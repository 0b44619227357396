// The list of rules and lexemes, and the picture of the chosen one.

import { make } from "./dom.js";

export class Diagrams {
  #declarations = [];
  chosen = null;

  // `onChoose` is told the declaration, and whether the choice was made here and not by the caret.
  constructor(section, onChoose) {
    this.list = section.querySelector("nav");
    this.drawing = section.querySelector(".drawing");
    this.title = section.querySelector("code");
    this.caption = section.querySelector(".caption");
    this.onChoose = onChoose;
    const chooseNamed = (text) => this.#choose(this.#declarations.find(({ name }) => name === text), true);
    this.list.onclick = ({ target }) => chooseNamed(target.closest("button")?.textContent);
    this.drawing.onclick = ({ target }) => {
      const box = target.closest(".terminal, .nonterminal");
      chooseNamed(box?.textContent.trim().split("<")[0]);
    };
  }

  setDeclarations(declarations) {
    this.#declarations = declarations;
    const [rules, lexemes] = [true, false].map((wanted) => declarations.filter(({ rule }) => rule === wanted));
    if (!declarations.some(({ name }) => name === this.chosen)) this.chosen = (rules[0] ?? lexemes[0])?.name ?? null;
    const group = (title, members) => [make("h3", "", title), ...members.map(({ name }) => make("button", title.toLowerCase(), name))];
    this.list.replaceChildren(...group("Rules", rules), ...group("Lexemes", lexemes));
    this.#markChosen();
  }

  // Chooses the declaration at an offset of the grammar.
  follow(offset) {
    const here = this.#declarations.find(({ span }) => span && span[0] <= offset && offset <= span[1]);
    if (here?.name !== this.chosen) this.#choose(here, false);
  }

  #choose(declaration, byHand) {
    if (!declaration) return;
    this.chosen = declaration.name;
    this.#markChosen()?.scrollIntoView({ block: "nearest" });
    this.onChoose(declaration, byHand);
  }

  #markChosen() {
    for (const button of this.list.querySelectorAll("button")) button.ariaPressed = String(button.textContent === this.chosen);
    return this.list.querySelector("[aria-pressed=true]");
  }

  show(name, { svg, caption }) {
    this.title.textContent = name;
    this.caption.textContent = caption;
    if (!svg) return this.drawing.replaceChildren();
    const picture = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
    // It is scaled to fit, but only as far as it can still be read.
    const { width, height } = picture.viewBox.baseVal;
    const fit = Math.min((this.drawing.clientWidth - 24) / width, (this.drawing.clientHeight - 24) / height);
    const scale = Math.max(0.7, Math.min(fit, 1.15));
    picture.setAttribute("width", width * scale);
    picture.setAttribute("height", height * scale);
    this.drawing.replaceChildren(picture);
  }
}
