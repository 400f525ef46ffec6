const MARKS = JSON.parse(document.querySelector("[data-marks]").dataset.marks).map(
  ([, words, , isWrong]) => ({ words, isWrong }),
);
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ZOOMED_SIDE = 16;
const LONGEST_LEGIBLE_SIDE = 44;
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

async function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** The three pictures of an example, with one cursor. Columns and rows count from the top left. */
class Viewer {
  constructor(box, values) {
    [this.x, this.y, this.width, this.height] = box.dataset.box.split(" ").map(Number);
    this.side = Math.max(this.width, this.height);
    this.values = values;
    this.marks = values.subarray(16 * this.width * this.height);
    this.stages = all(".stage", box);
    this.readout = box.querySelector(".readout");
    this.zoomButton = box.querySelector(".zoom");
    this.zoomButton.hidden = this.side <= ZOOMED_SIDE;
    this.cursors = all(".stage svg", box).map((svg) => {
      svg.querySelector(".cursor")?.remove(); // a copied example brings its original's
      const cursor = document.createElementNS(svg.namespaceURI, "path");
      cursor.classList.add("cursor");
      return svg.appendChild(cursor);
    });

    for (const svg of all(".stage svg", box)) {
      for (const type of ["pointermove", "pointerdown"]) {
        svg.addEventListener(type, (event) => this.point(svg, event));
      }
    }
    box.addEventListener("keydown", (event) => this.press(event));
    this.zoomButton.addEventListener("click", () => this.zoom(!this.isZoomed));

    // The lowest, since that is the wrong pixel around which a large point is cropped.
    const hasWrong = this.marks.some((mark) => MARKS[mark].isWrong);
    const matters = (mark) => (hasWrong ? MARKS[mark].isWrong : mark > 0);
    const last = Math.max(this.marks.findLastIndex(matters), 0);
    const rowStart = last - (last % this.width);
    this.moveToIndex(rowStart + Math.max(this.marks.subarray(rowStart).findIndex(matters), 0));
    this.zoom(this.side > LONGEST_LEGIBLE_SIDE);
    this.readout.setAttribute("aria-live", "polite");
  }

  point(svg, event) {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    this.moveTo(Math.floor(at.x), Math.floor(at.y));
  }

  press(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) {
      const [right, down] = ARROWS[event.key].map((step) => step * (event.shiftKey ? 8 : 1));
      this.moveTo(this.column + right, this.row + down);
    } else if (event.key === "n") {
      const here = this.row * this.width + this.column;
      const wrong = [...this.marks.keys()].filter((index) => MARKS[this.marks[index]].isWrong);
      this.moveToIndex(wrong.find((index) => index > here) ?? wrong[0] ?? here);
    } else if (event.key === "z") {
      this.isZoomed = !this.isZoomed;
    } else {
      return;
    }
    event.preventDefault();
    this.zoom(this.isZoomed);
  }

  /** Shows the whole crop, or the pixels around the cursor. */
  zoom(isZoomed) {
    this.isZoomed = isZoomed && this.side > ZOOMED_SIDE;
    this.zoomButton.setAttribute("aria-pressed", this.isZoomed);
    const shown = this.isZoomed ? ZOOMED_SIDE : this.side;
    const percent = (pixels) => `${(100 * pixels) / shown}%`;
    const offset = (at, length) =>
      length <= shown ? (shown - length) / 2 : -clamp(at - shown / 2, 0, length - shown);
    for (const { style } of this.stages) {
      style.width = percent(this.width);
      style.height = percent(this.height);
      style.left = percent(offset(this.column, this.width));
      style.top = percent(offset(this.row, this.height));
    }
  }

  moveToIndex(index) {
    this.moveTo(index % this.width, Math.floor(index / this.width));
  }

  moveTo(column, row) {
    this.column = clamp(column, 0, this.width - 1);
    this.row = clamp(row, 0, this.height - 1);
    for (const cursor of this.cursors) cursor.setAttribute("d", `M${this.column} ${this.row}h1v1h-1z`);

    const index = this.row * this.width + this.column;
    const [actual, ideal, low, high] = [0, 1, 2, 3].map((plane) => {
      const start = 4 * (plane * this.marks.length + index);
      return [...this.values.subarray(start, start + 4)];
    });
    const allowed = low.map((least, at) => (least === high[at] ? least : `${least}..${high[at]}`));
    const channels = actual.flatMap((value, at) => [
      at ? ", " : "",
      value < low[at] || value > high[at] ? element("mark", value) : value,
    ]);
    const place = `x ${this.x + this.column}, y ${this.y + this.height - 1 - this.row}`;
    this.readout.replaceChildren(
      element("b", `${place}: ${MARKS[this.marks[index]].words} `),
      element("br"),
      element("span", "actual RGBA (", ...channels, ") "),
      element("span", `allowed (${allowed.join(", ")}) `),
      element("span", `ideal (${ideal.join(", ")})`),
    );
  }
}

// Values are unpacked only for the examples that someone opens.
const nearView = new IntersectionObserver(
  (entries) => {
    for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
      nearView.unobserve(target);
      unpack(target.dataset.values).then((values) => new Viewer(target, values));
    }
  },
  { rootMargin: "100%" },
);

function watchViewers(within) {
  for (const box of all(".viewer", within)) nearView.observe(box);
}

watchViewers(document);

document.addEventListener("click", async (event) => {
  const { file, name, suffix } = event.target.dataset;
  if (!file) return;
  const link = element("a");
  link.href = URL.createObjectURL(new Blob([await unpack(file)], { type: "application/octet-stream" }));
  link.download = `${name}.${suffix}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
});
