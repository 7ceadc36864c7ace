// Leads from the chosen cell to the pages about it or its day, and back to the same cell.
import { all, choose, grid, isDay } from "./grid.js";

const dateOf = (cell) => grid().rows[0].cells[cell.cellIndex].dataset.date;

function pointAt(cell) {
  const links = document.getElementById("cell-links");
  if (!links || !isDay(cell)) return;
  const [date, { staff }] = [dateOf(cell), cell.parentElement.dataset];
  const next = `${location.pathname}${location.search}#${new URLSearchParams({ staff, date })}`;
  for (const link of links.children) {
    const query = new URLSearchParams(link.dataset.on === "cell" ? { staff, next } : { next });
    if (link.dataset.draft) query.set("draft", link.dataset.draft);
    link.href = `${link.dataset.url.replace(/[^/]+\/$/, date)}/?${query}`;
  }
}

document.addEventListener("cell-chosen", ({ target }) => pointAt(target));

// The keys that spreadsheets have for editing a cell, and for its note.
document.addEventListener("keydown", ({ key, shiftKey, target }) => {
  if (key === "F2" && isDay(target)) document.querySelector(`[data-key="${shiftKey ? "Shift+F2" : "F2"}"]`)?.click();
});

const wanted = new URLSearchParams(location.hash.slice(1));
const row = all(".grid tbody tr").find((each) => each.dataset.staff === wanted.get("staff"));
const cell = row && [...row.cells].find((each) => isDay(each) && dateOf(each) === wanted.get("date"));
if (cell) choose(cell);
