// The pumps, event by event. Like pss_core's simulator, it uses neither M, Q nor Erlang B.
"use strict";

class MovingFleet {
  now = 0;
  shelf = [];
  workshop = [];
  #seed = 17;
  #built = 0;

  constructor(inputs, laws, stock, thresholds) {
    Object.assign(this, { inputs, laws, thresholds });
    this.sites = Array.from({ length: inputs.fleet_size }, () => this.#install(this.#build()));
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
    this.accounts = { months: 0, spent: 0, swaps: 0, failures: 0, bought: 0 };
  }

  advance(months) {
    const end = this.now + months;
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

  get #spares() {
    return this.shelf.length + this.workshop.length;
  }

  // An exponential time of mean 1, from a seeded linear congruential generator.
  #draw() {
    this.#seed = (Math.imul(this.#seed, 1664525) + 1013904223) >>> 0;
    return -Math.log((this.#seed + 0.5) / 2 ** 32);
  }

  #build() {
    return { id: this.#built++ };
  }

  #install(pump) {
    pump.installed = this.now;
    this.#enter(pump, 0);
    return pump;
  }

  // A fresh allowance of hazard in each state is fair, since an exponential has no memory.
  #enter(pump, state) {
    const { shape, scale, link, stays } = this.laws;
    const used = ((this.now - pump.installed) / scale) ** shape;
    pump.state = state;
    pump.fails = pump.installed + scale * (used + this.#draw() / link[state]) ** (1 / shape);
    pump.worsens = state < stays.length ? this.now + stays[state] * this.#draw() : Infinity;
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
    this.sites[this.sites.indexOf(pump)] = this.#install(spare ?? this.#build());
    if (spare) {
      pump.event = "rebuilt";
      pump.due = this.now + this.#draw() / inputs.remanufacture_rate;
      this.workshop.push(pump);
    }
  }

  #shelve(pump) {
    this.workshop.splice(this.workshop.indexOf(pump), 1);
    if (this.#spares < this.stock) this.shelf.push(pump);
  }

  #waitUntil(time) {
    const { stock_holding_cost: onShelf, wip_holding_cost: inWorkshop } = this.inputs;
    this.accounts.spent += (time - this.now) * (this.shelf.length * onShelf + this.workshop.length * inWorkshop);
    this.accounts.months += time - this.now;
    this.now = time;
  }
}
