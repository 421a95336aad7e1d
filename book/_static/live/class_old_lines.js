// Finds the result lines that begin "pumps-1". They hold no name, so one is taken from the same line.
"use strict";

const OldLines = (() => {
  // Mail wraps these lines at their spaces, and may quote each piece.
  const pattern = (source, flags) => new RegExp(source.replaceAll(" ", "[\\s>]*"), flags);
  const START = pattern(String.raw`pumps- (\d+) \|`, "gi");
  const SCORES = pattern(String.raw`^ ([^|\s]+) \| cost (\d+) \| optimal \d+ \| mean loss (-?\d+) \|`, "i");
  const AGE = String.raw`(?:never|\d+(?:\.\d+)?(?:e-\d+)?)`;
  const YEAR = String.raw`\d+(?:/${AGE}){3}(?![\w/])`;
  const YEARS = pattern(`^(?: ${YEAR}){0,${Game.YEARS}}(?:[^\\S\\n]+${YEAR})*`, "i");

  const DAY = String.raw`(?:today|yesterday|(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?)`;
  const MONTH = String.raw`(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}`;
  const DATE = String.raw`(?:\d{1,4}[/.-]\d\d?[/.-]\d{1,4}|(?:\d\d? ${MONTH}|${MONTH} \d\d?),? \d{4})`;
  const TIME = String.raw`\d\d?[:.]\d\d(?::\d\d)?(?: ?[ap]\.?m\b\.?)?(?: (?:GMT|UTC)[-+\d:]*|Z)?`;
  const TIMESTAMP = new RegExp(String.raw`[[(]?\b(?:(?:${DAY},? )?(?:${DATE}[,T]? ?)?(?:at )?${TIME}|${DATE})[\])]?`, "gi");
  // The pieces of another result line.
  const SCRAP = /\S*pumps-?\d\S*|(?:cost|optimal|mean loss) -?\d+|[\w.]*(?:\d|never)\/[\w./]*/i;
  const EDGES = /^[ :,;|".>`*-]+|[ :,;|"`*-]+$/g;

  // A longer text is no name, and the patterns would be slow on it.
  const LONGEST = 300;

  function namesIn(text) {
    if (text.length > LONGEST) return [""];
    const untimed = text.replace(/\s+/g, " ").replace(TIMESTAMP, " ");
    return untimed.split(SCRAP).map((piece) => ResultLine.tidyName(piece).replace(EDGES, ""));
  }

  function decisionOf(year) {
    const [stock, ...thresholds] = year.split("/").map((word) => (/never/i.test(word) ? Infinity : Number(word)));
    if (!Game.allows({ stock, thresholds })) throw new RangeError(`the game does not allow the decision ${year}`);
    return { stock, thresholds };
  }

  function codeOf(encoded) {
    try {
      return decodeURIComponent(encoded);
    } catch {
      throw new RangeError("the line's code is garbled");
    }
  }

  // Reads what follows the START, and throws a RangeError that says what is wrong with it.
  function resultOf(rest, rules) {
    if (rules !== "1") throw new RangeError("the line comes from a game with other rules");
    const scores = rest.match(SCORES);
    if (!scores) throw new RangeError("the line's code or one of its three scores is missing");
    const [head, code, cost, meanLoss] = scores;
    const [years] = rest.slice(head.length).match(YEARS);
    const decisions = (years.match(/[^\s>]+/g) ?? []).map(decisionOf);
    if (decisions.length !== Game.YEARS) {
      throw new RangeError(`the line has ${Controls.count(decisions.length, "year")}, and a game has ${Game.YEARS}`);
    }
    const stated = { cost: Number(cost), meanLoss: Number(meanLoss) };
    return { code: codeOf(code), decisions, stated, length: head.length + years.length };
  }

  function read(text) {
    const starts = [...text.matchAll(START)];
    let previousEnd = 0;
    return starts.map((match, k) => {
      const start = match.index;
      const position = start + match[0].length;
      const rest = text.slice(position, starts[k + 1]?.index);
      const before = text.slice(previousEnd, start).split("\n").at(-1);
      let name = namesIn(before).at(-1);
      try {
        const { length, ...result } = resultOf(rest, match[1]);
        const [after, ...laterLines] = rest.slice(length).split("\n");
        const belongsToNext = !laterLines.length && k + 1 < starts.length;
        if (!name && !belongsToNext) name = namesIn(after)[0];
        previousEnd = position + length;
        return { ...result, name, start, end: previousEnd };
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
        previousEnd = position + rest.split("\n")[0].length;
        return { name, fault: `Left out, because ${error.message}.`, start, end: previousEnd };
      }
    });
  }

  return { read };
})();
