// The table of cover: fills a kind of day at once, and shows in each empty cell the number that holds there.
const tableOf = (days) => document.querySelector(`table[data-days="${days}"]`);
const cellsOf = (table) => [...table.tBodies[0].querySelectorAll("input[type=number]")];

function showInherited() {
  // A weekday may follow the weekend, which follows every day.
  for (const table of [tableOf("weekend"), ...document.querySelectorAll("table[data-days]:not([data-days=usual])")]) {
    const followed = cellsOf(tableOf(table.dataset.follows));
    cellsOf(table).forEach((cell, index) => {
      cell.placeholder = followed[index].value || followed[index].placeholder;
    });
  }
}

document.addEventListener("input", ({ target }) => {
  if (target.closest("tfoot")) {
    const column = target.closest("td").cellIndex;
    for (const row of target.closest("table").tBodies[0].rows)
      row.cells[column].querySelector("input").value = target.value;
  }
  showInherited();
});

document.querySelector("#proposal button")?.addEventListener("click", () => {
  for (const { dataset } of document.querySelectorAll("#proposal [data-field]")) {
    document.getElementsByName(dataset.field)[0].value = dataset.least;
  }
  showInherited();
});
showInherited();
