// Starts a deck, and makes its live figures and its handout behave.
"use strict";

(() => {
  const dark = matchMedia("(prefers-color-scheme: dark)");
  // reveal.js has a print view of its own, with one slide to a page.
  const oneToAPage = /print-pdf/i.test(location.search);
  const followTheme = () => (document.documentElement.dataset.theme = dark.matches && !oneToAPage ? "dark" : "light");
  followTheme();
  dark.addEventListener("change", followTheme);

  if (oneToAPage) {
    document.querySelector("link[media=screen]").media = "all";
    document.querySelector("link[media=print]").remove();
  }

  // A hidden slide has no width, so its figure is drawn again as it appears.
  function showFigure() {
    dispatchEvent(new Event("resize"));
    const play = document.querySelector(".live [name=play]");
    if (play?.textContent === "Pause" && !Reveal.getCurrentSlide().contains(play)) play.click();
  }

  // A slider that kept the focus would take the keys that should turn the slide.
  function giveBackTheKeys(live) {
    const release = () => setTimeout(() => document.activeElement.blur());
    live.addEventListener("pointerup", ({ target }) => target.matches("[type=range], button, button *") && release());
    live.addEventListener("change", ({ target }) => target.matches("select") && release());
    live.addEventListener("keydown", (event) => {
      const turn = { PageDown: Reveal.next, PageUp: Reveal.prev }[event.key];
      event.stopPropagation();
      if (turn || event.key === "Escape") {
        event.preventDefault();
        release();
        turn?.();
      }
    });
  }

  async function start() {
    const slides = [...document.querySelectorAll(".slides > section")];
    slides.forEach((slide, k) => (slide.dataset.number = `${k + 1} / ${slides.length}`));
    await Reveal.initialize({
      width: 1200, height: 700, center: false, display: "flex", hash: true, transition: "none",
      slideNumber: "c/t", pdfSeparateFragments: false, pdfMaxPagesPerSlide: 1, scrollActivationWidth: null,
      totalTime: slides.reduce((sum, slide) => sum + Number(slide.dataset.timing), 0),
      plugins: [RevealNotes],
    });
    document.querySelectorAll(".live").forEach(giveBackTheKeys);
    Reveal.on("slidechanged", showFigure);
    showFigure();
    // Printing does not wait for a font that only the hidden slides use.
    await Promise.allSettled([...document.fonts].map((font) => font.load()));
  }

  // Maths is typeset first, while every slide can still be measured.
  window.MathJax = {
    chtml: { matchFontHeight: false, scale: 1.1 },
    startup: { pageReady: () => MathJax.startup.defaultPageReady().then(start) },
  };
})();
