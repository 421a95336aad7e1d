// The cost model of pss_core, on the M and Q that the build tabulates in tables.js.
"use strict";

const Model = (() => {
  function erlangLoss(stock, load) {
    // The recursion forgets its start, so it need not begin at zero servers.
    const near = Math.min(stock, load);
    let servers = Math.max(Math.floor(near - 8 * Math.sqrt(near) - 8), 0);
    let loss = 1 - servers / load;
    while (servers < stock) loss = nextLoss(loss, ++servers, load);
    return loss;
  }

  const nextLoss = (loss, servers, load) => (load * loss) / (servers + load * loss);

  // Equation (11) as h_S·c + fixed + extra·p_L, for one M and Q.
  function terms(system, length, failure) {
    const demand = system.fleet_size / length;
    const holding = system.wip_holding_cost - system.stock_holding_cost;
    const b1 = system.remanufacture_cost + holding / system.remanufacture_rate;
    return {
      load: demand / system.remanufacture_rate,
      fixed: demand * (b1 + system.failure_penalty * failure),
      extra: demand * (system.new_cost - b1),
    };
  }

  function evaluate(system, stock, length, failure) {
    const demand = system.fleet_size / length;
    const load = demand / system.remanufacture_rate;
    const loss = erlangLoss(stock, load);
    const wip = load * (1 - loss);
    const parts = [
      demand * (1 - loss) * system.remanufacture_cost,
      demand * loss * system.new_cost,
      demand * failure * system.failure_penalty,
      (stock - wip) * system.stock_holding_cost,
      wip * system.wip_holding_cost,
    ];
    return { stock, length, failure, loss, parts, cost: parts.reduce((a, b) => a + b) };
  }

  // Move from a tabulated point to the bottom of the parabola through it and its neighbours.
  function refine(curve, point, objective) {
    const place = curve.indexOf(point);
    const near = curve.slice(Math.max(place - 1, 0), place + 2);
    const isCorner = (limit) => !limit || limit === Infinity;
    if (near.length < 3 || near.some((each) => each.thresholds.some(isCorner))) return point;
    const [a, b, c] = near.map((each) => each.length);
    const slopes = ([y0, y1, y2]) => [(y1 - y0) / (b - a), ((y2 - y1) / (c - b) - (y1 - y0) / (b - a)) / (c - a)];
    const [slope, bend] = slopes(near.map(objective));
    const length = (a + b - slope / bend) / 2;
    if (!(bend > 0 && length > a && length < c)) return point;
    const between = (read) => {
      const [first, second] = slopes(near.map(read));
      return read(near[0]) + (length - a) * (first + (length - b) * second);
    };
    const thresholds = point.thresholds.map((_, state) => between((each) => each.thresholds[state]));
    return { length, failure: between((each) => each.failure), thresholds };
  }

  function optimize(system, curve) {
    const holding = system.stock_holding_cost;
    // Steady demand gives a floor. Trying the lowest floors first rules most points out.
    const points = curve.map((point) => {
      const { load, fixed, extra } = terms(system, point.length, point.failure);
      return { point, load, fixed, extra, floor: fixed + Math.min(extra, holding * load) };
    });
    let best = { cost: Infinity };
    for (const { point, load, fixed, extra, floor } of points.sort((a, b) => a.floor - b.floor)) {
      if (floor >= best.cost) break;
      let stock = 0;
      let loss = 1;
      // The cost is convex in the stock, so add spares while each one pays.
      for (let next; extra * (loss - (next = nextLoss(loss, stock + 1, load))) > holding; stock++) {
        loss = next;
      }
      const cost = holding * stock + fixed + extra * loss;
      if (cost < best.cost) best = { cost, stock, point };
    }
    // Between the table's points, a neighbouring stock may do better still.
    let result = bestAt(system, curve, best.stock, curve.indexOf(best.point));
    for (const step of [1, -1]) {
      while (result.stock + step >= 0) {
        const rival = bestAt(system, curve, result.stock + step, result.place);
        if (rival.cost >= result.cost) break;
        result = rival;
      }
    }
    return result;
  }

  // The best policy at one stock, found by walking downhill from a place on the curve.
  function bestAt(system, curve, stock, place) {
    const cost = (point) => (point ? evaluate(system, stock, point.length, point.failure).cost : Infinity);
    for (const step of [1, -1]) {
      while (cost(curve[place + step]) < cost(curve[place])) place += step;
    }
    const { length, failure, thresholds } = refine(curve, curve[place], cost);
    return { ...evaluate(system, stock, length, failure), thresholds, place };
  }

  // The least cost at up to 41 stocks from `first` to `last`.
  function costByStock(system, curve, best, first, last) {
    const count = Math.min(last - first, 40);
    return Array.from({ length: count + 1 }, (_, k) => {
      const stock = Math.round(first + (k * (last - first)) / count);
      return [stock, bestAt(system, curve, stock, best.place).cost];
    });
  }

  // The cubic through the four tabulated points nearest to x.
  function interpolate(xs, ys, x) {
    if (xs.includes(x)) return ys[xs.indexOf(x)];
    const finite = xs.filter(Number.isFinite).length;
    const first = Math.min(Math.max(xs.findIndex((each) => each > x) - 2, 0), finite - 4);
    const near = [0, 1, 2, 3].map((k) => first + k);
    const weight = (i) => near.reduce((w, j) => (j === i ? w : (w * (x - xs[j])) / (xs[i] - xs[j])), 1);
    return Math.max(near.reduce((sum, i) => sum + weight(i) * ys[i], 0), 0);
  }

  // Each state adds its own share to M and Q, which prices any thresholds.
  const byState = (product, ages, thresholds) =>
    thresholds.map((age, state) => ({
      length: interpolate(ages, product.lengths[state], age),
      failure: interpolate(ages, product.failures[state], age),
    }));

  const total = (parts) =>
    parts.reduce((a, b) => ({ length: a.length + b.length, failure: a.failure + b.failure }));

  return { evaluate, refine, optimize, costByStock, interpolate, byState, total };
})();
