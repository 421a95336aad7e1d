// What every page needs: a cue on anything that scrolls sideways, and a reader of typed numbers.
"use strict";

// Returns each number that the text could mean, since a comma may mark decimals or thousands.
function readingsOf(text) {
  const plain = text.trim().replace("−", "-").replace(/\s*(%|k?€)$/, "");
  const fraction = plain.match(/^(-?\d+)\s*\/\s*(\d+)$/);
  if (fraction) return [fraction[1] / fraction[2]].filter(Number.isFinite);
  const spellings = /^-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(plain) ? [plain.replaceAll(",", "")] : [];
  return [...spellings, plain.replace(",", ".")]
    .filter((spelling) => /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(spelling))
    .map(Number)
    .filter(Number.isFinite);
}

addEventListener("DOMContentLoaded", () => {
  const wide = "div.math, .plot, .pst-scrollable-table-container, .highlight pre";
  const watcher = new ResizeObserver((boxes) => {
    for (const { target: box } of boxes) {
      const scrolls = box.scrollWidth > box.clientWidth + 1;
      box.classList.toggle("scrolls", scrolls);
      if (scrolls) box.tabIndex = 0;
    }
  });
  document.querySelectorAll(`article :is(${wide})`).forEach((box) => watcher.observe(box));
});
