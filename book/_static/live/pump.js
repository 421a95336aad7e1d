// The book's pump, for the live figures in the chapters.
"use strict";

const Pump = (() => {
  const { shape, scale, link, shares } = TABLES.pump;
  const product = TABLES.products.find(({ name }) => name === "The pumps");
  const hazard = (age, state) => (link[state] * shape * (age / scale) ** (shape - 1)) / scale;
  const share = (age, state) => Model.interpolate(shares.ages, shares.states[state], age);
  const byState = (thresholds) => Model.byState(product, TABLES.fleets.pumps.ages, thresholds);
  // Points on the graph of `height`, from age 0 to `last`.
  const graph = (height, last) => Controls.upTo(120).map((k) => [(k * last) / 120, height((k * last) / 120)]);
  return { curve: product.curve, hazard, share, byState, graph };
})();
