// What every page needs: confirmations, menus that close, and saying so when a request fails.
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
  button.textContent = "Copied";
});

document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  for (const menu of openMenus()) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

document.addEventListener("htmx:afterRequest", ({ detail: { xhr, successful } }) => {
  const trouble = document.getElementById("trouble");
  const isExplained = xhr.getResponseHeader("Content-Type")?.startsWith("text/plain");
  trouble.hidden = Boolean(successful) || xhr.status === 200;
  trouble.textContent = !xhr.status ? "The server does not answer, so this page may be out of date."
    : isExplained ? xhr.responseText : "That did not work. Load the page again, and try once more.";
});

for (const select of document.querySelectorAll("[data-guess-time-zone]")) {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const isUntouched = select.value === "UTC" && !document.querySelector(".error-summary");
  if (isUntouched && [...select.options].some((option) => option.value === zone)) select.value = zone;
}

document.querySelector('.tabs [aria-current="page"]')?.scrollIntoView({ block: "nearest", inline: "center" });
