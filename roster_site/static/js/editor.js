// What the toolbar, the keys and dragging do to the chosen cells.
import { edit, editor, say, step } from "./edits.js";
import { all, cellAt, chooseRow, chosen, current, isDay, positionOf } from "./grid.js";

const TYPING_MS = 800;
const DRAG_PX = 5;
let held, dragged; // positions
let pressedAt;
let typed = "";
let typing;

const stateAt = (position) => cellAt(position).dataset.state;

// Leave is passed over in a wide choice. On one cell, the server says why it stays.
function targets(cells = chosen()) {
  if (!cells.length) say(editor().dataset.sayChoose);
  return cells.length > 1 ? cells.filter((cell) => cell.dataset.state !== "LEAVE") : cells;
}

function set(state, cells = targets()) {
  if (cells.length) edit(cells.map((cell) => ({ position: positionOf(cell), state })));
}

function exchange(one, other) {
  hold(undefined);
  const changes = [
    { position: one, state: stateAt(other) },
    { position: other, state: stateAt(one) },
  ];
  if (stateAt(one) !== stateAt(other)) edit(changes);
}

function hold(position) {
  held = position;
  for (const cell of all(".grid .held")) cell.classList.remove("held");
  if (position) cellAt(position).classList.add("held");
  say(position ? editor().dataset.sayPick : "");
}

const actions = {
  undo: () => step("undo"),
  redo: () => step("redo"),
  pin(cells = targets()) {
    const pin = !cells.every((cell) => cell.classList.contains("pinned"));
    if (cells.length) edit(cells.map((cell) => ({ position: positionOf(cell), pin })));
  },
  pinRow() {
    const rows = new Set(chosen().map((cell) => cell.parentElement));
    actions.pin(targets([...rows].flatMap((row) => [...row.cells].filter(isDay))));
  },
  exchange() {
    const cells = targets();
    if (cells.length === 2) exchange(...cells.map(positionOf));
    else if (!isDay(current())) return;
    else if (held) exchange(held, positionOf(current()));
    else hold(positionOf(current()));
  },
};

// A code that begins a longer one, as N does N2, waits a moment for the next key.
function type(key) {
  clearTimeout(typing);
  typed += key.toLowerCase();
  const codes = all("[data-set]")
    .map((button) => button.dataset.set)
    .filter((code) => code !== "OFF");
  const possible = codes.filter((code) => code.toLowerCase().startsWith(typed));
  if (possible.length && !possible.every((code) => code.length === typed.length))
    typing = setTimeout(finishTyping, TYPING_MS);
  else finishTyping();
}

function finishTyping() {
  clearTimeout(typing);
  if (!typed) return;
  const code = all("[data-set]")
    .map((button) => button.dataset.set)
    .find((each) => each.toLowerCase() === typed);
  if (code) set(code);
  else say(`${editor().dataset.sayUnknown} ${typed}`);
  typed = "";
}

function press({ key, shiftKey, ctrlKey, metaKey, altKey, target }) {
  if ((ctrlKey || metaKey) && !altKey) {
    const name = { z: shiftKey ? "redo" : "undo", y: "redo" }[key.toLowerCase()];
    return name && !target.matches("input, textarea") && actions[name];
  }
  if (key === "Escape" && held) return () => hold(undefined);
  if (!target.matches(".grid td")) return null;
  if (key === " ") return shiftKey ? () => isDay(target) && chooseRow(target.parentElement) : actions.exchange;
  if (key === "*") return actions.pin;
  if (["Delete", "Backspace"].includes(key) || (key === "." && !typed)) return () => set("OFF");
  return key.length === 1 && (() => type(key));
}

// These listen ahead of the grid, so that a half-typed code goes to the cell that it was typed in.
document.addEventListener(
  "keydown",
  (event) => {
    if (!editor()) return;
    if (event.key.length > 1 && event.key !== "Shift") finishTyping();
    const action = press(event);
    if (!action) return;
    event.preventDefault();
    action();
  },
  true,
);

document.addEventListener(
  "mousedown",
  ({ target, shiftKey, button, x, y }) => {
    if (!editor()) return;
    finishTyping();
    pressedAt = { x, y };
    const cell = target.closest("td");
    dragged = isDay(cell) && !shiftKey && !button ? positionOf(cell) : undefined;
  },
  true,
);

document.addEventListener("mouseup", ({ target, x, y }) => {
  const cell = target.closest("td");
  // The grid can move under a still pointer, when the sentence above it grows. That is no drag.
  const isDrag = dragged && cell !== cellAt(dragged) && Math.hypot(x - pressedAt.x, y - pressedAt.y) > DRAG_PX;
  if (dragged && isDay(cell) && (held || isDrag)) exchange(held ?? dragged, positionOf(cell));
  dragged = undefined;
});

document.addEventListener("click", ({ target }) => {
  const button = target.closest("#editor :is([data-set], [data-do])");
  if (!button) return;
  if (button.dataset.set) set(button.dataset.set);
  else actions[button.dataset.do]();
  current()?.focus({ preventScroll: true });
});

// On a phone the tools rise from below, and must not cover the cell that brought them.
document.addEventListener("click", ({ target }) => {
  if (editor() && target.matches(".board, .grid td")) current()?.scrollIntoView({ block: "nearest" });
});
