/** The text in the page's language, with each `{name}` filled from `values`. */
export function t(ja, en, values = {}) {
  const text = document.documentElement.lang === "ja" ? ja : en;
  return text.replace(/\{(\w+)\}/g, (whole, name) => values[name] ?? whole);
}
