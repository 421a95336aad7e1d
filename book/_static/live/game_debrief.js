// What the player reads after ten years: the score, luck against skill, and where the money went.
"use strict";

const Debrief = (() => {
  const { STATES, format, chart } = Controls;
  const money = (value) => format(Math.abs(Math.round(value)), 6);
  const signed = (value) => (Math.round(value) ? `${value < 0 ? "−" : "+"}${money(value)}` : "0");
  // In the order of Game.parts.
  const LOSSES = [
    ["Failures", "02_when_to_replace.html", 2, "shows how age and condition combine into one risk of failure"],
    ["Early replacements", "03_cycle.html", 3, "shows what a further month of service is worth"],
    ["Stock-outs", "04_loop.html", 4, "shows why the stock must be well above the average need"],
    ["Idle spares", "07_stock.html", 7, "shows when one more spare stops paying"],
  ];

  // Rounds the parts so that they add up to `total`, by moving those that lose least by it.
  function roundedTo(total, parts) {
    const rounded = parts.map(Math.round);
    const missing = total - rounded.reduce((a, b) => a + b);
    for (let step = 0; step < Math.abs(missing); step++) {
      const room = parts.map((part, k) => Math.sign(missing) * (part - rounded[k]));
      rounded[room.indexOf(Math.max(...room))] += Math.sign(missing);
    }
    return rounded;
  }

  // A reader subtracts the numbers that are shown, so the differences are taken after rounding.
  const shownLoss = ({ yours, optimal }) => Math.round(yours.accounts.spent) - Math.round(optimal.accounts.spent);

  const percent = (share) => `${Math.abs(100 * share).toFixed(1)}%`;

  function skillInWords({ skill, margin, usualOptimal }) {
    const size = `<b data-skill="${skill}">${money(skill)}</b> k€`;
    const mean = `On average they cost ${size} ${skill < 0 ? "less" : "more"} than the optimal policy, which is ` +
      `${percent(skill / usualOptimal)} of its bill. That average is accurate to about ${money(margin)} k€.`;
    if (skill < -margin) {
      return `${mean} That is possible because the game stops after ten years, and does not charge you for the
        state in which you leave the pumps. The optimal policy plans to go on for ever.`;
    }
    return skill <= margin ? `${mean} As far as we can tell, you played as well as the optimal policy.` : mean;
  }

  function luckInWords({ luck, skill, usualOptimal }, game) {
    const optimal = game.optimal.accounts.spent;
    const shown = shownLoss(game) - Math.round(skill);
    return `In this game, luck ${shown > 0 ? "cost you a further" : "took off"} <b data-luck="${luck}">${money(shown)}</b>
      k€ against the optimal policy. Some luck also affects you both alike: the optimal policy paid
      ${money(optimal)} k€ here, where it pays ${money(usualOptimal)} on average.`;
  }

  function table(game, { meanLosses, skill }) {
    const loss = shownLoss(game);
    const yours = roundedTo(Math.round(game.yours.accounts.spent), Game.parts(game.yours.accounts));
    const losses = roundedTo(loss, game.losses);
    const means = roundedTo(Math.round(skill), meanLosses);
    const row = (name, ...cells) => `<tr><th scope="row">${name}</th><td>${cells.join("</td><td>")}</td></tr>`;
    const rows = LOSSES.map(([name, page, chapter], k) =>
      row(`<a href="${page}">${name} (chapter&nbsp;${chapter})</a>`, money(yours[k]), signed(losses[k]), signed(means[k])));
    const header = ["k€ in ten years", "you paid", "your loss in this game", "your loss on average"];
    return `<table class="losses"><thead><tr><th scope="col">${header.join('</th><th scope="col">')}</th></tr></thead>
      <tbody>${rows.join("")}</tbody>
      <tfoot>${row("Total", money(game.yours.accounts.spent), signed(loss), signed(skill))}</tfoot></table>`;
  }

  function advice({ meanLosses, skill, margin }) {
    if (skill <= margin) return "";
    const [name, page, chapter, teaches] = LOSSES[meanLosses.indexOf(Math.max(...meanLosses))];
    return `<p>Your largest loss on average was to ${name.toLowerCase()}.
      <a href="${page}">Chapter ${chapter}</a> ${teaches}.</p>`;
  }

  function drawReplays(svg, { gaps, loss, skill }) {
    const [low, high] = [Math.min(gaps[0], loss, 0) - 10, Math.max(gaps.at(-1), loss, 0) + 10];
    const width = (high - low) / 30;
    const counts = Array(30).fill(0);
    for (const gap of gaps) counts[Math.floor((gap - low) / width)]++;
    const top = Math.max(...counts);
    const bar = (n, k) => [[0.05, 0], [0.05, n], [0.95, n], [0.95, 0]].map(([a, b]) => [low + (k + a) * width, b]);
    const upright = (kind, x, height) => ({ kind, points: [[x, 0], [x, height * top]] });
    // A label points to the middle, so the line that it would cross is the shorter one.
    const isOnRight = skill + loss > low + high;
    const [ofSkill, ofLoss] = isOnRight === skill > loss ? [1.25, 1.05] : [1.05, 1.25];
    const note = (x, height, label) => ({ at: [x, height * top], label, anchor: isOnRight ? "end" : "start" });
    chart(svg, {
      x: [low, high],
      y: [0, 1.4 * top],
      xLabel: "loss against the optimal policy (k€)",
      yLabel: "fleets",
      wholeY: true,
      height: 190,
      areas: counts.map((n, k) => ({ kind: "plain", points: bar(n, k) })),
      lines: [upright("trial", skill, ofSkill), upright("next", loss, ofLoss)],
      notes: [note(skill, ofSkill, "your average"), note(loss, ofLoss, "this game")],
    });
  }

  // Fills `box`, and returns a function that draws its chart again.
  function show(box, game) {
    const verdict = game.judge();
    const [yours, optimal] = [game.yours.accounts.spent, game.optimal.accounts.spent];
    const { stock, thresholds } = TABLES.pump.best;
    const ages = thresholds.map((age, state) => `a ${STATES[state]} one at ${age.toFixed(1)}`);
    box.innerHTML = `<h2 tabindex="-1">Your ten years</h2>
      <p class="headline">You paid <b data-score="${yours}">${money(yours)}</b> k€, and the optimal policy paid
        <b data-optimal="${optimal}">${money(optimal)}</b> k€ for the same pumps. You spent
        <b>${percent(yours / optimal - 1)} ${yours < optimal ? "less" : "more"}</b>.</p>
      <p>It owned ${stock} spares throughout, and replaced ${ages[0].replace("one", "pump")} months,
        ${ages[1]} and ${ages[2]}.</p>
      <h3>Skill or luck?</h3>
      <p>We replayed your ten decisions on ${Game.REPLAYS} other fleets, so that the luck averages out, and what is
        left measures your skill. ${skillInWords(verdict)}</p>
      <div><svg role="img" aria-label="A histogram of what your decisions lose on the other fleets"></svg></div>
      <p>${luckInWords(verdict, game)}</p>
      <h3>Where the money went</h3>
      <p>A loss is what you paid beyond the optimal policy, so a minus sign is a saving. A failure costs its
        penalty and a rebuild, and an early replacement, of a pump that still worked, costs the rebuild alone.
        A stock-out is a swap that finds the shelf empty, and it adds the rest of a new pump's price.</p>
      ${table(game, verdict)}${advice(verdict)}`;
    const draw = () => drawReplays(box.querySelector("svg"), verdict);
    draw();
    return draw;
  }

  return { show, money, signed, shownLoss };
})();
