// Lets the reader find a series, and shows its chart and its tables. The data are a SeriesPicker.
const MOST_LISTED = 200;

// The address has the picked series and the typed text, so that Back, a reload and a link bring them back.
const address = () => new URLSearchParams(location.hash.slice(1));
let picked = address().get("series");
let typed = address().get("find") ?? "";
let picker = null;

const byId = (id) => document.getElementById(id);

function element(name, attributes, ...children) {
  const made = Object.assign(document.createElement(name), attributes);
  made.append(...children);
  return made;
}

// Midnights of summer and of winter time are an hour apart on one offset's clock, but each is still its date.
function onTheirDates(times) {
  const isNearMidnight = (time) => [0, 3600].includes(Math.abs(time - Math.round(time / DAY) * DAY));
  const days = times.map((time) => Math.round(time / DAY) * DAY);
  const areDates = times.every(isNearMidnight) && new Set(days).size === times.length && days.at(-1) === times.at(-1);
  return areDates ? days : times;
}

function rowsOf(series) {
  const times = series.local_time && onTheirDates(series.local_time.map((millis) => millis / 1000));
  const labels = series.label ?? [];
  const row = (prediction, i) => ({
    x: times?.[i] ?? series.first + i,
    isAhead: i >= labels.length,
    label: labels[i],
    prediction,
    lower: series.lower?.[i],
    upper: series.upper?.[i],
  });
  return series.prediction.map(row).sort((a, b) => a.x - b.x);
}

const quantile = (values, share) => [...values].sort((a, b) => a - b)[Math.round(share * (values.length - 1))];

// An empty row breaks the lines where several usual steps are missing.
function withGaps(rows) {
  const step = quantile(rows.slice(1).map((row, i) => row.x - rows[i].x), 0.5);
  return rows.flatMap((row, i) => (i > 0 && step > 0 && row.x - rows[i - 1].x > 5 * step ? [{ x: (row.x + rows[i - 1].x) / 2 }, row] : [row]));
}

// Returns the range of the values without the wild ones, which would flatten all others, or null if none is wild.
function tameRange(rows) {
  const values = rows.flatMap((row) => [row.label, row.prediction, row.lower, row.upper]).filter((y) => y != null);
  const [low, high] = [quantile(values, 0.1), quantile(values, 0.9)];
  const reach = 20 * (high - low);
  const tame = values.filter((y) => y >= low - reach && y <= high + reach);
  return reach > 0 && tame.length < values.length ? [Math.min(...tame), Math.max(...tame)] : null;
}

function chartOf(series, rows) {
  const points = withGaps(rows);
  const column = (key, isAhead) => points.map((row) => (row.isAhead === isAhead ? row[key] ?? null : null));
  const band = (name, colour, isAhead) => ({ name, colour, y: column("prediction", isAhead), lower: column("lower", isAhead), upper: column("upper", isAhead) });
  const lines = [band("prediction", "--blue", false), band("forecast", "--red", true), { name: "label", observed: true, y: column("label", false) }];
  const counted = series.label ? "sample" : "steps ahead";
  return {
    id: series.name,
    xLabel: series.local_time ? `time (${series.time_zone})` : counted,
    yLabel: picker.label || "label",
    dated: Boolean(series.local_time),
    x: points.map((row) => row.x),
    series: lines.filter((line) => line.y.some((y) => y != null)),
    within: tameRange(rows),
    hasGaps: true,
    digits: 15,
  };
}

function tableOf(id, title, chart, rows, names) {
  if (rows.length === 0) return "";
  const keys = Object.keys(names).filter((key) => rows.some((row) => row[key] != null));
  const decimals = (key) => Math.min(20, Math.max(...rows.map((row) => String(row[key] ?? "").split(".")[1]?.length ?? 0)));
  const formats = keys.map((key) => new Intl.NumberFormat("en-US", { minimumFractionDigits: decimals(key), maximumFractionDigits: 20 }));
  const line = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const lines = rows.map((row) => line("td", [showX(chart, row.x), ...keys.map((key, i) => (row[key] == null ? "" : formats[i].format(row[key])))]));
  const table = element("table", {}, line("th", [chart.xLabel, ...keys.map((key) => names[key])]), ...lines);
  return element("div", { id }, element("h3", {}, title), element("div", { className: "wide tall numbers", tabIndex: 0 }, table));
}

