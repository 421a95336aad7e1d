// Chapter 4: how the loop shares its time among its states, and how often the shelf is empty.
"use strict";

Controls.mount(
  "loop",
  `<div><svg role="img" aria-label="The share of time with each number of pumps in the workshop. The last bar,
    where the shelf is empty, is marked."></svg></div>
  <div class="halves">
    <div class="sliders"></div>
    <div role="status"></div>
  </div>`,
  (root, find) => {
    const { slider, chart, upTo, format } = Controls;
    const LEAST_PERCENT = 0.001;
    const halves = (last) => upTo(2 * last).slice(1).map((k) => k / 2);
    const add = (...description) => slider(find(".sliders"), ...description);
    const stock = add("base_stock", "Base stock, <i>c</i>", upTo(20), draw, { whole: true, unit: "spares" });
    const demand = add("demand", "Demand rate, <i>λ</i>", halves(6), draw, { unit: "a month" });
    const job = add("job", "Mean rebuild time, 1/<i>μ</i>", halves(4), draw, { unit: "months" });

    // The balance equations: each step up multiplies the share by load / k.
    function sharesOfTime(spares, load) {
      const weights = [1];
      for (let k = 1; k <= spares; k++) weights.push((weights.at(-1) * load) / k);
      const total = weights.reduce((a, b) => a + b);
      return weights.map((weight) => weight / total);
    }

    function draw() {
      const [spares, load] = [stock.value, demand.value * job.value];
      const shares = sharesOfTime(spares, load);
      const busy = shares.reduce((sum, share, k) => sum + k * share, 0);
      const [last, top] = [Math.max(spares, 12), Math.max(40, 120 * Math.max(...shares))];
      const bar = (share, k) => [[k - 0.4, 0], [k - 0.4, 100 * share], [k + 0.4, 100 * share], [k + 0.4, 0]];
      const anchor = spares < 2 ? "start" : spares > last - 2 ? "end" : "middle";
      chart(find("svg"), {
        x: [-0.6, last + 0.6],
        y: [0, top],
        xLabel: "pumps in the workshop, k",
        yLabel: "share of the time (%)",
        wholeX: true,
        xTicks: 14,
        height: 220,
        areas: shares.map((share, k) => ({ kind: k < spares ? "plain" : "marked", points: bar(share, k) })),
        lines: [{ kind: "axis", points: [[spares, 100 * shares[spares]], [spares, 0.92 * top]] }],
        notes: [{ at: [spares, 0.92 * top], label: "shelf empty", anchor }],
      });
      const empty = 100 * shares[spares];
      const isRare = empty < LEAST_PERCENT;
      find("[role=status]").innerHTML =
        `<p class="headline">The shelf is empty ${isRare ? "less than " : ""}<b
          data-empty>${format(isRare ? LEAST_PERCENT : empty)}</b>% of the time.</p>
        <p>The offered load is <i>a</i> = <b data-load>${format(load)}</b>. On average there are
        <b data-busy>${busy.toFixed(2)}</b> pumps in the workshop, and <b data-idle>${(spares - busy).toFixed(2)}</b>
        on the shelf.</p>`;
    }

    [stock.value, demand.value, job.value] = [4, 2, 1 / TABLES.fleets.pumps.inputs.remanufacture_rate];
    draw();
    return draw;
  },
);
