// Shows a nurse's line as the site last gave it, with the taps that wait in the outbox laid over it and marked.
//
// The site judges each pick. It needs `taps.js`.
const finish = document.getElementById("finish");
const days = new Map([...sheet.querySelectorAll(".day")].map((day) => [day.dataset.day, day]));
const OFF = "OFF";
const REFRESH_MS = 30000;
let undoable, weeksTop, isToDoOpen;

// Returns each day's shift once these taps are stored, for the days that they change.
function foresee(entries) {
  const undone = new Set(entries.map(({ tap }) => tap.undoes));
  const changed = {};
  for (const { tap } of entries) {
    if (undone.has(tap.key)) continue;
    if (tap.kind === "undo" && tap.undoes === stored.undo?.key) Object.assign(changed, stored.undo.days);
    if (tap.kind !== "pick") continue;
    if (tap.instead_of) changed[tap.instead_of] = OFF;
    changed[tap.day] = tap.state;
  }
  return changed;
}

function crowdingOf(count, { least, room }) {
  if (count < least) return ["few", say.sayFew];
  return count > room ? ["many", say.sayMany] : ["enough", say.sayEnough];
}

function standingOf(shift, isPicked, isWaiting) {
  if (shift.given) return "given";
  if (!shift.why || isWaiting) return "";
  return isPicked ? "spoiled" : "barred";
}

function drawShift(button, shift, isPicked, isWaiting) {
  const is = standingOf(shift, isPicked, isWaiting);
  const count = shift.others + Number(isPicked || is === "given");
  const hasCount = "others" in shift && is !== "spoiled";
  const [crowding, words] = hasCount ? crowdingOf(count, shift) : ["", ""];
  const mark = { given: say.sayGiven, barred: hasCount ? words : say.sayBarred, spoiled: say.saySpoiled }[is];
  Object.assign(button.dataset, { is, crowding });
  button.title = is ? (shift.given ?? shift.why) : "";
  button.setAttribute("aria-pressed", isPicked || is === "given");
  button.toggleAttribute("data-waiting", isWaiting);
  setText(button.querySelector(".count"), `${hasCount ? `${count}/${shift.least} ` : ""}${mark ?? words}`);
}

// Leave, a rule or a switch back to wishes can change which buttons there are, and only the site can lay them out.
function fitsPage() {
  const fits = ([day, element]) => {
    const states = [...element.querySelectorAll(".pick")].map((button) => button.dataset.state);
    const isFixed = element.hasAttribute("data-fixed");
    return (
      isFixed === stored.fixed.includes(day) && Object.keys(stored.days[day]).every((each) => states.includes(each))
    );
  };
  return stored.is_self_rostered && [...days].every(fits);
}

// The advice above the weeks grows and shrinks, and must not move a shift from under a finger.
function keepPlace() {
  const toDo = document.querySelector("#advice details");
  if (toDo && isToDoOpen) toDo.open = true;
  const before = weeksTop;
  takePlace();
  if (scrollY && before) scrollBy(0, weeksTop - before);
}

function takePlace() {
  weeksTop = sheet.querySelector(".week").getBoundingClientRect().top + scrollY;
  isToDoOpen = document.querySelector("#advice details")?.open;
}

function draw() {
  const entries = outbox.waiting(url);
  const changed = foresee(entries);
  for (const [day, element] of days) {
    const picked = changed[day] ?? stored.picks[day];
    for (const button of element.querySelectorAll(".pick")) {
      const { state } = button.dataset;
      const isWaiting = day in changed && [picked, stored.picks[day]].includes(state);
      button.hidden = !stored.days[day][state];
      if (!button.hidden) drawShift(button, stored.days[day][state], state === picked, isWaiting);
    }
    for (const heart of element.querySelectorAll(".wanted")) drawHeart(heart, day, entries);
  }
  undoable = drawUndo(entries, ({ kind, instead_of: source }) => kind === "finish" || source);
  finish.hidden = !stored.may_change || stored.is_finished || entries.some(({ tap }) => tap.kind === "finish");
  drawFoot(entries, fitsPage);
  keepPlace();
}

function tapShift(button) {
  const day = button.closest(".day");
  const name = button.querySelector(".name").textContent;
  const { is, state } = button.dataset;
  // While taps wait for the line to come back, one of them may have lifted the bar.
  if (is === "given" || (is === "barred" && !outbox.waiting(url).length)) {
    return explain(`${day.getAttribute("aria-label")}, ${name}: ${button.title}`);
  }
  const isPicked = button.getAttribute("aria-pressed") === "true";
  const label = `${day.getAttribute("aria-label")}: ${isPicked ? say.sayRemoved : name}`;
  add({ kind: "pick", day: day.dataset.day, state: isPicked ? OFF : state }, label);
}

sheet.addEventListener("click", ({ target, detail: clicks }) => {
  const button = target.closest("button");
  if (!button) return;
  const { source, to, state } = button.dataset;
  if (button.matches(".pick")) tapShift(button);
  else if (button.matches(".wanted")) tapHeart(button);
  // A double click would make the next move too.
  else if (clicks < 2) add({ kind: "pick", day: to, state, instead_of: source }, button.textContent.trim());
});
sheet.addEventListener("toggle", takePlace, { capture: true });
addEventListener("resize", takePlace);
undoNote.querySelector("button").addEventListener("click", ({ target, detail: clicks }) => {
  if (clicks < 2) add({ kind: "undo", undoes: undoable.key }, `${target.textContent}: ${undoable.words}`);
});
finish.addEventListener("click", () => add({ kind: "finish" }, finish.textContent));
setInterval(() => document.hidden || !stored.may_change || outbox.refresh(), REFRESH_MS);

for (const button of sheet.querySelectorAll(".pick, .wanted")) button.disabled = false;
start(draw);
