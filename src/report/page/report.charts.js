/* Elements, tables and line charts. Users' text only ever becomes text nodes. */
/* exported element, section, table, legend, note, lineChart, whole, duration */
"use strict";

/** @typedef {{name: string, points: number[][]}} Series */

const PALETTE = ["#1f6fd0", "#e04a1f", "#1c9a5b", "#8a4fd0", "#c98a00", "#d03f8f", "#10a0b0", "#6b7280", "#7a5230", "#86a800"];

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {...(Node|string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** @type {(title: string, ...children: Node[]) => HTMLElement} */
const section = (title, ...children) => element("section", {}, element("h2", {}, title), ...children);

/** @type {(text: string) => HTMLElement} */
const note = (text) => element("p", { class: "note" }, text);

/** @type {(value: number) => string} */
const whole = (value) => Math.round(value).toLocaleString("en");

/** @type {(seconds: number|null) => string} */
const duration = (seconds) => (seconds === null ? "–" : `${seconds < 100 ? seconds.toFixed(1) : whole(seconds)} s`);

/** @type {(header: string[], rows: string[][]) => HTMLElement} */
function table(header, rows) {
  const head = element("tr", {}, ...header.map((name) => element("th", {}, name)));
  const body = rows.map((row) => element("tr", {}, ...row.map((cell) => element("td", {}, cell))));
  return element("div", { class: "scroll" }, element("table", {}, head, ...body));
}

/** @type {(namesAndColours: string[][]) => HTMLElement} */
function legend(namesAndColours) {
  const items = namesAndColours.map(([name, colour]) => element("span", {}, element("i", { style: `background:${colour}` }), name));
  return element("div", { class: "legend" }, ...items);
}

/** @type {(tag: string, attributes: Record<string, string|number>, text?: string) => SVGElement} */
function drawing(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.textContent = text;
  return made;
}

/**
 * Round values from 0 that reach the largest.
 * @type {(largest: number) => number[]}
 */
function ticks(largest) {
  const rough = Math.max(largest, 0.01) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) || 10);
  return Array.from({ length: Math.max(1, Math.ceil(largest / step)) + 1 }, (_, i) => i * step);
}

/** @type {(series: Series[], xLabel: string, yLabel: string) => HTMLElement} */
function lineChart(series, xLabel, yLabel) {
  const [width, height, left, right, top, bottom] = [480, 270, 72, 20, 28, 40];
  const points = series.flatMap((line) => line.points);
  const [xs, ys] = [0, 1].map((axis) => ticks(points.reduce((most, point) => Math.max(most, point[axis]), 0)));
  /** @type {(value: number) => number} */
  const x = (value) => left + (value / xs[xs.length - 1]) * (width - left - right);
  /** @type {(value: number) => number} */
  const y = (value) => height - bottom - (value / ys[ys.length - 1]) * (height - top - bottom);
  const svg = drawing("svg", { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${yLabel} against ${xLabel}` });
  for (const value of ys) {
    svg.append(drawing("line", { x1: left, x2: width - right, y1: y(value), y2: y(value) }));
    svg.append(drawing("text", { x: left - 6, y: y(value) + 4, "text-anchor": "end" }, value.toLocaleString("en")));
  }
  for (const value of xs) svg.append(drawing("text", { x: x(value), y: height - 22, "text-anchor": "middle" }, value.toLocaleString("en")));
  svg.append(drawing("text", { x: width - right, y: height - 4, "text-anchor": "end" }, xLabel), drawing("text", { x: left, y: 14 }, yLabel));
  const colours = series.map((line, i) => [line.name, PALETTE[i % PALETTE.length]]);
  series.forEach((line, i) => {
    svg.append(drawing("polyline", { stroke: colours[i][1], points: line.points.map((p) => `${x(p[0])},${y(p[1])}`).join(" ") }));
  });
  return element("div", {}, svg, legend(colours.filter(([name]) => name !== "")));
}
