// Shows one cell of the grid. Labels are the user's text, so they are only ever set as text.
"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const floats = (text) => new Float32Array(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);
const [pf, margin, bound] = [data.pf, data.margin, data.bound].map(floats);
const ends = data.band.map(floats);
const short = (x, digits = 3) =>
  x !== 0 && x < 1e-3 ? Number(x.toPrecision(digits)).toExponential() : String(Number(x.toPrecision(digits)));

function html(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function ticks(most) {
  const power = 10 ** Math.floor(Math.log10(most / 5));
  const step = power * [1, 2, 5, 10].find((k) => most / (k * power) <= 6);
  return Array.from({ length: Math.floor(most / step + 1e-9) + 1 }, (_, i) => i * step);
}

function chart(values, [low, high], banded, { target, each }) {
  const [left, right, top, bottom] = [58, 405, 12, 222];
  const last = data.ages.at(-1);
  const highest = Math.min(1, 1.08 * Math.max(target, ...values, ...(banded ? high : [])));
  const logarithmic = target < 0.01;
  const [least, most] = [Math.floor(Math.log10(target)) - 2, Math.ceil(Math.log10(highest))];
  const share = (p) => (logarithmic ? (Math.log10(p) - least) / (most - least) : p / highest);
  const x = (age) => left + ((right - left) * age) / last;
  const y = (p) => bottom - (bottom - top) * Math.min(1, Math.max(0, share(Math.max(p, 1e-300))));
  const points = (at) => data.ages.map((age, i) => `${x(age).toFixed(1)},${y(at(i)).toFixed(1)}`);
  const decades = Array.from({ length: most - least + 1 }, (_, i) => 10 ** (least + i));
  const across = (p, look) => svg("line", { x1: left, x2: right, y1: y(p), y2: y(p), ...look });
  const band = [...points((i) => high[i]), ...points((i) => low[i]).reverse()];
  const marks = [
    across(target, { stroke: "#444", "stroke-dasharray": "6 3" }),
    svg("text", { x: left + 4, y: y(target) + (y(target) < 30 ? 14 : -5) }, `target ${short(target)}`),
  ];
  return svg(
    "svg",
    { viewBox: "0 0 420 260", role: "img", "aria-label": "Pf against age" },
    ...(logarithmic ? decades : ticks(highest)).flatMap((p) => [
      across(p, { stroke: "#e2e2e2" }),
      svg("text", { x: left - 6, y: y(p) + 4, "text-anchor": "end" }, short(p)),
    ]),
    ...ticks(last).map((age) => svg("text", { x: x(age), y: bottom + 16, "text-anchor": "middle" }, short(age, 6))),
    svg("text", { x: (left + right) / 2, y: 256, "text-anchor": "middle" }, "age (yr)"),
    svg("text", { transform: "translate(12 117) rotate(-90)", "text-anchor": "middle" }, banded ? "Pf, with its 90 % band" : "Pf, with 95 % sampling interval"),
    svg("polygon", { points: band.join(" "), fill: "#0072b2", opacity: 0.2 }),
    ...(each ? [] : marks),
    svg("polyline", { points: points((i) => values[i]).join(" "), fill: "none", stroke: "#0072b2", "stroke-width": 2 }),
  );
}

const pickers = data.axes.map((axis) => {
  const select = html("select", ...axis.labels.map((label) => html("option", label)));
  select.selectedIndex = axis.start;
  select.addEventListener("change", show);
  document.getElementById("pickers").append(html("label", axis.name, select));
  return select;
});
const cellOf = (selects) => selects.reduce((cell, select) => cell * select.length + select.selectedIndex, 0);

function curve(state, number) {
  const cell = cellOf(pickers);
  const row = cell * data.states.length + number;
  const part = (values) => values.subarray(row * data.ages.length, (row + 1) * data.ages.length);
  const final = part(pf).at(-1);
  if (Number.isNaN(final)) return html("figure", html("figcaption", html("b", state.name), ": unresolved"));
  const limit = short(bound[cell], 2);
  const said = final === 0 ? `< ${limit}` : final === 1 ? `> 1 - ${limit}` : short(final);
  const undrawn = state.each && ` (target ${short(state.target)}${state.each})`;
  const caption = html(
    "figcaption",
    html("b", state.name),
    `: service life ${data.lives[row]}${undrawn}; Pf at ${data.ages.at(-1)} yr ${said}`,
  );
  const banded = ends.length > 0 && !Number.isNaN(part(ends[0])[0]);
  const band = banded ? ends.map(part) : [-1, 1].map((sign) => part(pf).map((p, i) => p + sign * part(margin)[i]));
  return html("figure", caption, chart(part(pf), band, banded, state));
}

function coverTable({ axes, lives, goals, covers }) {
  const first = cellOf(axes.map((i) => pickers[i])) * lives.length * goals.length;
  const rows = lives.map((life, i) =>
    html("tr", html("td", life), ...goals.map((_, j) => html("td", covers[first + i * goals.length + j]))),
  );
  const header = html("tr", ...["design life", ...goals].map((name) => html("th", name)));
  return html("table", html("caption", "Cover needed, whatever cover is picked above"), header, ...rows);
}

function show() {
  document.getElementById("curves").replaceChildren(...data.states.map(curve));
  if (data.optimum) document.getElementById("covers").replaceChildren(coverTable(data.optimum));
}
show();
// After Back or Forward, the browser restores the pickers later than this, and sends no "change".
window.addEventListener("pageshow", show);
