// Judges what is typed in an exercise's box, by the key from book/_tools/building/questions/exercises.py.
"use strict";

const Marking = (() => {
  const LEAST_DIGITS = 3;
  // Two sound methods may part after this many digits, so no more are judged.
  const MOST_DIGITS = 5;
  const near = (number, wanted, room) => Math.abs(number - wanted) <= room + 1e-9 * Math.abs(wanted);
  const stepOf = (value, digits) => 10 ** (Math.floor(Math.log10(Math.abs(value))) + 1 - digits);

  const roundsTo = (number, value, step) =>
    near(number, value, step / 2) && near(number, step * Math.round(number / step), 0);
  const isRounding = (number, value, digits) => roundsTo(number, value, stepOf(value, digits));

  // The typed number is `factor` of the box's units, and was rounded in its own.
  function agrees({ number, factor, isFraction }, { value, printed = value, leeway = 0 }) {
    if (near(number * factor, printed, 0) || near(number * factor, value, leeway)) return true;
    const wanted = value / factor;
    if (isFraction) return near(number, wanted, stepOf(wanted, LEAST_DIGITS) / 2);
    for (let digits = LEAST_DIGITS; digits < MOST_DIGITS; digits++) {
      if (isRounding(number, wanted, digits)) return true;
    }
    return near(number, wanted, stepOf(wanted, MOST_DIGITS) / 2);
  }

  function readingsOf(quantity) {
    return quantity?.numbers?.map((number) => ({ ...quantity, number })) ?? [];
  }

  // Slips that any exercise invites: the kind of unit, what the right value would become, and why.
  const GENERAL_SLIPS = [
    ["share", (x) => [100 * x, x / 100], "It is out by a factor of about 100. Check whether you mean a share, such as 0.25, or a percentage, such as 25%."],
    ["share", (x) => [1000 * x], "It is out by a factor of about 1,000. Give a share, and not a count."],
    ["money", (x) => [1000 * x, x / 1000], "It is out by a factor of about 1,000. Check for € and k€."],
    ["time", (x) => [12 * x, x / 12], "It is out by a factor of about 12. Check for months and years."],
    [null, (x) => [-x], "The size is about right, but check the sign."],
  ];

  function knownSlip(reading, box) {
    const typed = reading.number * reading.factor;
    const fits = ({ value }) =>
      agrees(reading, { value, leeway: Math.min(box.leeway, 0.02 * Math.abs(value)) }) ||
      (typed !== 0 && roundsTo(typed, value, box.step));
    const distance = ({ value }) => Math.abs(value - typed);
    return box.slips.filter(fits).sort((one, other) => distance(one) - distance(other))[0]?.cause;
  }

  function generalCause({ number, factor }, { value, unit, whole }) {
    const typed = number * factor;
    const isAbout = (other) => other && near(typed, other, 0.02 * Math.abs(other));
    const side = typed > value ? "high" : "low";
    if (!whole && isAbout(value)) return `It is close, but a little too ${side}. Round only at the end.`;
    for (const [kind, values, cause] of GENERAL_SLIPS) {
      const applies = !kind || Quantities.kindsIn(unit).includes(kind);
      if (applies && values(value).some(isAbout)) return cause;
    }
    if (unit === "share" && value && isAbout(1 - value)) {
      return "That is about one minus the answer. Check which event you have counted.";
    }
    return `It is too ${side}. The hint may help.`;
  }

  // "9,769" may have a decimal comma or not, so the reader is told which we judged.
  const howItWasRead = ({ number }, readings) =>
    readings.length > 1 ? `We read that as ${Number(number.toPrecision(8))}.` : "";

  function likelyCause(text, readings, box, others) {
    const slip = readings.map((reading) => knownSlip(reading, box)).find(Boolean);
    if (slip) return slip;
    const fits = (other) => readingsOf(Quantities.read(text, other.unit)).some((reading) => agrees(reading, other));
    if (others.some(fits)) return "That is the answer for another box.";
    const distance = ({ number, factor }) => Math.abs(Math.log(Math.abs((number * factor) / box.value)));
    const [likeliest] = readings.sort((one, other) => distance(one) - distance(other));
    return `${howItWasRead(likeliest, readings)} ${generalCause(likeliest, box)}`.trim();
  }

  function wantedInWords(unit) {
    if (!unit) return "a number with no unit";
    return unit === "share" ? "a share, such as 0.25 or 25%" : `an answer in ${unit}`;
  }

  // Returns "right", "wrong" or "", if there is nothing to judge, and the words to show.
  function verdict(text, box, others) {
    if (!text.trim()) return ["", "Type a number to have it checked."];
    const quantity = Quantities.read(text, box.unit);
    if (!quantity) return ["", `“${text.slice(0, 40)}” is not a number. Write it like 0.25 or 1/4.`];
    if (quantity.wrongUnit) {
      return ["wrong", `Check the unit. This box takes ${wantedInWords(box.unit)}, and not “${quantity.wrongUnit}”.`];
    }
    const readings = readingsOf(quantity);
    const exact = readings.find((reading) => agrees(reading, { ...box, leeway: 0 }));
    if (exact) return ["right", `Right. ${howItWasRead(exact, readings)}`.trim()];
    if (readings.some((reading) => agrees(reading, box))) {
      return ["right", `Right, as near as this exercise needs. We get ${box.printed}.`];
    }
    // Fewer digits are no mistake, but a slip could hide in them.
    const isShort = ({ number, factor }) => [1, 2].some((digits) => isRounding(number, box.value / factor, digits));
    const isASlip = readings.some(({ number, factor }) => box.slips.some(({ value }) => near(number * factor, value, 0)));
    if (!box.whole && !isASlip && readings.some(isShort)) return ["", "That is too rough to judge. Give at least three digits."];
    return ["wrong", `Not quite. ${likelyCause(text, readings, box, others)}`];
  }

  return { verdict };
})();
