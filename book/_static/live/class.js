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
  `<p><label>Paste the chat, the mail or the form's answers, just as they are
    <textarea name="lines" rows="6" wrap="off" spellcheck="false"></textarea></label></p>
  <div class="buttons"><button type="button" name="sample"></button></div>
  <div role="status"><p class="progress-so-far"></p><ul class="faults"></ul></div>
  <div class="outcome" hidden>${ClassOutcome.MARKUP}</div>`,
  (root, find) => {
    const { count } = Controls;
    const { element } = ClassOutcome;
    const MADE_UP = [
      [4, 36, 36, 36], [6, 36, 18, 9], [15, 14, 6, 0], [2, 30, 15, 5],
      [9, 30, 12, 3], [12, 24, 24, 0], [7, 50, 30, 20], [5, 20, 10, 2],
    ];
    const box = find("textarea");
    const sample = find("[name=sample]");
    const status = find(".progress-so-far");
    const sharedCode = document.querySelector("[data-live=code] input");
    const outcome = new ClassOutcome(find(".outcome"));
    const verdicts = new Map();
    let showsSample = false;
    let latestTurn = 0;
    let timer;

    const madeUpClass = () =>
      MADE_UP.map(([stock, ...thresholds], k) => ({
        name: `Player ${"ABCDEFGH"[k]}`,
        code: "sample",
        decisions: Array(Game.YEARS).fill({ stock, thresholds }),
      }));

    // Returns the entries with their scores, or null if the box has changed meanwhile.
    async function replay(entries) {
      const turn = ++latestTurn;
      const players = [];
      for (const entry of entries) {
        const seed = Game.seedOf(entry.code);
        const key = JSON.stringify([seed, entry.decisions]);
        if (!verdicts.has(key)) {
          status.textContent = `Replaying game ${players.length + 1} of ${entries.length}…`;
          await new Promise((resume) => setTimeout(resume)); // so that a large class does not freeze the page
          if (turn !== latestTurn) return null;
          const game = new Game(seed).play(entry.decisions);
          verdicts.set(key, { ...game.judge(), loss: Debrief.shownLoss(game), cost: game.yours.accounts.spent });
        }
        players.push({ ...entry, ...verdicts.get(key) });
      }
      return players;
    }

    // The box shows no line numbers, so each number is a button that selects its line there.
    function lineButton({ number, start, end }) {
      const button = element("button", `line ${number}`);
      button.type = "button";
      button.addEventListener("click", () => {
        box.focus();
        box.setSelectionRange(start, end);
        box.scrollTop = (number - 2) * parseFloat(getComputedStyle(box).lineHeight);
      });
      return button;
    }

    function mention({ entry, showCode }) {
      const code = showCode ? [", code “", element("bdi", entry.code), "”"] : [];
      return [element("bdi", entry.name || "No name"), " (", lineButton(entry), ...code, ")"];
    }

    // Remarks with the same words share an item, so that the advice is given once.
    function itemsOf(remarks) {
      const texts = new Set(remarks.map(({ text }) => text));
      return [...texts].map((text) => {
        const mentions = remarks.filter((remark) => remark.text === text && remark.entry).map(mention);
        const names = mentions.flatMap((parts, k) => [...parts, k + 1 < mentions.length ? ", " : ". "]);
        return element("li", ...names, text);
      });
    }

    function summary(players, repeats, remarks) {
      if (showsSample) return `These ${players.length} players are made up. They go when you paste your own class.`;
      if (!box.value.trim()) return "";
      if (!players.length && !remarks.length) return "We found no result line here. Each begins with “pumps2-”.";
      const passedOver = repeats ? `, and passed over ${count(repeats, "repeated line")}` : "";
      return `We ranked ${count(players.length, "player")}${passedOver}.`;
    }

    async function rank() {
      // The made-up class never enters the box, and is on offer only while that is empty.
      sample.hidden = Boolean(box.value.trim());
      if (sample.hidden) showsSample = false;
      sample.textContent = showsSample ? "Hide the made-up class" : "Show a made-up class";
      const { counted, repeats, remarks } = ClassRoll.call(showsSample ? madeUpClass() : ClassLines.read(box.value));
      // What is on show must not pass for the new results while those are replayed.
      root.classList.add("replaying");
      const players = await replay(counted);
      if (!players) return;
      root.classList.remove("replaying");
      if (!showsSample) remarks.push(...ClassRoll.wrongCodes(players, sharedCode.value.trim()));
      remarks.push(...ClassRoll.wrongScores(players));
      status.textContent = summary(players, repeats, remarks);
      find(".faults").replaceChildren(...itemsOf(remarks));
      outcome.show(players);
    }

    // Text may arrive a line at a time, and reading it all after each would freeze the page.
    function rankSoon() {
      clearTimeout(timer);
      timer = setTimeout(rank);
    }

    keepWhileOpen(box);
    rank();
    box.addEventListener("input", rankSoon);
    sharedCode.addEventListener("input", rankSoon);
    sample.addEventListener("click", () => {
      showsSample = !showsSample;
      rank();
    });
    return () => outcome.draw();
  },
);
