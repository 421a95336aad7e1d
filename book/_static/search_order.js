// Sphinx gives most pages that hold a word the same score. This lifts the one that teaches it.
"use strict";

addEventListener("DOMContentLoaded", () => {
  const words = (text) => text.toLowerCase().replace(/['’]s\b/g, "").match(/[\p{L}\p{N}]+/gu) ?? [];
  const singular = (word) => word.replace(/s$/, "");
  const asked = words(new URLSearchParams(location.search).get("q") ?? "").map(singular);
  const lift = {};
  for (const [term, page] of Object.entries(TAUGHT_IN)) {
    const own = words(term).map(singular);
    if (asked.length && asked.every((word) => own.includes(word))) {
      lift[page] = Math.max(lift[page] ?? 0, (1000 * asked.length) / own.length);
    }
  }
  Scorer.score = ([page, , , , score]) => score + (lift[page] ?? 0);
});
