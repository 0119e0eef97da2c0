// Draws each <figure data-chart>. Users' text reaches the page only as canvas text or textContent.
"use strict";
const COLOURS = ["--blue", "--red", "--green", "--pink", "--orange", "--sky", "--muted"];

// A baseline has one colour in all charts.
const BASELINES = new Map([["constant predictor", "--red"], ["last label", "--green"], ["last season", "--pink"]]);
const DAY = 86400;
const FONT = "12px system-ui, sans-serif";

// The chart of each figure. A plot's current data are in its field spec.
const plots = new Map();

const colour = (name, alpha = "") => () => getComputedStyle(document.documentElement).getPropertyValue(name) + alpha;

// Writes so many digits, and all those before the point.
function number(value, digits = 15) {
  if (value == null) return "";
  const size = Math.abs(value);
  if (size !== 0 && (size >= 1e15 || size < 1e-6)) return Number(value.toPrecision(digits)).toExponential().replace("+", "");
  return (value + 0).toLocaleString("en-US", { maximumSignificantDigits: Math.max(digits, String(Math.round(size)).length) });
}

// A dated x is a local clock's seconds, so it is shown as UTC wherever the reader is.
function date(seconds, unit = 0) {
  if (seconds == null || !(Math.abs(seconds) < 2.5e11)) return "";
  const time = new Date(seconds * 1000);
  const text = time.toISOString().replace("T", " ");
  if (unit === 0) return time.toUTCString().slice(0, 3) + " " + text.replace(/( 00:00)?:00\.000Z$|(\.000)?Z$/, "");
  if (unit >= DAY) return text.slice(0, unit >= 28 * DAY ? 7 : 10);
  return (unit >= 60 ? text.slice(11, 16) : text.slice(11, unit >= 1 ? 19 : 23)) + "\n" + text.slice(0, 10);
}

// uPlot places its ticks by the reader's clock, and asks this for a date whose local fields are the wanted ones.
const utc = (seconds) => uPlot.tzDate(new Date(seconds * 1000), "Etc/UTC");

function showX(spec, x) {
  if (spec.names) return spec.names[x] ?? "";
  return spec.dated ? date(x) : number(x, 6);
}

// Long names often differ only at their ends.
function shorten(name, most) {
  const letters = [...name];
  return letters.length > most ? letters.slice(0, most / 2 - 1).join("") + "…" + letters.slice(-most / 2).join("") : name;
}

const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: FONT });
const widest = (texts) => Math.ceil(Math.max(0, ...texts.map((text) => ruler.measureText(text ?? "").width)));

function rangeOfY({ spec }, least, most) {
  if (spec.series.some((one) => one.bars)) return [Math.min(0, least * 1.1), Math.max(0, most * 1.1) || 1];
  const settled = spec.series.flatMap((one) => one.y.filter((y, k) => y != null && spec.x[k] >= spec.scaledFrom));
  if (settled.length > 0) return [Math.min(0, ...settled) * 1.1, Math.max(0, ...settled) * 1.1 || 1];
  if (least == null) return [0, 1];
  return uPlot.rangeNum(...(spec.within ?? [least, most]), 0.1, true);
}

function axisOfX(spec) {
  const axis = { label: spec.xLabel, values: (plot, ticks) => ticks.map((tick) => number(tick, 12)) };
  if (spec.dated) {
    axis.space = (plot, i, least, most) => (most - least > 3e7 ? 58 : 95);
    axis.values = (plot, ticks, i, space, unit) => ticks.map((tick) => date(tick, unit));
  } else if (spec.names) {
    const width = widest(spec.names.map((name) => shorten(name, 20)));
    Object.assign(axis, width > 44 ? { rotate: 60, space: 18, size: 24 + 0.87 * width } : { space: width + 12 });
    axis.values = (plot, ticks) => ticks.map((tick) => shorten(showX(plot.spec, tick), 20));
    axis.incrs = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1e3];
    axis.grid = { show: false };
  } else {
    axis.space = Math.max(50, widest([number(spec.x.at(-1), 3)]) + 16);
  }
  return axis;
}

