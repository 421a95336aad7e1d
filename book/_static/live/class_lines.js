// Finds the result lines anywhere in a pasted text, and ignores the rest.
"use strict";

const ClassLines = (() => {
  const START = new RegExp([..."pumps", "(\\d)", "-"].join(`${Digits.GAP}*`), "giu");
  // What follows the name is longer than this in every line.
  const TAIL = /(?<![A-Za-z\d-])[A-Za-z\d-]*-0[a-z\d]{20,}/g;
  const DAMAGED = "Left out, because the line is cut short or mistyped.";
  const HEADLESS = "Left out, because the line's beginning is missing or mistyped.";
  const OTHER_VERSION = "Left out, because the line is mistyped, or comes from another version of the game.";

  function entryAt(text, match) {
    const [opening, version] = match;
    const start = match.index;
    const position = start + opening.length;
    const result = version === "2" && ResultLine.read(text, position);
    if (result) return { ...result, start };
    // The name comes from this word alone, or a cut line would take in the next message.
    const [word] = text.slice(position).match(/^[A-Za-z\d-]*/);
    const isProse = !word || /\s/.test(opening); // as in "I changed pumps 2-3 times"
    if (isProse) return null;
    const fault = version === "2" ? DAMAGED : OTHER_VERSION;
    return { name: ResultLine.nameIn(word), fault, start, end: position + word.length };
  }

  // What is left of the line's START is a first word that ends in "2", or is much like "pumps".
  function headlessEntry(match) {
    const rest = match[0].replace(/^(?:[a-z]*2|pump[a-z\d]*)?-(?:2-)?/i, "");
    return { name: ResultLine.nameIn(rest), fault: HEADLESS, start: match.index, end: match.index + match[0].length };
  }

  // Returns the entries in the text's order. Each has a name, which may be empty, its line's number, its
  // start and end in the text, and either a code and decisions or a fault.
  function read(pasted) {
    // An editor may change a hyphen into a dash.
    const text = pasted.replace(/[‐-―−]/g, "-");
    const entries = [...text.matchAll(START)].map((match) => entryAt(text, match)).filter(Boolean);
    const isNew = (tail) => !entries.some(({ start, end }) => start < tail.end && tail.start < end);
    const headless = [...text.matchAll(TAIL)].map(headlessEntry).filter(isNew);
    const all = [...entries, ...headless, ...OldLines.read(text)].sort((a, b) => a.start - b.start);
    let number = 1;
    return all.map((entry, k) => {
      number += text.slice(all[k - 1]?.start ?? 0, entry.start).split("\n").length - 1;
      return { ...entry, number };
    });
  }

  return { read };
})();
