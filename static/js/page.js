/** What scripts on any page share. */

export const csrfHeaders = () => ({ "X-CSRFToken": document.body.dataset.csrf });

/** Send `body` as JSON, and give the response whatever its status. */
export function sendJson(url, body, { method = "POST", signal } = {}) {
  const headers = { "Content-Type": "application/json", ...csrfHeaders() };
  return fetch(url, { method, headers, signal, body: JSON.stringify(body) });
}

/** Show a message at the top of the page. `level` is success, warning or error. */
export function notify(text, level = "success") {
  const notice = Object.assign(document.createElement("p"), { className: `notice ${level}`, textContent: text });
  document.getElementById("messages").replaceChildren(notice);
  notice.scrollIntoView({ block: "nearest" });
}

const scripts = new Map();

/** Load a classic script from static/vendor, once. */
export function loadVendor(path) {
  if (!scripts.has(path)) {
    scripts.set(path, new Promise((onload, onerror) => {
      const src = new URL(`../vendor/${path}`, import.meta.url);
      document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
    }));
  }
  return scripts.get(path);
}

/** Call `start` once for each element that matches, now and whenever htmx brings new content. */
export function onEach(selector, start) {
  const started = new WeakSet();
  const scan = () => {
    for (const element of document.querySelectorAll(selector)) {
      if (started.has(element)) continue;
      started.add(element);
      start(element);
    }
  };
  document.addEventListener("htmx:load", scan);
  scan();
}

/** Resolves when the element first comes near the screen. */
export function whenVisible(element) {
  return new Promise((resolve) => {
    const observer = new IntersectionObserver((entries) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      observer.disconnect();
      resolve();
    }, { rootMargin: "200px" });
    observer.observe(element);
  });
}
