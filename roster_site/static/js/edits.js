// Sends edits in order, shows each at once, and then takes the server's word for how the draft stands.
import { all, cellAt, grid, redrawn } from "./grid.js";

const RETRY_MS = 3000;
const OWN_ATTRIBUTES = ["tabindex", "open"];
const waiting = [];
let sending = false;
let whenSaved;

export const editor = () => document.getElementById("editor");

export function say(text, tone = "warn") {
  Object.assign(document.getElementById("edit-note"), { textContent: text, className: `note ${tone}` });
}

// Each change is { position, state } or { position, pin }.
export function edit(changes) {
  const cells = changes.map(({ position, ...wanted }) => {
    const cell = cellAt(position);
    const { date } = grid().rows[0].cells[cell.cellIndex].dataset;
    return { staff: cell.parentElement.dataset.staff, date, was: cell.dataset.state, ...wanted };
  });
  changes.forEach(foresee);
  enqueue({ changes, fields: { cells: JSON.stringify(cells) } });
}

export const step = (name) => enqueue({ changes: [], fields: { step: name } });

function foresee({ position, state, pin }) {
  const cell = cellAt(position);
  const signs = new Map(all("[data-set]").map((button) => [button.dataset.set, button.firstElementChild]));
  if (pin !== undefined) cell.classList.toggle("pinned", pin);
  if (!signs.has(state) || !signs.has(cell.dataset.state)) return;
  cell.classList.replace(signs.get(cell.dataset.state).className, signs.get(state).className);
  cell.textContent = signs.get(state).textContent;
  cell.dataset.state = state;
}

function enqueue(entry) {
  if (!waiting.length) say("");
  waiting.push(entry);
  send();
}

async function send() {
  if (sending) return;
  sending = true;
  editor().setAttribute("aria-busy", true);
  try {
    while (waiting.length) await save(waiting[0]);
    editor().removeAttribute("aria-busy");
    whenSaved?.();
  } catch (error) {
    say(error.message, "bad unsaved");
    setTimeout(send, RETRY_MS);
  }
  whenSaved = undefined;
  sending = false;
}

async function save({ fields }) {
  const { url, sayOffline, saySignedOut } = editor().dataset;
  const headers = { "X-CSRFToken": document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1], "HX-Request": "true" };
  const body = new URLSearchParams({ ...fields, seen: grid().dataset.revision });
  const response = await fetch(url, { method: "POST", headers, body }).catch(() => null);
  if (!response || response.status >= 500) throw new Error(sayOffline);
  if (response.headers.has("HX-Redirect") || response.status === 403) throw new Error(saySignedOut);
  const text = await response.text();
  waiting.shift();
  if (document.querySelector("#edit-note.unsaved")) say("");
  if ([200, 409].includes(response.status)) show(text, response.ok);
  else say(response.status === 422 ? text : document.getElementById("trouble").dataset.sayFailed, "bad");
}

function show(html, isTaken) {
  const wasThinOpen = document.getElementById("thin")?.open;
  const fresh = Object.assign(document.createElement("template"), { innerHTML: html }).content;
  for (const part of fresh.querySelectorAll("[data-part]")) {
    const shown = document.querySelector(`[data-part="${part.dataset.part}"]`);
    if (shown) patch(shown, part);
  }
  renewThin(wasThinOpen);
  const { note, next, nextUrl } = document.getElementById("outcome").dataset;
  if (note) say(note, isTaken ? "warn" : "bad");
  if (next) {
    const step = Object.assign(document.createElement("a"), { href: nextUrl, textContent: next });
    document.getElementById("edit-note").append(" ", step);
  }
  if (isTaken) document.getElementById("changed")?.remove();
  for (const { changes } of waiting) changes.forEach(foresee);
  redrawn();
  offerSteps();
}

// Its answer was for the roster before the edit. A new element starts shut, and asks again when it is opened.
function renewThin(isOpen) {
  const old = document.getElementById("thin");
  if (!old) return;
  const fresh = old.cloneNode(true);
  fresh.open = false;
  old.replaceWith(fresh);
  htmx.process(fresh);
  fresh.open = isOpen;
}

// Touches only what differs, which keeps the focus, and spares the browser laying out the whole grid again.
function patch(shown, fresh) {
  if (shown.isEqualNode(fresh)) return;
  if (!shown.tagName || shown.tagName !== fresh.tagName) return shown.replaceWith(fresh);
  for (const name of new Set([...shown.getAttributeNames(), ...fresh.getAttributeNames()])) {
    if (OWN_ATTRIBUTES.includes(name) || shown.getAttribute(name) === fresh.getAttribute(name)) continue;
    if (fresh.hasAttribute(name)) shown.setAttribute(name, fresh.getAttribute(name));
    else shown.removeAttribute(name);
  }
  const [olds, news] = [[...shown.childNodes], [...fresh.childNodes]];
  if (olds.length !== news.length) shown.replaceChildren(...news);
  else for (const [index, child] of olds.entries()) patch(child, news[index]);
}

function offerSteps() {
  for (const button of all('[data-do="undo"], [data-do="redo"]')) {
    button.disabled = !grid().dataset.steps.includes(button.dataset.do);
  }
}

// "Publish" and "Make roster" must not overtake the last edit.
for (const type of ["click", "submit"]) {
  document.addEventListener(type, (event) => {
    const link = type === "click" && event.target.closest("a[href]");
    if (!waiting.length || !(link || type === "submit")) return;
    event.preventDefault();
    whenSaved = () => (link ? location.assign(link.href) : event.target.submit());
  });
}
addEventListener("beforeunload", (event) => waiting.length && event.preventDefault());
document.addEventListener("htmx:afterSwap", offerSteps);
offerSteps();
