// Shows whether this browser gets push, and subscribes it.
{
  const panel = document.getElementById("push");
  const { key, worker } = panel.dataset;
  const part = (state) => panel.querySelector(`[data-state=${state}]`);
  const subscription = async () => (await navigator.serviceWorker.getRegistration())?.pushManager.getSubscription();

  async function state() {
    if (!isSecureContext) return "insecure";
    // Only Safari on iOS has `standalone`, and there only an installed app has push.
    if (!globalThis.PushManager) return navigator.standalone === false ? "uninstalled" : "unable";
    if (!navigator.serviceWorker) return "unable";
    if (Notification.permission === "denied") return "blocked";
    return "isOn" in panel.dataset && (await subscription()) ? "on" : "off";
  }

  async function draw() {
    const shown = await state().catch(() => "unable");
    for (const each of panel.querySelectorAll("[data-state]")) each.hidden = each.dataset.state !== shown;
  }

  async function subscribe() {
    await navigator.serviceWorker.register(worker);
    const { pushManager } = await navigator.serviceWorker.ready;
    await (await subscription())?.unsubscribe(); // it may be dead, someone else's, or tied to another key
    return (await pushManager.subscribe({ userVisibleOnly: true, applicationServerKey: key })).toJSON();
  }

  part("off").addEventListener("submit", async (event) => {
    event.preventDefault();
    const form = event.target;
    const [button, failure] = [form.querySelector("button"), form.querySelector("[role=alert]")];
    button.disabled = failure.hidden = true;
    try {
      // Safari asks only if this is the first thing that the tap does.
      if ((await Notification.requestPermission()) !== "granted") return await draw();
      const { endpoint, keys } = await subscribe();
      for (const [name, value] of Object.entries({ endpoint, ...keys })) form.elements[name].value = value;
      form.submit();
    } catch {
      failure.hidden = false;
    } finally {
      button.disabled = false;
    }
  });

  draw();
}
