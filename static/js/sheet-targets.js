/** Where a spreadsheet's changes go. `check` gives the faults; `finish` follows when there are none. */
import { t } from "./i18n.js";
import { sendJson } from "./page.js";

export const storedAt = (url) => ({
  heading: t("まだ保存していません。赤いセルを直してください。", "Not saved yet. Mend the red cells."),
  check: (rows) => sendJson(url, { rows }),
  finish: () => location.reload(),
});

/** A list inside an object: the changes return to the object's form, whose entries `form` carries. */
export const carriedBy = (form) => ({
  heading: t("赤いセルを直してください。", "Mend the red cells."),
  check(rows) {
    const body = new URLSearchParams(new FormData(form));
    body.set("_changes", JSON.stringify({ rows }));
    body.set("_check", "1");
    return fetch(location.href, { method: "POST", body });
  },
  finish(rows) {
    form.elements._changes.value = JSON.stringify({ rows });
    form.closest("[data-guard]")?.removeAttribute("data-guard");
    form.submit();
  },
});
