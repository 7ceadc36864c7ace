// A copy of My shifts stays only while its owner is the one who is signed in. So any page removes all other copies.
{
  const own = `copy:${document.currentScript.dataset.account}:`;
  globalThis.caches
    ?.keys()
    .then((names) => Promise.all(names.filter((name) => !name.startsWith(own)).map((name) => caches.delete(name))))
    .catch(() => {}); // a private window may have no such storage
}
