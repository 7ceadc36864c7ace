// Shows a sheet as the site last gave it, with the taps that wait in the outbox laid over it and marked.
//
// The site decides what a tap does. `foresee` only says what is likely, until the reply comes. It needs `taps.js`.
const HIGHEST = 5;
const OFF = "OFF";
const dayElements = new Map([...sheet.querySelectorAll(".day:has(.cells)")].map((day) => [day.dataset.day, day]));
const optionWords = [...document.querySelectorAll(".scale span")].map((words) => words.textContent);

let undoable;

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

function draw() {
  const entries = outbox.waiting(url);
  const { days, touched } = foresee(entries);
  for (const [day, element] of dayElements) {
    const scores = days[day] ?? {};
    for (const select of element.querySelectorAll("select")) {
      drawCell(select, scores[select.dataset.state], select.dataset.state in (touched.get(day) ?? {}));
    }
    element.querySelector(".want-off")?.setAttribute("aria-pressed", wantsOff(scores));
    for (const heart of element.querySelectorAll(".wanted")) drawHeart(heart, day, entries);
  }
  undoable = drawUndo(entries, ({ kind, day }) => kind === "copy" || day in stored.followers);
  drawFoot(entries, () => hasCellsFor(stored.days));
}

// Leave, a limit or an import can change which cells there are, and only the site can lay them out.
function hasCellsFor(days) {
  const states = (day) =>
    [...(dayElements.get(day)?.querySelectorAll("select") ?? [])].map((select) => select.dataset.state);
  const fits = ([day, scores]) => Object.keys(scores).every((state) => states(day).includes(state));
  return dayElements.size === Object.keys(days).length && Object.entries(days).every(fits);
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
  if (button.matches(".wanted")) return tapHeart(button);
  const day = button.closest(".day");
  const [kind, words] =
    button.getAttribute("aria-pressed") === "true" ? ["unwant_off", say.sayUnwant] : ["want_off", say.sayWant];
  add({ kind, day: day.dataset.day }, `${day.getAttribute("aria-label")}: ${words}`);
});
undoNote.querySelector("button").addEventListener("click", ({ target, detail: clicks }) => {
  if (clicks > 1) return; // a double click would undo the change before it too
  add({ kind: "undo", undoes: undoable.key }, `${target.textContent}: ${undoable.words}`);
});

// On a slow line the page can be tapped before this script arrives.
const chosenEarly = [...sheet.querySelectorAll("select")].filter(
  (select) => !select.selectedOptions[0].defaultSelected,
);
for (const select of chosenEarly) add(...chosenIn(select));
for (const button of sheet.querySelectorAll(".want-off, .wanted")) button.disabled = false;
start(draw);
