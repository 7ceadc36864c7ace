// Stores a copy of My shifts with its files, which the service worker shows when the site cannot be reached.
{
  const template = document.getElementById("keeping");
  const { cache: name, address, home, seconds, worker } = template.dataset;
  const loadedAt = Date.now();
  const STALE_MS = 10 * 60 * 1000;

  // The page without what passes, or belongs to other pages, and with nothing that would need the site.
  function makeCopy() {
    const copy = new DOMParser().parseFromString(document.documentElement.outerHTML, "text/html");
    const each = (selector, change) => [...copy.querySelectorAll(selector)].map(change);
    const unwanted = "script, link[rel=manifest], header nav, header .notices, #outbox, #trouble, main > [role=status]";
    each(unwanted, (part) => part.remove());
    each("[data-in-copy]", (part) => part.replaceChildren(part.dataset.inCopy));
    each(".month .today", (day) => day.classList.remove("today"));
    each("button", (button) => (button.disabled = true));
    each("a[href^='/']", (link) => {
      link.dataset.href = link.getAttribute("href");
      link.removeAttribute("href");
    });
    copy.body.classList.add("is-copy");
    copy.getElementById("keeping").replaceWith(copy.getElementById("keeping").content);
    copy.querySelector("#copy time").dateTime = new Date(loadedAt).toISOString();

    // Only the copy asks for its files under these addresses, so no other page can ever be given an old one.
    const files = each("link[href], [src]", (part) => {
      const attribute = part.hasAttribute("src") ? "src" : "href";
      const file = part.getAttribute(attribute);
      part.setAttribute(attribute, `${file}?copy`);
      return file;
    });
    return { html: `<!doctype html>${copy.documentElement.outerHTML}`, files: new Set(files) };
  }

  async function keep() {
    const { html, files } = makeCopy();
    const cache = await caches.open(name); // first: if its owner signs out meanwhile, the rest is written to nowhere
    await navigator.serviceWorker.register(worker);
    const headers = new Headers({ "Content-Type": "text/html; charset=utf-8" });
    headers.set("Expires", new Date(loadedAt + 1000 * seconds).toUTCString());
    for (const file of files) {
      const response = await fetch(file);
      if (!response.ok) return;
      const policy = response.headers.get("Content-Security-Policy"); // the same on every response of the site
      if (policy) headers.set("Content-Security-Policy", policy);
      await cache.put(`${file}?copy`, response);
    }
    for (const path of new Set([address, location.pathname, home ?? address])) {
      await cache.put(path, new Response(html, { headers }));
    }
    for (const other of await caches.keys()) if (other !== name) await caches.delete(other); // an earlier release's
  }

  // Plain HTTP has no service workers, and storage may be full. The page works all the same.
  if (navigator.serviceWorker) keep().catch(() => {});

  // An installed app has no button for reloading, and may come back after days with the page that it last showed.
  document.addEventListener("visibilitychange", () => {
    const isApp = matchMedia("(display-mode: standalone)").matches;
    if (isApp && !document.hidden && Date.now() - loadedAt > STALE_MS) location.reload();
  });
}
