// Draws each <figure data-chart>. Users' text reaches the page only as canvas text or textContent.
"use strict";
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];

const plots = [];

function short(value) {
  if (value == null) return "";
  const size = Math.abs(value);
  if (size !== 0 && (size >= 1e6 || size < 1e-4)) return Number(value.toPrecision(3)).toExponential().replace("+", "");
  return String(Number(value.toPrecision(5)));
}

function draw(figure) {
  const spec = JSON.parse(figure.dataset.chart);
  const showX = spec.names ? (x) => spec.names[x] ?? "" : short;
  const data = [spec.x];
  const series = [{ label: spec.xLabel, value: (plot, x) => showX(x) }];
  const bands = [];
  spec.series.forEach((one, i) => {
    const stroke = COLOURS[i % COLOURS.length];
    const line = { label: one.name, stroke, width: 2, spanGaps: true, value: (plot, y) => short(y) };
    if (one.dashed) Object.assign(line, { dash: [6, 4], points: { show: false } });
    if (one.bars) Object.assign(line, { fill: stroke, width: 0, points: { show: false }, paths: uPlot.paths.bars({ size: [0.7, 48] }) });
    data.push(one.y);
    series.push(line);
    if (one.spread) {
      for (const sign of [1, -1]) {
        data.push(one.y.map((y, k) => (y == null ? null : y + sign * one.spread[k])));
        series.push({ class: "edge", width: 0, spanGaps: true, points: { show: false } });
      }
      bands.push({ series: [data.length - 2, data.length - 1], fill: stroke + "26" });
    }
  });
  const x = spec.names ? { range: [-0.5, spec.x.length - 0.5] } : { distr: spec.logX ? 3 : 1 };
  if (spec.logX && spec.x.length > 1) x.range = (plot, least, most) => [least, most];
  const y = spec.logY ? { distr: 3 } : {};
  if (spec.series.some((one) => one.bars)) y.range = (plot, least, most) => [Math.min(0, least * 1.1), Math.max(0, most * 1.1) || 1];
  const xAxis = { label: spec.xLabel, values: (plot, ticks) => ticks.map((tick) => showX(tick).slice(0, 18)) };
  if (spec.names) Object.assign(xAxis, { incrs: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 2e4, 5e4], grid: { show: false } });
  const yAxis = { label: spec.yLabel, size: 64, values: (plot, ticks) => ticks.map(short) };
  const size = () => ({ width: figure.clientWidth, height: 300 });
  const plot = new uPlot(
    { title: spec.title, ...size(), series, bands, scales: { x: { time: false, ...x }, y }, axes: [xAxis, yAxis] },
    data,
    figure,
  );
  figure.querySelectorAll(".edge").forEach((row) => row.remove());
  plots.push(plot);
}

function drawAll() {
  document.querySelectorAll("figure[data-chart]").forEach(draw);
}

addEventListener("resize", () => plots.forEach((plot) => plot.setSize({ width: plot.root.parentNode.clientWidth, height: plot.height })));
drawAll();
