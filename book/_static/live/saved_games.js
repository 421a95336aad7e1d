// Keeps each game under its code. Where the browser has no storage, the tab's history keeps it.
"use strict";

const SavedGames = (() => {
  // Read at once, because Sphinx's own scripts clear it when the page is ready.
  let inHistory = history.state;
  let lastSeen;
  const nameOf = (code) => `game ${code.toLowerCase().normalize()}`;

  function isAllowed(decision) {
    const { stock, thresholds } = decision ?? {};
    const isAge = (age, state) => typeof age === "number" && age >= 0 && age <= (thresholds[state - 1] ?? Infinity);
    const isStock = Number.isInteger(stock) && stock >= 0 && stock <= FleetScene.MOST_SPARES;
    return isStock && Array.isArray(thresholds) && thresholds.length === 3 && thresholds.every(isAge) && thresholds[0] >= 1;
  }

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
    const isSound = Array.isArray(decisions) && decisions.length <= Game.YEARS && decisions.every(isAllowed);
    return { decisions: isSound ? decisions : [], next: isAllowed(next) ? next : null };
  }

  // Returns whether the game will outlast the tab.
  function save(code, decisions, next) {
    const kept = Memory.set(nameOf(code), { code, years: decisions.map(packed), next: packed(next) });
    Memory.set("latest game", { code });
    lastSeen = JSON.stringify(Memory.get(nameOf(code)));
    inHistory = kept ? null : { code, decisions, next };
    history.replaceState(inHistory, "", `?code=${encodeURIComponent(code)}${location.hash}`);
    Progress.show();
    return kept;
  }

  function discard(code) {
    Memory.remove(nameOf(code));
    inHistory = null;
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

  return { load, save, discard, latestCode, unusedCode, hasChanged };
})();