// The legend is the readout, and gives a value with the ends of its band.
function readout(spec, line, row) {
  const { y, lower, upper } = spec.series[line];
  const show = (value) => number(value, spec.digits ?? 5);
  return show(y[row]) + (lower?.[row] == null ? "" : ` (${show(lower[row])} to ${show(upper[row])})`);
}

const hasBand = (one) => one.lower?.some((y) => y != null);
const columns = (spec) => [spec.x, ...spec.series.flatMap((one) => (hasBand(one) ? [one.y, one.upper, one.lower] : [one.y]))];

function newPlot(figure, spec) {
  const series = [{ label: spec.xLabel, value: (plot, x) => showX(plot.spec, x) }];
  const bands = [];
  const spanGaps = !spec.hasGaps;
  spec.series.forEach((one, i) => {
    const name = one.observed ? "--text" : BASELINES.get(one.name) ?? one.colour ?? COLOURS[i % COLOURS.length];
    const line = { label: one.name, stroke: colour(name), width: 2, spanGaps, value: (plot, y, column, row) => readout(plot.spec, i, row) };
    if (one.dashed) Object.assign(line, { dash: [6, 4], points: { show: false } });
    if (one.bars) Object.assign(line, { fill: line.stroke, width: 0, points: { show: false }, paths: uPlot.paths.bars({ size: [0.7, 48] }) });
    if (one.observed) Object.assign(line, { paths: () => null, points: { show: true, size: figure.clientWidth < 600 ? 3 : 5, fill: line.stroke } });
    if (one.lower) line.points = { show: (plot) => plot.spec.series[i].y.filter((y) => y != null).length === 1 };
    series.push(line);
    if (hasBand(one)) {
      series.push(...[0, 1].map(() => ({ class: "edge", width: 0, spanGaps, points: { show: false } })));
      bands.push({ series: [series.length - 2, series.length - 1], fill: colour(name, "38") });
    }
  });
  const x = { time: Boolean(spec.dated), distr: spec.logX ? 3 : 1 };
  if (spec.names) x.range = (plot, least, most) => [Math.ceil(least) - 0.5, Math.floor(most) + 0.5];
  if (spec.logX && spec.x.length > 1) x.range = (plot, least, most) => [least, most];
  const yAxis = { label: spec.yLabel || undefined, size: (plot, texts) => widest(texts ?? []) + 22, values: (plot, ticks) => ticks.map((tick) => number(tick, 12)) };
  const lines = { stroke: colour("--line"), width: 1 };
  const axes = [axisOfX(spec), yAxis].map((axis) => ({ font: FONT, stroke: colour("--text"), grid: lines, ticks: lines, ...axis }));
  const plot = new uPlot(
    {
      title: spec.title,
      width: figure.clientWidth,
      height: 250 + (axes[0].size ?? 50),
      series,
      bands,
      axes,
      scales: { x, y: spec.logY ? { distr: 3 } : { range: rangeOfY } },
      legend: { markers: { width: 0, fill: (plot, i) => plot.series[i].stroke(plot, i) } },
      padding: [null, spec.dated || axes[0].rotate ? 40 : null, null, null],
      tzDate: utc,
      plugins: [{ opts: (plot) => void (plot.spec = spec), hooks: {} }],
    },
    columns(spec),
    figure,
  );
  figure.querySelectorAll(".edge").forEach((row) => row.remove());
  figure.querySelector(".u-legend").setAttribute("aria-live", "polite");
  figure.setAttribute("aria-label", `Chart of ${spec.title || spec.yLabel}. The arrow keys read its values.`);
  figure.tabIndex = 0;
  return plot;
}

const shape = (spec) => JSON.stringify([spec.id, spec.title, spec.xLabel, spec.yLabel, spec.names, spec.series.map((one) => [one.name, hasBand(one)])]);

