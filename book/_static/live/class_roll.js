// Decides which of the pasted results count, and what the lecturer should be told about them.
// A remark has a text, and the entry that it is about, if it is about one.
"use strict";

const ClassRoll = (() => {
  const SECOND_ATTEMPT = "Left out as a second attempt, because only the first line under a name counts. " +
    "If this is another student with the same name, ";
  const personOf = ({ name }) => name.normalize("NFKC").toLowerCase();
  const gameOf = ({ code, decisions }) =>
    [Game.seedOf(code), ...decisions.flatMap(({ stock, thresholds }) => [stock, ...thresholds])].join();
  // Only a line that begins "pumps-1" states its scores, and has its name outside it.
  const isOld = (entry) => Boolean(entry.stated);

  function secondAttempt(entry) {
    const remedy = isOld(entry)
      ? "change the name beside the line."
      : "ask them to add an initial to the name under their game, and to send the new line.";
    return { entry, text: SECOND_ATTEMPT + remedy };
  }

  function faultsOf(entries, counted) {
    const ranked = new Set(counted.filter(({ name }) => name).map(personOf));
    return entries.filter(({ fault }) => fault).map((entry) => {
      const remedy = ranked.has(personOf(entry)) ? "Another line under this name is ranked." : "Ask for it again.";
      return { entry, text: `${entry.fault} ${remedy}` };
    });
  }

  // Returns the results to rank, the remarks, and how many lines only repeated another.
  function call(entries) {
    const results = entries.filter(({ fault }) => !fault);
    const gamesOfPerson = new Map();
    const games = new Set(results.filter(({ name }) => name).map(gameOf));
    const counted = [];
    const remarks = [];
    let repeats = 0;

    function takeNamed(entry) {
      const own = gamesOfPerson.get(personOf(entry)) ?? new Set();
      if (own.has(gameOf(entry))) repeats++;
      else if (own.size) remarks.push(secondAttempt(entry));
      else counted.push(entry);
      gamesOfPerson.set(personOf(entry), own.add(gameOf(entry)));
    }

    // Without a name, a line sent twice cannot be told from two students who played alike.
    function takeNameless(entry) {
      if (games.has(gameOf(entry))) {
        const text = "Left out, because it has no name and repeats another line. " +
          "If it is another student's, type their name in front of it.";
        remarks.push({ entry, text });
      } else {
        counted.push(entry);
        if (isOld(entry)) remarks.push({ entry, text: "Ranked without a name, which you can type in front of the line." });
      }
      games.add(gameOf(entry));
    }

    for (const entry of results) {
      if (entry.name) takeNamed(entry);
      else takeNameless(entry);
    }
    return { counted, repeats, remarks: [...faultsOf(entries, counted), ...remarks] };
  }

  function commonestCode(players) {
    const counts = new Map();
    const countOf = ({ code }) => counts.get(Game.seedOf(code)) ?? 0;
    for (const player of players) counts.set(Game.seedOf(player.code), countOf(player) + 1);
    return players.reduce((best, player) => (countOf(player) > countOf(best) ? player : best)).code;
  }

  // A new tab shows a random code, so the code on the page is the class's only if somebody played it.
  function wrongCodes(players, sharedCode) {
    if (!players.length) return [];
    const played = (code) => (player) => Game.seedOf(player.code) === Game.seedOf(code);
    const isShared = players.some(played(sharedCode));
    const code = isShared ? sharedCode : commonestCode(players);
    const text = `Played with another code than the class's, “${code}”. The rank is still fair, because the mean ` +
      "loss does not depend on the code, but the loss in this game was on other pumps.";
    const remarks = players.filter((player) => !played(code)(player)).map((entry) => ({ entry, text, showCode: true }));
    if (isShared) return remarks;
    const guess = `Nobody played with the code at the top of this page, so we take “${code}” for the class's code.`;
    return [{ text: guess }, ...remarks];
  }

  function wrongScores(players) {
    const differs = ({ stated, cost, skill }) => Math.abs(stated.cost - cost) > 1 || Math.abs(stated.meanLoss - skill) > 1;
    const text = "Ranked by our own replay, because the scores in the line do not match its decisions.";
    return players.filter(isOld).filter(differs).map((entry) => ({ entry, text }));
  }

  return { call, wrongCodes, wrongScores };
})();
