// The class's ranking and its three plots, in which one player can be picked out.
"use strict";

class ClassOutcome {
  static MARKUP = `<div class="record" tabindex="0" role="region" aria-label="The ranking"><table class="ranking">
      <thead><tr><th scope="col">rank</th><th scope="col">player</th><th scope="col">mean loss (k€)</th>
        <th scope="col">loss in this game</th><th scope="col">code</th></tr></thead><tbody></tbody>
    </table></div>
    <p><label>Find a player <select name="chosen"></select></label></p>
    <p class="about-chosen" role="status"></p>
    <p><b>Skill and luck.</b> Each dot is a player, and a larger dot is several. Those above the line were
      unlucky in this game. <span class="about-triangles">A triangle marks a loss that is off the scale.</span></p>
    <div><svg role="img" aria-label="Each player's loss in this game, against their mean loss"></svg></div>
    <div class="halves">
      <div><p><b>When to replace.</b> <span data-part="product"></span></p>
        <svg role="img" aria-label="Each player's loss to failures and early replacements, against their
          threshold for vibrating pumps"></svg></div>
      <div><p><b>How many spares.</b> <span data-part="loop"></span></p>
        <svg role="img" aria-label="Each player's loss to stock-outs and idle spares, against their stock"></svg></div>
    </div>`;

  #players = [];
  #chosen = null;

  // Whatever was pasted reaches the page as text, and never as markup.
  static element(tag, ...children) {
    const made = document.createElement(tag);
    made.append(...children);
    return made;
  }

  static #mean(values) {
    return values.reduce((a, b) => a + b) / values.length;
  }

  static #median(values) {
    const sorted = [...values].sort((a, b) => a - b);
    const middle = (sorted.length - 1) / 2;
    return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
  }

  constructor(root) {
    this.root = root;
    this.find = (selector) => root.querySelector(selector);
    this.find("select").addEventListener("change", ({ target }) => this.#choose(this.#players[target.value]));
    this.find("tbody").addEventListener("click", ({ target }) => {
      this.#choose(this.#players[target.closest("tr")?.sectionRowIndex]);
    });
  }

  show(players) {
    const placeOf = ({ skill }) => 1 + players.filter((other) => Math.round(other.skill) < Math.round(skill)).length;
    const labelOf = ({ name, number }) => name || `line ${number}`;
    this.#players = players.map((player) => ({ ...player, place: placeOf(player), label: labelOf(player) }));
    this.#players.sort((a, b) => a.skill - b.skill);
    this.root.hidden = !players.length;
    this.#fillRanking();
    this.#fillMenu();
    this.#choose(this.#players.find(({ label }) => label === this.#chosen?.label));
  }

  #fillRanking() {
    const { element } = ClassOutcome;
    const { signed } = Debrief;
    const rows = this.#players.map(({ place, label, skill, loss, code }) => {
      const cells = [place, label, signed(skill), signed(loss), code];
      return element("tr", ...cells.map((text) => element("td", text)));
    });
    this.find("tbody").replaceChildren(...rows);
  }

  #fillMenu() {
    const options = this.#players.map(({ label }, k) => new Option(label, k));
    options.sort((a, b) => a.text.localeCompare(b.text));
    this.find("select").replaceChildren(new Option("nobody", -1), ...options);
  }

  #choose(player) {
    this.#chosen = player;
    const index = this.#players.indexOf(player);
    this.find("select").value = index;
    [...this.find("tbody").rows].forEach((row, k) => row.classList.toggle("chosen", k === index));
    this.find(".about-chosen").replaceChildren(...this.#describe(player));
    this.draw();
  }

  #describe(player) {
    if (!player) return ["Choose a name, or click a dot or a row of the ranking, to mark that player in all three plots."];
    const { signed } = Debrief;
    const { label, place, skill, loss } = player;
    const facts = ` has rank ${place} of ${this.#players.length}, with a mean loss of ${signed(skill)} k€ ` +
      `and a loss of ${signed(loss)} k€ in this game.`;
    return [ClassOutcome.element("bdi", label), facts];
  }

  #scatter(svg, placeOf, options) {
    const points = this.#players.map((player) => ({ player, at: placeOf(player) }));
    ClassScatter.draw(svg, points, { ...options, chosen: this.#chosen, onChoose: (player) => this.#choose(player) });
  }

  #drawLuck(svg) {
    const ends = ClassScatter.range(this.#players.map(({ skill, loss }) => Math.max(skill, loss)));
    const lowest = Math.min(...this.#players.flatMap(({ skill, loss }) => [skill, loss]));
    ends[0] = Math.min(ends[0], lowest - 0.06 * (ends[1] - lowest));
    this.#scatter(svg, ({ skill, loss }) => [skill, loss], {
      x: ends,
      y: ends,
      xLabel: "mean loss on other fleets (k€)",
      yLabel: "loss in this game (k€)",
      lines: [{ kind: "trial", points: ends.map((end) => [end, end]) }],
    });
  }

  #drawDecision(svg, { part, what, lossOf, choiceOf, optimal, last, xLabel }) {
    const losses = this.#players.map(lossOf);
    const y = ClassScatter.range(losses);
    // One wild player would decide the mean.
    const median = Debrief.signed(ClassOutcome.#median(losses));
    this.find(`[data-part=${part}]`).textContent = `${what} made a difference of ${median} k€ for the median player.`;
    const top = y[1] - 0.04 * (y[1] - y[0]);
    this.#scatter(svg, (player) => [ClassOutcome.#mean(player.decisions.map(choiceOf)), lossOf(player)], {
      x: [-0.04 * last, 1.04 * last],
      y,
      xLabel,
      yLabel: "mean loss (k€)",
      lines: [{ kind: "trial", points: [[optimal, y[0]], [optimal, top]] }],
      notes: [{ at: [optimal, top], label: "optimal" }],
    });
  }

  draw() {
    if (!this.#players.length) return;
    const [luck, product, loop] = this.root.querySelectorAll("[role=img]");
    const { best } = TABLES.pump;
    this.#drawLuck(luck);
    this.#drawDecision(product, {
      part: "product",
      what: "Failures and early replacements",
      lossOf: ({ meanLosses }) => meanLosses[0] + meanLosses[1],
      choiceOf: ({ thresholds }) => Math.min(thresholds[1], Game.OLDEST),
      optimal: best.thresholds[1],
      last: Game.OLDEST,
      xLabel: "age for a vibrating pump (months)",
    });
    this.#drawDecision(loop, {
      part: "loop",
      what: "Stock-outs and idle spares",
      lossOf: ({ meanLosses }) => meanLosses[2] + meanLosses[3],
      choiceOf: ({ stock }) => stock,
      optimal: best.stock,
      last: FleetScene.MOST_SPARES,
      xLabel: "spares owned",
    });
    this.find(".about-triangles").hidden = !this.find(".beyond-axis");
  }
}
