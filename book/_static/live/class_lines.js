// Reads the result lines that students send, each with a name before or after it.
"use strict";

const ClassLines = (() => {
  const NUMBER = "(-?\\d+)";
  const SCORES = new RegExp(
    `^pumps-1 ?\\| ?([^| ]+) ?\\| ?cost ${NUMBER} ?\\| ?optimal ${NUMBER} ?\\| ?mean loss ${NUMBER} ?\\| ?`,
    "i", // a phone may give the line a capital
  );
  const AGE = "(?:never|\\d+(?:\\.\\d+)?(?:e-\\d+)?)";
  const YEARS = new RegExp(`^(?:\\d+(?:/${AGE}){3}(?![\\w/]) ?)*`);
  const OLDEST = 60;

  function decisionOf(year) {
    const [stock, ...thresholds] = year.split("/").map((word) => (word === "never" ? Infinity : Number(word)));
    const allowed = (age, state) => (age <= OLDEST || age === Infinity) && (state ? age <= thresholds[state - 1] : age >= 1);
    if (stock > FleetScene.MOST_SPARES || !thresholds.every(allowed)) {
      throw new RangeError(`the game does not allow the decision ${year}`);
    }
    return { stock, thresholds };
  }

  function codeOf(encoded) {
    try {
      return decodeURIComponent(encoded);
    } catch {
      throw new RangeError("its code is garbled");
    }
  }

  function resultOf(line) {
    const starts = [...line.matchAll(/pumps-(\d+) ?\|/gi)];
    if (!starts.length) throw new RangeError("it has no result line, which begins “pumps-1 |”");
    if (starts.length > 1) throw new RangeError("it has several results, so put each on a line of its own");
    if (starts[0][1] !== "1") throw new RangeError("it comes from a game with other rules");
    const own = line.slice(starts[0].index);
    const scores = own.match(SCORES);
    if (!scores) throw new RangeError("its code or one of its three scores is missing");
    const [years] = own.slice(scores[0].length).match(YEARS);
    const decisions = (years.match(/\S+/g) ?? []).map(decisionOf);
    if (decisions.length !== Game.YEARS) {
      throw new RangeError(`it has ${decisions.length} years that we can read, and a game has ${Game.YEARS}`);
    }
    const around = [line.slice(0, starts[0].index), own.slice(scores[0].length + years.length)];
    const name = around.map((text) => text.replace(/^[ :,;|".–-]+|[ :,;|"–-]+$/g, "")).join(" ").trim();
    return { name, code: codeOf(scores[1]), decisions, cost: Number(scores[2]), meanLoss: Number(scores[4]) };
  }

  function read(text) {
    const [results, faults, seen] = [[], [], new Map()];
    text.split(/\r\n?|\n/).forEach((raw, index) => {
      const [line, number] = [raw.replace(/\s+/g, " ").trim().replace(/(?<=loss )−/, "-"), index + 1];
      if (!line) return;
      try {
        const result = resultOf(line);
        // A chat puts the sender's name on a line of its own.
        const above = faults.at(-1);
        if (!result.name && above?.number === number - 1 && !/[|/].*[|/].*[|/]/.test(above.line)) {
          result.name = faults.pop().line;
        }
        // Two students may well play alike, so only a result with a name can be a repeat.
        const entry = JSON.stringify([result.name, result.code, result.decisions]);
        if (result.name && seen.has(entry)) throw new RangeError(`it repeats line ${seen.get(entry)}`);
        seen.set(entry, number);
        results.push({ ...result, number, name: result.name || `line ${number}` });
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
        faults.push({ number, line, reason: error.message });
      }
    });
    return { results, faults };
  }

  return { read };
})();
