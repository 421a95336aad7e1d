// The fleet in motion: a picture of MovingFleet, with the reader's hand on its policy.
"use strict";

Controls.mount(
  "fleet",
  `<div class="buttons">
    <button type="button" name="play"></button>
    <button type="button" name="reset">Reset</button>
    <label>Speed <select name="speed">
      <option value="1">a month a second</option>
      <option value="24">two years a second</option>
      <option value="1200">a century a second</option>
      <option value="12000">flat out</option>
    </select></label>
  </div>
  <div><svg class="scene" role="img" aria-label="The pumps at their sites, coloured by condition,
    with the spares in the workshop and on the shelf below them"></svg></div>
  <p class="key"></p>
  <div class="columns">
    <div class="sliders"></div>
    <div>
      <p class="tally"></p>
      <div><svg class="running" role="img" aria-label="The average cost so far, against time"></svg></div>
    </div>
  </div>`,
  (root, find) => {
    const { format, slider, chart } = Controls;
    const { pump: laws, fleets } = TABLES;
    const STATES = ["smooth", "vibrating", "shaking"];
    const [MOST_SPARES, RADIUS] = [16, 14];
    const [scene, speed, play] = [".scene", "[name=speed]", "[name=play]"].map(find);
    const upTo = (last) => Array.from({ length: last + 1 }, (_, k) => k);
    const months = (age) => (age === Infinity ? "never" : age ? `${age} months` : "at once");
    const drawn = new Map();
    let fleet, history, layout, playing, request, lastFrame;

    find(".key").innerHTML =
      STATES.map((name, k) => `<span><i style="background:var(--state-${k})"></i>${name}</span>`).join("") +
      "<span>✕ broke down</span>";
    const stock = slider(find(".sliders"), "base_stock", "Spares that you own", upTo(MOST_SPARES), changePolicy);
    const ages = STATES.map((name, state) => {
      const values = [...upTo(60).slice(state ? 0 : 1), Infinity];
      return slider(find(".sliders"), `t${state}`, `Pull a ${name} pump at`, values, changePolicy, months);
    });
    const thresholds = () => ages.map(({ value }) => value);

    // A rougher pump is never kept longer, so the slider that is moving pushes the others.
    function changePolicy(moved) {
      const state = ages.findIndex((_, k) => moved === `t${k}`);
      if (state >= 0) Controls.keepFalling(ages, state);
      fleet.setPolicy(stock.value, thresholds());
      startCounting();
    }

    function startCounting() {
      fleet.resetAccounts();
      history = [];
      draw();
    }

    function reset() {
      stock.value = laws.stock;
      ages.forEach((control, state) => (control.value = laws.thresholds[state]));
      fleet = new MovingFleet(fleets.pumps.inputs, laws, stock.value, thresholds());
      fleet.advance(300); // so that the pumps are of all ages
      arrange();
      startCounting();
    }

    // The scene is drawn at its own width, so that text keeps its size on a phone.
    function arrange() {
      const width = scene.parentElement.clientWidth;
      const columns = width < 400 ? 8 : 10;
      const [step, rise] = [width / columns, 37];
      const top = 36 + (rise * fleet.sites.length) / columns;
      const half = width / 2 - 4;
      const across = Math.floor((half - 8) / 32);
      const depth = 28 + 32 * Math.ceil(MOST_SPARES / across);
      const spare = (left) => (k) => [left + 22 + 32 * (k % across), top + 40 + 32 * Math.floor(k / across)];
      layout = {
        sites: (k) => [step * ((k % columns) + 0.5), 42 + rise * Math.floor(k / columns)],
        workshop: spare(0),
        shelf: spare(half + 8),
      };
      const room = (left, name) =>
        `<rect class="floor" x="${left}" y="${top}" width="${half}" height="${depth}" rx="8"/>` +
        `<text class="place" x="${left + 8}" y="${top + 17}">${name}</text>`;
      scene.setAttribute("viewBox", `0 0 ${width} ${top + depth}`);
      scene.innerHTML =
        `<text class="place" x="8" y="15">In service</text>` + room(0, "In the workshop") + room(half + 8, "On the shelf");
      drawn.clear();
    }

    function drawPump(pump, [x, y], look, label, wear) {
      if (!drawn.has(pump.id)) {
        const shape = document.createElementNS(scene.namespaceURI, "g");
        shape.classList.add("pump");
        shape.innerHTML =
          `<circle class="body" r="${RADIUS}"/><text y="4" text-anchor="middle"></text>` +
          `<circle class="wear" r="${RADIUS}" pathLength="1" transform="rotate(-90)"/>`;
        drawn.set(pump.id, scene.appendChild(shape));
      }
      const shape = drawn.get(pump.id);
      shape.style.transform = `translate(${x}px, ${y}px)`;
      shape.dataset.look = look;
      shape.children[1].textContent = label;
      shape.children[2].setAttribute("stroke-dasharray", `${wear} 1`);
    }

    function drawScene() {
      const present = new Set([...fleet.sites, ...fleet.workshop, ...fleet.shelf].map(({ id }) => id));
      for (const [id, shape] of drawn) {
        if (!present.has(id) && drawn.delete(id)) shape.remove();
      }
      scene.classList.toggle("hurried", speed.selectedIndex > 0);
      fleet.sites.forEach((pump, k) => {
        const age = fleet.now - pump.installed;
        const wear = Math.min(age / fleet.thresholds[pump.state], 1) || 0;
        drawPump(pump, layout.sites(k), pump.state, Math.floor(age), wear);
      });
      fleet.workshop.forEach((pump, k) => drawPump(pump, layout.workshop(k), "workshop", pump.failed ? "✕" : "", 1));
      fleet.shelf.forEach((pump, k) => drawPump(pump, layout.shelf(k), "shelf", "", 1));
    }

    function drawCost() {
      const { months: elapsed, spent, swaps, failures, bought } = fleet.accounts;
      // Lowering a threshold swaps some pumps before any time has passed.
      const [years, cost] = [elapsed / 12, elapsed ? spent / elapsed : 0];
      const count = (value) => value.toLocaleString("en");
      find(".tally").innerHTML = elapsed
        ? `After <span data-years>${format(years, 2)}</span> years under these rules, the fleet has cost ` +
          `<b data-cost>${cost.toFixed(2)}</b> k€ a month. Of ${count(swaps)} swaps, ${count(failures)} ` +
          `followed a breakdown, and ${count(bought)} needed a new pump.`
        : "Press Play, and watch the cost settle. Then see if other rules can beat it.";
      // The points thin out as time goes on, so that a long run stays cheap to draw.
      if (years > 1.01 * (history.at(-1)?.[0] ?? 0.05)) history.push([years, cost]);
      const span = Math.max(5, 10 ** (Math.ceil(2 * Math.log10(years)) / 2));
      chart(find(".running"), {
        x: [0, span],
        y: [0, Math.max(20, 10 * Math.ceil(cost / 8))],
        xLabel: "years",
        yLabel: "k€ a month",
        height: 150,
        lines: [{ kind: "next", points: history }],
        dots: [],
      });
    }

    function draw() {
      drawScene();
      drawCost();
    }

    function frame(time) {
      // A hidden tab gets no frames, and must not leap ahead when it is shown again.
      fleet.advance((Math.min(time - (lastFrame ?? time), 100) / 1000) * speed.value);
      lastFrame = time;
      draw();
      request = requestAnimationFrame(frame);
    }

    function setPlaying(wanted) {
      [playing, lastFrame] = [wanted, undefined];
      play.textContent = playing ? "Pause" : "Play";
      cancelAnimationFrame(request);
      if (playing) request = requestAnimationFrame(frame);
    }

    play.addEventListener("click", () => setPlaying(!playing));
    find("[name=reset]").addEventListener("click", reset);
    reset();
    setPlaying(!matchMedia("(prefers-reduced-motion: reduce)").matches);
    return () => {
      arrange();
      draw();
    };
  },
);
