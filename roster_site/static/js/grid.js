// Choosing cells of the grid by mouse and keyboard, and lighting up a goal's cells.
import { fitFrame } from "./grid-frame.js";

const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const YEAR_SECONDS = 365 * 24 * 60 * 60;
export const all = (selector) => [...document.querySelectorAll(selector)];
export const grid = () => document.querySelector(".grid");
export const positionOf = (cell) => [cell.parentElement.rowIndex, cell.cellIndex];
export const cellAt = ([row, column]) => grid()?.rows[row]?.cells[column];
export const isDay = (cell) => cell?.matches?.(".grid tbody td[data-state]:not(.past)");
let chosenGoal = null;
let anchor, cursor; // positions, which outlast the cells when the grid is drawn again

export const current = () => cursor && cellAt(cursor);

export function chosen() {
  if (!cursor) return [];
  const isBetween = (number, axis) => (number - anchor[axis]) * (number - cursor[axis]) <= 0;
  const rows = [...grid().rows].filter((row) => isBetween(row.rowIndex, 0));
  return rows.flatMap((row) => [...row.cells].filter((cell) => isBetween(cell.cellIndex, 1) && isDay(cell)));
}

export function choose(cell, from = cell) {
  [anchor, cursor] = [positionOf(from), positionOf(cell)];
  mark();
  cell.focus();
  fitFrame(); // the note has grown
}

export function chooseRow(row) {
  const days = [...row.cells].filter(isDay);
  choose(days[0], days.at(-1));
}

// The next cell in a direction, past a group's heading.
function beside(cell, [down, across]) {
  const [row, column] = positionOf(cell);
  const rows = grid().rows[row + down]?.matches(".group") ? 2 * down : down;
  return cellAt([row + rows, column + across]);
}

function mark() {
  for (const cell of all(".grid td[tabindex]")) if (cell !== current()) cell.removeAttribute("tabindex");
  for (const cell of all(".grid .chosen")) cell.classList.remove("chosen");
  for (const cell of chosen()) cell.classList.add("chosen");
  (current() ?? all(".grid td").find(isDay))?.setAttribute("tabindex", 0);
  if (current()) describe(current());
  fitFrame();
}

function describe(cell) {
  const [date, ...aboutTheDay] = grid().rows[0].cells[cell.cellIndex].title.split("; ");
  const about = cell.matches(".moved") ? cell.title : [cell.title, ...aboutTheDay].join("; ");
  document.getElementById("cell-note").textContent = `${cell.parentElement.cells[0].textContent}, ${date}: ${about}`;
  offerWhyNot(cell);
  cell.dispatchEvent(new Event("cell-chosen", { bubbles: true }));
}

function offerWhyNot(cell) {
  const form = document.getElementById("why-not");
  if (!form) return;
  const about = cell.matches(".unmet") ? "wish" : "move";
  form.hidden = !cell.matches(".unmet, .moved");
  form.elements.about.value = about;
  for (const button of form.querySelectorAll("button")) button.hidden = button.dataset.about !== about;
  form.elements.staff.value = cell.parentElement.dataset.staff;
  form.elements.date.value = grid().rows[0].cells[cell.cellIndex].dataset.date;
}

function light() {
  grid()?.classList.toggle("lighting", chosenGoal !== null);
  for (const goal of all("[data-goal]")) goal.setAttribute("aria-pressed", goal.dataset.goal === chosenGoal);
  for (const cell of all(chosenGoal === null ? ".lit" : "[data-goals]"))
    cell.classList.toggle("lit", cell.dataset.goals.split(" ").includes(chosenGoal));
  document.getElementById("unlight")?.toggleAttribute("hidden", chosenGoal === null);
  for (const causes of all("[data-causes]")) causes.hidden = causes.dataset.causes !== chosenGoal;
}

export function redrawn() {
  if (!grid()) return;
  light();
  mark();
}

document.addEventListener("click", ({ target }) => {
  const goal = target.id === "unlight" ? chosenGoal : target.closest("[data-goal]")?.dataset.goal;
  if (goal === undefined) return;
  chosenGoal = goal === chosenGoal ? null : goal;
  light();
  if (chosenGoal !== null && target.closest(".goal")) grid().parentElement.scrollIntoView({ block: "nearest" });
});

document.addEventListener("mousedown", (event) => {
  const cell = event.target.closest(".grid td[title], .grid tbody .name, .grid th[data-date]");
  if (!cell || event.button) return;
  event.preventDefault();
  if (cell.matches(".name")) chooseRow(cell.parentElement);
  else if (cell.dataset.date)
    choose(cellAt([cursor?.[0] ?? grid().querySelector("[data-staff]").rowIndex, cell.cellIndex]));
  else choose(cell, event.shiftKey && anchor ? cellAt(anchor) : cell);
});

document.addEventListener("focusin", ({ target }) => {
  if (target.matches(".grid td") && target !== current()) choose(target);
});

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  if (!target.matches(".grid td") || event.altKey) return;
  if (key === "Enter" && target.matches(".unmet, .moved")) return document.getElementById("why-not")?.requestSubmit();
  const ends = [...target.parentElement.cells].filter((cell) => cell.matches("td[title]:not(.past)"));
  const next = key in STEPS ? beside(target, STEPS[key]) : { Home: ends[0], End: ends.at(-1) }[key];
  if (next || key in STEPS) event.preventDefault();
  if (next?.matches("td[title]")) choose(next, event.shiftKey ? cellAt(anchor) : next);
});

// The server groups the rows, here and on paper, by this cookie.
document.addEventListener("change", ({ target }) => {
  if (target.id !== "group-by") return;
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS, which a ward's own server may lack
  document.cookie = `group_by=${target.value}; path=/; max-age=${YEAR_SECONDS}; samesite=lax`;
  location.reload();
});

document.addEventListener("htmx:afterSwap", redrawn);
redrawn();

// On a narrow screen, start at today.
const today = document.querySelector(".grid .today");
if (today) today.closest(".grid-frame").scrollLeft = today.offsetLeft - 1.3 * grid().rows[0].cells[0].offsetWidth;
