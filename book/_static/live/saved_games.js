// Keeps each game under its code, and the player's name. Without storage, the tab's history keeps them.
"use strict";

const SavedGames = (() => {
  // Read at once, because Sphinx's own scripts clear it when the page is ready.
  let inHistory = history.state;
  let unkeptName = inHistory?.name;
  let lastSeen;
  const nameOf = (code) => `game ${code.toLowerCase().normalize()}`;

  // JSON has no Infinity, so a decision is stored as its stock and three ages, each perhaps "never".
  const packed = ({ stock, thresholds }) => [stock, ...thresholds.map((age) => (age === Infinity ? "never" : age))];

  function unpacked(row) {
    if (!Array.isArray(row)) return null;
    const [stock, ...ages] = row;
    return { stock, thresholds: ages.map((age) => (age === "never" ? Infinity : age)) };
  }

  // Returns the decisions so far and the settings for the next year. A damaged game starts afresh.
  function load(code) {
    const record = Memory.get(nameOf(code));
    lastSeen = JSON.stringify(record);
    let { decisions, next } = inHistory?.code === code ? inHistory : {};
    if (Array.isArray(record?.years)) {
      decisions = record.years.map(unpacked);
      next = unpacked(record.next);
    }
    const isSound = Array.isArray(decisions) && decisions.length <= Game.YEARS && decisions.every(Game.allows);
    return { decisions: isSound ? decisions : [], next: Game.allows(next) ? next : null };
  }

  // Returns whether the game will outlast the tab.
  function save(code, decisions, next) {
    const kept = Memory.set(nameOf(code), { code, years: decisions.map(packed), next: packed(next) });
    Memory.set("latest game", { code });
    lastSeen = JSON.stringify(Memory.get(nameOf(code)));
    inHistory = kept ? null : { code, decisions, next, name: unkeptName };
    history.replaceState(inHistory, "", `?code=${encodeURIComponent(code)}${location.hash}`);
    Progress.show();
    return kept;
  }

  function discard(code) {
    Memory.remove(nameOf(code));
    inHistory = null;
  }

  function playerName() {
    const name = unkeptName ?? Memory.get("player")?.name;
    return typeof name === "string" ? name : "";
  }

  // One name serves every game, so that a second attempt comes under the same name as the first.
  function savePlayerName(name) {
    unkeptName = Memory.set("player", { name }) ? undefined : name;
    if (inHistory) history.replaceState({ ...inHistory, name: unkeptName }, "");
  }

  function latestCode() {
    const code = Memory.get("latest game")?.code;
    return typeof code === "string" ? code : null;
  }

  function unusedCode() {
    const code = String(1000 + Math.floor(9000 * Math.random()));
    return Memory.get(nameOf(code)) ? `${code}-${Date.now() % 1000}` : code;
  }

  const hasChanged = (code) => JSON.stringify(Memory.get(nameOf(code))) !== lastSeen;

  return { load, save, discard, playerName, savePlayerName, latestCode, unusedCode, hasChanged };
})();
