const rulesSection = document.getElementById("rules");
const apiChoice = document.getElementById("api");
const gradeButtons = all(".filters [data-grade]");
const isPressed = (button) => button.getAttribute("aria-pressed") === "true";
const MOST_ROWS_UNFOLDED = 150;

const searchTexts = new Map();
function searchText(row) {
  if (!searchTexts.has(row)) {
    // Captions and legends are the same in every case, so they would match everything.
    const parts = row.matches(".case") ? all("summary, h4, .miss, .misses, .log, .reason", row) : [row];
    parts.push(row.parentElement.querySelector(".about"));
    searchTexts.set(row, parts.map((part) => part.textContent).join(" ").toLowerCase());
  }
  return searchTexts.get(row);
}

function applyFilters() {
  const words = searchWords();
  const grades = gradeButtons.filter(isPressed).map((button) => button.dataset.grade);
  const isFiltered = words.length + grades.length > 0;
  for (const api of all(".api")) {
    const isOtherApi = apiChoice.value !== "" && apiChoice.value !== api.dataset.api;
    for (const row of all(".case, .visitor", api)) {
      const isOtherGrade = grades.length > 0 && !grades.includes(row.dataset.grade);
      row.hidden = isOtherApi || isOtherGrade || !words.every((word) => searchText(row).includes(word));
    }
    for (const rule of all(".rule", api)) {
      rule.hidden = isFiltered && !rule.querySelector(":scope > [data-grade]:not([hidden])");
    }
    api.hidden = isOtherApi || !api.querySelector(".rule:not([hidden])");
    api.open ||= isFiltered;
  }
  const shown = all(".case:not([hidden])").length;
  for (const rule of all(".rule")) rule.open = isFiltered && !rule.hidden && shown <= MOST_ROWS_UNFOLDED;
  document.getElementById("shown").textContent = `${shown} of ${all(".case").length} cases`;
}

function filterOnly(grade) {
  search.value = apiChoice.value = "";
  for (const button of gradeButtons) button.setAttribute("aria-pressed", button.dataset.grade === grade);
  applyFilters();
}

function showFinding(shown) {
  const slot = shown?.querySelector("[data-case]");
  const row = slot && document.getElementById(slot.dataset.case);
  const example = row?.querySelector(`h4[data-group="${slot.dataset.group}"] + .example`);
  if (example) {
    const copy = example.cloneNode(true);
    slot.replaceWith(copy);
    watchViewers(copy);
  }
  for (const finding of all(".finding")) finding.hidden = finding !== shown;
  for (const link of all(".index a")) link.setAttribute("aria-current", link.hash === `#${shown.id}`);
}

function reveal(name) {
  const row = document.getElementById(name);
  if (row?.matches(".finding")) {
    showFinding(row);
    document.getElementById("findings").scrollIntoView();
  }
  if (!row?.matches(".case")) return;
  if (row.closest("[hidden]")) filterOnly(null);
  for (let part = row; part; part = part.parentElement.closest("details")) part.open = true;
  row.scrollIntoView();
  row.firstElementChild.focus({ preventScroll: true });
}

/** Moves to the next or the previous case that the filters show and that did not pass or skip. */
function stepAmongFailures(direction) {
  const rows = all(".case:not([hidden], [data-grade=pass], [data-grade=skip])");
  const from = document.activeElement.closest(".case");
  if (direction < 0) rows.reverse();
  const side = direction > 0 ? Node.DOCUMENT_POSITION_FOLLOWING : Node.DOCUMENT_POSITION_PRECEDING;
  const next = rows.find((row) => from && from.compareDocumentPosition(row) & side) ?? rows[0];
  if (!next) return;
  history.replaceState(null, "", `#${next.id}`);
  reveal(next.id);
}

for (const button of gradeButtons) {
  button.addEventListener("click", () => {
    button.setAttribute("aria-pressed", !isPressed(button));
    applyFilters();
  });
}
search.addEventListener("input", () => {
  applyFilters();
  if (search.value) rulesSection.scrollIntoView();
});
apiChoice.addEventListener("change", applyFilters);
document.getElementById("clear").addEventListener("click", () => filterOnly(null));
document.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (link?.dataset.grade) {
    filterOnly(link.dataset.grade);
  } else if (link?.closest(".index")) {
    // The list stays under the pointer, so that findings can be read one after another.
    event.preventDefault();
    history.replaceState(null, "", link.hash);
    showFinding(document.querySelector(link.hash));
  } else if (link?.hash === location.hash) {
    reveal(link.hash.slice(1)); // following it raises no hashchange
  }
});
addEventListener("hashchange", () => reveal(location.hash.slice(1)));
onKey("j", () => stepAmongFailures(1));
onKey("k", () => stepAmongFailures(-1));
addEventListener("keydown", (event) => event.key === "Escape" && filterOnly(null));
applyFilters();
showFinding(document.querySelector(".finding"));
reveal(location.hash.slice(1));