function remarksOn(series, chart, rows) {
  const remarks = [];
  const wild = rows.filter((row) => chart.within && row.label != null && (row.label < chart.within[0] || row.label > chart.within[1]));
  if (wild.length > 0) remarks.push(`Off the chart: ${wild.map((row) => `${number(row.label)} at ${showX(chart, row.x)}`).join("; ")}.`);
  else if (chart.within) remarks.push("Some values are off the chart. The tables have them.");
  if (rows.some((row) => Math.abs(row.label) > 2 ** 24)) remarks.push("The page has only the first seven digits of a label for sure.");
  if (!series.label) remarks.push("This is the served model's forecast. The page has the history of a running job's worst series only.");
  return remarks.join(" ");
}

function showPicked() {
  const series = picker.series.find((one) => one.name === picked);
  const figure = byId("series-chart");
  const fill = (id, ...children) => update(byId(id), element("div", {}, ...children));
  fill("picked", picked);
  if (!series) {
    plots.get(figure)?.destroy();
    plots.delete(figure);
    fill("rows");
    fill("remarks", "The page does not have this series.");
    return;
  }
  const rows = rowsOf(series);
  const chart = chartOf(series, rows);
  const ends = { lower: "lower end", upper: "upper end" };
  const past = rows.filter((row) => !row.isAhead).reverse();
  draw(figure, chart);
  fill("remarks", remarksOn(series, chart, rows));
  fill(
    "rows",
    tableOf("forecast", "Forecast", chart, rows.filter((row) => row.isAhead), { prediction: "forecast", ...ends }),
    tableOf("history", "History, the latest first", chart, past, { label: chart.yLabel, prediction: "prediction", ...ends }),
  );
}

// Returns the names that have the typed text, and first one that is just that.
function matches() {
  const text = typed.trim().toLowerCase();
  const names = picker.series.map((one) => one.name).filter((name) => name.toLowerCase().includes(text));
  return names.sort((a, b) => (b.toLowerCase() === text) - (a.toLowerCase() === text));
}

function showMatches() {
  const names = matches();
  const listed = names.filter((name, i) => i < MOST_LISTED || name === picked);
  update(byId("found"), element("select", {}, ...listed.map((name) => element("option", { value: name, title: name }, shorten(name, 26)))));
  byId("found").selectedIndex = listed.indexOf(picked);
  const count = `${number(listed.length)} of ${number(picker.count)} series listed.`;
  const searched = byId("rest")?.textContent ?? "";
  update(byId("matches"), element("p", {}, names.length > 0 ? count : `No series matches. ${searched}`));
}

function pick(name) {
  picked = name;
  history.replaceState(null, "", "#" + new URLSearchParams({ series: picked, find: typed }));
  showMatches();
  showPicked();
}

function pickBestMatch() {
  pick(matches()[0] ?? picked);
}

// The first series that is shown stays, until the reader picks another.
function showSeries() {
  picker = byId("picker") && JSON.parse(byId("picker").dataset.series);
  picked ??= picker?.series[0]?.name;
  if (!picker || picked == null) return;
  if (byId("find").value !== typed) byId("find").value = typed;
  showMatches();
  showPicked();
}

addEventListener("input", ({ target }) => {
  if (target.id === "found") pick(target.value);
  if (target.id !== "find") return;
  typed = target.value;
  pickBestMatch();
});
addEventListener("keydown", (event) => {
  if (event.target.id !== "find" || event.key !== "ArrowDown") return;
  event.preventDefault();
  byId("found").focus();
});
addEventListener("hashchange", () => {
  picked = address().get("series");
  typed = address().get("find") ?? "";
  showSeries();
});
showSeries();
