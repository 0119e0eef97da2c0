// Updates the page from the server's latest, which escapes users' text as it does for the whole page.
const notice = document.body.insertBefore(element("p", { className: "notice" }), document.body.firstChild);
let timer = null;
let requests = 0;

// The server searches all series, so the best match of typed text is known only with its answer.
let awaitsMatches = false;

function show(content) {
  update(document.querySelector("main"), element("template", { innerHTML: content }).content);
  drawAll();
  showSeries();
  if (awaitsMatches && picker) pickBestMatch();
  awaitsMatches = false;
}

function refreshIn(millis) {
  clearTimeout(timer);
  timer = setTimeout(refresh, millis, ++requests);
}

async function refresh(request) {
  const query = new URLSearchParams({ series: picked ?? "", find: typed.trim() });
  const content = await fetch("report?" + query, { cache: "no-store", signal: AbortSignal.timeout(10000) })
    .then((answer) => (answer.ok ? answer.text() : null))
    .catch(() => null);
  // The answer is of no use if the reader has typed or picked since.
  if (request !== requests) return;
  refreshIn(2000);
  notice.textContent = content == null ? "The server does not answer, so this report is out of date." : "";
  if (content != null) show(content);
}

addEventListener("input", ({ target }) => {
  awaitsMatches = target.id === "find";
  refreshIn(150);
});
addEventListener("hashchange", () => refreshIn(0));
refreshIn(location.hash ? 0 : 2000);
