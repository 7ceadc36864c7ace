// What the page of scores and the page of picks share: making taps, and showing what has become of them.
/* biome-ignore-all lint/correctness/noUnusedVariables: `sheet.js` and `picks.js` use them */
const sheet = document.getElementById("sheet");
const saving = document.getElementById("saving");
const retry = document.getElementById("retry");
const undoNote = document.getElementById("undo");
const submitForm = document.getElementById("submit");
const submitted = document.getElementById("submitted");
const why = document.getElementById("why");
const thanks = document.getElementById("thanks");
const { url, title, afterSubmit, ...say } = sheet.dataset;

let stored = JSON.parse(document.getElementById("stored").textContent);
// Taps are dated by the site's clock, so that those of two devices can be put in order.
let clockError = stored.now - (performance.timeOrigin + performance.getEntriesByType("navigation")[0].responseStart);
let lastMadeAt = 0;
let hasTapped = false;
let wasRefused = false;
let isHiddenFromStranger = false;
let submitKey;

// Only the site can say whether a wanted day is one too many, so until it has, the heart is drawn as waiting.
function drawHeart(heart, day, entries) {
  const last = entries.findLast(({ tap }) => tap.day === day && ["wanted", "unwanted"].includes(tap.kind));
  heart.setAttribute("aria-pressed", last ? last.tap.kind === "wanted" : stored.wanted.includes(day));
  heart.toggleAttribute("data-waiting", Boolean(last));
}

function tapHeart(heart) {
  const day = heart.closest(".day");
  const [kind, words] =
    heart.getAttribute("aria-pressed") === "true" ? ["unwanted", say.sayUnwanted] : ["wanted", say.sayWanted];
  add({ kind, day: day.dataset.day }, `${day.getAttribute("aria-label")}: ${words}`);
}

// Shows and returns what "Undo" would take back: the last change to many days, whether it is stored or waits.
function drawUndo(entries, isToManyDays) {
  const undone = new Set(entries.map(({ tap }) => tap.undoes));
  const waiting = entries.filter(({ tap }) => isToManyDays(tap));
  const choices = [stored.undo, ...waiting.map(({ tap, label }) => ({ key: tap.key, words: `${label}.` }))];
  const last = choices.findLast((choice) => choice && !undone.has(choice.key));
  undoNote.hidden = !last;
  setText(undoNote.querySelector("span"), last?.words ?? "");
  return last;
}

function statusOf(entries) {
  const trouble = outbox.troubleWith(url);
  if (isHiddenFromStranger) return ["failed", trouble ?? ""];
  if (entries.length && trouble) {
    const where = entries.every(outbox.isKept) ? say.sayKept : say.sayUnkept;
    return ["failed", `${say.sayFailed} ${trouble} ${where.replace("#", entries.length)}`];
  }
  if (entries.length) return ["saving", say.saySaving];
  if (outbox.refused(url).length) return ["refused", say.sayFailed];
  if (!stored.may_change) return wasRefused ? ["refused", say.sayFailed] : ["", ""];
  return hasTapped && !wasRefused ? ["saved", say.saySaved] : ["", say.sayReady];
}

// A screen reader reads a status out each time that it is set.
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

// `fitsPage` says whether the page has a place for all that is stored. If it has not, it is loaded again.
function drawFoot(entries, fitsPage) {
  hasTapped ||= entries.length > 0;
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
  else if (!entries.length && !fitsPage()) location.reload();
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
  for (const part of document.querySelectorAll("[data-part]")) {
    if (reply.sheet[part.id] !== stored[part.id]) part.innerHTML = reply.sheet[part.id];
  }
  stored = reply.sheet;
  clockError = stored.now - Date.now();
}

// Says why something cannot be done, until the next tap.
function explain(text) {
  why.hidden = false;
  setText(why, text);
}

function refused(entries) {
  wasRefused = true;
  submitKey = undefined; // thanks would hide the reason
  const reasons = entries.map(({ tap, label, refusal }) => (tap.day ? `${label}. ${refusal}` : refusal));
  explain([...new Set(reasons)].join(" "));
}

function add(tap, label) {
  thanks.hidden = why.hidden = true;
  wasRefused = false;
  const before = [stored.now, lastMadeAt, ...outbox.waiting(url).map((entry) => entry.tap.made_at)];
  lastMadeAt = Math.max(Math.round(Date.now() + clockError), Math.max(...before) + 1);
  return outbox.add({ url, title, label, tap: { ...tap, made_at: lastMadeAt } });
}

document.addEventListener("submit", (event) => {
  const kind = event.target.dataset.tap;
  if (!kind) return;
  event.preventDefault();
  const key = add({ kind }, event.target.querySelector("button").textContent.trim());
  if (kind === "submit") submitKey = key;
});
retry.addEventListener("click", outbox.refresh);
why.addEventListener("click", () => why.toggleAttribute("hidden"));

function start(draw) {
  outbox.attach({ url, received, refused, changed: draw });
  draw();
}
