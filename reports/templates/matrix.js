const differences = document.getElementById("differences");
const rows = all("tbody tr").map((row) => ({ row, text: row.textContent.toLowerCase() }));

function applyFilters() {
  const words = searchWords();
  for (const { row, text } of rows) {
    const isAlike = differences.checked && !("differs" in row.dataset);
    row.hidden = isAlike || !words.every((word) => text.includes(word));
  }
  for (const section of all("section")) {
    section.hidden = !section.querySelector("tbody tr:not([hidden])");
  }
  const shown = rows.filter(({ row }) => !row.hidden).length;
  document.getElementById("shown").textContent = `${shown} of ${rows.length} rules`;
}

search.addEventListener("input", applyFilters);
differences.addEventListener("change", applyFilters);
onKey("d", () => differences.click());
applyFilters();
