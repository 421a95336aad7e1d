// The game's rules: two fleets with the same luck, one run by the player and one by the optimal policy.
"use strict";

class Game {
  static YEARS = 10;
  static REPLAYS = 200;
  // The highest age that a player can set, short of "never".
  static OLDEST = 60;
  // Both fleets start alike, after this long under the optimal policy, with pumps of all ages.
  static WARM_UP_MONTHS = 120;
  static #others = [];
  decisions = [];
  years = [];

  // Codes that differ only in case, or in spaces at their ends, give the same game.
  static seedOf(code) {
    const letters = [...code.trim().toLowerCase().normalize()];
    return letters.reduce((hash, letter) => MovingFleet.stir(hash, letter.codePointAt(0)), 0);
  }

  // Whether the sliders could have given this decision, which comes from storage or from a result line.
  static allows(decision) {
    const { stock, thresholds } = decision ?? {};
    if (!Number.isInteger(stock) || stock < 0 || stock > FleetScene.MOST_SPARES) return false;
    if (!Array.isArray(thresholds) || thresholds.length !== 3) return false;
    const isAge = (age) => age === Infinity || (typeof age === "number" && age >= 0 && age <= Game.OLDEST);
    const [smooth, vibrating, shaking] = thresholds;
    return thresholds.every(isAge) && smooth >= 1 && smooth >= vibrating && vibrating >= shaking;
  }

  static #fleet(seed) {
    const { stock, thresholds } = TABLES.pump.best;
    const fleet = new MovingFleet(TABLES.fleets.pumps.inputs, TABLES.pump, stock, thresholds, seed);
    fleet.advanceTo(Game.WARM_UP_MONTHS);
    fleet.resetAccounts();
    return fleet;
  }

  // The copy's pumps may share ids with those it builds later, so it is fit for scoring but not for drawing.
  static #copy(fleet) {
    const copy = new MovingFleet(fleet.inputs, fleet.laws, fleet.stock, fleet.thresholds, fleet.seed);
    for (const place of ["sites", "shelf", "workshop"]) copy[place] = fleet[place].map((pump) => ({ ...pump }));
    copy.now = fleet.now;
    return copy;
  }

  static #run(start, decisions) {
    const fleet = Game.#copy(start);
    decisions.forEach(({ stock, thresholds }, year) => {
      fleet.setPolicy(stock, thresholds);
      fleet.advanceTo(Game.WARM_UP_MONTHS + 12 * (year + 1));
    });
    return fleet;
  }

  // Plays the decisions on the kth of the other fleets. Its warm-up and its optimal run are the same
  // for every player, and are most of the work, so they are done once for a whole class.
  static #replay(k, decisions) {
    if (!Game.#others[k]) {
      const start = Game.#fleet(MovingFleet.stir(1, k));
      Game.#others[k] = { start, optimal: Game.#run(start, Array(Game.YEARS).fill(TABLES.pump.best)) };
    }
    const { start, optimal } = Game.#others[k];
    return { optimal, losses: Game.#losses(Game.#run(start, decisions), optimal) };
  }

  static #losses(yours, optimal) {
    const optimalParts = Game.parts(optimal.accounts);
    return Game.parts(yours.accounts).map((cost, k) => cost - optimalParts[k]);
  }

  // The bill in four parts. Every swap pays for a rebuild, whether a failure or a plan led to it,
  // and a stock-out pays the rest of a new pump.
  static parts({ swaps, failures, bought, holding }) {
    const { failure_penalty, remanufacture_cost, new_cost } = TABLES.fleets.pumps.inputs;
    return [
      failures * (failure_penalty + remanufacture_cost),
      (swaps - failures) * remanufacture_cost,
      bought * (new_cost - remanufacture_cost),
      holding,
    ];
  }

  constructor(seed) {
    [this.yours, this.optimal] = [Game.#fleet(seed), Game.#fleet(seed)];
  }

  get over() {
    return this.years.length >= Game.YEARS;
  }

  startYear(decision) {
    this.decisions.push(decision);
    this.swaps = [];
    this.yours.onSwap = (swap) => this.swaps.push(swap);
    this.yours.setPolicy(decision.stock, decision.thresholds);
  }

  runTo(shareOfYear) {
    const time = Game.WARM_UP_MONTHS + 12 * (this.years.length + shareOfYear);
    this.yours.advanceTo(time);
    this.optimal.advanceTo(time);
  }

  finishYear() {
    this.runTo(1);
    this.years.push({ yours: { ...this.yours.accounts }, optimal: { ...this.optimal.accounts } });
  }

  play(decisions) {
    for (const decision of decisions) {
      this.startYear(decision);
      this.finishYear();
    }
    return this;
  }

  // What each part of the bill has cost the player beyond the optimal policy.
  get losses() {
    return Game.#losses(this.yours, this.optimal);
  }

  // Skill is what the same decisions lose on average, on other fleets. The rest of a loss is luck.
  // The other fleets are the same for every code, so that players can be compared.
  judge() {
    const games = Array.from({ length: Game.REPLAYS }, (_, k) => Game.#replay(k, this.decisions));
    const sum = (values) => values.reduce((a, b) => a + b);
    const mean = (read) => sum(games.map(read)) / games.length;
    const gaps = games.map(({ losses }) => sum(losses)).sort((a, b) => a - b);
    const [loss, skill] = [sum(this.losses), sum(gaps) / gaps.length];
    const variance = sum(gaps.map((gap) => (gap - skill) ** 2)) / (gaps.length - 1);
    return {
      loss,
      skill,
      luck: loss - skill,
      margin: 2 * Math.sqrt(variance / gaps.length),
      gaps,
      meanLosses: this.losses.map((_, k) => mean(({ losses }) => losses[k])),
      usualOptimal: mean(({ optimal }) => optimal.accounts.spent),
    };
  }
}
