// What every page needs: its colours, a cue on anything that scrolls sideways, and the button
// that fetches the editor of a SymPy check.
"use strict";

// On a first visit the theme would choose only after the page is drawn, and then style it all again.
if (document.documentElement.dataset.theme === "auto") {
  const isDark = matchMedia("(prefers-color-scheme: dark)").matches;
  document.documentElement.dataset.theme = isDark ? "dark" : "light";
}

const widthWatcher = new ResizeObserver((boxes) => {
  for (const { target: box } of boxes) {
    const scrolls = box.scrollWidth > box.clientWidth + 1;
    box.classList.toggle("scrolls", scrolls);
    if (scrolls) box.tabIndex = 0;
  }
});

function cueIfItScrolls(box) {
  widthWatcher.observe(box);
}

const CHECKS_FOLDER = new URL("checks/", document.currentScript.src);
const loadsForChecks = new Map();

// Loads a script or a style sheet once, or again if the last try failed.
function loadForChecks(name) {
  if (loadsForChecks.has(name)) return loadsForChecks.get(name);
  const address = new URL(name, CHECKS_FOLDER);
  const tag = name.endsWith(".css")
    ? Object.assign(document.createElement("link"), { rel: "stylesheet", href: address })
    : Object.assign(document.createElement("script"), { src: address });
  const load = new Promise((onload, onerror) => Object.assign(tag, { onload, onerror }));
  load.catch(() => loadsForChecks.delete(name));
  loadsForChecks.set(name, load);
  document.head.append(tag);
  return load;
}

function storedEdit(frame) {
  const code = Memory.get(frame.dataset.key)?.code;
  return Array.isArray(code) ? code.map(String) : null;
}

function labelCheck(frame) {
  const closed = storedEdit(frame) ? "Go back to your edit of this check" : "Edit and run this check";
  const isOpen = frame.classList.contains("open");
  frame.querySelector(".check-offer button").textContent = isOpen ? "Close the editor" : closed;
}

function offerToRun(frame) {
  const files = ["editor.css", "contents.js", "worker.js", "python.js", "outputs.js", "editor.js"];
  const warning = frame.querySelector(".check-offline");
  let editor;
  labelCheck(frame);
  frame.querySelector(".check-offer button").onclick = async () => {
    warning.hidden = true;
    try {
      await Promise.all(files.map(loadForChecks));
    } catch {
      warning.hidden = false;
      return;
    }
    editor ??= new Editor(frame);
    editor.toggle();
  };
}

addEventListener("DOMContentLoaded", () => {
  const wide = "div.math, .plot, .pst-scrollable-table-container, .highlight pre";
  document.querySelectorAll(`article :is(${wide})`).forEach(cueIfItScrolls);
  document.querySelectorAll("article .check").forEach(offerToRun);
});
