// The pumps, event by event. Like pss_core's simulator, it uses neither M, Q nor Erlang B.
"use strict";

class MovingFleet {
  now = 0;
  shelf = [];
  workshop = [];
  onSwap = null;
  #built = 0;

  // Fleets with one seed share their luck: the nth pump at a site has the same life in each.
  constructor(inputs, laws, stock, thresholds, seed = 17) {
    Object.assign(this, { inputs, laws, thresholds, seed });
    this.sites = Array.from({ length: inputs.fleet_size }, (_, site) => this.#install(this.#build(), site, 0));
    this.resetAccounts();
    this.setPolicy(stock, thresholds);
  }

  // Rebuilds in progress are finished, so a lower stock may take a while to reach.
  setPolicy(stock, thresholds) {
    Object.assign(this, { stock, thresholds });
    while (this.#spares < stock) this.shelf.push(this.#build());
    while (this.#spares > stock && this.shelf.length) this.shelf.pop();
    this.sites.forEach((pump) => this.#schedule(pump));
  }

  resetAccounts() {
    this.accounts = { months: 0, spent: 0, swaps: 0, failures: 0, bought: 0, holding: 0, shelfMonths: 0 };
  }

  advance(months) {
    this.advanceTo(this.now + months);
  }

  advanceTo(end) {
    for (;;) {
      let next = this.sites[0];
      for (const pump of this.sites) if (pump.due < next.due) next = pump;
      for (const pump of this.workshop) if (pump.due < next.due) next = pump;
      this.#waitUntil(Math.min(next.due, end));
      if (next.due > end) return;
      if (next.event === "rebuilt") this.#shelve(next);
      else if (next.event === "worsens") this.#enter(next, next.state + 1);
      else this.#swap(next);
    }
  }

  // Stirs a number into a 32-bit hash, by rounds of multiplying and shifting.
  static stir(hash, number) {
    let bits = (hash + Math.imul(number + 1, 0x9e3779b9)) | 0;
    for (let round = 0; round < 3; round++) bits = Math.imul(bits ^ (bits >>> 15), 0x2c1b3c6d);
    return (bits ^ (bits >>> 16)) >>> 0;
  }

  get #spares() {
    return this.shelf.length + this.workshop.length;
  }

  // An exponential time of mean 1, which depends on nothing but the pump's luck and its purpose.
  #draw(pump, purpose) {
    return -Math.log((MovingFleet.stir(pump.luck, purpose) + 0.5) / 2 ** 32);
  }

  #build() {
    return { id: this.#built++ };
  }

  #install(pump, site, turn) {
    const luck = MovingFleet.stir(MovingFleet.stir(this.seed, site), turn);
    Object.assign(pump, { installed: this.now, site, turn, luck });
    this.#enter(pump, 0);
    return pump;
  }

  // A fresh allowance of hazard in each state is fair, since an exponential has no memory.
  #enter(pump, state) {
    const { shape, scale, link, stays } = this.laws;
    const used = ((this.now - pump.installed) / scale) ** shape;
    pump.state = state;
    pump.fails = pump.installed + scale * (used + this.#draw(pump, 2 * state + 1) / link[state]) ** (1 / shape);
    pump.worsens = state < stays.length ? this.now + stays[state] * this.#draw(pump, 2 * state + 2) : Infinity;
    this.#schedule(pump);
  }

  #schedule(pump) {
    const pulled = Math.max(this.now, pump.installed + this.thresholds[pump.state]);
    pump.due = Math.min(pulled, pump.fails, pump.worsens);
    pump.event = pump.due === pulled ? "pulled" : pump.due === pump.fails ? "fails" : "worsens";
  }

  #swap(pump) {
    const { inputs, accounts } = this;
    const spare = this.shelf.shift();
    pump.failed = pump.event === "fails";
    accounts.swaps += 1;
    accounts.failures += pump.failed;
    accounts.bought += !spare;
    accounts.spent += (spare ? inputs.remanufacture_cost : inputs.new_cost) + pump.failed * inputs.failure_penalty;
    this.onSwap?.({ failed: pump.failed, state: pump.state, age: this.now - pump.installed, time: this.now });
    this.sites[pump.site] = this.#install(spare ?? this.#build(), pump.site, pump.turn + 1);
    if (spare) {
      pump.event = "rebuilt";
      pump.due = this.now + this.#draw(pump, 0) / inputs.remanufacture_rate;
      this.workshop.push(pump);
    }
  }

  #shelve(pump) {
    this.workshop.splice(this.workshop.indexOf(pump), 1);
    if (this.#spares < this.stock) this.shelf.push(pump);
  }

  #waitUntil(time) {
    const { stock_holding_cost: onShelf, wip_holding_cost: inWorkshop } = this.inputs;
    const [accounts, months] = [this.accounts, time - this.now];
    const holding = months * (this.shelf.length * onShelf + this.workshop.length * inWorkshop);
    accounts.holding += holding;
    accounts.spent += holding;
    accounts.shelfMonths += months * this.shelf.length;
    accounts.months += months;
    this.now = time;
  }
}
