// The end of the debrief: the player gives a name, and copies the result line that carries it.
"use strict";

const HandIn = (() => {
  const MARKUP = `<h3>Send your result</h3>
    <p>If your lecturer asks for your result, type your name and send the line that appears. It holds your
      name, the code and your decisions, so you need add nothing.</p>
    <p><label>Your full name <input type="text" name="player" maxlength="60" dir="auto" autocomplete="off"
      autocapitalize="words" spellcheck="false"></label></p>
    <p><label>Your result line
      <textarea name="result" rows="1" readonly placeholder="Type your name first."></textarea></label></p>
    <p><button type="button" name="copy">Copy the line</button> <span class="copied" role="status"></span></p>`;

  async function copy(line, status) {
    line.select();
    try {
      await navigator.clipboard.writeText(line.value);
      status.textContent = "Copied.";
    } catch {
      // A page from a plain http address has only the older command.
      status.textContent = document.execCommand("copy") ? "Copied." : "The line is selected, ready for you to copy.";
    }
  }

  // Adds the form to `box`, and returns a function that fits the line to a new width.
  function show(box, code, decisions) {
    box.insertAdjacentHTML("beforeend", MARKUP);
    const player = box.querySelector("[name=player]");
    const line = box.querySelector("[name=result]");
    const status = box.querySelector(".copied");

    function fit() {
      line.style.height = "auto";
      line.style.height = `${line.scrollHeight + 4}px`;
    }

    // There is no line without a name, since the lecturer could not tell whose it was.
    function write() {
      const name = ResultLine.tidyName(player.value);
      line.value = name ? ResultLine.write({ name, code, decisions }) : "";
      status.textContent = "";
      fit();
    }

    player.value = SavedGames.playerName();
    player.addEventListener("input", () => {
      SavedGames.savePlayerName(player.value);
      write();
    });
    box.querySelector("[name=copy]").addEventListener("click", () => {
      if (line.value) return copy(line, status);
      status.textContent = "Type your name first.";
      player.focus();
    });
    write();
    return fit;
  }

  return { show };
})();
