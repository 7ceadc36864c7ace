// Runs in the stored copy of My shifts: says how old it is, and lets through what works without the site.
{
  const note = document.getElementById("copy");
  const time = note.querySelector("time");
  const language = document.documentElement.lang;
  const timeZone = note.dataset.zone || undefined; // the ward's, as for every shift on the page
  const madeAt = new Date(time.dateTime);

  function sayAge() {
    const minutes = Math.max(1, Math.floor((Date.now() - madeAt) / 60000));
    const hours = Math.floor(minutes / 60);
    const [count, unit] = hours >= 48 ? [Math.floor(hours / 24), "day"] : hours ? [hours, "hour"] : [minutes, "minute"];
    const parts = { weekday: "long", day: "numeric", month: "long", hour: "2-digit", minute: "2-digit" };
    const age = new Intl.RelativeTimeFormat(language).format(-count, unit);
    time.textContent = `${age} (${madeAt.toLocaleString(language, { ...parts, timeZone })})`;
  }
  sayAge();
  setInterval(sayAge, 60000);
  document.addEventListener("visibilitychange", () => document.hidden || location.reload());
  addEventListener("online", () => location.reload());

  for (const link of document.querySelectorAll(".chips a[data-href]")) {
    caches.match(link.dataset.href).then((copy) => copy && link.setAttribute("href", link.dataset.href));
  }

  const signOut = document.querySelector("form[action='/sign-out/']");
  signOut.querySelector("button").disabled = false;
  signOut.addEventListener("submit", (event) => confirm(note.dataset.saySignOut) || event.preventDefault());
}
