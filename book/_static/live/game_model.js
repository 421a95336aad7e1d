// The game's rules: two fleets with the same luck, one run by the player and one by the optimal policy.
"use strict";

class Game {
  static YEARS = 10;
  static REPLAYS = 200;
  // Both fleets start alike, after this long under the optimal policy, with pumps of all ages.
  static WARM_UP_MONTHS = 120;
  decisions = [];
  years = [];

  // Codes that differ only in case, or in spaces at their ends, give the same game.
  static seedOf(code) {
    const letters = [...code.trim().toLowerCase().normalize()];
    return letters.reduce((hash, letter) => MovingFleet.stir(hash, letter.codePointAt(0)), 0);
  }

  static #fleet(seed) {
    const { stock, thresholds } = TABLES.pump.best;
    const fleet = new MovingFleet(TABLES.fleets.pumps.inputs, TABLES.pump, stock, thresholds, seed);
    fleet.advanceTo(Game.WARM_UP_MONTHS);
    fleet.resetAccounts();
    return fleet;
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
    const optimal = Game.parts(this.optimal.accounts);
    return Game.parts(this.yours.accounts).map((cost, k) => cost - optimal[k]);
  }

  // Skill is what the same decisions lose on average, on other fleets. The rest of a loss is luck.
  // The other fleets are the same for every code, so that players can be compared.
  judge() {
    const games = Array.from({ length: Game.REPLAYS }, (_, k) => new Game(MovingFleet.stir(1, k)).play(this.decisions));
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
