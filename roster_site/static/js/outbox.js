// Keeps each tap on a sheet until the site has answered for it, and sends it from whichever page its owner has open.
//
// A request carries all of a sheet's waiting taps in order, and the site counts each key once. So sending again is
// always safe, and neither a late request nor a second tab can put taps out of order.
globalThis.outbox = (() => {
  const panel = document.getElementById("outbox");
  const { account, secret, ...words } = panel.dataset;
  const PREFIX = `outbox:${account}:`;
  const MOST_TAPS = 100;
  const RETRY_MS = 5000;
  const PATIENCE_MS = { first: 10000, most: 120000 };
  const SIGN_OUT_MS = 3000;

  const taps = new Map(); // by key: { url, title, label, tap, refusal }
  const unkept = new Set(); // the keys of those that would go with this page
  const watched = new Set(); // the keys of those made on this page, with no failure or look away since
  const troubles = new Map(); // by a sheet's address: why its last request failed
  let page; // the sheet on this page, if there is one: { url, received, refused, changed }
  let isStale = false;
  let patience = PATIENCE_MS.first;
  let sending, timer;

  const hex = (bytes) => [...new Uint8Array(bytes)].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  const unhex = (text) => Uint8Array.from(text.match(/../g), (pair) => parseInt(pair, 16));
  const newKey = () => hex(crypto.getRandomValues(new Uint8Array(12)));
  const inOrder = () => [...taps.values()].sort((one, other) => one.tap.made_at - other.tap.made_at);
  const waiting = (url) => inOrder().filter((entry) => !entry.refusal && (!url || entry.url === url));
  const refused = (url) => inOrder().filter((entry) => entry.refusal && entry.url === url);

  // Storage. Each tap has an item of its own, so that two tabs never write over each other.

  // Browsers offer no cipher on plain HTTP. There the taps are kept apart by account, but are not sealed.
  const cipher = crypto.subtle?.importKey("raw", unhex(secret), "AES-GCM", false, ["encrypt", "decrypt"]);

  async function seal(text) {
    if (!cipher) return text;
    const iv = newKey();
    const bytes = new TextEncoder().encode(text);
    return iv + hex(await crypto.subtle.encrypt({ name: "AES-GCM", iv: unhex(iv) }, await cipher, bytes));
  }

  async function unseal(text) {
    if (!cipher) return text;
    const [iv, bytes] = [unhex(text.slice(0, 24)), unhex(text.slice(24))];
    return new TextDecoder().decode(await crypto.subtle.decrypt({ name: "AES-GCM", iv }, await cipher, bytes));
  }

  // A browser's storage may be full or switched off. The taps then last only as long as the page.
  function withStorage(use) {
    try {
      return use(localStorage);
    } catch {
      return undefined;
    }
  }

  async function keep(entry) {
    const { key } = entry.tap;
    taps.set(key, entry);
    unkept.add(key);
    const sealed = await seal(JSON.stringify(entry));
    if (taps.get(key) !== entry) return;
    withStorage((storage) => {
      storage.setItem(PREFIX + key, sealed);
      unkept.delete(key);
    });
  }

  function forget({ tap: { key } }) {
    taps.delete(key);
    unkept.delete(key);
    withStorage((storage) => storage.removeItem(PREFIX + key));
  }

  async function load(items) {
    const opened = await Promise.allSettled(items.map(async (sealed) => JSON.parse(await unseal(sealed))));
    for (const { value } of opened) if (value) taps.set(value.tap.key, value);
    draw();
  }

  const own = (storage) =>
    Object.keys(storage)
      .filter((name) => name.startsWith(PREFIX))
      .map((name) => storage[name]);
  let loaded = load(withStorage(own) ?? []);

  // Sending.

  // Returns the site's own reply, or else throws the reason. Only the site can repeat the receipt.
  async function exchange(url, entries) {
    const receipt = newKey();
    const body = new URLSearchParams({ account, receipt, taps: JSON.stringify(entries.map(({ tap }) => tap)) });
    const headers = { ...JSON.parse(document.body.getAttribute("hx-headers")), "HX-Request": "true" };
    // Signing in again changes the token.
    headers["X-CSRFToken"] = document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1] ?? headers["X-CSRFToken"];
    const startedAt = Date.now();
    let response, text;
    try {
      response = await fetch(url, {
        method: "POST",
        headers,
        body,
        redirect: "manual",
        signal: AbortSignal.timeout(patience),
      });
      text = await response.text();
    } catch (error) {
      if (error.name !== "TypeError") patience = Math.min(2 * patience, PATIENCE_MS.most); // the line may only be slow
      throw new Error(words.sayOffline);
    }
    patience = Math.min(Math.max(PATIENCE_MS.first, 2 * (Date.now() - startedAt)), PATIENCE_MS.most);
    const reply = await new Response(text).json().catch(() => null);
    if (reply?.receipt === receipt) return reply;
    if (response.headers.has("HX-Redirect")) throw new Error(words.saySignedOut);
    if ([403, 404].includes(response.status)) throw new Error(words.sayDenied);
    throw new Error(response.status >= 500 && response.status !== 511 ? words.sayFault : words.sayIntercepted);
  }

  async function deliver(url) {
    const entries = waiting(url).slice(0, MOST_TAPS);
    const reply = await exchange(url, entries);
    if (url === page?.url) page.received(reply);
    if (reply.is_someone_else) throw new Error(words.sayStranger);
    for (const entry of entries) {
      const refusal = reply.refused[entry.tap.key];
      if (!refusal) forget(entry);
      else if (taps.has(entry.tap.key)) keep({ ...entry, refusal, refusedAt: reply.sheet.now });
    }
  }

  async function deliverAll() {
    const failed = new Set(); // one sheet's trouble holds up no other
    for (;;) {
      await loaded;
      const due = [...(isStale ? [page.url] : []), ...waiting().map((entry) => entry.url)];
      const url = due.find((each) => !failed.has(each));
      if (!url) return;
      if (url === page?.url) isStale = false;
      try {
        await deliver(url);
        troubles.delete(url);
      } catch (error) {
        troubles.set(url, error.message);
        failed.add(url);
        watched.clear();
      }
      draw();
    }
  }

  function send() {
    clearTimeout(timer);
    sending ??= deliverAll().finally(() => {
      sending = undefined;
      if (waiting().length) timer = setTimeout(send, RETRY_MS);
    });
    return sending;
  }

  async function refresh() {
    await sending; // which may be failing for the very reason that has just passed
    isStale = Boolean(page);
    send();
  }

  // The panel: what was refused while its owner was away or offline, and what waits for a sheet that is not on this page.

  const reasonOf = ({ url, refusal }) => refusal ?? (url === page?.url ? undefined : troubles.get(url));
  const listed = () => inOrder().filter(reasonOf);
  const element = (name, textContent) => Object.assign(document.createElement(name), { textContent });
  let drawn;

  // A refusal that comes while its owner looks on is the page's to say. They have lost nothing, so it is not kept.
  function passOnRefusals() {
    const seen = inOrder().filter(({ tap, refusal }) => refusal && watched.has(tap.key));
    seen.forEach(forget);
    if (seen.length) page.refused(seen);
  }

  function draw() {
    passOnRefusals();
    page?.changed();
    const groups = new Map();
    for (const entry of listed()) {
      const heading = `${entry.title}. ${reasonOf(entry)}`;
      groups.set(heading, [...(groups.get(heading) ?? []), entry.label]);
    }
    // A screen reader would read the panel out again after each try.
    if (drawn === JSON.stringify([...groups])) return;
    drawn = JSON.stringify([...groups]);
    panel.hidden = !groups.size;
    panel.querySelector("div").replaceChildren();
    for (const [heading, labels] of groups) {
      const list = element("ul");
      list.append(...labels.map((label) => element("li", label)));
      panel.querySelector("div").append(element("div", heading), list);
    }
  }

  // Its owner has now seen what the site had when it refused the tap, so the tap counts as made after that.
  function keepAgain({ refusal, refusedAt, tap, ...about }, index) {
    keep({ ...about, tap: refusal ? { ...tap, made_at: refusedAt + index + 1 } : tap });
  }

  panel.addEventListener("click", ({ target }) => {
    if (target.value === "discard") listed().forEach(forget);
    else if (target.value === "resend") listed().forEach(keepAgain);
    else return;
    draw();
    send();
  });

  // Another tab's taps are sent from here too, so each tab stops showing one as waiting only on a reply of its own.
  addEventListener("storage", ({ key, newValue }) => {
    if (!key?.startsWith(PREFIX)) return;
    loaded = loaded.then(() => {
      const gone = newValue ? undefined : taps.get(key.slice(PREFIX.length));
      if (gone && reasonOf(gone)) forget(gone);
      return load(newValue ? [newValue] : []);
    });
    loaded.then(send);
  });
  for (const event of ["online", "focus"]) addEventListener(event, refresh);
  addEventListener("pageshow", ({ persisted }) => persisted && refresh());
  document.addEventListener("visibilitychange", () => (document.hidden ? watched.clear() : refresh()));
  addEventListener(
    "beforeunload",
    (event) => waiting().some(({ tap }) => unkept.has(tap.key)) && event.preventDefault(),
  );

  // On a shared computer it may be long before their owner signs in again, so the taps get a last chance.
  document.addEventListener("submit", async (event) => {
    if (event.target.getAttribute("action") !== panel.dataset.signOut || !waiting().length) return;
    event.preventDefault();
    await Promise.race([send(), new Promise((resolve) => setTimeout(resolve, SIGN_OUT_MS))]);
    event.target.submit();
  });

  send();

  return {
    waiting,
    refused,
    refresh,
    troubleWith: (url) => troubles.get(url),
    isKept: ({ tap }) => !unkept.has(tap.key),
    attach(sheet) {
      page = sheet;
      refresh(); // a tap may have been stored while this page was on its way
    },
    add({ tap, ...about }) {
      const key = newKey();
      watched.add(key);
      keep({ ...about, tap: { ...tap, key } }).then(draw);
      draw();
      send();
      return key;
    },
  };
})();
