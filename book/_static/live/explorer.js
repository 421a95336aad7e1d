// The explorer: a fleet's inputs, its best policy, and a policy set by hand.
"use strict";

Controls.mount(
  "explorer",
  `<div class="columns">
    <div class="inputs">
      <label class="choice">Product <select name="product"></select></label>
      <p class="about"></p>
      <div class="sliders"></div>
      <p class="pushed" aria-live="polite"></p>
      <button type="button" name="reset">Reset the inputs</button>
    </div>
    <div class="results">
      <p class="headline" role="status"></p>
      <p>Keep a product until this age<span class="age-unit"></span>:</p>
      <div class="ages"></div>
      <div><svg role="img" aria-label="The least cost at each base stock, with the best marked"></svg></div>
      <p>Where the best policy's money goes (<span class="cost-unit"></span>):</p>
      <div class="parts"></div>
    </div>
  </div>
  <label class="switch"><input type="checkbox" name="by_hand"> Set a policy by hand</label>
  <div class="hand" hidden>
    <p class="verdict" role="status"></p>
    <div class="sliders"></div>
    <p class="note">A worse state is never kept longer, so one age may push the others. Rings mark
      your ages, and your cost while it is near the best. Tick the box again to start afresh.</p>
  </div>`,
  (root, find) => {
    const { format, slider, chart } = Controls;
    const PARTS = ["remanufacturing", "new products", "failure penalties", "holding spares", "work in process"];
    const menu = find("select");
    const byHand = find("[name=by_hand]");
    const product = () => TABLES.products[menu.selectedIndex];
    const age = (value, digits) => (value > product().oldest ? "never" : value ? format(value, digits) : "at once");
    let best, ages, fleet;

    menu.append(...TABLES.products.map(({ name }) => new Option(name)));
    const inputs = Object.fromEntries(
      Object.entries(TABLES.labels).map(([name, label]) => [
        name, slider(find(".inputs .sliders"), name, label, [0], keepNewDearer, { whole: name === "fleet_size" }),
      ]),
    );
    const stockBox = find(".hand .sliders");
    const stock = slider(stockBox, "base_stock", "Base stock, <i>c</i>", [0], update, { whole: true });

    // The model needs C₂ > C₁, so the slider that is moving pushes the other.
    function keepNewDearer(moved) {
      const { remanufacture_cost: cheap, new_cost: dear } = inputs;
      find(".pushed").textContent = "";
      if (dear.value <= cheap.value) {
        const [pushed, name] = moved === "new_cost" ? [cheap, "remanufacturing"] : [dear, "new"];
        pushed.value = Number((pushed === cheap ? dear.value / 1.05 : cheap.value * 1.05).toPrecision(3));
        find(".pushed").textContent =
          `A new product must cost more than a rebuild, so the ${name} cost has moved to ${pushed.value}.`;
      }
      update();
    }

    function keepOrdered(moved) {
      Controls.keepFalling(ages, Number(moved.slice(1)));
      if (!ages[0].value) ages[0].value = fleet.ages[1];
      update();
    }

    function startFromTheBest() {
      [...stockBox.children].slice(1).forEach((row) => row.remove());
      ages = best.thresholds.map((limit, state) => {
        const label = `Replacement age in state ${state}`;
        const control = slider(stockBox, `t${state}`, label, fleet.ages, keepOrdered, {
          describe: (value) => age(value, 6),
          unit: fleet.units.age,
        });
        control.snapTo(limit > product().oldest ? Infinity : limit);
        return control;
      });
      offerStocks(best.stock);
    }

    function offerStocks(wanted) {
      const most = Math.max(2 * best.stock, 30, wanted);
      stock.offer(Array.from({ length: most + 1 }, (_, k) => k), wanted);
    }

    function evaluateByHand(system) {
      const thresholds = ages.map(({ value }) => value);
      const { length, failure } = Model.total(Model.byState(product(), fleet.ages, thresholds));
      return Model.evaluate(system, stock.value, length, failure);
    }

    function update(moved) {
      const system = Object.fromEntries(Object.entries(inputs).map(([name, { value }]) => [name, value]));
      best = Model.optimize(system, product().curve);
      if (moved === "restart") startFromTheBest();
      else if (moved !== "base_stock") offerStocks(stock.value);
      const yours = byHand.checked ? evaluateByHand(system) : null;
      showBest();
      showAges(yours);
      showChart(system, yours);
      find(".hand").hidden = !yours;
      if (yours) {
        const excess = Math.max(yours.cost / best.cost - 1, 0);
        find(".verdict").innerHTML =
          `Yours costs <b data-yours>${format(yours.cost, 6)}</b> ${fleet.units.cost}, which is ` +
          `<b>${(100 * excess).toFixed(2)}%</b> more than the best.`;
      }
    }

    function showBest() {
      find(".about").textContent = product().about;
      find(".headline").innerHTML =
        `Best stock <b data-stock>${format(best.stock, 6)}</b>, at a cost of ` +
        `<b data-cost>${format(best.cost, 6)}</b> ${fleet.units.cost}.`;
      find(".age-unit").textContent = fleet.units.age && `, in ${fleet.units.age}`;
      find(".cost-unit").textContent = fleet.units.cost;
      find(".parts").innerHTML = best.parts
        .map((cost, k) => {
          const bar = `<span class="bar" style="width:${(100 * cost) / best.cost}%"></span>`;
          return `<span>${PARTS[k]}</span><span>${bar}</span><span>${cost.toFixed(best.cost < 100 ? 2 : 1)}</span>`;
        })
        .join("");
    }

    // The scale is fixed for each product, so that a bar moves when its threshold does.
    function showAges(yours) {
      const percent = (limit) => 100 * Math.min(limit / product().span, 1);
      find(".ages").innerHTML = best.thresholds
        .map((limit, state) => {
          const bar = `<span class="bar" style="width:${percent(limit)}%;background:var(--state-${state})"></span>`;
          const ring = yours ? `<span class="ring" style="left:${percent(ages[state].value)}%"></span>` : "";
          return `<span>state ${state}</span><span class="track">${bar}${ring}</span><b>${age(limit)}</b>`;
        })
        .join("");
    }

    function showChart(system, yours) {
      const reach = Math.max(6, Math.round(2 * Math.sqrt(best.stock)));
      const x = [Math.max(best.stock - reach, 0), best.stock + reach];
      const points = Model.costByStock(system, product().curve, best, ...x);
      const rise = Math.max(...points.map(([, cost]) => cost)) - best.cost;
      const y = [best.cost - 0.2 * rise, best.cost + 1.15 * rise];
      const dots = [{ kind: "best", at: [best.stock, best.cost], label: "best", below: true }];
      if (yours && yours.stock >= x[0] && yours.stock <= x[1] && yours.cost < best.cost + rise) {
        dots.push({ kind: "yours", at: [yours.stock, yours.cost], label: "yours" });
      }
      const labels = { xLabel: "base stock, c", yLabel: `least cost (${fleet.units.cost})` };
      chart(find("svg"), { x, y, ...labels, wholeX: true, lines: [{ kind: "curve", points }], dots });
    }

    function reset() {
      fleet = TABLES.fleets[product().fleet];
      byHand.checked = false;
      find(".pushed").textContent = "";
      for (const name in inputs) {
        inputs[name].offer(fleet.offers[name], fleet.inputs[name]);
        inputs[name].showUnit(fleet.units[name] ?? "");
      }
      update("restart");
    }

    // Products that share their units also share the sliders' settings.
    menu.addEventListener("change", () => (fleet === TABLES.fleets[product().fleet] ? update("restart") : reset()));
    byHand.addEventListener("change", () => update("restart"));
    find("[name=reset]").addEventListener("click", reset);
    reset();
    return update;
  },
);
