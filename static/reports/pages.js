// The report's pages: choosing a block in the preview, inserting live values, and starting a download.
import { onEach } from "../js/page.js";

const PROMPT = /【要記入：[^】]*】/;

function unsavedText() {
  const text = document.getElementById("block-text");
  return Boolean(text) && text.value !== text.defaultValue;
}

document.addEventListener("click", (event) => {
  const block = event.target.closest(".block");
  if (block && !event.target.closest("a") && getSelection().isCollapsed) block.querySelector(".handle").click();
});

document.addEventListener("htmx:beforeRequest", (event) => {
  const handle = event.detail.elt.closest(".handle");
  if (!handle) return;
  if (unsavedText()) {
    // Loading the page anew asks first, and takes the unsaved text out of the preview.
    event.preventDefault();
    location.assign(handle.href);
    return;
  }
  document.querySelector(".block.selected")?.classList.remove("selected");
  handle.closest(".block").classList.add("selected");
});

onEach("#block-text", (text) => {
  const gap = PROMPT.exec(text.value);
  text.focus({ preventScroll: true });
  if (gap) text.setSelectionRange(gap.index, gap.index + gap[0].length);
  text.closest("aside").scrollTop = 0;
});

onEach("[data-insert]", (select) => {
  select.addEventListener("change", () => {
    const text = document.getElementById("block-text");
    if (select.value) text.setRangeText(`{{${select.value}}}`, text.selectionStart, text.selectionEnd, "end");
    select.value = "";
    text.focus();
    text.dispatchEvent(new Event("input", { bubbles: true }));
  });
});

onEach("[data-start]", (link) => link.click());
