// The game's page: a year at a time, with a report after each.
"use strict";

Controls.mount(
  "game",
  `<p class="prices"></p>
  <p class="headline year"></p>
  <div class="halves board">
    <div>
      <div class="sliders"></div>
      <div class="buttons"><button type="button" name="run" class="main"></button></div>
    </div>
    <div class="picture">${FleetScene.MARKUP}</div>
    <div class="report" role="status"></div>
  </div>
  <div class="record" tabindex="0" role="region" aria-label="The years so far" hidden><table>
    <thead><tr><th scope="col">year</th><th scope="col">spares</th><th scope="col">ages</th>
      <th scope="col">failed</th><th scope="col">bought</th>
      <th scope="col">you (k€)</th><th scope="col">optimal (k€)</th></tr></thead><tbody></tbody>
  </table></div>
  <div class="debrief"></div>
  <form class="buttons code">
    <label>Code <input type="text" name="code" maxlength="40" autocomplete="off"></label>
    <button name="start">Start again with this code</button>
    <button type="button" name="fresh">Play a new fleet</button>
  </form>
  <p class="unkept" hidden>This browser cannot keep your game, so closing the tab will lose it.</p>`,
  (root, find) => {
    const { STATES, count, slider, upTo } = Controls;
    const { money } = Debrief;
    const { inputs } = TABLES.fleets.pumps;
    const { poor } = TABLES.pump;
    const MILLISECONDS_A_YEAR = 4000;
    const scene = new FleetScene(find(".scene"), inputs.fleet_size);
    const spares = upTo(FleetScene.MOST_SPARES);
    const stock = slider(find(".sliders"), "base_stock", "Spares that you own", spares, settingsChanged, { whole: true });
    const ages = Controls.thresholds(find(".sliders"), poor.thresholds, settingsChanged, { never: true });
    const run = find("[name=run]");
    let code, game, request, drawDebrief, fitLine;

    find(".prices").textContent =
      `A rebuild costs ${inputs.remanufacture_cost} k€ and takes ${1 / inputs.remanufacture_rate} months on average. ` +
      `If the shelf is empty, a new pump costs ${inputs.new_cost} k€. A breakdown adds ${inputs.failure_penalty} k€. ` +
      `Each spare costs ${inputs.stock_holding_cost} k€ a month on the shelf, and ${inputs.wip_holding_cost} in the workshop.`;

    const upToYear = (year, side, item) => game.years[year]?.[side][item] ?? 0;
    const inYear = (year, side, item) => upToYear(year, side, item) - upToYear(year - 1, side, item);
    // Rounded first, so that the years add up to the total that is shown.
    const paidIn = (year, side) =>
      money(Math.round(upToYear(year, side, "spent")) - Math.round(upToYear(year - 1, side, "spent")));
    const settings = () => ({ stock: stock.value, thresholds: ages.value });

    function save() {
      find(".unkept").hidden = SavedGames.save(code, game.decisions, settings());
    }

    function settingsChanged() {
      drawScene();
      save();
    }

    // Between years, the picture shows the fleet under the settings that the player is about to use.
    function drawScene() {
      if (request) return scene.draw(game.yours);
      const { now, sites, workshop, shelf } = game.yours;
      const length = Math.max(stock.value - workshop.length, 0);
      const spares = Array.from({ length }, (_, k) => shelf[k] ?? { id: `spare ${k}` });
      scene.draw({ now, sites, workshop, shelf: spares, thresholds: ages.value });
    }

    function report() {
      const year = game.years.length - 1;
      if (year < 0) {
        return "<p>The sliders hold a newcomer's first guess. Change what you like, and then run the year.</p>";
      }
      const yours = (item) => inYear(year, "yours", item);
      const broken = STATES.flatMap((name, state) => {
        const found = game.swaps.filter((swap) => swap.failed && swap.state === state).map(({ age }) => Math.round(age));
        return found.length ? `<li>${name}, aged ${found.sort((a, b) => a - b).join(", ")}</li>` : [];
      });
      const overdue = game.swaps.filter(({ time }) => time === Game.WARM_UP_MONTHS + 12 * year).length;
      const rush = overdue > 1 ? ` Your new ages made ${overdue} pumps due on the year's first day.` : "";
      return `<p><b>Year ${year + 1} cost you ${paidIn(year, "yours")} k€</b>, and the optimal policy
        ${paidIn(year, "optimal")}. You made ${count(yours("swaps"), "swap")}, and bought
        ${count(yours("bought"), "new pump")} because the shelf was empty. On average the shelf held
        ${(yours("shelfMonths") / 12).toFixed(1)} spares.${rush}</p><p>${count(yours("failures"), "pump")} broke
        down${broken.length ? ", in these states and at these ages in months:" : "."}</p>
        ${broken.length ? `<ul>${broken.join("")}</ul>` : ""}`;
    }

    function recordRow(_, year) {
      const { stock, thresholds } = game.decisions[year];
      const cells = [
        year + 1,
        stock,
        thresholds.map((age) => (age === Infinity ? "never" : age)).join("/"),
        inYear(year, "yours", "failures"),
        inYear(year, "yours", "bought"),
        ...["yours", "optimal"].map((side) => paidIn(year, side)),
      ];
      return `<tr><td>${cells.join("</td><td>")}</td></tr>`;
    }

    function drawTotals() {
      const year = game.over ? "The ten years are over." : `Year ${game.years.length + 1} of ${Game.YEARS}.`;
      find(".year").innerHTML =
        `<b>${year}</b> You have paid <b>${money(game.yours.accounts.spent)}</b> k€, ` +
        `and the optimal policy <b>${money(game.optimal.accounts.spent)}</b>.`;
    }

    function showYear() {
      find(".board").hidden = game.over;
      find(".report").innerHTML = game.over ? "" : report();
      find(".record").hidden = !game.years.length;
      find(".record tbody").innerHTML = game.years.map(recordRow).join("");
      find(".debrief").replaceChildren();
      drawDebrief = game.over ? Debrief.show(find(".debrief"), game) : null;
      fitLine = game.over ? HandIn.show(find(".debrief"), code, game.decisions) : null;
      run.textContent = `Run year ${game.years.length + 1}`;
      drawScene();
      drawTotals();
    }

    function stopMoving() {
      cancelAnimationFrame(request);
      request = null;
    }

    function finishYear() {
      stopMoving();
      // Played afresh, so that no rounding from the frames of the animation stays in the score.
      game = new Game(Game.seedOf(code)).play(game.decisions);
      showYear();
      if (game.over) find(".debrief h2").focus();
      else find(".report").scrollIntoView({ block: "nearest" });
    }

    function runYear() {
      if (request) return finishYear();
      // A year must not run with an old setting while its box shows another.
      const refused = find(".sliders [aria-invalid=true]");
      if (refused) return refused.select();
      game.startYear(settings());
      save();
      if (matchMedia("(prefers-reduced-motion: reduce)").matches) return finishYear();
      run.textContent = "Skip to the year's end";
      const began = performance.now();
      const frame = () => {
        const share = (performance.now() - began) / MILLISECONDS_A_YEAR;
        if (share >= 1) return finishYear();
        game.runTo(share);
        scene.draw(game.yours);
        drawTotals();
        request = requestAnimationFrame(frame);
      };
      frame();
    }

    function open(wanted) {
      stopMoving();
      code = wanted?.trim().toWellFormed() || SavedGames.unusedCode();
      const { decisions, next } = SavedGames.load(code);
      find("[name=code]").value = code;
      game = new Game(Game.seedOf(code)).play(decisions);
      const last = next ?? decisions.at(-1) ?? poor;
      [stock.value, ages.value] = [last.stock, last.thresholds];
      find(".board").hidden = false;
      scene.arrange();
      showYear();
    }

    function restart(wanted) {
      const years = game.decisions.length;
      if (years && !confirm(`This discards your game, in which you have played ${count(years, "year")}. Go ahead?`)) {
        find("[name=code]").value = code;
        return;
      }
      SavedGames.discard(code);
      open(wanted);
      save();
      run.focus();
    }

    run.addEventListener("click", runYear);
    find("[name=fresh]").addEventListener("click", () => restart());
    find("form").addEventListener("submit", (event) => {
      event.preventDefault();
      restart(find("[name=code]").value);
    });
    open(new URLSearchParams(location.search).get("code") || SavedGames.latestCode());
    save();
    // A link within the page starts a new entry in the history, which holds no game.
    addEventListener("hashchange", save);
    // Sphinx's own scripts clear the history's state, after this has run.
    addEventListener("load", save);
    Memory.onChange(() => SavedGames.hasChanged(code) && open(code));
    return () => {
      scene.arrange();
      drawScene();
      drawDebrief?.();
      fitLine?.();
    };
  },
);
