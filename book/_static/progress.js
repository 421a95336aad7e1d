// Shows how far the reader has got: in the sidebar, at the foot of a page, and on the opening page.
// COURSE, from book/_ext/course.py, has each page's title and the editions of its questions.
"use strict";

const Progress = (() => {
  const [GAME, GAME_YEARS] = ["book/game", 10];
  const here = () => DOCUMENTATION_OPTIONS.pagename;
  const addressOf = (page, rest = "") => new URL(`${page}.html${rest}`, Memory.ROOT).href;
  const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

  function make(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  }

  function questionsOn(page) {
    return Object.entries(COURSE[page]?.questions ?? {}).map(([name, edition]) => {
      const record = Memory.get(`answer ${page} ${name}`);
      const { verdict, missed } = record?.edition === edition ? record : {};
      return { page, name, answered: ["right", "wrong"].includes(verdict), missed: missed === true };
    });
  }

  const allQuestions = () => Object.keys(COURSE).flatMap(questionsOn);
  const answeredOf = (questions) => questions.filter(({ answered }) => answered).length;
  const retryAddress = ({ page, name }) => addressOf(page, `?retry=${name}#answer-${name}`);

  function games() {
    const records = Memory.names("game ").map(Memory.get);
    return records.filter((game) => typeof game?.code === "string" && Array.isArray(game.years) && game.years.length);
  }

  // Returns the steps done, the steps in all, and what to call them.
  function progressOn(page) {
    if (page === GAME) {
      const latest = games().find(({ code }) => code === Memory.get("latest game")?.code);
      return [Math.min(latest?.years.length ?? 0, GAME_YEARS), GAME_YEARS, "years played"];
    }
    const questions = questionsOn(page);
    return [answeredOf(questions), questions.length, "answered"];
  }

  function markSidebar() {
    for (const link of document.querySelectorAll(".bd-docs-nav a.reference")) {
      const page = Object.keys(COURSE).find((each) => addressOf(each).endsWith(link.pathname));
      const [done, all, words] = progressOn(page);
      link.querySelector(".progress-mark")?.remove();
      if (!done) continue;
      const unseen = make("span", { className: "visually-hidden" }, ` ${words}`);
      const mark = make("span", { className: "progress-mark", title: `${done} of ${all} ${words}` }, `${done}/${all}`, unseen);
      mark.style.setProperty("--done", `${(100 * done) / all}%`);
      link.prepend(mark);
    }
  }

  function forgetButton(label, question, start) {
    const onclick = () => confirm(question) && Memory.forget(start);
    return make("button", { type: "button", onclick }, label);
  }

  function pageSummary() {
    const start = `answer ${here()} `;
    if (!Memory.names(start).length) return [];
    const questions = questionsOn(here());
    const words = `You have answered ${answeredOf(questions)} of this page's ${questions.length} questions and exercises.`;
    return [make("p", {}, words), forgetButton("Clear this page's answers", "Clear your answers on this page?", start)];
  }

  function offerToCarryOn() {
    const { page, anchor, heading } = Memory.get("place") ?? {};
    if (typeof page !== "string" || !Object.hasOwn(COURSE, page)) {
      const first = Object.keys(COURSE).find((each) => questionsOn(each).length);
      return [make("li", {}, make("a", { href: addressOf(first) }, `Begin with “${COURSE[first].title}”`), ".")];
    }
    const inASection = typeof anchor === "string" && typeof heading === "string";
    const href = addressOf(page, inASection ? `#${encodeURIComponent(anchor)}` : "");
    const link = make("a", { href }, `Carry on with “${COURSE[page].title}”`);
    return [make("li", {}, link, inASection ? `, at “${heading}”.` : ".")];
  }

  function offerToRetry(questions) {
    const missed = questions.filter((question) => question.missed);
    if (!missed.length) return [];
    const link = make("a", { href: retryAddress(missed[0]) }, `Retry the ${count(missed.length, "question")} that you missed`);
    return [make("li", {}, link, ".")];
  }

  function offerOfGame({ code, years }) {
    const href = addressOf(GAME, `?code=${encodeURIComponent(code.toWellFormed())}`);
    const words = years.length < GAME_YEARS ? `Play on from year ${years.length + 1}` : "See your result";
    return make("li", {}, make("a", { href }, words), ` in the game with the code “${code}”.`);
  }

  function welcome() {
    if (!Memory.names().length) return [];
    const questions = allQuestions();
    const answered = answeredOf(questions);
    const tally = answered ? ` You have answered ${count(answered, "question")} so far.` : "";
    const offers = [...offerToCarryOn(), ...offerToRetry(questions), ...games().map(offerOfGame)];
    return [
      make("p", {}, make("strong", {}, "Welcome back."), tally),
      make("ul", {}, ...offers),
      make("p", {}, "Your work is kept in this browser alone. On a shared computer, clear it before you leave."),
      forgetButton("Forget everything", "Forget all your answers, games and edits in this book?"),
    ];
  }

  function show() {
    markSidebar();
    document.querySelector(".page-progress")?.replaceChildren(...pageSummary());
    const panel = document.querySelector(".your-progress");
    if (!panel) return;
    const parts = welcome();
    if (!parts.length && panel.hasChildNodes()) {
      parts.push(make("p", { role: "status" }, "This browser now holds none of your work on the book."));
    }
    panel.replaceChildren(...parts);
  }

  // Leads from one retried question to the next that was missed.
  function linkAfterRetry(name) {
    const questions = allQuestions();
    const now = questions.findIndex((question) => question.page === here() && question.name === name);
    const next = questions.slice(now + 1).find(({ missed }) => missed);
    const link = next
      ? make("a", { href: retryAddress(next) }, "Go to the next question that you missed")
      : make("a", { href: new URL("index.html", Memory.ROOT).href }, "That was the last. Go back to the opening page");
    return make("p", { className: "after-retry" }, link, ".");
  }

  function sectionInView() {
    const sections = [...document.querySelectorAll("article section[id] section[id]")];
    return sections.findLast((each) => each.getBoundingClientRect().top < innerHeight / 2);
  }

  function notePlace(section = sectionInView()) {
    const heading = section?.querySelector("h2, h3, h4")?.innerText.replace(/#$/, "");
    Memory.set("place", { page: here(), anchor: section?.id, heading });
  }

  let isFollowing = false;

  function followTheReader() {
    if (isFollowing) return;
    isFollowing = true;
    let timer;
    notePlace();
    addEventListener("scroll", () => {
      clearTimeout(timer);
      timer = setTimeout(notePlace, 200);
    });
    document.querySelector("article").addEventListener("submit", ({ target }) => {
      clearTimeout(timer);
      notePlace(target.closest("section[id] section[id]"));
    });
  }

  addEventListener("DOMContentLoaded", () => {
    const isAnErrand = /[?&](retry|find)=/.test(location.search);
    const summary = make("div", { className: "page-progress" });
    if (questionsOn(here()).length) document.querySelector("article > section").after(summary);
    show();
    Memory.onChange(show);
    if (!COURSE[here()] || here() === GAME || isAnErrand) return; // a game has an offer of its own
    // Passing through by Back must leave no trace, since the reader may just have had us forget.
    const cameBack = performance.getEntriesByType("navigation")[0]?.type === "back_forward";
    for (const sign of cameBack ? ["wheel", "pointerdown", "input"] : ["load"]) addEventListener(sign, followTheReader);
  });

  return { show, linkAfterRetry };
})();
