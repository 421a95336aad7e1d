// Checks the forms that book/_ext/answer_forms.py writes. Nothing typed is ever read as HTML.
"use strict";

(() => {
  function checkChoice(form) {
    const chosen = [...form.elements.choice].findIndex((choice) => choice.checked);
    const reveals = chosen >= 0 && form.classList.contains("guess");
    form.querySelector(".nudge").hidden = chosen >= 0;
    form.querySelectorAll(".why").forEach((why, k) => {
      why.hidden = !(k === chosen || (reveals && why.classList.contains("right")));
    });
  }

  const near = (number, wanted, tolerance) => Math.abs(number - wanted) <= tolerance * (1 + 1e-9);

  // A number counts if it is within the tolerance, or is the same to three significant digits.
  const agrees = (number, { value, tolerance }) =>
    near(number, value, tolerance) || (value < 100 && number === Number(value.toPrecision(3)));

  // Slips that any exercise invites, as what they would turn the right value into.
  const GENERAL_SLIPS = [
    [(x) => [100 * x, x / 100], "It is out by a factor of 100. Check whether a percentage is wanted."],
    [(x) => [1000 * x, x / 1000], "It is out by a factor of 1,000. Check the units, such as € and k€."],
    [(x) => [12 * x, x / 12], "It is out by a factor of 12. Check for months and years."],
    [(x) => [-x], "The size is right, but check the sign."],
    [(x) => (x < 1 ? [1 - x] : []), "That is one minus the answer. Check which event you have counted."],
  ];

  function likelyCause(number, box, others) {
    const rough = (value) => Math.max(box.tolerance, 0.002 * Math.abs(value));
    const [slip] = box.slips
      .filter(({ value }) => near(number, value, rough(value)))
      .sort((a, b) => Math.abs(a.value - number) - Math.abs(b.value - number));
    if (slip) return slip.cause;
    if (others.some((other) => agrees(number, other))) return "That number belongs in another box.";
    for (const [values, cause] of GENERAL_SLIPS) {
      if (values(box.value).some((value) => value && near(number, value, 0.02 * Math.abs(value)))) return cause;
    }
    if (near(number, box.value, 0.02 * box.value)) return "It is close. Check your rounding, and keep more digits.";
    return `It is too ${number > box.value ? "high" : "low"}. The hint may help.`;
  }

  function verdict(input, box, others) {
    const text = input.value;
    if (!text.trim()) return ["", "Type a number to have it checked."];
    // A typed % is meant, unless the sentence already has one after the box.
    const percent = text.trim().endsWith("%") && !input.nextSibling?.textContent.startsWith("%");
    const numbers = readingsOf(text).map((number) => (percent ? number / 100 : number));
    if (!numbers.length) return ["", `“${text.slice(0, 40)}” is not a number. Write it like 0.25 or 1/4.`];
    if (numbers.some((number) => agrees(number, box))) return ["right", "Right."];
    return ["wrong", `Not quite. ${likelyCause(numbers[0], box, others)}`];
  }

  function checkNumbers(form) {
    const key = JSON.parse(form.dataset.key);
    const lines = [...form.querySelectorAll("input")].map((input, k) => {
      const [kind, words] = verdict(input, key[k], key.filter((_, other) => other !== k));
      input.setAttribute("aria-invalid", kind === "wrong");
      const line = document.createElement("p");
      line.className = `why ${kind}`;
      line.textContent = key.length > 1 ? `${["First", "Second", "Third"][k]} box: ${words}` : words;
      return line;
    });
    form.querySelector("[role=status]").replaceChildren(...lines);
  }

  addEventListener("submit", (event) => {
    const form = event.target;
    if (!form.matches(".question, .numeric")) return;
    event.preventDefault();
    (form.matches(".question") ? checkChoice : checkNumbers)(form);
  });

  // A verdict on one choice must not seem to be about the next.
  addEventListener("change", ({ target }) => {
    target.closest("form.question")?.querySelectorAll(".why, .nudge").forEach((part) => (part.hidden = true));
  });
})();
