/** Building elements without markup, so that users' text stays text. */

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child !== null && child !== undefined && child !== false));
  return made;
}

export const button = (text, onclick, className = "small") => element("button", { type: "button", className, onclick }, text);

/** A level to 0.1 dB, with a half rounded up as in the reports. */
export const decibels = (level) => (level === null ? "–" : (Math.floor(level * 10 + 0.5 + 1e-9) / 10).toFixed(1));
