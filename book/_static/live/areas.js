// Chapter 3: M and Q as areas, which the thresholds cut off.
"use strict";

Controls.mount(
  "areas",
  `<div class="by-state">
    <p class="sum" data-sum="length"></p>
    <p class="sum" data-sum="failure"></p>
  </div>
  <div role="status"></div>`,
  (root, find) => {
    const { STATES, format } = Controls;
    // A state's axis of ages ends at the first of these that takes in its threshold.
    const SPANS = [[48, 60], [24, 48, 60], [12, 24, 48, 60]];
    const failing = (age, state) => Pump.hazard(age, state) * Pump.share(age, state);
    const COLUMNS = [
      { name: "length", symbol: "M", height: Pump.share, title: "share alive", digits: 2, unit: " months" },
      { name: "failure", symbol: "Q", height: failing, title: "share failing a month", digits: 4, unit: "" },
    ];
    const ages = Controls.thresholds(find(".by-state"), TABLES.pump.guess, draw);
    let shown = ages.value;
    let earlier = null;
    let dragging = false;

    root.querySelectorAll(".slider").forEach((slider, state) => {
      const panels = COLUMNS.map(({ name, title }) =>
        `<svg data-panel="${name}-${state}" role="img"
          aria-label="The ${title} in the ${STATES[state]} state, shaded up to its threshold"></svg>`);
      slider.insertAdjacentHTML("afterend", panels.join(""));
    });

    function roundUp(value) {
      const unit = 10 ** Math.floor(Math.log10(value));
      return unit * [1, 1.5, 2, 3, 4, 5, 6, 8, 10].find((k) => k * unit >= value);
    }

    // Two panels share a phone's width, so they have barer axes than Controls.chart draws.
    function drawPanel({ name, height, title, digits }, state, area, [width, depth]) {
      const svg = find(`[data-panel=${name}-${state}]`);
      const age = shown[state];
      const span = SPANS[state].find((each) => each >= age);
      const graph = (last) => Pump.graph((each) => height(each, state), last);
      const highest = roundUp(Math.max(...graph(span).map(([, y]) => y)));
      const narrow = width < 220; // which moves the area to a line of its own
      const [left, right, top, bottom] = [40, width - 8, narrow ? 35 : 22, depth - 20];
      const px = (x) => left + (x / span) * (right - left);
      const py = (y) => bottom - (y / highest) * (bottom - top);
      const shape = (tag, kind, points) =>
        `<${tag} class="${kind} state-${state}" points="${points.map(([x, y]) => `${px(x)},${py(y)}`).join(" ")}"/>`;
      const text = (x, y, anchor, words, kind = "") =>
        `<text x="${x}" y="${y}" text-anchor="${anchor}" class="${kind}">${words}</text>`;
      svg.setAttribute("viewBox", `0 0 ${width} ${depth}`);
      svg.innerHTML = [
        `<path class="axis" d="M${left} ${top}V${bottom}H${right}"/>`,
        shape("polygon", "", [[0, 0], ...graph(age), [age, 0]]),
        shape("polyline", "beyond", graph(span)),
        shape("polyline", "kept", [...graph(age), [age, 0]]),
        text(narrow ? right : 0, 12, narrow ? "end" : "start", title),
        text(left - 5, top + 6, "end", format(highest), "highest"),
        text(left - 5, bottom + 14, "end", 0),
        text((left + right) / 2 - 4, bottom + 14, "middle", "age (months)"),
        text(right, bottom + 14, "middle", span, "span"),
        text(right, narrow ? 27 : 12, "end", `area ${area.toFixed(digits)}`, "area"),
      ].join("");
    }

    function drawColumn(column, parts, size) {
      const { name, symbol, digits, unit } = column;
      const terms = parts.map((part, k) => `<i class="dot state-${k}"></i><span data-term>${part[name].toFixed(digits)}</span>`);
      find(`[data-sum=${name}]`).innerHTML =
        `<i>${symbol}</i> = ${terms.join(" + ")} = <b>${Model.total(parts)[name].toFixed(digits)}</b>${unit}`;
      parts.forEach((part, state) => drawPanel(column, state, part[name], size));
    }

    function lastMove(now) {
      if (!earlier) return "<p>Move a threshold, and this panel will say what the move bought and what it cost.</p>";
      const before = Model.total(Pump.byState(earlier));
      const [months, failures] = ["length", "failure"].map((name) => 1000 * (now[name] - before[name]));
      const [gained, added] = months < 0 ? ["gave up", "avoided"] : ["gained", "added"];
      const work = Math.abs(months).toLocaleString("en", { minimumFractionDigits: 1, maximumFractionDigits: 1 });
      const price = Math.abs(months) > 0.01 ? ` That is <b data-price>${(failures / months).toFixed(4)}</b> failures for each month.` : "";
      return `<p class="headline">For 1,000 pumps, your last move ${gained} <b data-work>${work}</b> months
        of work, and ${added} <b>${Math.abs(failures).toFixed(2)}</b> failures.${price}</p>`;
    }

    function draw() {
      if (String(ages.value) !== String(shown)) {
        if (!dragging) earlier = shown;
        shown = ages.value;
      }
      const parts = Pump.byState(shown);
      // The panels are alike, and measuring each would lay the page out six times.
      const size = [find("svg").clientWidth || 240, find("svg").clientHeight || 130];
      COLUMNS.forEach((column) => drawColumn(column, parts, size));
      const levels = shown.map((age, k) => `${Pump.hazard(age, k).toFixed(4)} when ${STATES[k]}`);
      find("[role=status]").innerHTML =
        `${lastMove(Model.total(parts))}<p>The hazard at the thresholds is ${levels[0]}, ${levels[1]} and ${levels[2]}.</p>`;
    }

    // A drag is one move. It sends `input` at each step, which reaches the root after we have
    // drawn that step, and `change` when the slider is let go anywhere but where it began.
    root.addEventListener("input", ({ target }) => (dragging = target.type === "range"));
    root.addEventListener("change", () => (dragging = false));
    root.addEventListener("pointerdown", () => (dragging = false));

    draw();
    return draw;
  },
);
