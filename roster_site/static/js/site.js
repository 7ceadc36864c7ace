// What every page needs: confirmations, menus that close, a focus that is never lost, and saying so when a request fails.
document.addEventListener("submit", (event) => {
  const question = event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

const openMenus = () => document.querySelectorAll("details.menu[open], details.picker[open]");

document.addEventListener("click", async (event) => {
  for (const menu of openMenus()) menu.open = menu.contains(event.target);
  const button = event.target.closest("[data-copy]");
  if (!button) return;
  const field = document.getElementById(button.dataset.copy);
  field.select();
  // The clipboard API is not offered on plain HTTP.
  await (navigator.clipboard?.writeText(field.value) ?? document.execCommand("copy"));
  button.textContent = document.body.dataset.sayCopied;
});

document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  for (const menu of openMenus()) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

// A menu that stayed open would cover whatever Tab comes to next.
document.addEventListener("keyup", ({ key, target }) => {
  if (key === "Tab") for (const menu of openMenus()) menu.open = menu.contains(target);
});

// A part that is drawn again takes the focus along, which would otherwise fall back to the top of the page.
let hadFocus = false;
document.addEventListener(
  "htmx:beforeSwap",
  ({ detail }) => (hadFocus = detail.target.contains(document.activeElement)),
);
document.addEventListener("htmx:afterSettle", ({ target }) => {
  if (!hadFocus || document.activeElement !== document.body) return;
  const controls = "a[href], button, input:not([type=hidden]), select, summary";
  (target.querySelector("[data-takes-focus]") ?? target.querySelector(controls))?.focus({ preventScroll: true });
});

// It would also shut a menu under the reader's hand, as when a solve ends. So that menu is opened again.
const menusIn = (part) => [...part.querySelectorAll("details.menu")];
const titleOf = (menu) => menu.querySelector("summary").textContent;
let openTitle;
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  const menu = menusIn(detail.target).find(({ open }) => open);
  openTitle = menu && titleOf(menu);
});
document.addEventListener("htmx:afterSwap", ({ target }) => {
  const menu = menusIn(target).find((each) => titleOf(each) === openTitle);
  if (menu) menu.open = true;
});

document.addEventListener("htmx:afterRequest", ({ detail: { xhr, successful } }) => {
  const trouble = document.getElementById("trouble");
  const isExplained = xhr.getResponseHeader("Content-Type")?.startsWith("text/plain");
  trouble.hidden = Boolean(successful) || xhr.status === 200;
  trouble.textContent = !xhr.status
    ? trouble.dataset.sayOffline
    : isExplained
      ? xhr.responseText
      : trouble.dataset.sayFailed;
});

for (const select of document.querySelectorAll("[data-guess-time-zone]")) {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const isUntouched = select.value === "UTC" && !document.querySelector(".error-summary");
  if (isUntouched && [...select.options].some((option) => option.value === zone)) select.value = zone;
}

// A country proposes its time zone, unless the browser or the reader has already given one.
let proposedZone = "UTC";
document.addEventListener("change", ({ target }) => {
  const zone = target.selectedOptions?.[0]?.dataset.zone;
  const select = target.form?.querySelector("[data-guess-time-zone]");
  if (zone !== undefined && select?.value === proposedZone) select.value = proposedZone = zone || "UTC";
});

// The number of nurses follows their names, until it is typed itself.
document.querySelector("[data-counted-in]")?.addEventListener("input", ({ target }) => {
  const count = target.form[target.dataset.countedIn];
  const names = target.value.split("\n").filter((line) => line.trim()).length;
  if (count.value !== count.defaultValue || document.querySelector(".error-summary") || !names) return;
  count.value = count.defaultValue = names;
  count.dispatchEvent(new Event("input", { bubbles: true }));
});
