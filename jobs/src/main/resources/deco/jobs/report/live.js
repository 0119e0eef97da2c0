// Replaces the page's content with the server's latest, which escapes users' text as it does for the whole page.
const notice = document.body.insertBefore(document.createElement("p"), document.body.firstChild);
notice.className = "notice";

async function refresh() {
  try {
    const answer = await fetch("report", { cache: "no-store" });
    if (!answer.ok) throw new Error(answer.status);
    const content = await answer.text();
    const scrolled = scrollY;
    plots.splice(0).forEach((plot) => plot.destroy());
    document.querySelector("main").innerHTML = content;
    drawAll();
    scrollTo(scrollX, scrolled);
    notice.textContent = "";
  } catch {
    notice.textContent = "The server does not answer, so this report is out of date.";
  }
  setTimeout(refresh, 2000);
}

setTimeout(refresh, 2000);
