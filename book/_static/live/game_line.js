// A game's result line: the player's name, the code, the decisions and a checksum, as one word.
// It has only letters, digits and single hyphens, which chats leave alone. It holds no score,
// since a replay gives that. docs/site.md describes the format.
"use strict";

const ResultLine = (() => {
  const START = "pumps2-";
  // Within a name, these announce characters other than A to Z, and the name's end.
  const OTHER_LETTERS = "1";
  const END_OF_NAME = "0";
  // The settings up to 60 stand for themselves.
  const NEVER = 61;
  const DECIMAL = 62;
  const CHECKSUM_WIDTH = 5;

  const tidyName = (name) => name.toWellFormed().normalize().replace(/[\s\p{Cc}]+/gu, " ").trim();

  // Capitals do not count, because a phone may add one.
  function checksum(text) {
    const letters = [...text.toLowerCase()];
    const hash = letters.reduce((sum, letter) => MovingFleet.stir(sum, letter.codePointAt(0)), 0);
    return hash % Digits.BASE ** CHECKSUM_WIDTH;
  }

  function writeName(name) {
    const escaped = tidyName(name).replace(/[^A-Za-z ]+/g, (run) => OTHER_LETTERS + Digits.text(run));
    return [...escaped.split(" ").filter(Boolean), END_OF_NAME].join("-");
  }

  function writeSetting(value) {
    if (value === Infinity) return Digits.number(NEVER);
    if (Number.isInteger(value)) return Digits.number(value);
    return Digits.number(DECIMAL) + Digits.text(String(value));
  }

  // Each year has a number whose four bits say which settings changed, and then their new values.
  function writeYears(decisions) {
    let before = [];
    let written = "";
    for (const { stock, thresholds } of decisions) {
      const settings = [stock, ...thresholds];
      const changed = [0, 1, 2, 3].filter((k) => settings[k] !== before[k]);
      written += Digits.number(changed.reduce((bits, k) => bits + 2 ** k, 0));
      written += changed.map((k) => writeSetting(settings[k])).join("");
      before = settings;
    }
    return written;
  }

  function write({ name, code, decisions }) {
    const body = writeName(name) + Digits.text(code) + writeYears(decisions);
    return START + body + Digits.fixed(checksum(body), CHECKSUM_WIDTH);
  }

  // Yields the name piece by piece, so that a line that is cut still gives the beginning.
  function* readName(reader) {
    for (;;) {
      const character = reader.character();
      if (character === END_OF_NAME) return;
      if (character === OTHER_LETTERS) yield reader.text();
      else if (character === "-") yield " ";
      else if (/[A-Za-z]/.test(character)) yield character;
      else throw new RangeError("A name cannot hold this character.");
    }
  }

  function readSetting(reader) {
    const value = reader.number();
    if (value === NEVER) return Infinity;
    return value === DECIMAL ? Number(reader.text()) : value;
  }

  function readYears(reader) {
    let settings = Array(4).fill(NaN);
    return Array.from({ length: Game.YEARS }, () => {
      const bits = reader.number();
      settings = settings.map((before, k) => (bits & (2 ** k) ? readSetting(reader) : before));
      const [stock, ...thresholds] = settings;
      return { stock, thresholds };
    });
  }

  // Reads the line whose START ends at `position`, and says where it ends. Returns null if it is damaged.
  function read(text, position) {
    const reader = new Digits.Reader(text, position);
    try {
      const name = tidyName([...readName(reader)].join(""));
      const code = reader.text();
      const decisions = readYears(reader);
      const expected = checksum(reader.taken);
      const isSound = reader.fixed(CHECKSUM_WIDTH) === expected && decisions.every(Game.allows);
      return isSound ? { name, code, decisions, end: reader.position } : null;
    } catch (error) {
      if (error instanceof RangeError) return null;
      throw error;
    }
  }

  // As much of the name as a damaged line still has, from the word that follows its START.
  function nameIn(word) {
    let name = "";
    try {
      for (const piece of readName(new Digits.Reader(word))) name += piece;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      if (name) name = `${name.trim()}…`;
    }
    return tidyName(name);
  }

  return { write, read, nameIn, tidyName };
})();
