// The fleet in motion on the opening page, with the reader's hand on its policy.
"use strict";

Controls.mount(
  "fleet",
  `<div class="buttons">
    <button type="button" name="play" class="main"></button>
    <button type="button" name="reset">Reset</button>
    <label>Speed <select name="speed">
      <option value="1">a month a second</option>
      <option value="24">two years a second</option>
      <option value="1200">a century a second</option>
      <option value="12000">flat out</option>
    </select></label>
  </div>
  ${FleetScene.MARKUP}
  <div class="halves">
    <div class="sliders"></div>
    <div>
      <p class="tally"></p>
      <div><svg class="running" role="img" aria-label="The average cost so far against time, with the target"></svg></div>
    </div>
  </div>`,
  (root, find) => {
    const { format, count, slider, chart, upTo } = Controls;
    const TARGET = 12; // k€ a month, as the caption says
    const { pump: laws, fleets } = TABLES;
    const { inputs } = fleets.pumps;
    const [speed, play] = ["[name=speed]", "[name=play]"].map(find);
    const scene = new FleetScene(find(".scene"), inputs.fleet_size);
    const spares = upTo(FleetScene.MOST_SPARES);
    const stock = slider(find(".sliders"), "base_stock", "Spares that you own", spares, changePolicy, { whole: true });
    const ages = Controls.thresholds(find(".sliders"), laws.poor.thresholds, changePolicy, { never: true });
    let fleet, history, playing, request, lastFrame;

    function changePolicy() {
      fleet.setPolicy(stock.value, ages.value);
      startCounting();
    }

    function startCounting() {
      fleet.resetAccounts();
      history = [];
      draw();
    }

    function reset() {
      [stock.value, ages.value] = [laws.poor.stock, laws.poor.thresholds];
      fleet = new MovingFleet(inputs, laws, stock.value, ages.value);
      fleet.advance(300); // so that the pumps are of all ages
      scene.arrange();
      startCounting();
    }

    // Breakdowns and new pumps come at random, so a verdict waits for three standard errors.
    function verdict(cost) {
      const { months, failures, bought } = fleet.accounts;
      const variance = failures * inputs.failure_penalty ** 2 + bought * inputs.new_cost ** 2;
      const margin = (3 * Math.sqrt(variance)) / months;
      if (Math.abs(cost - TARGET) < margin) {
        return `Luck could still put it on either side of ${TARGET}&nbsp;k€, so run for longer.`;
      }
      // A short run has too few breakdowns for its margin to be trusted.
      if (months < 120) return `So far that is ${cost < TARGET ? "under" : "over"} the target, but run for longer before you judge.`;
      if (cost < TARGET) return `<b>You have met the target of ${TARGET}&nbsp;k€.</b>`;
      return `That misses the target of ${TARGET} k€, so try other rules.`;
    }

    function drawCost() {
      const { months: elapsed, spent, swaps, failures, bought } = fleet.accounts;
      // Lowering a threshold swaps some pumps before any time has passed.
      const [years, cost] = [elapsed / 12, elapsed ? spent / elapsed : 0];
      const tally = find(".tally");
      if (!elapsed) tally.textContent = `Press Play, and watch the cost settle. Then see if other rules can bring it under ${TARGET} k€ a month.`;
      else if (years < 1) {
        const month = `<span data-month>${Math.floor(elapsed) + 1}</span>`;
        tally.innerHTML = `In month ${month} under these rules, it is too early to judge them. Wait for a year, or raise the speed.`;
      } else {
        const shown = format(Math.floor(years), 6);
        const after = `After <span data-years>${shown}</span> year${shown === "1" ? "" : "s"} under these rules`;
        tally.innerHTML =
          `${after}, the fleet has cost <b data-cost>${cost.toFixed(2)}</b> k€ a month. Of ${count(swaps, "swap")}, ` +
          `${format(failures, 6)} followed a breakdown, and ${format(bought, 6)} needed a new pump. ${verdict(cost)}`;
      }
      // The points thin out as time goes on, so that a long run stays cheap to draw.
      if (years > 1.01 * (history.at(-1)?.[0] ?? 1)) history.push([years, cost]);
      // The axis runs a little past its last label, which would otherwise be cut off.
      const span = 1.06 * Math.max(5, 10 ** (Math.ceil(2 * Math.log10(years)) / 2));
      chart(find(".running"), {
        x: [0, span],
        y: [0, Math.max(20, 10 * Math.ceil(cost / 7))],
        xLabel: "years",
        yLabel: "k€ a month",
        height: 180,
        lines: [
          { kind: "trial", points: [[0, TARGET], [span, TARGET]] },
          { kind: "next", points: history },
        ],
        notes: [{ at: [span, TARGET], label: `target: ${TARGET}`, anchor: "end" }],
      });
    }

    function draw() {
      scene.draw(fleet, speed.selectedIndex > 0);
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
      scene.arrange();
      draw();
    };
  },
);
