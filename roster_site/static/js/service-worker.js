// Shows the copy of My shifts when the site cannot be reached, and shows pushes. It stores nothing: keeping.js does.
const HOME = "/";
const SIGN_OUT = "/sign-out/";
const LEADS_TO_MY_SHIFTS = /^\/(wards\/\d+\/)?$|\/my-shifts\/$/;
const PATIENCE_MS = 4000;

let late; // the site's answer that came after the copy was shown: { url, response }

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));

addEventListener("fetch", (event) => {
  const { request } = event;
  const url = new URL(request.url);
  if (request.method === "POST" && url.pathname === SIGN_OUT) event.waitUntil(signOut());
  if (request.method !== "GET") return;
  if (request.mode === "navigate") event.respondWith(openPage(event, url));
  else if (url.search === "?copy") event.respondWith(caches.match(url).then((file) => file ?? fetch(request)));
});

async function openPage(event, url) {
  if (late?.url === url.href) return takeLate();
  const answer = fetch(event.request);
  const isMyShifts = LEADS_TO_MY_SHIFTS.test(url.pathname);
  const mayWait = !isMyShifts || url.searchParams.has("patiently");
  const timeout = new Promise((resolve) => mayWait || setTimeout(resolve, PATIENCE_MS));
  const response = await Promise.race([answer.catch(() => undefined), timeout]);

  const isRefused = [403, 404].includes(response?.status);
  if (isRefused && (await caches.match(url.pathname))) await forgetCopies(); // its owner has lost that ward
  if (response && (response.status < 500 || !isMyShifts)) return response;
  const copy = (await copyOf(url.pathname)) ?? (await copyOf(HOME));
  if (!copy) return answer;
  if (!response) event.waitUntil(replaceCopy(event, answer).catch(() => {}));
  return copy;
}

// The site has noted this visit, and will not mark the same changes as new again. So its answer is shown, however late.
async function replaceCopy({ request, resultingClientId }, answer) {
  const response = await answer;
  const page = await clients.get(resultingClientId);
  if (!page || response.status >= 500) return;
  late = { url: request.url, response };
  await page.navigate(request.url).finally(() => (late = undefined));
}

function takeLate() {
  const { response } = late;
  late = undefined;
  return response;
}

// A copy lasts no longer than a session, which may end while the device is out of reach.
async function copyOf(path) {
  const copy = await caches.match(path);
  if (!copy || Date.parse(copy.headers.get("Expires")) > Date.now()) return copy;
  for (const name of await caches.keys()) await (await caches.open(name)).delete(path);
}

async function forgetCopies() {
  for (const name of await caches.keys()) await caches.delete(name);
}

// This works without a connection too. The sheet's waiting taps are in another storage, and stay.
async function signOut() {
  await forgetCopies();
  for (const shown of (await registration.getNotifications?.()) ?? []) shown.close();
  await (await registration.pushManager?.getSubscription())?.unsubscribe();
}

addEventListener("push", (event) => {
  const { title, body, path } = event.data.json();
  const icons = { icon: "/static/icons/any-192.png", badge: "/static/icons/badge-96.png" };
  event.waitUntil(registration.showNotification(title, { body, data: path, tag: path, renotify: true, ...icons }));
});

addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(clients.openWindow(event.notification.data));
});
