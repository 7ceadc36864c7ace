// Keeps the grid's dates and cover in view, clear of the tools above them and of the note below.
const heightOf = (selector) => document.querySelector(selector)?.offsetHeight ?? 0;

// How far down the window the editor's tools reach. On a phone they are at the bottom.
function toolsBottom() {
  const tools = document.querySelector(".board:has(.chosen) .editor");
  return tools && getComputedStyle(tools).top === "0px" ? tools.offsetHeight : 0;
}

export function fitFrame() {
  const frame = document.querySelector(".board .grid-frame");
  if (!frame) return;
  const table = frame.querySelector("table");
  const fits = table.offsetWidth <= frame.clientWidth;
  frame.classList.toggle("fits", fits);
  // The dates stick to the window if the grid fits, and else to the frame, whose top may have scrolled away.
  const datesTop = toolsBottom() - (fits ? 0 : frame.getBoundingClientRect().top);
  frame.style.setProperty("--dates-top", `${Math.max(0, datesTop)}px`);
  frame.style.setProperty("--cover-height", `${heightOf(".grid tfoot")}px`);
  frame.style.setProperty("--note-height", `${heightOf("#cell-note")}px`);
  const coverBottom = table.tFoot.getBoundingClientRect().bottom;
  frame.classList.toggle("has-more", table.getBoundingClientRect().bottom > coverBottom + 1);
}

window.addEventListener("resize", fitFrame);
document.addEventListener("scroll", fitFrame, { capture: true, passive: true });
