// Reads a number as people type it, with or without a unit, for answer boxes and sliders alike.
"use strict";

const Quantities = (() => {
  // A unit measures one kind of thing, and has a size beside the others of its kind.
  const UNITS = [
    [/^(€|eur|euros?)$/, "money", 1],
    [/^((k ?|thousand )(€|eur|euros?)|€k|thousand)$/, "money", 1000],
    [/^(m|million) ?(€|eur|euros?)$/, "money", 1e6],
    [/^(months?|mos?|mths?|m)$/, "time", 1],
    [/^(years?|yrs?|y)$/, "time", 12],
    // The book fixes no number of days or running hours in a month, so these convert to nothing.
    [/^(days?|d)$/, "days", 1],
    [/^(hours?|hrs?|h)$/, "hours", 1],
    [/^(share|failures?)$/, "share", 1],
    [/^(%|per ?cent)$/, "share", 0.01],
    [/^(spare )?(spares?|pumps?|units?|products?)$/, "pumps", 1],
    [/^(swaps?|replacements?|demands?|rebuilds?)$/, "swaps", 1],
    [/^(stocks?|stock levels?)$/, "stocks", 1],
    [/^customers?$/, "customers", 1],
    [/^(times|x|×)$/, "ratio", 1],
  ];
  const NUMERAL = String.raw`[-+]?(?:\d{1,3}(?: \d{3})+(?:[.,]\d+)?|[.,]?\d[\d.,]*)(?:e[-+]?\d+)?`;
  const QUANTITY = new RegExp(String.raw`^(k?€|eur|[$£])? ?(${NUMERAL})(?: ?/ ?(${NUMERAL}))? ?(\D*)$`);
  const PER = /(?:^| )(?:a|an|per|each|every|for each) (?!cent)| ?\/ ?/;

  function simpleUnit(words) {
    const [, kind, size] = UNITS.find(([spelling]) => spelling.test(words)) ?? [];
    return kind ? { kind, size } : { kind: words, size: 1 };
  }

  function unitOf(words) {
    const [top, ...per] = words.replace("monthly", "a month").replace(/ (old|of age)$/, "").split(PER);
    return { top: simpleUnit(top.trim()), per: simpleUnit(per.join(" ").trim()) };
  }

  // A comma may mark decimals or thousands, so a numeral can have two values.
  function valuesOf(numeral) {
    const plain = numeral.replaceAll(" ", "");
    const spellings = [plain.replace(",", ".")];
    if (/^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(plain)) spellings.unshift(plain.replaceAll(",", ""));
    return spellings.map(Number).filter(Number.isFinite);
  }

  // Returns how many of the wanted unit make one of the given, or NaN if it is of another kind.
  function conversion(given, wanted) {
    const countsARate = !wanted.top.kind && wanted.per.kind && ["pumps", "swaps"].includes(given.top.kind);
    const isARatio = !wanted.top.kind && !wanted.per.kind && given.top.kind === "ratio";
    const top = !given.top.kind || countsARate || isARatio ? wanted.top : given.top;
    const per = given.per.kind ? given.per : wanted.per;
    if (top.kind !== wanted.top.kind || per.kind !== wanted.per.kind) return NaN;
    return top.size / wanted.top.size / (per.size / wanted.per.size);
  }

  function tidy(text) {
    return text
      .normalize("NFKC")
      .toLowerCase()
      .replaceAll("−", "-")
      .replace(/\s+/g, " ")
      .trim()
      .replace(/^[^=≈]{0,12}[=≈] ?/, "") // as in "M = 16.15"
      .replace(/^(about|around|roughly|approx\.?|~) ?/, "")
      .replace(/[.,]$/, "");
  }

  // Returns null if the text is no number, and {wrongUnit} if its unit is not of the wanted kind.
  // Otherwise returns each number that it could mean, and the factor that converts them.
  function read(text, wantedWords) {
    const [, currency = "", above, below, after] = tidy(text).match(QUANTITY) ?? [];
    if (above === undefined) return null;
    const divisors = below === undefined ? [1] : valuesOf(below);
    const numbers = valuesOf(above).flatMap((number) => divisors.map((divisor) => number / divisor));
    if (!numbers.length || !numbers.every(Number.isFinite)) return null;

    const wanted = unitOf(wantedWords);
    const [, thousands = "", rest] = after.match(/^(k(?! ?(?:€|eur)|[a-z]))?(.*)$/);
    const given = unitOf(`${currency} ${rest}`.trim());
    // In "10k" for a sum of money, the k stands for k€.
    if (thousands && !given.top.kind && wanted.top.kind === "money") given.top = simpleUnit("€");
    const factor = conversion(given, wanted) * (thousands ? 1000 : 1);
    if (Number.isNaN(factor)) return { wrongUnit: `${thousands}${currency} ${rest.trim()}`.trim() };
    return { numbers, factor, isFraction: below !== undefined };
  }

  const kindsIn = (words) => Object.values(unitOf(words)).map(({ kind }) => kind);

  return { read, kindsIn };
})();
