// Checks the forms that book/_ext/answer_forms.py writes, and remembers what the reader gave.
// Nothing typed is ever read as HTML.
"use strict";

(() => {
  const FORMS = "form.question, form.numeric";
  const nameOf = (form) => `answer ${DOCUMENTATION_OPTIONS.pagename} ${form.dataset.name}`;
  const boxesOf = (form) => [...form.querySelectorAll("input")];
  // What this page last wrote or read for each form, so that it redraws only what others change.
  const known = new Map();

  const CHOICES = {
    given: (form) => boxesOf(form).findIndex((choice) => choice.checked),
    give(form, given) {
      boxesOf(form).forEach((choice, k) => (choice.checked = k === given));
    },
    clear(form) {
      form.querySelectorAll(".why, .nudge").forEach((part) => (part.hidden = true));
    },
    check(form) {
      const chosen = this.given(form);
      const reasons = [...form.querySelectorAll(".why")];
      const right = reasons.findIndex((why) => why.classList.contains("right"));
      const reveals = chosen >= 0 && form.classList.contains("guess");
      form.querySelector(".nudge").hidden = chosen >= 0;
      reasons.forEach((why, k) => (why.hidden = !(k === chosen || (reveals && k === right))));
      if (chosen < 0) return null;
      return chosen === right ? "right" : "wrong";
    },
  };

  const NUMBERS = {
    given: (form) => boxesOf(form).map((box) => box.value),
    give(form, given) {
      boxesOf(form).forEach((box, k) => (box.value = typeof given?.[k] === "string" ? given[k] : ""));
    },
    clear(form) {
      form.querySelector("[role=status]").replaceChildren();
      boxesOf(form).forEach((box) => box.removeAttribute("aria-invalid"));
    },
    check(form) {
      const key = JSON.parse(form.dataset.key);
      this.clear(form);
      const kinds = boxesOf(form).map((box, k) => {
        const [kind, words] = Marking.verdict(box.value, key[k], key.filter((_, other) => other !== k));
        box.setAttribute("aria-invalid", kind === "wrong");
        const line = document.createElement("p");
        line.className = `why ${kind}`;
        line.textContent = key.length > 1 ? `${["First", "Second", "Third"][k]} box: ${words}` : words;
        form.querySelector("[role=status]").append(line);
        return kind;
      });
      if (kinds.includes("wrong")) return "wrong";
      return kinds.includes("") ? "unfinished" : "right";
    },
  };

  const kindOf = (form) => (form.matches(".question") ? CHOICES : NUMBERS);

  function stored(form) {
    const record = Memory.get(nameOf(form));
    if (record && record.edition !== form.dataset.edition) {
      Memory.remove(nameOf(form)); // the question has been edited since
      return null;
    }
    return record;
  }

  function keep(form, verdict) {
    // A wrong prediction is part of the lesson. A miss stands until a retry is right first time.
    let missed = stored(form)?.missed === true;
    if (verdict === "wrong" && !form.matches(".guess")) missed = true;
    if (verdict === "right" && form.matches(".retry")) missed = false;
    const record = { edition: form.dataset.edition, given: kindOf(form).given(form), verdict, missed };
    const kept = Memory.set(nameOf(form), record);
    known.set(form, JSON.stringify(stored(form)));
    if (verdict) form.querySelector(".unkept").hidden = kept;
    Progress.show();
  }

  function restore(form) {
    const record = stored(form);
    if (JSON.stringify(record) === (known.get(form) ?? "null")) return;
    known.set(form, JSON.stringify(record));
    kindOf(form).clear(form);
    if (form.matches(".retry")) return;
    kindOf(form).give(form, record?.given);
    if (!record?.verdict) return;
    const verdict = kindOf(form).check(form);
    if (verdict !== record.verdict) keep(form, verdict);
  }

  function finishRetry(form) {
    form.classList.remove("retry");
    history.replaceState(history.state, "", location.pathname + location.hash);
    form.append(Progress.linkAfterRetry(form.dataset.name));
  }

  addEventListener("submit", (event) => {
    const form = event.target;
    if (!form.matches(FORMS)) return;
    event.preventDefault();
    const verdict = kindOf(form).check(form);
    if (verdict) keep(form, verdict);
    if (form.matches(".retry") && ["right", "wrong"].includes(verdict)) finishRetry(form);
  });

  // A verdict on one answer must not seem to be about the next.
  addEventListener("input", ({ target }) => {
    const form = target.closest(FORMS);
    if (!form) return;
    kindOf(form).clear(form);
    keep(form, null);
  });

  addEventListener("DOMContentLoaded", () => {
    const forms = [...document.querySelectorAll(FORMS)];
    const retried = new URLSearchParams(location.search).get("retry");
    forms.find((form) => form.dataset.name === retried)?.classList.add("retry");
    forms.forEach(restore);
    Memory.onChange(() => forms.forEach(restore));
  });
})();
