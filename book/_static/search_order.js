// Sphinx gives most pages that hold a word the same score. This lifts the one that teaches it.
"use strict";

// On the document, and not the window, so that it comes before the search itself.
document.addEventListener("DOMContentLoaded", () => {
  const words = (text) =>
    (text.toLowerCase().replace(/['’]s\b/g, "").match(/[\p{L}\p{N}]+/gu) ?? []).map((word) => word.replace(/s$/, ""));

  // How well a query names a term: 1 for the same words, and less if either has more than the other.
  function likeness(asked, term) {
    const shared = asked.filter((word) => term.includes(word)).length;
    return shared === Math.min(asked.length, term.length) ? shared / Math.max(asked.length, term.length) : 0;
  }

  Scorer.score = ([page, , , , score]) => {
    const asked = words(new URLSearchParams(location.search).get("q") ?? "");
    const taught = Object.keys(TAUGHT_IN).filter((term) => TAUGHT_IN[term] === page);
    const best = Math.max(0, ...taught.map((term) => likeness(asked, words(term))));
    // Sphinx's own scores reach 100, for an entry in the glossary.
    return score + 500 * best ** 2;
  };
});
