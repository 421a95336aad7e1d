// Chapter 2: the hazard in each state, and the staircase of thresholds that cuts it off.
"use strict";

Controls.mount(
  "staircase",
  `<div class="halves">
    <div><svg class="hazards" role="img" aria-label="The hazard in each state against age, with a dot at its
      threshold"></svg></div>
    <div><svg class="stairs" role="img" aria-label="Nine pumps age and worsen under the staircase of thresholds,
      until they fail or are replaced"></svg></div>
    <div class="sliders"></div>
    <div role="status"></div>
  </div>`,
  (root, find) => {
    const { STATES, chart } = Controls;
    const { shape, scale, link, nine } = TABLES.pump;
    const [OLDEST, TOP] = [60, 0.1];
    const ages = Controls.thresholds(find(".sliders"), TABLES.pump.guess, draw);

    // As play_cycle in the chapter, but it keeps the corners of the pump's path.
    function play(thresholds, { stays, allowance }, lane) {
      const used = (age) => (age / scale) ** shape;
      const points = [];
      for (let [state, age] = [0, 0]; ; state++) {
        const worsens = age + (stays[state] ?? Infinity);
        const replaced = Math.max(age, thresholds[state]);
        const fails = scale * (used(age) + allowance / link[state]) ** (1 / shape);
        points.push([age, state + lane], [Math.min(replaced, fails, worsens), state + lane]);
        if (Math.min(replaced, fails) < worsens) return { points, failed: fails < replaced };
        allowance -= link[state] * (used(worsens) - used(age));
        age = worsens;
      }
    }

    function draw() {
      const thresholds = ages.value;
      const hazards = thresholds.map(Pump.hazard);
      const axis = { x: [0, OLDEST], xLabel: "age (months)", height: 280, xTicks: 6 };
      const curve = (kind, state, last) => ({ kind, points: Pump.graph((age) => Pump.hazard(age, state), last) });
      chart(find(".hazards"), {
        ...axis,
        y: [0, TOP],
        yLabel: "hazard (a month)",
        lines: thresholds.flatMap((age, k) => [curve(`beyond state-${k}`, k, OLDEST), curve(`kept state-${k}`, k, age)]),
        dots: thresholds.map((age, k) => ({ kind: `state-${k}`, at: [age, hazards[k]] })).filter(({ at }) => at[1] <= TOP),
      });
      const paths = nine.map((pump, k) => play(thresholds, pump, -0.38 + 0.085 * k));
      const step = (age, state) => [[age, state - 0.5], [age, state + 0.5]];
      chart(find(".stairs"), {
        ...axis,
        y: [-0.5, 2.5],
        yLabel: "condition state",
        wholeY: true,
        areas: thresholds.map((age, k) => ({ kind: `state-${k}`, points: [...step(age, k), ...step(0, k).reverse()] })),
        lines: [...paths.map(({ points }) => ({ kind: "axis", points })), { kind: "curve", points: thresholds.flatMap(step) }],
        dots: paths.map(({ points, failed }) => ({ kind: failed ? "failure" : "planned", at: points.at(-1) })),
      });
      const { length, failure } = Model.total(Pump.byState(thresholds));
      const levels = hazards.map((level, k) => `<b data-hazard>${level.toFixed(4)}</b> when ${STATES[k]}`);
      find("[role=status]").innerHTML =
        `<p>At its threshold, a pump's hazard is ${levels[0]}, ${levels[1]} and ${levels[2]}.</p>
        <p>Of these nine pumps, <b data-failed>${paths.filter(({ failed }) => failed).length}</b> broke down (✕).</p>
        <p class="headline">Over very many pumps, a cycle lasts <b data-length>${length.toFixed(2)}</b> months on
        average, and <b data-failure>${(100 * failure).toFixed(2)}</b>% end in a failure.</p>`;
    }

    draw();
    return draw;
  },
);
