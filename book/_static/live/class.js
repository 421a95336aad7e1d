// The lecturer's page: a code to share, and the class's results, replayed, ranked and plotted.
"use strict";

// Keeps a box's text while the tab is open, so that a reload in class loses nothing.
function keepWhileOpen(box) {
  try {
    box.value = sessionStorage.getItem(`class ${box.name}`) ?? box.value;
    addEventListener("pagehide", () => sessionStorage.setItem(`class ${box.name}`, box.value));
  } catch {
    // The browser allows no storage, and the page works without it.
  }
}

Controls.mount(
  "code",
  `<p><label>The class's code <input type="text" name="code" maxlength="40" autocomplete="off"></label></p>
  <p class="shared"></p>
  <p>This address opens the game with that code: <a class="address"></a></p>`,
  (root, find) => {
    const box = find("input");
    function show() {
      const code = box.value.trim().toWellFormed();
      const address = new URL(`../game.html?code=${encodeURIComponent(code)}`, location).href;
      find(".shared").textContent = code;
      Object.assign(find(".address"), { href: address, textContent: address });
      find(".address").parentElement.hidden = !code;
    }
    box.value = 1000 + Math.floor(9000 * Math.random());
    keepWhileOpen(box);
    box.addEventListener("input", show);
    show();
    return show;
  },
);

