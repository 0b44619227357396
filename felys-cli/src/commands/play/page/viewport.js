// A pane that shows a picture: whole at first, and then as it is zoomed and dragged.

const STEP = 1.5;
const MAX_FITTED = 1.15;
const MAX_SCALE = 4;
// The pane's padding on both sides, and a little to spare.
const MARGIN = 24;
// A pointer that moves further than this drags, and does not click.
const CLICK_SLACK = 4;

export class Viewport {
  // `null` while the picture follows the size of the pane.
  #scale = null;

  constructor(pane, onClick) {
    this.pane = pane;
    new ResizeObserver(() => this.#resize()).observe(pane);
    // A pinch on a touchpad is a wheel with Ctrl, too.
    pane.onwheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(Math.max(-1, Math.min(-event.deltaY / 50, 1)), event);
    };
    let dragged = 0;
    pane.onpointerdown = () => (dragged = 0);
    pane.onpointermove = ({ buttons, movementX, movementY, target }) => {
      if (buttons !== 1 || target === pane) return;
      dragged += Math.hypot(movementX, movementY);
      pane.scrollBy(-movementX, -movementY);
    };
    pane.onclick = ({ target }) => dragged <= CLICK_SLACK && onClick(target);
  }

  get #picture() {
    return this.pane.firstElementChild;
  }

  get #fitted() {
    const { width, height } = this.#picture.viewBox.baseVal;
    return Math.max(0, Math.min((this.pane.offsetWidth - MARGIN) / width, (this.pane.offsetHeight - MARGIN) / height, MAX_FITTED));
  }

  // Keeps the zoom and the scroll position, so that an edit shows in place.
  show(svg) {
    const { scrollLeft, scrollTop } = this.pane;
    this.pane.replaceChildren(...(svg ? [new DOMParser().parseFromString(svg, "image/svg+xml").documentElement] : []));
    this.#resize();
    this.pane.scrollTo(scrollLeft, scrollTop);
  }

  fit() {
    this.#scale = null;
    this.#resize();
  }

  // Zooms in by some steps, or out, around the pointer or else the middle of the pane.
  zoom(steps, pointer) {
    if (!this.#picture) return;
    const [view, before] = [this.pane, this.#picture].map((element) => element.getBoundingClientRect());
    const [x, y] = pointer ? [pointer.clientX, pointer.clientY] : [view.x + view.width / 2, view.y + view.height / 2];
    const scale = Math.min((this.#scale ?? this.#fitted) * STEP ** steps, MAX_SCALE);
    this.#scale = scale > this.#fitted ? scale : null;
    this.#resize();
    const after = this.#picture.getBoundingClientRect();
    const growth = after.width / before.width;
    this.pane.scrollBy(after.x + (x - before.x) * growth - x, after.y + (y - before.y) * growth - y);
  }

  #resize() {
    if (!this.#picture) return;
    const scale = this.#scale ?? this.#fitted;
    for (const side of ["width", "height"]) this.#picture.setAttribute(side, this.#picture.viewBox.baseVal[side] * scale);
  }
}
