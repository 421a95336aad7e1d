// Writes whole numbers and texts in letters and digits alone, each so that it shows where it ends.
// Lines that students hold depend on every detail here, so a change needs a new kind of line.
"use strict";

const Digits = (() => {
  // Letters come first, because a phone takes a run of digits for a number to call.
  const SHORT = "bcdfghjklmnpqrstvwxyz0123456789";
  // A larger number begins with a vowel, which says how many characters follow.
  const VOWELS = "aeiou";
  const ALPHABET = SHORT + VOWELS;
  const BASE = ALPHABET.length;
  const ZERO = "0".codePointAt(0);

  // The last `width` places of a number.
  function fixed(value, width) {
    const places = value.toString(BASE).padStart(width, "0").slice(-width);
    return [...places].map((place) => ALPHABET[parseInt(place, BASE)]).join("");
  }

  function number(value) {
    if (value < SHORT.length) return SHORT[value];
    const rest = value - SHORT.length;
    const width = rest.toString(BASE).length;
    return VOWELS[width - 1] + fixed(rest, width);
  }

  // The letters of one script lie close together, so the steps between them are short to write.
  function text(words) {
    const points = [...words].map((letter) => letter.codePointAt(0));
    const steps = points.map((point, k) => point - (points[k - 1] ?? ZERO));
    const unsigned = steps.map((step) => (step < 0 ? -2 * step - 1 : 2 * step));
    return [points.length, ...unsigned].map(number).join("");
  }

  // Mail may break a line anywhere and quote the pieces, and a chat may add invisible characters.
  const GAP = String.raw`[\s>=\p{Cf}]`;
  const IS_GAP = new RegExp(GAP, "u");

  // Reads what the functions above wrote, and throws a RangeError at anything else.
  class Reader {
    taken = "";

    constructor(source, position = 0) {
      this.source = source;
      this.position = position;
    }

    character() {
      while (IS_GAP.test(this.source.charAt(this.position))) this.position++;
      if (this.position >= this.source.length) throw new RangeError("The text ends too soon.");
      const character = this.source[this.position++];
      this.taken += character;
      return character;
    }

    #place() {
      const place = ALPHABET.indexOf(this.character().toLowerCase());
      if (place < 0) throw new RangeError("This is neither a letter nor a digit.");
      return place;
    }

    fixed(width) {
      let value = 0;
      for (let k = 0; k < width; k++) value = value * BASE + this.#place();
      return value;
    }

    number() {
      const first = this.#place();
      if (first < SHORT.length) return first;
      return SHORT.length + this.fixed(first - SHORT.length + 1);
    }

    text() {
      let words = "";
      let point = ZERO;
      for (let left = this.number(); left > 0; left--) {
        const unsigned = this.number();
        point += unsigned % 2 ? -(unsigned + 1) / 2 : unsigned / 2;
        words += String.fromCodePoint(point);
      }
      return words;
    }
  }

  return { BASE, GAP, fixed, number, text, Reader };
})();
