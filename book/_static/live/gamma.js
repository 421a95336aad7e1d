// Chapter 6: one step of Algorithm I on the pumps, for any fee γ.
"use strict";

Controls.mount(
  "gamma",
  `<div class="halves">
    <div><svg role="img" aria-label="A dashed line of slope gamma touches the lower edge of the
      policies. A solid line runs from the origin through the touching point."></svg></div>
    <div><svg class="close-up" role="img" aria-label="The same, magnified, with the solid line laid
      level. The policies that lie below it are shaded."></svg></div>
    <div><div class="sliders"></div>
      <div class="buttons"><button type="button" class="main">Make <i>v</i> the next γ</button></div></div>
    <div role="status"></div>
  </div>`,
  (root, find) => {
    const STOCK = 6;
    const system = TABLES.fleets.pumps.inputs;
    const place = ({ length, failure }) => {
      const { cost } = Model.evaluate(system, STOCK, length, failure);
      return [length, ((cost - system.stock_holding_cost * STOCK) / system.fleet_size) * length];
    };
    const edge = Pump.curve.map(place);
    const fees = Controls.upTo(100).slice(5).map((k) => k / 100);
    const fee = Controls.slider(find(".sliders"), "gamma", "Fee, γ", fees, draw, { unit: "k€ a month" });
    let v;

    // Subtracts the solid line from everything, which lays it level and leaves room to magnify.
    function drawCloseUp(gamma, u, touch) {
      const heights = edge.map(([length, cost]) => [length, cost - v * length]);
      const below = heights.filter(([, height]) => height < 0);
      const reach = Math.max(0.4, ...below.map(([, height]) => -1.3 * height));
      const near = heights.filter(([, height]) => height < 2 * reach).map(([length]) => length);
      Controls.chart(find(".close-up"), {
        x: [Math.min(...near), Math.max(...near)],
        y: [-reach, reach],
        xLabel: "mean cycle length, M (months)",
        yLabel: "magnified: height above solid line (k€)",
        height: 290,
        areas: below.length ? [{ kind: "cheaper", points: [[below[0][0], 0], ...below, [below.at(-1)[0], 0]] }] : [],
        lines: [
          { kind: "curve", points: heights },
          { kind: "trial", points: [[0, u], [40, u + 40 * (gamma - v)]] },
          { kind: "next", points: [[0, 0], [40, 0]] },
        ],
        dots: [{ kind: "best", at: [touch[0], 0] }],
      });
    }

    function draw() {
      const gamma = fee.value;
      const height = (point) => place(point)[1] - gamma * point.length;
      const lowest = Pump.curve.reduce((low, point) => (height(point) < height(low) ? point : low));
      const point = Model.refine(Pump.curve, lowest, height);
      const [touch, u] = [place(point), height(point)];
      v = touch[1] / touch[0];
      Controls.chart(find("svg"), {
        x: [0, 34],
        y: [Math.min(-8, u - 4), 18],
        xLabel: "mean cycle length, M (months)",
        yLabel: "mean cost of a cycle (k€)",
        height: 290,
        xTicks: 7,
        lines: [
          { kind: "axis", points: [[0, 0], [40, 0]] },
          { kind: "curve", points: edge },
          { kind: "trial", points: [[0, u], [40, u + 40 * gamma]] },
          { kind: "next", points: [[0, 0], [40, 40 * v]] },
        ],
        dots: [{ kind: "best", at: touch }, { kind: "yours", at: [0, u], label: "u", below: u < 0 }],
      });
      drawCloseUp(gamma, u, touch);
      const show = (value, digits) => (Math.abs(value) < 10 ** -digits / 2 ? 0 : value).toFixed(digits).replace("-", "−");
      const ages = point.thresholds.map((age) => `<b data-age>${age.toFixed(1)}</b>`);
      const done = Math.abs(u) < 0.005;
      const outcome = u < 0 ? "makes a profit" : "makes a loss, and so does every other";
      find("[role=status]").innerHTML =
        `<p>The dashed line has the slope γ = <b data-gamma>${show(gamma, 4)}</b>. It touches the policy with
        thresholds of ${ages[0]}, ${ages[1]} and ${ages[2]} months, whose net cost is <i>u</i> =
        <b data-u>${show(u, 2)}</b> k€ a cycle.</p>
        <p>The solid line has that policy's slope, <i>v</i> = <b data-v>${show(v, 4)}</b>.
        ${done ? "The two lines coincide, so this is the optimum." : `At this fee the policy ${outcome}.`}</p>`;
    }

    find("button").addEventListener("click", () => {
      fee.value = v;
      draw();
    });
    fee.value = 0.5;
    draw();
    return draw;
  },
);