Controls.mount(
  "class",
  `<p><label>The result lines, one for each player, with the name in front
    <textarea name="lines" rows="6" wrap="off" spellcheck="false"></textarea></label></p>
  <div class="buttons"><button type="button" name="sample">Add a made-up class</button></div>
  <div role="status"><p class="progress-so-far"></p><ul class="faults"></ul></div>
  <div class="outcome" hidden>
    <div class="record" tabindex="0" role="region" aria-label="The ranking"><table class="ranking">
      <thead><tr><th scope="col">rank</th><th scope="col">player</th><th scope="col">mean loss (k€)</th>
        <th scope="col">loss in this game</th><th scope="col">code</th></tr></thead><tbody></tbody>
    </table></div>
    <p><b>Skill and luck.</b> Each dot is a player. Those above the line were unlucky in this game.</p>
    <div><svg role="img" aria-label="Each player's loss in this game, against their mean loss"></svg></div>
    <div class="halves">
      <div><p><b>When to replace.</b> <span data-part="product"></span></p>
        <svg role="img" aria-label="Each player's loss to failures and early replacements, against their
          threshold for vibrating pumps"></svg></div>
      <div><p><b>How many spares.</b> <span data-part="loop"></span></p>
        <svg role="img" aria-label="Each player's loss to stock-outs and idle spares, against their stock"></svg></div>
    </div>
  </div>`,
  (root, find) => {
    const { chart, count } = Controls;
    const { signed, resultLine } = Debrief;
    const box = find("textarea");
    const verdicts = new Map();
    const mean = (values) => values.reduce((a, b) => a + b) / values.length;
    const [OLDEST, MOST_LABELS] = [60, 40];
    let [players, latest] = [[], 0];

    // The scores are worked out again from the decisions, so that an edited score wins nothing.
    function replay(code, decisions) {
      const key = JSON.stringify([Game.seedOf(code), decisions]);
      if (!verdicts.has(key)) {
        const game = new Game(Game.seedOf(code)).play(decisions);
        verdicts.set(key, { ...game.judge(), game });
      }
      return verdicts.get(key);
    }

    // Whatever was pasted reaches the page as text, and never as markup.
    function element(tag, ...children) {
      const made = document.createElement(tag);
      made.append(...children);
      return made;
    }

    function remarks(faults) {
      const cut = (line) => (line.length > 60 ? `${line.slice(0, 60)}…` : line);
      const edited = players.filter(({ cost, meanLoss, game, skill }) =>
        Math.abs(cost - game.yours.accounts.spent) > 1 || Math.abs(meanLoss - skill) > 1);
      const codes = new Set(players.map(({ code }) => Game.seedOf(code)));
      return [
        ...faults.map(({ number, line, reason }) => `Line ${number}, “${cut(line)}”, is left out, because ${reason}.`),
        ...edited.map(({ number, name }) =>
          `The scores on line ${number} (${cut(name)}) do not match its decisions, so we rank it by our own replay.`),
        ...(codes.size > 1
          ? [`These lines have ${codes.size} different codes. The ranking is still fair, but the losses in this game are not comparable.`]
          : []),
      ];
    }

    const placeOf = (skill) => 1 + players.filter((other) => Math.round(other.skill) < Math.round(skill)).length;

    function drawRanking() {
      const rows = players.map(({ name, skill, loss, code }) =>
        element("tr", ...[placeOf(skill), name, signed(skill), signed(loss), code].map((text) => element("td", text))));
      find("tbody").replaceChildren(...rows);
    }

    function range(values) {
      const [low, high] = [Math.min(0, ...values), Math.max(10, ...values)];
      return [low - 0.06 * (high - low), high + 0.06 * (high - low)];
    }

    function scatter(svg, points, { labelled, ...options }) {
      const dots = points.map((at, k) => ({ kind: "planned", at, label: labelled ? placeOf(players[k].skill) : "" }));
      chart(svg, { x: range(points.map(([a]) => a)), y: range(points.map(([, b]) => b)), dots, ...options });
    }

    function drawDecision(svg, part, [first, second], choice, optimal, last, xLabel) {
      const points = players.map(({ decisions, meanLosses }) =>
        [mean(decisions.map(choice)), meanLosses[first] + meanLosses[second]]);
      const y = range(points.map(([, loss]) => loss));
      const what = part === "product" ? "Failures and early replacements" : "Stock-outs and idle spares";
      find(`[data-part=${part}]`).textContent =
        `${what} made a difference of ${signed(mean(points.map(([, loss]) => loss)))} k€ for the average player.`;
      scatter(svg, points, {
        x: [-0.03 * last, 1.03 * last],
        y: [y[0], 1.1 * y[1]],
        xLabel,
        labelled: players.length <= MOST_LABELS,
        yLabel: "mean loss (k€)",
        lines: [{ kind: "trial", points: [[optimal, y[0]], [optimal, y[1]]] }],
        notes: [{ at: [optimal, y[1]], label: "optimal" }],
      });
    }

    function draw() {
      find(".outcome").hidden = !players.length;
      if (!players.length) return;
      const [luck, product, loop] = root.querySelectorAll(".outcome [role=img]");
      const points = players.map(({ skill, loss }) => [skill, loss]);
      const ends = range(points.flat());
      scatter(luck, points, {
        x: ends,
        y: ends,
        xLabel: "mean loss on other fleets (k€)",
        yLabel: "loss in this game (k€)",
        lines: [{ kind: "trial", points: ends.map((end) => [end, end]) }],
      });
      const { best } = TABLES.pump;
      const age = ({ thresholds }) => Math.min(thresholds[1], OLDEST);
      drawDecision(product, "product", [0, 1], age, best.thresholds[1], OLDEST, "age for a vibrating pump (months)");
      drawDecision(loop, "loop", [2, 3], ({ stock }) => stock, best.stock, FleetScene.MOST_SPARES, "spares owned");
    }

    async function rank() {
      const [turn, { results, faults }] = [++latest, ClassLines.read(box.value)];
      const replayed = [];
      for (const result of results) {
        find(".progress-so-far").textContent = `Replaying game ${replayed.length + 1} of ${results.length}…`;
        await new Promise((resume) => setTimeout(resume)); // so that a large class does not freeze the page
        if (turn !== latest) return;
        replayed.push({ ...result, ...replay(result.code, result.decisions) });
      }
      players = replayed.sort((a, b) => a.skill - b.skill);
      const leftOut = faults.length ? `, and left out ${count(faults.length, "line")}` : "";
      find(".progress-so-far").textContent = box.value.trim() ? `We ranked ${count(players.length, "player")}${leftOut}.` : "";
      find(".faults").replaceChildren(...remarks(faults).map((remark) => element("li", remark)));
      drawRanking();
      draw();
    }

    function addSample() {
      const policies = [
        [4, 36, 36, 36], [6, 36, 18, 9], [15, 14, 6, 0], [2, 30, 15, 5],
        [9, 30, 12, 3], [12, 24, 24, 0], [7, 50, 30, 20], [5, 20, 10, 2],
      ];
      const lines = policies.map(([stock, ...thresholds], k) => {
        const verdict = replay("sample", Array(Game.YEARS).fill({ stock, thresholds }));
        return `Player ${"ABCDEFGH"[k]}: ${resultLine("sample", verdict.game, verdict)}`;
      });
      box.value = [box.value.trim(), ...lines].filter(Boolean).join("\n");
      rank();
    }

    keepWhileOpen(box);
    rank();
    box.addEventListener("input", rank);
    find("[name=sample]").addEventListener("click", addSample);
    return draw;
  },
);
