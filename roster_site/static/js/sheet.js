// Shows a sheet as the site last gave it, with the taps that wait in the outbox laid over it and marked.
//
// The site decides what a tap does. `foresee` only says what is likely, until the reply comes.
const sheet = document.getElementById("sheet");
const saving = document.getElementById("saving");
const retry = document.getElementById("retry");
const undoNote = document.getElementById("undo");
const submitForm = document.getElementById("submit");
const submitted = document.getElementById("submitted");
const thanks = document.getElementById("thanks");
const { url, title, afterSubmit, ...say } = sheet.dataset;
const HIGHEST = 5;
const OFF = "OFF";
const dayElements = new Map([...sheet.querySelectorAll(".day:has(.cells)")].map((day) => [day.dataset.day, day]));
const optionWords = [...document.querySelectorAll(".scale span")].map((words) => words.textContent);

let stored = JSON.parse(document.getElementById("stored").textContent);
// Taps are dated by the site's clock, so that those of two devices can be put in order.
let clockError = stored.now - (performance.timeOrigin + performance.getEntriesByType("navigation")[0].responseStart);
let lastMadeAt = 0;
let hasTapped = false;
let isHiddenFromStranger = false;
let submitKey, undoable;

const wantsOff = (scores) => stored.offered.length > 0 && stored.offered.every((state) => scores[state] >= HIGHEST);
const allShifts = (score) => Object.fromEntries(stored.offered.map((state) => [state, score]));

// Returns the sheet as it should be once these taps are stored, and the days that they change.
function foresee(entries) {
  const view = structuredClone({ days: stored.days, under: stored.under_want_off, followers: stored.followers });
  const undone = new Set(entries.map(({ tap }) => tap.undoes));
  const touched = new Map();
  const set = (day, scores) => {
    if (!view.days[day]) return;
    touched.set(day, { ...touched.get(day), ...scores });
    for (const state in scores) if (state in view.days[day]) view.days[day][state] = scores[state];
  };
  for (const { tap } of entries) {
    if (undone.has(tap.key)) continue;
    if (tap.kind === "undo" && tap.undoes === stored.undo?.key)
      for (const day in stored.undo.days) set(day, stored.undo.days[day]);
    if (!view.days[tap.day]) continue;
    for (const day of [tap.day, ...(view.followers[tap.day] ?? [])]) {
      if (tap.kind === "want_off") {
        view.under[day] = { ...view.days[day] };
        set(day, { ...allShifts(HIGHEST), [OFF]: 0 });
      } else if (tap.kind === "unwant_off") {
        set(day, view.under[day] ?? allShifts(0));
      } else {
        set(day, { [tap.state]: tap.score });
        if (tap.state !== OFF) delete view.under[day];
      }
    }
    for (const weekday in view.followers)
      view.followers[weekday] = view.followers[weekday].filter((day) => day !== tap.day);
  }
  return { days: view.days, touched };
}

// Only the site can say whether a wanted day is one too many, so until it has, the star is drawn as waiting.
function drawStar(star, day, entries) {
  const last = entries.findLast(({ tap }) => tap.day === day && ["wanted", "unwanted"].includes(tap.kind));
  star.setAttribute("aria-pressed", last ? last.tap.kind === "wanted" : stored.wanted.includes(day));
  star.toggleAttribute("data-waiting", Boolean(last));
}

function drawCell(select, score, isWaiting) {
  const cell = select.parentElement;
  const level = Math.min(HIGHEST, Math.round(score ?? 0));
  cell.hidden = score === undefined;
  cell.toggleAttribute("data-waiting", isWaiting);
  if (cell.hidden || select.value === String(score)) return;
  select.querySelector("option:disabled")?.remove();
  // An imported score need not be on the scale.
  if (level !== score) select.prepend(Object.assign(new Option(score, score), { disabled: true }));
  select.value = score;
  drawScore(cell, score, level);
}

function drawScore(cell, score, level) {
  cell.dataset.level = level;
  cell.querySelector("b").textContent = score;
  cell.querySelector(".words").textContent = optionWords[level];
}

function drawUndo(entries) {
  const undone = new Set(entries.map(({ tap }) => tap.undoes));
  const toManyDays = entries.filter(({ tap }) => tap.kind === "copy" || tap.day in stored.followers);
  const choices = [stored.undo, ...toManyDays.map(({ tap, label }) => ({ key: tap.key, words: `${label}.` }))];
  undoable = choices.findLast((choice) => choice && !undone.has(choice.key));
  undoNote.hidden = !undoable;
  setText(undoNote.querySelector("span"), undoable?.words ?? "");
}

function statusOf(entries) {
  const trouble = outbox.troubleWith(url);
  const refusal = outbox.refused(url).at(-1)?.refusal;
  if (isHiddenFromStranger) return ["failed", trouble ?? ""];
  if (entries.length && trouble) {
    const where = entries.every(outbox.isKept) ? say.sayKept : say.sayUnkept;
    return ["failed", `${say.sayFailed} ${trouble} ${where.replace("#", entries.length)}`];
  }
  if (entries.length) return ["saving", say.saySaving];
  if (refusal) return ["refused", `${say.sayFailed} ${refusal}`];
  if (!stored.may_change) return ["", ""];
  return hasTapped ? ["saved", say.saySaved] : ["", say.sayReady];
}

