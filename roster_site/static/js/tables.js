// Stacks a table that a phone cannot hold: each row becomes a block, with its column's heading above each cell.
// Whether it fits depends on the ward's names and the reader's language, so it is measured.
const TABLES = "table.list:not(.history), table.strip, table.cover";
const phone = matchMedia("(max-width: 760px)");

const wordsOf = (cell) =>
  [...cell.childNodes]
    .map((part) => part.textContent.trim())
    .join(" ")
    .trim();

function label(table) {
  const lastRow = [...(table.tHead?.rows ?? [])].at(-1);
  const headings = [...(lastRow?.cells ?? [])].flatMap((cell) => Array(cell.colSpan).fill(wordsOf(cell)));
  for (const row of table.querySelectorAll("tbody > tr, tfoot > tr")) {
    let column = 0;
    for (const cell of row.cells) {
      if (column && cell.colSpan === 1 && headings[column]) cell.dataset.label = headings[column];
      column += cell.colSpan;
    }
  }
}

function fit() {
  if (!phone.matches) return;
  const tables = [...document.querySelectorAll(TABLES)];
  for (const table of tables.filter((each) => each.offsetWidth > each.parentElement.clientWidth)) {
    label(table);
    table.classList.add("stacked");
  }
}

let width = innerWidth;
addEventListener("resize", () => {
  if (width === innerWidth) return; // a phone also resizes as its address bar slides away
  width = innerWidth;
  for (const table of document.querySelectorAll(".stacked")) table.classList.remove("stacked");
  fit();
});
document.addEventListener("toggle", fit, true);
document.addEventListener("htmx:afterSettle", fit);
fit();
