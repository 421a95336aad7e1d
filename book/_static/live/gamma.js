// One step of Algorithm I, for any trial value γ.
"use strict";

Controls.mount(
  "gamma",
  `<div class="sliders"></div>
  <div><svg role="img" aria-label="A dashed line of slope gamma touches the edge of the cloud of
    policies. A solid line runs from the origin through the touching point."></svg></div>
  <p role="status"></p>
  <button type="button">Make <i>v</i> the next γ</button>`,
  (root, find) => {
    const STOCK = 10;
    const system = TABLES.fleets.example.inputs;
    const { curve } = TABLES.products.find(({ name }) => name === "The paper's");
    const place = ({ length, failure }) => {
      const { cost } = Model.evaluate(system, STOCK, length, failure);
      return [length, ((cost - system.stock_holding_cost * STOCK) / system.fleet_size) * length];
    };
    const edge = curve.map(place);
    const values = Array.from({ length: 451 }, (_, k) => (50 + k) / 10);
    // Offer the optimum itself, which lies between two steps.
    const least = Math.min(...edge.map(([length, cost]) => cost / length));
    values.splice(values.findIndex((value) => value > least), 0, least);
    const describe = (value) => Controls.format(value, 4);
    const slider = Controls.slider(find(".sliders"), "gamma", "Trial value, γ", values, () => draw(slider.value), describe);
    let gamma, v;

    function draw(trial) {
      gamma = trial;
      const height = (point) => place(point)[1] - gamma * point.length;
      const lowest = curve.reduce((low, point) => (height(point) < height(low) ? point : low));
      const point = Model.refine(curve, lowest, height);
      const [touch, u] = [place(point), height(point)];
      v = touch[1] / touch[0];
      Controls.chart(find("svg"), {
        x: [0, 0.62],
        y: [Math.min(-4, u - 1), 20],
        xLabel: "mean cycle length, M",
        yLabel: "mean cost per cycle",
        lines: [
          { kind: "axis", points: [[0, 0], [1, 0]] },
          { kind: "curve", points: edge },
          { kind: "trial", points: [[0, u], [1, u + gamma]] },
          { kind: "next", points: [[0, 0], [1, v]] },
        ],
        dots: [{ kind: "best", at: touch }, { kind: "yours", at: [0, u], label: "u" }],
      });
      const show = (value) => (Math.abs(value) < 0.005 ? 0 : value).toFixed(2);
      find("[role=status]").innerHTML =
        `Dashed: slope γ = <b>${show(gamma)}</b>, meeting the vertical axis at <i>u</i> = <b>${show(u)}</b>. ` +
        `Solid: slope <i>v</i> = <b>${show(v)}</b>.` +
        (Math.abs(v - gamma) < 0.005 ? " They coincide: this is the optimum." : "");
    }

    find("button").addEventListener("click", () => {
      slider.value = v;
      draw(v);
    });
    slider.value = 12;
    draw(12);
    return () => draw(gamma);
  },
);
