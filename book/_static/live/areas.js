// Chapter 3: M and Q as areas, which the thresholds cut off.
"use strict";

Controls.mount(
  "areas",
  `<div class="halves">
    <div><p class="sum" data-sum="length"></p>
      <svg role="img" aria-label="The share of pumps alive in each state, shaded up to its threshold"></svg></div>
    <div><p class="sum" data-sum="failure"></p>
      <svg role="img" aria-label="The same shares times the hazard, shaded up to each threshold"></svg></div>
    <div class="sliders"></div>
    <div role="status"></div>
  </div>`,
  (root, find) => {
    const { STATES, chart } = Controls;
    const OLDEST = 60;
    const failing = (age, state) => Pump.hazard(age, state) * Pump.share(age, state);
    const PANELS = [
      { name: "length", symbol: "M", height: Pump.share, top: 1, yLabel: "share alive", digits: 2, unit: " months" },
      { name: "failure", symbol: "Q", height: failing, top: 0.02, yLabel: "share failing a month", digits: 4, unit: "" },
    ];
    const ages = Controls.thresholds(find(".sliders"), TABLES.pump.guess, draw);
    let [shown, earlier] = [ages.value, null];

    function drawPanel({ name, symbol, height, top, yLabel, digits, unit }, parts) {
      const sum = find(`[data-sum=${name}]`);
      const graph = (state, last) => Pump.graph((age) => height(age, state), last);
      const terms = parts.map((part, k) => `<i class="dot state-${k}"></i><span data-term>${part[name].toFixed(digits)}</span>`);
      sum.innerHTML = `<i>${symbol}</i> = ${terms.join(" + ")} = <b>${Model.total(parts)[name].toFixed(digits)}</b>${unit}`;
      chart(sum.nextElementSibling, {
        x: [0, OLDEST],
        y: [0, top],
        xLabel: "age (months)",
        yLabel,
        height: 220,
        xTicks: 6,
        areas: shown.map((age, k) => ({ kind: `state-${k}`, points: [[0, 0], ...graph(k, age), [age, 0]] })),
        lines: shown.flatMap((age, k) => [
          { kind: `beyond state-${k}`, points: graph(k, OLDEST) },
          { kind: `kept state-${k}`, points: [...graph(k, age), [age, 0]] },
        ]),
      });
    }

    function lastMove(now) {
      if (!earlier) return "<p>Move a threshold, and this panel will say what the move bought and what it cost.</p>";
      const before = Model.total(Pump.byState(earlier));
      const [months, failures] = ["length", "failure"].map((name) => 1000 * (now[name] - before[name]));
      const [gained, added] = months < 0 ? ["gave up", "avoided"] : ["gained", "added"];
      const price = Math.abs(months) > 0.01 ? ` That is <b data-price>${(failures / months).toFixed(4)}</b> failures for each month.` : "";
      return `<p class="headline">For 1,000 pumps, your last move ${gained} <b>${Math.abs(months).toFixed(1)}</b> months
        of work, and ${added} <b>${Math.abs(failures).toFixed(2)}</b> failures.${price}</p>`;
    }

    function draw() {
      if (String(ages.value) !== String(shown)) [shown, earlier] = [ages.value, shown];
      const parts = Pump.byState(shown);
      PANELS.forEach((panel) => drawPanel(panel, parts));
      const levels = shown.map((age, k) => `${Pump.hazard(age, k).toFixed(4)} when ${STATES[k]}`);
      find("[role=status]").innerHTML =
        `${lastMove(Model.total(parts))}<p>The hazard at the thresholds is ${levels[0]}, ${levels[1]} and ${levels[2]}.</p>`;
    }

    draw();
    return draw;
  },
);
