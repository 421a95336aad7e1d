// Opens a search result at the words that were sought, and not at the top of their page.
"use strict";

(() => {
  const query = new URLSearchParams(location.search).get("find");
  if (!query) return;
  const wordsOf = (text) => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  // The search itself ignores endings, so that "thresholds" finds "threshold".
  const stems = wordsOf(query).map((word) => word.replace(/(?<=.{4})(ations?|ing|ies|ed|es|s|e|y)$/, ""));
  const plain = (element) => ` ${wordsOf(element.textContent).join(" ")}`;
  const phrase = new RegExp(stems.map((stem) => ` ${stem}`).join("\\S*"));
  const hasThePhrase = (element) => phrase.test(plain(element));
  const wordsFound = (element) => stems.filter((stem) => plain(element).includes(` ${stem}`)).length;
  const all = (tags) => [...document.querySelectorAll(`article :is(${tags})`)];

  // A term is in bold where it is defined. Open text comes before what is folded.
  function bestPlace() {
    const blocks = all("h1, h2, h3, p, li, dt, td, pre");
    const open = blocks.filter((block) => !block.closest("details, [hidden]"));
    const defining = all("h1, h2, h3, strong").filter((each) => !each.closest("details, [hidden]"));
    const exact = [...defining, ...open, ...all("details :is(p, pre)")].find(hasThePhrase);
    if (exact) return exact;
    const counts = open.map(wordsFound);
    return Math.max(...counts) > 0 ? open[counts.indexOf(Math.max(...counts))] : null;
  }

  addEventListener("load", () => {
    // A reload, or Back, returns to wherever the reader had got.
    history.replaceState(history.state, "", location.pathname + location.hash);
    const place = bestPlace();
    for (let fold = place?.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
    place?.scrollIntoView({ block: place.offsetHeight < innerHeight / 2 ? "center" : "start", behavior: "instant" });
  });
})();
