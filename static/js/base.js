/** Behaviour that every page has, switched on by data attributes. */
import "./forms.js";
import { t } from "./i18n.js";
import { csrfHeaders, notify, onEach, whenVisible } from "./page.js";

const OFFLINE = t("サーバーに接続できません。入力内容はこの画面に残っています。", "Cannot reach the server. Your entries are still on this page.");

document.addEventListener("htmx:configRequest", (event) => Object.assign(event.detail.headers, csrfHeaders()));
document.addEventListener("htmx:sendError", () => notify(OFFLINE, "error"));
// Once an answer has asked for a reload, a further poll would ask again and cut that reload short.
let reloading = false;
document.addEventListener("htmx:beforeOnLoad", (event) => {
  reloading ||= event.detail.xhr.getResponseHeader("HX-Refresh") === "true";
});
document.addEventListener("htmx:beforeRequest", (event) => reloading && event.preventDefault());
document.addEventListener("htmx:afterOnLoad", () => {
  const messages = document.getElementById("messages");
  if (messages.textContent === OFFLINE) messages.replaceChildren();
});
document.addEventListener("htmx:responseError", (event) => {
  const { status } = event.detail.xhr;
  notify(t("処理できませんでした（HTTP {status}）。", "The request failed (HTTP {status}).", { status }), "error");
});

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !confirm(question)) {
    event.preventDefault();
    event.stopPropagation();
  }
}, true);

onEach("form[data-once]", (form) => {
  const button = form.querySelector("button");
  form.addEventListener("submit", () => { button.disabled = true; });
  addEventListener("pageshow", () => { button.disabled = false; });
});

document.addEventListener("change", (event) => {
  if (event.target.matches("[data-autosubmit]")) event.target.form.requestSubmit();
});

const openMenus = () => document.querySelectorAll("details.menu[open]");
document.addEventListener("click", (event) => {
  for (const menu of openMenus()) if (!menu.contains(event.target)) menu.open = false;
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  for (const menu of openMenus()) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

onEach("[data-plot]", async (element) => {
  await whenVisible(element);
  const { drawTablePlot } = await import("./plots.js");
  drawTablePlot(element, JSON.parse(element.dataset.plot));
});
