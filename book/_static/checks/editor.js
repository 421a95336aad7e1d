// The editor that takes the place of a SymPy check's cell, once its button has been pressed.
"use strict";

const ENDINGS = {
  finished: "The code ran to its end with no error.",
  failed: "The check failed, and the end of its output says why.",
  error: "The code stopped with an error.",
};
const NOT_RUN = "This version has not been run, so any output is from the last one.";
const DOUBT =
  "If you expected it to pass, look at what is left: SymPy may need a further fact, or a call " +
  "such as sp.simplify, to see that it is 0 or has the right sign.";
let pagesPython;

class Editor {
  constructor(frame) {
    this.frame = frame;
    this.book = JSON.parse(frame.dataset.check);
    const edit = storedEdit(frame) ?? [];
    this.boxes = this.book.own.map((code, place) => this.makeBox(edit[place] ?? code, place));
    this.stopButton = this.makeButton("Stop", () => this.stop());
    this.stopButton.disabled = true;
    this.runButton = this.makeButton("Run", () => this.run());
    this.edited = make("span", { className: "check-edited" }, "You have changed the book’s code.");
    this.progress = make("progress", { hidden: true, ariaLabel: "Progress" });
    this.amount = make("span");
    this.status = make("span", { role: "status" });
    this.outputs = make("div", { className: "check-outputs" });

    const offers = this.book.mistakes.map(([right, wrong, words]) =>
      this.makeButton(words, () => this.tryMistake(right, wrong)),
    );
    const reset = this.makeButton("Reset", () => this.reset());
    this.panel = make(
      "div",
      { className: "check-editor", hidden: true },
      ...this.earlierChecks(),
      ...this.boxes.map((box) => box.closest("details") ?? box),
      make("p", { className: "check-mistakes" }, "Try a mistake:", ...offers),
      make("p", { className: "check-controls" }, this.runButton, this.stopButton, reset, this.edited),
      make("p", { className: "check-state" }, this.status, this.amount, this.progress),
      this.outputs,
    );
    frame.querySelector(".check-offer").after(this.panel);
    this.noteChanges();
  }

  earlierChecks() {
    if (!this.book.earlier.length) return [];
    const summary = make("summary", {}, "The earlier checks, which run first as the book has them");
    return [make("details", {}, summary, make("pre", {}, this.book.earlier.join("\n\n")))];
  }

  makeButton(words, onclick) {
    return make("button", { type: "button", onclick }, words);
  }

