/** Calls to the workbench's own routes. A failure is an Error with the server's words and its `status`. */
import { t } from "../js/i18n.js";
import { csrfHeaders } from "../js/page.js";

const failure = (message, status) => Object.assign(new Error(message), { status });

export async function call(url, { method = "GET", body, signal } = {}) {
  const isJson = body !== undefined && !(body instanceof FormData || body instanceof URLSearchParams);
  const headers = { ...csrfHeaders(), "Accept-Language": document.documentElement.lang, ...(isJson && { "Content-Type": "application/json" }) };
  let response;
  try {
    response = await fetch(url, { method, headers, signal, body: isJson ? JSON.stringify(body) : body });
  } catch {
    throw failure(t("サーバーに接続できません。この操作は行われていません。", "Cannot reach the server, so this was not done."), 0);
  }
  if (response.redirected) {
    throw failure(t("サインアウトされています。別のタブでサインインしてから、やり直してください。", "You are signed out. Sign in in another tab, then retry."), 401);
  }
  if (response.ok) return response.status === 204 ? null : response.json();
  const { problems } = await response.json().catch(() => ({}));
  const lines = problems?.map(({ place, message }) => (place ? `${place}: ${message}` : message));
  throw failure(lines?.join("\n") ?? t("処理できませんでした（HTTP {status}）。", "The request failed (HTTP {status}).", { status: response.status }), response.status);
}
