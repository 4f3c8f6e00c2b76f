/* A map of the site that pans and zooms, and the density map drawn on it. */
/* global element, section, legend, note, duration, LevelView, onLevel */
/* exported SiteMap, densitySection */
"use strict";

class SiteMap {
  /**
   * @param {Run} run
   * @param {(context: CanvasRenderingContext2D, pixel: number) => void} overlay Draws in metres; `pixel` is one's size.
   * @param {(x: number, y: number, pixel: number) => void} clicked
   */
  constructor(run, overlay, clicked) {
    this.levels = new LevelView(run);
    this.size = this.levels.size;
    this.canvas = element("canvas", { class: "map", style: `aspect-ratio:${this.size[0]}/${this.size[1]}` });
    /** The ground is costly to fill, so it is drawn again only when the view changes. */
    this.backdrop = element("canvas", {});
    this.overlay = overlay;
    this.centre = [0, 0];
    /** CSS pixels to a metre. */
    this.scale = 1;
    this.isStale = true;
    this.isPending = false;
    new ResizeObserver(() => this.fit()).observe(this.canvas);
    this.listen(clicked);
    this.levels.picker.onchange = () => {
      this.levels.arrange();
      const before = this.size;
      this.size = this.levels.size;
      if (before[0] === this.size[0] && before[1] === this.size[1]) return this.redraw(true);
      this.canvas.style.aspectRatio = `${this.size[0]}/${this.size[1]}`;
      this.fit();
    };
  }

  fit() {
    this.centre = this.size.map((side) => side / 2);
    this.scale = 0.96 * Math.min(this.canvas.clientWidth / this.size[0], this.canvas.clientHeight / this.size[1]);
    this.redraw(true);
  }

  /** @type {(factor: number, about?: number[]) => void} */
  zoom(factor, about = this.centre) {
    const allowed = Math.max(Math.min(factor, 200 / this.scale), 100 / Math.max(...this.size) / this.scale);
    this.centre = this.centre.map((value, axis) => about[axis] + (value - about[axis]) / allowed);
    this.scale *= allowed;
    this.redraw(true);
  }

  /** @returns {HTMLElement[]} */
  buttons() {
    const [closer, further, fit] = [["+", "Zoom in"], ["−", "Zoom out"], ["Fit", "Show the whole site"]].map(([text, label]) =>
      element("button", { "aria-label": label }, text));
    closer.onclick = () => this.zoom(1.6);
    further.onclick = () => this.zoom(1 / 1.6);
    fit.onclick = () => this.fit();
    return this.levels.floors.length > 1 ? [this.levels.picker, closer, further, fit] : [closer, further, fit];
  }

  /** @type {(event: MouseEvent) => number[]} */
  metresAt(event) {
    const box = this.canvas.getBoundingClientRect();
    return [
      this.centre[0] + (event.clientX - box.left - box.width / 2) / this.scale,
      this.centre[1] - (event.clientY - box.top - box.height / 2) / this.scale,
    ];
  }

  /** @param {(x: number, y: number, pixel: number) => void} clicked */
  listen(clicked) {
    /** @type {Map<number, PointerEvent>} */
    const pointers = new Map();
    let dragged = 0;
    /** @type {(a: PointerEvent, b: PointerEvent) => number} */
    const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    this.canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY / 400), this.metresAt(event));
    }, { passive: false });
    this.canvas.onpointerdown = (event) => {
      this.canvas.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, event);
      dragged = 0;
    };
    this.canvas.onpointermove = (event) => {
      const before = pointers.get(event.pointerId);
      if (!before) return;
      const other = [...pointers.values()].find((pointer) => pointer !== before);
      pointers.set(event.pointerId, event);
      dragged += apart(event, before);
      if (other) return this.zoom(apart(event, other) / Math.max(1, apart(before, other)), this.metresAt(other));
      this.centre = [this.centre[0] - (event.clientX - before.clientX) / this.scale, this.centre[1] + (event.clientY - before.clientY) / this.scale];
      this.redraw(true);
    };
    this.canvas.onpointerup = this.canvas.onpointercancel = (event) => {
      const [x, y] = this.metresAt(event);
      if (pointers.delete(event.pointerId) && dragged < 5) clicked(x, y, 1 / this.scale);
    };
  }

  /** @param {boolean} viewChanged */
  redraw(viewChanged) {
    this.isStale = this.isStale || viewChanged;
    if (!this.isPending) requestAnimationFrame(() => this.draw());
    this.isPending = true;
  }

  /** @type {(canvas: HTMLCanvasElement) => CanvasRenderingContext2D} */
  cleared(canvas) {
    canvas.width = Math.max(1, this.canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.max(1, this.canvas.clientHeight * devicePixelRatio);
    return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  }

  draw() {
    const scale = this.scale * devicePixelRatio;
    const context = this.cleared(this.canvas);
    const view = new DOMMatrix([scale, 0, 0, -scale, this.canvas.width / 2 - this.centre[0] * scale, this.canvas.height / 2 + this.centre[1] * scale]);
    if (this.isStale) {
      const behind = this.cleared(this.backdrop);
      behind.setTransform(view);
      this.levels.drawGround(behind, 1 / this.scale);
    }
    this.isStale = this.isPending = false;
    context.drawImage(this.backdrop, 0, 0);
    context.setTransform(view);
    this.overlay(context, 1 / this.scale);
  }
}

