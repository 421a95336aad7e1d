// Sphinx gives most pages that hold a word the same score. This lifts the one that teaches it,
// and makes each result lead to the word itself.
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

  // The book hyphenates some terms that a reader may write as one word, such as "stockout".
  const hyphenated = Object.keys(TAUGHT_IN).join(" ").toLowerCase().match(/\p{L}+-\p{L}+/gu) ?? [];
  const asInTheBook = (query) =>
    query.replace(/\p{L}+/gu, (word) => hyphenated.find((term) => words(term).join("") === words(word)[0]) ?? word);
  const typed = () => asInTheBook(new URLSearchParams(location.search).get("q") ?? "");
  const parse = Search._parseQuery;
  Search._parseQuery = (query) => parse(asInTheBook(query));

  // A result for a whole page carries the query, by which search_landing.js finds the place.
  const results = document.querySelector("#search-results");
  new MutationObserver(() => {
    for (const link of results.querySelectorAll("li > a:not([href*='#'], [href*='?'])")) {
      link.search = new URLSearchParams({ find: typed() });
    }
  }).observe(results, { childList: true, subtree: true });

  Scorer.score = ([page, , , , score]) => {
    const asked = words(typed());
    const taught = Object.keys(TAUGHT_IN).filter((term) => TAUGHT_IN[term] === page);
    const best = Math.max(0, ...taught.map((term) => likeness(asked, words(term))));
    // Sphinx's own scores reach 100, for an entry in the glossary.
    return score + 500 * best ** 2;
  };
});