// A chart that only has new values keeps its zoom and its readout.
function draw(figure, spec) {
  const plot = plots.get(figure);
  if (!plot || shape(plot.spec) !== shape(spec)) {
    plot?.destroy();
    plots.set(figure, newPlot(figure, spec));
    return;
  }
  const { min, max } = plot.scales.x;
  const isZoomed = min > plot.spec.x[0] || max < plot.spec.x.at(-1);
  const read = plot.spec.x[plot.cursor.idx];
  plot.spec = spec;
  plot.batch(() => {
    plot.setData(columns(spec), !isZoomed);
    if (isZoomed) plot.setScale("x", { min, max });
  });
  if (read != null) pointAt(plot, read);
}

function pointAt(plot, x) {
  plot.setCursor({ left: Math.max(0, plot.valToPos(x, "x")), top: Math.max(0, plot.cursor.top) });
}

function onKey(event) {
  const plot = plots.get(event.target);
  if (!plot || event.altKey || event.ctrlKey || event.metaKey) return;
  const xs = plot.spec.x;
  const at = plot.cursor.idx;
  const last = xs.length - 1;
  const moves = { ArrowLeft: (at ?? xs.length) - 1, ArrowRight: (at ?? -1) + 1, Home: 0, End: last };
  const zooms = { "+": 0.5, "=": 0.5, "-": 2, Escape: 1e12 };
  if (!(event.key in moves || event.key in zooms)) return;
  event.preventDefault();
  const x = xs[Math.max(0, Math.min(last, moves[event.key] ?? at ?? last))];
  const { min, max } = plot.scales.x;
  if (event.key in zooms || x < min || x > max) {
    const span = (max - min) * (zooms[event.key] ?? 1);
    const from = Math.max(xs[0], Math.min(x - span / 2, xs[last] - span));
    plot.batch(() => plot.setScale("x", { min: from, max: Math.min(xs[last], from + span) }));
  }
  pointAt(plot, x);
}

function drawAll() {
  for (const [figure, plot] of plots) {
    if (!figure.isConnected) plot.destroy(), plots.delete(figure);
  }
  document.querySelectorAll("figure[data-chart]").forEach((figure) => draw(figure, JSON.parse(figure.dataset.chart)));
}

// Makes an element's children like another's. It keeps the nodes that it can, and with them the focus, the
// selection and the scrolling. The children of a chart and of the picker belong to the scripts.
function update(parent, fresh) {
  let old = parent.firstChild;
  for (const next of [...fresh.childNodes]) {
    const same = next.id ? parent.querySelector(`:scope > #${next.id}`) : !old?.id && old?.nodeName === next.nodeName && old;
    if (!same) {
      parent.insertBefore(next, old);
      continue;
    }
    while (old !== same) old = removed(old);
    old = same.nextSibling;
    if (same instanceof Text) updateText(same, next.data);
    else updateElement(same, next);
  }
  while (old) old = removed(old);
}

function removed(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

function updateElement(element, fresh) {
  if (element.isEqualNode(fresh)) return;
  if (!fresh.className) element.removeAttribute("class");
  for (const { name, value } of fresh.attributes) element.setAttribute(name, value);
  if (!fresh.matches("figure, #picker")) update(element, fresh);
}

// Only the part that differs is replaced, since that ends a selection in it.
function updateText(node, text) {
  const old = node.data;
  const most = Math.min(old.length, text.length);
  let [start, end] = [0, 0];
  while (start < most && old[start] === text[start]) start++;
  while (start + end < most && old.at(-1 - end) === text.at(-1 - end)) end++;
  if (old !== text) node.replaceData(start, old.length - start - end, text.slice(start, text.length - end));
}

addEventListener("keydown", onKey);
addEventListener("resize", () => plots.forEach((plot, figure) => plot.setSize({ width: figure.clientWidth, height: plot.height })));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
  plots.forEach((plot, figure) => (plot.destroy(), plots.set(figure, newPlot(figure, plot.spec))));
});
drawAll();
