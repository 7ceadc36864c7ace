// Keeps a rule's sentence readable while it is edited.
function redraw(sentence) {
  for (const picker of sentence.querySelectorAll(".picker")) {
    const chosen = [...picker.querySelectorAll(":checked")].map((box) => box.parentElement.textContent.trim());
    const last = chosen.pop();
    const phrase = chosen.length ? `${chosen.join(", ")} ${picker.dataset.conjunction} ${last}` : last;
    picker.querySelector(".phrase").textContent = phrase ?? picker.dataset.empty;
  }
  const values = new FormData(sentence.closest("form"));
  for (const piece of sentence.querySelectorAll("[data-only-when]")) {
    const [name, value] = piece.dataset.onlyWhen.split("=");
    piece.hidden = value ? !values.getAll(name).includes(value) : !values.has(name) && !piece.querySelector(":checked");
  }
}

const redrawAll = () => document.querySelectorAll(".sentence-fields").forEach(redraw);
document.addEventListener("change", redrawAll);
document.addEventListener("htmx:afterSwap", redrawAll);
redrawAll();

// Not every browser opens the subject of a rule that a link leads to.
const wanted = document.getElementById(location.hash.slice(1));
wanted?.closest(".subject")?.setAttribute("open", "");
wanted?.scrollIntoView();
