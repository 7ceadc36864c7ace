// Saves each score as it is set: in order, and trying again until the server has it.
const sheet = document.getElementById("sheet");
const status = document.getElementById("saving");
const retry = document.getElementById("retry");
const headers = { ...JSON.parse(document.body.getAttribute("hx-headers")), "HX-Request": "true" };
const { sayVaries, saySaving, saySaved, sayFailed, sayOffline, saySignedOut, sayFault } = sheet.dataset;
const HIGHEST = 5;
const waiting = [];
let sending = false;
let timer, whenSaved;

const isShift = (select) => select.dataset.state !== "OFF";
const selects = (day) => [...day.querySelectorAll("select")];
const datesOf = (weekday) => sheet.querySelectorAll(`[data-weekday="${weekday}"]:not([data-day="${weekday}"])`);

function show(select, score) {
  const cell = select.parentElement;
  select.value = score;
  cell.dataset.level = score || 0;
  cell.querySelector("b").textContent = score === "" ? "–" : score;
  cell.querySelector(".words").textContent = score === "" ? sayVaries : select.selectedOptions[0].text.slice(2);
  const day = select.closest(".day");
  const wantsOff = selects(day).filter(isShift).every((each) => Number(each.value) === HIGHEST);
  day.querySelector(".want-off").setAttribute("aria-pressed", wantsOff);
}

function set(day, state, score) {
  const { day: key, weekday } = day.dataset;
  const matches = (select) => (state === "work" ? isShift(select) : select.dataset.state === state);
  for (const each of key === weekday ? datesOf(weekday) : [day]) {
    for (const select of selects(each).filter(matches)) show(select, score);
  }
  selects(sheet.querySelector(`[data-day="${weekday}"]`)).forEach((select, place) => {
    const scores = new Set([...datesOf(weekday)].map((each) => selects(each)[place]?.value).filter((v) => v !== undefined));
    if (matches(select)) show(select, scores.size === 1 ? [...scores][0] : "");
  });
  waiting.push({ day: key, state, score });
  send();
}

function say(state, text) {
  status.dataset.state = state;
  status.textContent = text;
  retry.hidden = state !== "failed";
}

async function save(change) {
  const options = { method: "POST", headers, body: new URLSearchParams(change), signal: AbortSignal.timeout(15000) };
  const response = await fetch(sheet.dataset.url, options).catch(() => {
    throw new Error(sayOffline);
  });
  if (response.headers.has("HX-Redirect") || response.status === 403) throw new Error(saySignedOut);
  const text = await response.text();
  if (!response.ok) throw new Error([409, 422].includes(response.status) ? text : sayFault);
  document.getElementById("points").innerHTML = text;
}

async function send() {
  if (sending) return;
  sending = true;
  clearTimeout(timer);
  say("saving", saySaving);
  // Signing in again elsewhere changes the token.
  headers["X-CSRFToken"] = document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1] ?? headers["X-CSRFToken"];
  try {
    for (; waiting.length; waiting.shift()) await save(waiting[0]);
    say("saved", saySaved);
    whenSaved?.();
  } catch (error) {
    say("failed", `${sayFailed} ${error.message}`);
    timer = setTimeout(send, 5000);
  }
  whenSaved = undefined;
  sending = false;
}

sheet.addEventListener("change", ({ target }) => set(target.closest(".day"), target.dataset.state, target.value));
sheet.addEventListener("click", ({ target }) => {
  const button = target.closest(".want-off");
  if (!button) return;
  const day = button.closest(".day");
  const wantsOff = button.getAttribute("aria-pressed") !== "true";
  set(day, "work", wantsOff ? HIGHEST : 0);
  if (wantsOff && selects(day).at(-1).value !== "0") set(day, "OFF", 0);
});
retry.addEventListener("click", send);
document.addEventListener("submit", (event) => {
  if (!waiting.length) return;
  event.preventDefault();
  whenSaved = () => event.target.submit();
  send();
});
addEventListener("beforeunload", (event) => waiting.length && event.preventDefault());
