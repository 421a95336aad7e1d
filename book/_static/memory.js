// Keeps a reader's work in their own browser. docs/site.md describes the stored format.
"use strict";

const Memory = (() => {
  const FORMAT = 1;
  const ROOT = new URL("..", document.currentScript.src);
  // A path has no spaces, so the keys of one copy of the book never begin like another's.
  const PREFIX = `pss-book ${ROOT.pathname} `;
  const listeners = [];

  function attempt(action, otherwise) {
    try {
      return action();
    } catch {
      return otherwise;
    }
  }

  const storage = attempt(() => localStorage, null);
  // Sphinx's search and the theme's scripts would stop where storage is missing or full.
  const forgiving = {
    getItem: (key) => attempt(() => storage.getItem(key), null),
    setItem: (key, value) => attempt(() => storage.setItem(key, value)),
    removeItem: (key) => attempt(() => storage.removeItem(key)),
  };
  const works = attempt(() => {
    storage.setItem(PREFIX, " ".repeat(1000));
    storage.removeItem(PREFIX);
    return true;
  }, false);
  if (!works) Object.defineProperty(window, "localStorage", { value: forgiving });

  // Returns null for a record that is missing, damaged, or from a later release.
  function get(name) {
    const record = attempt(() => JSON.parse(storage.getItem(PREFIX + name)), null);
    return record?.format === FORMAT ? record : null;
  }

  const remove = (name) => forgiving.removeItem(PREFIX + name);

  // Returns whether the record was kept. If not, an older one must not come back in its place.
  function set(name, record) {
    try {
      storage.setItem(PREFIX + name, JSON.stringify({ format: FORMAT, ...record }));
      return true;
    } catch {
      remove(name);
      return false;
    }
  }

  function names(start = "") {
    const keys = attempt(() => Object.keys(storage), []);
    return keys.filter((key) => key.startsWith(PREFIX + start)).map((key) => key.slice(PREFIX.length));
  }

  const announce = () => listeners.forEach((listener) => listener());

  function forget(start = "") {
    names(start).forEach(remove);
    announce();
  }

  // A listener hears of another tab's work, of forgetting, and of a return by Back.
  const onChange = (listener) => listeners.push(listener);
  addEventListener("storage", ({ key }) => key !== PREFIX && (key ?? PREFIX).startsWith(PREFIX) && announce());
  addEventListener("pageshow", ({ persisted }) => persisted && announce());

  return { ROOT, get, set, remove, names, forget, onChange };
})();