  makeBox(code, place) {
    const isLast = place === this.book.own.length - 1;
    const name = isLast ? "The check’s code" : "The definitions that it uses";
    const box = make("textarea", { value: code, wrap: "off", spellcheck: false, ariaLabel: name });
    box.setAttribute("autocapitalize", "off");
    box.setAttribute("autocorrect", "off");
    box.oninput = () => {
      this.save();
      if (this.stopButton.disabled) this.conclude(NOT_RUN);
    };
    box.onkeydown = (event) => {
      if (event.key !== "Enter" || !(event.shiftKey || event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      this.run();
    };
    if (!isLast) make("details", {}, make("summary", {}, name), box);
    return box;
  }

  get code() {
    return this.boxes.map((box) => box.value);
  }

  noteChanges() {
    this.edited.hidden = this.code.every((code, place) => code === this.book.own[place]);
    for (const box of this.boxes) box.rows = box.value.split("\n").length + 1;
  }

  save() {
    this.noteChanges();
    if (this.edited.hidden) {
      Memory.remove(this.frame.dataset.key);
    } else if (!Memory.set(this.frame.dataset.key, { code: this.code })) {
      this.edited.textContent = "This browser cannot keep your changes, so a reload will lose them.";
    }
  }

  reset() {
    this.boxes.forEach((box, place) => (box.value = this.book.own[place]));
    this.save();
    this.run();
  }

  // One mistake takes the place of the last, and the reader's own changes stay.
  tryMistake(right, wrong) {
    for (const [before, after] of this.book.mistakes) {
      const box = this.boxes[this.book.own.findIndex((code) => code.includes(before))];
      // The wrong text may be a part of the right one, or the right one of the wrong.
      const isMade = after.includes(before) || !box.value.includes(before);
      if (isMade) box.value = box.value.replace(after, () => before);
    }
    const box = this.boxes.find((each) => each.value.includes(right));
    if (!box) {
      this.save();
      this.conclude("You have changed the line for that mistake. Press Reset first.");
      return;
    }
    const line = box.value.split("\n").find((each) => each.includes(right)).trim();
    box.value = box.value.replace(right, () => wrong);
    this.save();
    const where = box.closest("details") ? "The definitions above now have " : "The code now has ";
    const change = make("p", { className: "check-change" }, where);
    const changed = line.replace(right, () => wrong);
    change.append(make("code", {}, changed), " in place of ", make("code", {}, line), ".");
    this.run(change);
  }

  toggle() {
    const opening = this.panel.hidden;
    const button = this.frame.querySelector(".check-offer button");
    this.panel.hidden = !opening;
    this.frame.classList.toggle("open", opening);
    button.ariaExpanded = opening;
    labelCheck(this.frame);
    if (opening) this.run();
    else this.stop();
    // The cell above has just gone or come back, which moves the button.
    (opening ? this.runButton : button).focus({ preventScroll: true });
    (opening ? this.status.parentNode : button).scrollIntoView({ block: "center", behavior: "instant" });
  }

  stop() {
    if (this.stopButton.disabled) return;
    this.runButton.focus({ preventScroll: true });
    pagesPython.stop();
  }

  report(words, share) {
    if (this.status.textContent !== words) this.status.textContent = words;
    this.status.classList.toggle("failed", [ENDINGS.failed, ENDINGS.error].includes(words));
    this.amount.textContent = "";
    this.progress.hidden = false;
    if (share === undefined) this.progress.removeAttribute("value");
    else this.progress.value = share;
  }

  conclude(words) {
    this.report(words);
    this.progress.hidden = true;
  }

  async run(...opening) {
    const own = this.code;
    const area = make("div", {}, ...opening);
    let shown = Promise.resolve();
    const megabytes = (bytes) => Math.ceil(bytes / 1e6);
    const listener = {
      fetching: (bytes, total) => {
        this.report("Fetching Python and SymPy…", bytes / total);
        this.amount.textContent = `${Math.floor(bytes / 1e6)} of ${megabytes(total)} MB`;
      },
      starting: () => this.report("Starting Python and SymPy, which can take half a minute…"),
      running: () => this.report("Running…"),
      output: (kind, text) => (shown = shown.then(() => addOutput(area, kind, text))),
    };
    this.listener = listener;
    this.outputs.replaceChildren(area);
    this.frame.querySelector(".check-offline").hidden = true;
    this.stopButton.disabled = false;
    listener.starting();

    const ending = await this.endingOf({ earlier: this.book.earlier, own }, listener);
    await shown;
    if (this.listener !== listener) return;
    this.conclude(own.join() === this.code.join() ? ending : NOT_RUN);
    if (ending === ENDINGS.failed && !opening.length) {
      area.append(make("p", { className: "check-change" }, DOUBT));
    }
    if (document.activeElement === this.stopButton) this.runButton.focus({ preventScroll: true });
    this.stopButton.disabled = true;
  }

  async endingOf(cells, listener) {
    pagesPython ??= new Python();
    try {
      return ENDINGS[await pagesPython.run(cells, listener)];
    } catch (error) {
      if (error instanceof Stopped) return "Stopped.";
      if (!(error instanceof NoConnection)) return `Python could not go on. ${error.message}`;
      this.frame.querySelector(".check-offline").hidden = false;
      return "";
    }
  }
}
