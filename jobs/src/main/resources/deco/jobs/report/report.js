// Draws each <figure data-chart>. Users' text reaches the page only as canvas text or textContent.
"use strict";
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];

// A baseline has one colour in all charts.
const BASELINES = new Map([["constant predictor", "#d55e00"], ["last label", "#009e73"], ["last season", "#cc79a7"]]);

const plots = [];

function short(value) {
  if (value == null) return "";
  const size = Math.abs(value);
  if (size !== 0 && (size >= 1e6 || size < 1e-4)) return Number(value.toPrecision(3)).toExponential().replace("+", "");
  return String(Number(value.toPrecision(5)));
}

// A dated x is a local clock's seconds, so it is shown as UTC wherever the reader is.
function date(seconds, unit = 0) {
  if (seconds == null || !(Math.abs(seconds) < 2.5e11)) return "";
  const text = new Date(seconds * 1000).toISOString().replace("T", " ");
  if (unit === 0) return text.replace(/( 00:00)?:00\.000Z$|(\.000)?Z$/, "");
  if (unit >= 86400) return text.slice(0, unit >= 28 * 86400 ? 7 : 10);
  return (unit >= 60 ? text.slice(11, 16) : text.slice(11, unit >= 1 ? 19 : 23)) + "\n" + text.slice(0, 10);
}

// uPlot places its ticks by the reader's clock, and asks this for a date whose local fields are the wanted ones.
const utc = (seconds) => uPlot.tzDate(new Date(seconds * 1000), "Etc/UTC");

function scaleOfY(spec) {
  if (spec.logY) return { distr: 3 };
  if (spec.series.some((one) => one.bars)) return { range: (plot, least, most) => [Math.min(0, least * 1.1), Math.max(0, most * 1.1) || 1] };
  const settled = spec.series.flatMap((one) => one.y.filter((y, k) => y != null && spec.x[k] >= spec.scaledFrom));
  if (settled.length === 0) return {};
  return { range: [Math.min(0, ...settled) * 1.1, Math.max(0, ...settled) * 1.1 || 1] };
}

function draw(figure) {
  const spec = JSON.parse(figure.dataset.chart);
  const showX = spec.names ? (x) => spec.names[x] ?? "" : spec.dated ? (x) => date(x) : short;
  const data = [spec.x];
  const series = [{ label: spec.xLabel, value: (plot, x) => showX(x) }];
  const bands = [];
  spec.series.forEach((one, i) => {
    const stroke = BASELINES.get(one.name) ?? COLOURS[i % COLOURS.length];
    const line = { label: one.name, stroke, width: 2, spanGaps: true, value: (plot, y) => short(y) };
    if (one.dashed) Object.assign(line, { dash: [6, 4], points: { show: false } });
    if (one.bars) Object.assign(line, { fill: stroke, width: 0, points: { show: false }, paths: uPlot.paths.bars({ size: [0.7, 48] }) });
    if (one.observed) Object.assign(line, { stroke: "#1f2933", paths: () => null, points: { show: true, size: figure.clientWidth < 600 ? 3 : 5, fill: "#1f2933" } });
    if (one.lower && one.y.filter((y) => y != null).length > 1) line.points = { show: false };
    data.push(one.y);
    series.push(line);
    if (one.lower?.some((y) => y != null)) {
      for (const edge of [one.upper, one.lower]) {
        data.push(edge);
        series.push({ class: "edge", width: 0, spanGaps: true, points: { show: false } });
      }
      bands.push({ series: [data.length - 2, data.length - 1], fill: stroke + "33" });
    }
  });
  const x = spec.names ? { range: [-0.5, spec.x.length - 0.5] } : { distr: spec.logX ? 3 : 1 };
  if (spec.logX && spec.x.length > 1) x.range = (plot, least, most) => [least, most];
  if (spec.dated) x.time = true;
  const xAxis = { label: spec.xLabel, values: (plot, ticks) => ticks.map((tick) => showX(tick).slice(0, 18)) };
  if (spec.names) Object.assign(xAxis, { incrs: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 2e4, 5e4], grid: { show: false } });
  if (spec.dated) Object.assign(xAxis, { space: (plot, axis, least, most) => (most - least > 3e7 ? 58 : 95), values: (plot, ticks, axis, space, unit) => ticks.map((tick) => date(tick, unit)) });
  const yAxis = { label: spec.yLabel || undefined, size: 64, values: (plot, ticks) => ticks.map(short) };
  const size = () => ({ width: figure.clientWidth, height: 300 });
  const legend = { markers: { width: 0, fill: (plot, i) => plot.series[i].stroke(plot, i) } };
  const plot = new uPlot(
    { title: spec.title, ...size(), series, bands, legend, scales: { x: { time: false, ...x }, y: scaleOfY(spec) }, tzDate: utc, padding: [null, spec.dated ? 36 : null, null, null], axes: [xAxis, yAxis] },
    data,
    figure,
  );
  figure.querySelectorAll(".edge").forEach((row) => row.remove());
  plots.push(plot);
}

// Of the charts that the reader picks from, only the picked one is drawn.
function drawPicked() {
  const picked = document.querySelector(".picker select")?.selectedIndex;
  document.querySelectorAll(".choices figure").forEach((figure, i) => {
    figure.hidden = i !== picked;
    if (!figure.hidden && !figure.firstChild) draw(figure);
  });
  fit();
}

function fit() {
  for (const plot of plots) {
    const width = plot.root.parentNode.clientWidth;
    if (width > 0 && width !== plot.width) plot.setSize({ width, height: plot.height });
  }
}

function drawAll() {
  document.querySelectorAll(".charts figure").forEach(draw);
  drawPicked();
}

addEventListener("resize", fit);
addEventListener("change", drawPicked);
drawAll();