const HEAT = ["#e3f1dc", "#bfe0a8", "#f3e27c", "#f5bd55", "#ee8b3c", "#d9452b", "#7d1230"];
const LAYERS = [
  { name: "Peak density, persons/m²", column: 2, unit: 100, steps: [0, 0.31, 0.43, 0.72, 1.08, 2.17, 4], letters: "ABCDEFF" },
  { name: "Seconds at level of service F", column: 3, unit: 1, steps: [1, 10, 30, 60, 180, 600, 1800], letters: "" },
];
const PRESSURE_LAYER = { name: "Peak crowd pressure, 1/s²", column: 4, unit: 1000, steps: [0.001, 0.02, 0.04, 0.1, 0.2, 0.5, 1], letters: "" };

/** @type {(run: Run, peak: Run["peakPressure"][0]) => HTMLElement} */
const pressureNote = (run, peak) => note(
  `Crowd pressure is a cell's density times the variance of its people's velocities. It peaked at (${peak.x.toFixed(0)}, ${peak.y.toFixed(0)})${onLevel(run, peak.level)}, ` +
  `at ${duration(peak.peak_time)}. It is also high where thin streams cross or a queue lets people go, so it means danger only where the crowd is dense.`);

/** @type {(run: Run) => HTMLElement} */
function densitySection(run) {
  const { size, corner, cells } = run.density;
  const layers = run.peakPressure.length ? [...LAYERS, PRESSURE_LAYER] : LAYERS;
  const picker = element("select", { id: "layer", "aria-label": "What the map shows" }, ...layers.map((layer) => element("option", {}, layer.name)));
  const key = element("div", {});
  /** @type {SiteMap} */
  const map = new SiteMap(run, (context, pixel) => {
    const { column, unit, steps } = layers[picker.selectedIndex];
    steps.forEach((step, level) => {
      context.fillStyle = HEAT[level];
      for (let i = 0; i < cells.length; i += 6) {
        const value = cells[i + column] / unit;
        const offset = map.levels.offsets[cells[i + 5]];
        if (!offset || value < step || value >= (steps[level + 1] || Infinity)) continue;
        context.fillRect(offset[0] + corner[0] + cells[i] * size, offset[1] + corner[1] + cells[i + 1] * size, size + pixel / 2, size + pixel / 2);
      }
    });
    context.scale(pixel, -pixel);
    context.font = "bold 14px system-ui, sans-serif";
    context.textAlign = "center";
    context.strokeStyle = "#fff";
    context.fillStyle = "#1c2330";
    context.lineWidth = 4;
    for (const jam of run.jams) {
      const offset = map.levels.offsets[run.levels.findIndex((level) => level.name === jam.level)];
      if (!offset) continue;
      const [x, y] = [(offset[0] + jam.x - run.box[0]) / pixel, 5 - (offset[1] + jam.y - run.box[1]) / pixel];
      context.strokeText(String(jam.rank), x, y);
      context.fillText(String(jam.rank), x, y);
    }
  }, () => {});
  const show = () => {
    const { steps, letters } = layers[picker.selectedIndex];
    key.replaceChildren(legend(steps.map((step, i) => [`${letters.charAt(i)} from ${step}`, HEAT[i]])));
    map.redraw(false);
  };
  picker.onchange = show;
  show();
  return section("Density", element("div", { class: "controls" }, picker, ...map.buttons()), map.canvas, key,
    note(`Cells of ${size} m, counted every ${run.metadata.measure_interval} s. Letters are Fruin's levels of service; numbers mark the jams.`),
    ...run.peakPressure.map((peak) => pressureNote(run, peak)));
}
