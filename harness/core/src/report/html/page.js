// Only a few hundred rows are laid out at once, which keeps a page of any size quick.
const STEP = 200;
const OPEN_AT_FIRST = 5;

const rows = [...document.querySelectorAll("main > details")];
const buttons = [...document.querySelectorAll("nav button")];
const search = document.querySelector("nav input");
const more = document.getElementById("more");
let status = "";
let texts = null;
let shown = [];

function hasStatus(row) {
  // With --strict, a row of another status may fail the run.
  return !status || row.dataset.status === status || row.classList.contains(status);
}

function show(most) {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length) texts ??= rows.map((row) => row.textContent.toLowerCase());
  const found = rows.filter((row, at) => hasStatus(row) && words.every((word) => texts[at].includes(word)));
  shown.forEach((row) => row.classList.remove("shown"));
  shown = found.slice(0, most);
  shown.forEach((row) => row.classList.add("shown"));
  more.hidden = shown.length === found.length;
  document.getElementById("shown").textContent = found.length ? `Showing ${shown.length} of ${found.length}` : "No row matches";
}

function drawPages(row) {
  const pages = row.querySelector("template");
  pages?.replaceWith(pages.content);
}

for (const button of buttons) {
  button.addEventListener("click", () => {
    status = button.value;
    buttons.forEach((other) => other.setAttribute("aria-pressed", other === button));
    show(STEP);
  });
}
search.addEventListener("input", () => show(STEP));
more.addEventListener("click", () => show(shown.length + 5 * STEP));
document.addEventListener("toggle", (event) => drawPages(event.target), true);

show(STEP);
for (const row of rows.slice(0, OPEN_AT_FIRST).filter((row) => row.classList.contains("fail"))) {
  drawPages(row);
  row.open = true;
}
