// The list of rules and lexemes, and the picture of the chosen one.

import { make, withCode } from "./dom.js";
import { Viewport } from "./viewport.js";

const isPressed = (button) => button.ariaPressed === "true";
const press = (button, pressed = !isPressed(button)) => (button.ariaPressed = String(pressed));

export class Diagrams {
  #declarations = [];
  #chosen = null;
  // What the picture on the page is of, and its declaration if that is imported.
  #shown = {};
  // The span, within the chosen declaration, of the name that a link has led to.
  #target = null;

  // `onChoose` asks for the picture of `subject`. `onReveal` and `onSelect` are given a span of the grammar.
  constructor(section, { onChoose, onReveal, onSelect }) {
    const part = (selector) => section.querySelector(selector);
    this.list = part("nav");
    this.title = part("code");
    this.caption = part(".caption");
    this.excerpt = part(".imported");
    this.railroad = part("#railroad");
    this.enlarge = part("#enlarge");
    Object.assign(this, { onChoose, onReveal, onSelect });
    this.viewport = new Viewport(part(".drawing"), (target) => this.#followLink(target));

    this.list.onclick = ({ target }) => {
      const declaration = this.#named(target.closest("button")?.textContent);
      this.#choose(declaration);
      if (declaration?.span) onReveal(declaration.span);
    };
    this.railroad.onclick = () => {
      press(this.railroad);
      onChoose();
    };
    part("#zoom-in").onclick = () => this.viewport.zoom(1);
    part("#zoom-out").onclick = () => this.viewport.zoom(-1);
    part("#fit").onclick = () => this.viewport.fit();
    this.enlarge.onclick = () => press(this.enlarge);
    addEventListener("keydown", ({ key }) => key === "Escape" && press(this.enlarge, false));
  }

  // What is to be drawn.
  get subject() {
    return { name: this.#chosen, railroad: isPressed(this.railroad) };
  }

  #named(wanted) {
    return this.#declarations.find(({ name }) => name === wanted);
  }

  setDeclarations(declarations) {
    this.#declarations = declarations;
    const [rules, lexemes] = [true, false].map((wanted) => declarations.filter(({ rule }) => rule === wanted));
    // The grammar's own rules come before those that it imports.
    if (!this.#named(this.#chosen)) this.#chosen = (rules.find(({ span }) => span) ?? rules[0] ?? lexemes[0])?.name ?? null;
    const entry = (title, name) => Object.assign(make("button", title.toLowerCase(), name), { title: name });
    const group = (title, members) => (members.length ? [make("h3", "", title), ...members.map(({ name }) => entry(title, name))] : []);
    this.list.replaceChildren(...group("Rules", rules), ...group("Lexemes", lexemes));
    this.#markChosen();
  }

  // Chooses the declaration at an offset of the grammar.
  follow(offset) {
    const here = this.#declarations.find(({ span }) => span && span[0] <= offset && offset <= span[1]);
    if (here?.name !== this.#chosen) this.#choose(here);
  }

  // A click beside the names of a box counts for the first.
  #followLink(clicked) {
    const link = clicked.closest("tspan") ?? clicked.closest(".terminal, .nonterminal, .parameter")?.querySelector("tspan");
    const declaration = this.#named(link?.dataset.name);
    if (!declaration) return;
    const target = [link.dataset.start, link.dataset.end].map(Number);
    if (declaration.span) {
      // The picture will not change, so what there is to see is in the grammar.
      if (declaration.name === this.#chosen) press(this.enlarge, false);
      // A grammar that is covered must not take the keyboard.
      const goTo = isPressed(this.enlarge) ? this.onReveal : this.onSelect;
      goTo(target.map((offset) => declaration.span[0] + offset));
    }
    this.#choose(declaration, target);
  }

  #choose(declaration, target = null) {
    if (!declaration) return;
    [this.#chosen, this.#target] = [declaration.name, target];
    const entry = this.#markChosen();
    const [spot, view] = [entry, this.list].map((element) => element.getBoundingClientRect());
    // `scrollIntoView` would also scroll a narrow page away from the caret.
    if (spot.top < view.top || spot.bottom > view.bottom) this.list.scrollTop += spot.top - view.top - view.height / 2;
    if (this.#shown.name === this.#chosen) this.#showExcerpt();
    this.onChoose();
  }

  #markChosen() {
    for (const button of this.list.querySelectorAll("button")) press(button, button.textContent === this.#chosen);
    return this.list.querySelector("[aria-pressed=true]");
  }

  show({ name, railroad }, { svg, caption = "", imported }) {
    const isAnother = name !== this.#shown.name || railroad !== this.#shown.railroad;
    this.#shown = { name, railroad, imported };
    this.title.textContent = name;
    this.caption.replaceChildren(...withCode(caption));
    this.caption.title = caption;
    this.railroad.hidden = this.#named(name)?.rule ?? true;
    this.#showExcerpt();
    this.viewport.show(svg);
    if (isAnother) this.viewport.fit();
  }

  #showExcerpt() {
    this.excerpt.hidden = !this.#shown.imported;
    if (this.excerpt.hidden) return;
    const [{ place, text }, [start, end]] = [this.#shown.imported, this.#target ?? [0, 0]];
    const mark = make("mark", "", text.slice(start, end));
    this.excerpt.replaceChildren(make("b", "", place), text.slice(0, start), mark, text.slice(end));
    if (end) mark.scrollIntoView({ block: "nearest", inline: "nearest" });
    else this.excerpt.scrollTo(0, 0);
  }
}