// A screen reader reads a status out each time that it is set.
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function draw() {
  const entries = outbox.waiting(url);
  const { days, touched } = foresee(entries);
  hasTapped ||= entries.length > 0;
  for (const [day, element] of dayElements) {
    const scores = days[day] ?? {};
    for (const select of element.querySelectorAll("select")) {
      drawCell(select, scores[select.dataset.state], select.dataset.state in (touched.get(day) ?? {}));
    }
    element.querySelector(".want-off")?.setAttribute("aria-pressed", wantsOff(scores));
    for (const star of element.querySelectorAll(".wanted")) drawStar(star, day, entries);
  }
  drawUndo(entries);
  const [state, text] = statusOf(entries);
  saving.dataset.state = state;
  setText(saving, text);
  retry.hidden = state !== "failed";
  sheet.hidden = isHiddenFromStranger;
  sheet.disabled = !stored.may_change;

  const isSubmitting = entries.some(({ tap }) => tap.kind === "submit");
  submitForm.hidden = stored.is_submitted || !stored.may_change || isSubmitting;
  submitted.hidden = !stored.is_submitted && !isSubmitting;
  submitted.className = stored.is_submitted ? "badge good" : "badge warn";
  setText(submitted, submitted.hidden ? "" : submitted.dataset[stored.is_submitted ? "sayDone" : "sayWaiting"]);
  if (submitKey && stored.is_submitted && !entries.length) finishSubmitting();
  // Leave, a limit or an import can change which cells there are, and only the site can lay them out.
  else if (!entries.length && !hasCellsFor(stored.days)) location.reload();
}

function hasCellsFor(days) {
  const states = (day) =>
    [...(dayElements.get(day)?.querySelectorAll("select") ?? [])].map((select) => select.dataset.state);
  const fits = ([day, scores]) => Object.keys(scores).every((state) => states(day).includes(state));
  return dayElements.size === Object.keys(days).length && Object.entries(days).every(fits);
}

function finishSubmitting() {
  submitKey = undefined;
  if (outbox.refused(url).length) return; // thanks would hide that something is still amiss
  if (afterSubmit) return location.assign(afterSubmit);
  thanks.textContent = thanks.dataset.say;
  thanks.hidden = false;
  thanks.focus({ preventScroll: true });
}

function received(reply) {
  isHiddenFromStranger = Boolean(reply.is_someone_else);
  if (isHiddenFromStranger) return;
  for (const part of ["points", "standing"]) {
    if (reply.sheet[part] !== stored[part]) document.getElementById(part).innerHTML = reply.sheet[part];
  }
  stored = reply.sheet;
  clockError = stored.now - Date.now();
}

function add(tap, label) {
  thanks.hidden = true;
  const before = [stored.now, lastMadeAt, ...outbox.waiting(url).map((entry) => entry.tap.made_at)];
  lastMadeAt = Math.max(Math.round(Date.now() + clockError), Math.max(...before) + 1);
  return outbox.add({ url, title, label, tap: { ...tap, made_at: lastMadeAt } });
}

// Shows the score that was chosen, and returns its tap and label.
function chosenIn(select) {
  const score = Number(select.value);
  drawScore(select.parentElement, score, score);
  const tap = { kind: "score", day: select.closest(".day").dataset.day, state: select.dataset.state, score };
  return [tap, `${select.getAttribute("aria-label")}: ${score}`];
}

sheet.addEventListener("change", ({ target }) => add(...chosenIn(target)));
sheet.addEventListener("click", ({ target }) => {
  const button = target.closest(".want-off, .wanted");
  if (!button) return;
  const day = button.closest(".day");
  const [on, off] = button.matches(".wanted") ? ["wanted", "unwanted"] : ["want_off", "unwant_off"];
  const kind = button.getAttribute("aria-pressed") === "true" ? off : on;
  const words = { want_off: say.sayWant, unwant_off: say.sayUnwant, wanted: say.sayWanted, unwanted: say.sayUnwanted };
  add({ kind, day: day.dataset.day }, `${day.getAttribute("aria-label")}: ${words[kind]}`);
});
undoNote.querySelector("button").addEventListener("click", ({ target, detail: clicks }) => {
  if (clicks > 1) return; // a double click would undo the change before it too
  add({ kind: "undo", undoes: undoable.key }, `${target.textContent}: ${undoable.words}`);
});
document.addEventListener("submit", (event) => {
  const kind = event.target.dataset.tap;
  if (!kind) return;
  event.preventDefault();
  const key = add({ kind }, event.target.querySelector("button").textContent.trim());
  if (kind === "submit") submitKey = key;
});
retry.addEventListener("click", outbox.refresh);

// On a slow line the page can be tapped before this script arrives.
const chosenEarly = [...sheet.querySelectorAll("select")].filter(
  (select) => !select.selectedOptions[0].defaultSelected,
);
for (const select of chosenEarly) add(...chosenIn(select));
for (const button of sheet.querySelectorAll(".want-off, .wanted")) button.disabled = false;
outbox.attach({ url, received, changed: draw });
draw();
