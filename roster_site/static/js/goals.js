// Moves goals up and down. The order is only a view of the priority fields, which are saved like any others.
const list = document.querySelector(".goal-order");
const priorityOf = (goal) => goal.querySelector("[name$='-priority']");

// The goals in groups of one priority, most important first.
function ranks() {
  const groups = new Map();
  for (const goal of list.children) {
    const priority = Number(priorityOf(goal).value);
    groups.set(priority, [...(groups.get(priority) ?? []), goal]);
  }
  return [...groups.keys()].sort((one, other) => one - other).map((priority) => groups.get(priority));
}

function label(groups) {
  groups.forEach((group, index) => {
    for (const goal of group) {
      goal.classList.toggle("leads", goal === group[0]);
      goal.querySelector(".rank").textContent = index + 1;
      for (const button of goal.querySelectorAll("[data-move]")) {
        button.ariaDisabled = group.length === 1 && !groups[index + Number(button.dataset.move)];
      }
    }
  });
}

function arrange(groups) {
  const focused = document.activeElement;
  list.append(...groups.flat());
  label(groups);
  focused.focus();
}

// A goal that shares its rank steps out to one of its own. One that is alone joins the next.
function move(goal, step) {
  const groups = ranks();
  const index = groups.findIndex((group) => group.includes(goal));
  groups[index] = groups[index].filter((other) => other !== goal);
  if (groups[index].length) groups.splice(step < 0 ? index : index + 1, 0, [goal]);
  else if (step < 0) groups[index - 1].push(goal);
  else groups[index + 1].unshift(goal);
  return groups.filter((group) => group.length);
}

function say(goal, groups) {
  const status = list.parentElement.querySelector("[role=status]");
  const index = groups.findIndex((group) => group.includes(goal));
  const words = groups[index].length > 1 ? status.dataset.sayTogether : status.dataset.sayAlone;
  status.textContent = words
    .replace("{rank}", index + 1)
    .replace("{goal}", () => goal.querySelector("summary").textContent);
}

list.addEventListener("click", ({ target }) => {
  if (!target.dataset.move || target.ariaDisabled === "true") return;
  const goal = target.closest("li");
  const groups = move(goal, Number(target.dataset.move));
  groups.forEach((group, index) => {
    for (const each of group) priorityOf(each).value = index + 1;
  });
  const before = goal.getBoundingClientRect().top;
  arrange(groups);
  scrollBy(0, goal.getBoundingClientRect().top - before); // so that a second tap finds the same goal under the finger
  say(goal, groups);
});

// A typed priority shows at once, but moves nothing: the next click is already on its way.
list.addEventListener("change", () => label(ranks()));
label(ranks());
