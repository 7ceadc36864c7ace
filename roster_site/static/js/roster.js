// Lights up a goal's cells, and moves through the grid by keyboard.
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const all = (selector) => document.querySelectorAll(selector);
let chosenGoal = null;

function light() {
  document.querySelector(".grid")?.classList.toggle("lighting", chosenGoal !== null);
  for (const goal of all(".goal")) goal.setAttribute("aria-pressed", goal.dataset.goal === chosenGoal);
  for (const cell of all("[data-goals]")) cell.classList.toggle("lit", cell.dataset.goals.split(" ").includes(chosenGoal));
  for (const causes of all("[data-causes]")) causes.hidden = causes.dataset.causes !== chosenGoal;
}

function choose(cell) {
  for (const other of all(".grid td[tabindex]")) other.removeAttribute("tabindex");
  cell.tabIndex = 0;
  cell.focus();
}

function prepare() {
  light();
  if (!document.querySelector(".grid td[tabindex]")) document.querySelector(".grid td:not(.past)")?.setAttribute("tabindex", 0);
}

document.addEventListener("click", ({ target }) => {
  const goal = target.closest(".goal")?.dataset.goal;
  if (goal !== undefined) {
    chosenGoal = goal === chosenGoal ? null : goal;
    light();
  } else if (target.matches(".grid td[title]")) choose(target);
});

document.addEventListener("focusin", ({ target }) => {
  if (!target.matches(".grid td[title]")) return;
  const date = target.closest("table").rows[0].cells[target.cellIndex].title;
  document.getElementById("cell-note").textContent = `${target.parentElement.cells[0].textContent}, ${date}: ${target.title}`;
});

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  if (!(key in STEPS) || !target.matches(".grid td")) return;
  event.preventDefault();
  const next = target.closest("table").rows[target.parentElement.rowIndex + STEPS[key][0]]?.cells[target.cellIndex + STEPS[key][1]];
  if (next?.matches("td[title]")) choose(next);
});

document.addEventListener("htmx:afterSwap", prepare);
prepare();
