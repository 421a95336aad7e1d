// Sliders and a small chart, shared by the live figures.
"use strict";

const Controls = (() => {
  const STATES = ["smooth", "vibrating", "shaking"];
  const format = (value, digits = 3) =>
    value.toLocaleString("en", value >= 10 ** digits
      ? { maximumFractionDigits: 0 }
      : { maximumSignificantDigits: digits });
  const count = (number, noun) => `${format(number, 6)} ${noun}${number === 1 ? "" : "s"}`;
  const upTo = (last) => Array.from({ length: last + 1 }, (_, k) => k);
  const months = (age) => (age === Infinity ? "never" : age ? count(age, "month") : "at once");
  let sliders = 0;

  // Leaving a box by a click may add a remark, which must not move the button that is being clicked.
  let press = null;
  addEventListener("mousedown", () => {
    press = new Promise((release) => {
      for (const ending of ["mouseup", "dragend", "keydown"]) addEventListener(ending, release, { once: true });
    }).then(() => (press = null));
  }, true);
  const whenReleased = (action) => (press ? press.then(() => setTimeout(action)) : action());

  // A labelled slider over a list of values, so that each arrow key moves to the next value.
  // Its box takes any number in the same range, with or without its unit, and "never" if the list
  // ends in Infinity. A whole number counts pumps.
  function slider(parent, name, label, values, onInput, { describe = (x) => format(x, 6), whole, unit = "" } = {}) {
    const [row, id] = [document.createElement("div"), `slider-${++sliders}`];
    row.className = "slider";
    row.innerHTML =
      `<label id="${id}" for="${id}-box">${label}</label><span class="typed">` +
      `<input type="text" id="${id}-box" name="${name}_typed" autocomplete="off" aria-describedby="${id}-fault">` +
      `<span class="unit">${unit}</span></span>` +
      `<input type="range" min="0" autocomplete="off" name="${name}" aria-labelledby="${id}">` +
      `<span class="fault" id="${id}-fault" aria-live="polite"></span>`;
    parent.append(row);
    const [box, range] = row.querySelectorAll("input");
    let remark = "";
    const say = (text) => {
      remark = text;
      whenReleased(() => (row.querySelector(".fault").textContent = remark));
    };
    const complain = (text) => {
      say(text);
      box.setAttribute("aria-invalid", Boolean(text));
    };
    const nearest = (wanted) => {
      const distances = values.map((each) => (each === wanted ? 0 : Math.abs(each - wanted)));
      return distances.reduce((best, d, k) => (d < distances[best] ? k : best), 0);
    };
    let value;
    const control = {
      get value() {
        return value;
      },
      set value(wanted) {
        value = wanted;
        range.value = nearest(wanted);
        range.setAttribute("aria-valuetext", describe(value));
        box.value = value === Infinity ? "never" : Number(value.toPrecision(6));
        complain("");
      },
      snapTo(wanted) {
        control.value = values[nearest(wanted)];
      },
      offer(others, wanted) {
        values = others;
        range.max = values.length - 1;
        control.value = wanted;
      },
      remark(text) {
        if (box.getAttribute("aria-invalid") !== "true") say(text);
      },
      showUnit(text) {
        unit = text;
        row.querySelector(".unit").textContent = text;
      },
    };
    control.offer(values, values[0]);
    range.addEventListener("input", () => {
      control.value = values[range.valueAsNumber];
      onInput(name);
    });
    box.addEventListener("change", () => {
      const [low, high, never] = [values[0], values.findLast(Number.isFinite), values.at(-1) === Infinity];
      const text = box.value.trim().toLowerCase();
      const allowed = (x) => x >= low && x <= high && (!whole || Number.isInteger(x));
      const { numbers = [], factor, wrongUnit } = Quantities.read(text.replace("at once", "0"), whole ? "pumps" : unit) ?? {};
      const readings = numbers.map((number) => Number((number * factor).toPrecision(12)));
      const typed = never && text === "never" ? Infinity : readings.find(allowed);
      if (typed === undefined) {
        const wanted = `${whole ? "a whole" : "a"} number from ${format(low, 6)} to ${format(high, 6)}`;
        const cause = wrongUnit ? `This box does not take “${wrongUnit}”. ` : "";
        complain(`${cause}Type ${wanted}${never ? ", or “never”" : ""}. The value is still ${describe(value)}.`);
      } else {
        control.value = typed;
        onInput(name);
      }
    });
    return control;
  }

  // Pushes the other sliders along, so that their values never rise from one to the next.
  function keepFalling(controls, moved) {
    const limit = controls[moved].value;
    controls.forEach((other, k) => {
      if (k < moved ? other.value < limit : other.value > limit) other.value = limit;
    });
  }

  // A slider for each of a pump's thresholds, in months. A worse state is never kept longer.
  function thresholds(parent, start, onInput, { never } = {}) {
    const ages = STATES.map((name, state) => {
      const values = [...upTo(60).slice(state ? 0 : 1), ...(never ? [Infinity] : [])];
      const label = `<i class="dot state-${state}"></i>Replace a ${name} pump at`;
      const moved = () => {
        const before = String(control.value);
        ages.forEach((age) => age.remark(""));
        keepFalling(ages, state);
        if (String(control.value) !== before) ages[state].remark("A rougher pump is never kept longer, so another age moved too.");
        onInput();
      };
      return slider(parent, `t${state}`, label, values, moved, { describe: months, unit: "months" });
    });
    const control = {
      get value() {
        return ages.map(({ value }) => value);
      },
      set value(wanted) {
        ages.forEach((age, state) => (age.value = wanted[state]));
      },
    };
    control.value = start;
    return control;
  }

  function ticks([low, high], whole, most = 5) {
    const rough = (high - low) / most;
    const unit = 10 ** Math.floor(Math.log10(rough));
    const step = Math.max(unit * [1, 2, 5, 10].find((k) => k * unit >= rough), whole ? 1 : 0);
    const first = Math.ceil(low / step);
    return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, k) => (first + k) * step + 0);
  }

  // Draws at the element's own width, so that text keeps its size on a phone.
  // Returns the scales and the edges, for a caller that adds marks of its own.
  function chart(svg, { x, y, xLabel, yLabel, wholeX, wholeY, areas = [], lines = [], dots = [], notes = [], height = 250, xTicks }) {
    const width = Math.max(svg.parentElement.clientWidth, 240);
    const labels = ticks(y, wholeY).map((value) => [value, format(value, 6)]);
    const left = 30 + 7.5 * Math.max(...labels.map(([, text]) => text.length));
    const lastLabel = format(ticks(x, wholeX, xTicks).at(-1) ?? 0, 6);
    const [right, top, bottom] = [width - Math.max(18, 4.5 * lastLabel.length), 10, height - 42];
    const px = (value) => left + ((value - x[0]) / (x[1] - x[0])) * (right - left);
    const py = (value) => bottom - ((value - y[0]) / (y[1] - y[0])) * (bottom - top);
    const text = (a, b, anchor, content, extra = "") =>
      `<text x="${a}" y="${b}" text-anchor="${anchor}" ${extra}>${content}</text>`;
    const shape = (tag) => ({ kind, points }) =>
      `<${tag} class="${kind}" points="${points.map(([a, b]) => `${px(a)},${py(b)}`).join(" ")}"/>`;
    const mark = (kind, a, b) =>
      kind === "failure"
        ? `<path class="failure" d="M${a - 4} ${b - 4}l8 8m0 -8l-8 8"/>`
        : `<circle class="${kind}" cx="${a}" cy="${b}" r="${kind === "planned" ? 4 : 6}"/>`;
    const box = `${left} ${top} ${right - left} ${bottom - top}`;
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    svg.innerHTML = [
      `<path class="axis" d="M${left} ${top}V${bottom}H${right}"/>`,
      ...ticks(x, wholeX, xTicks).map((value) => text(px(value), bottom + 17, "middle", format(value, 6))),
      ...labels.map(([value, label]) => text(left - 6, py(value) + 4, "end", label)),
      text((left + right) / 2, height - 5, "middle", xLabel),
      text(-(top + bottom) / 2, 13, "middle", yLabel, 'transform="rotate(-90)"'),
      `<svg x="${left}" y="${top}" width="${right - left}" height="${bottom - top}" viewBox="${box}">`,
      ...areas.map(shape("polygon")),
      ...lines.map(shape("polyline")),
      "</svg>",
      ...dots.map(({ kind, at: [a, b], label = "", below }) =>
        mark(kind, px(a), py(b)) +
        text(Math.min(Math.max(px(a), left + 22), right - 12), py(b) + (below ? 21 : -11), "middle", label)),
      ...notes.map(({ at: [a, b], label, anchor = "middle" }) => text(px(a), py(b) - 4, anchor, label)),
    ].join("");
    return { px, py, left, bottom, width };
  }

  // Puts a live figure in place of the still that follows it.
  function mount(name, markup, start) {
    addEventListener("DOMContentLoaded", () => {
      const root = document.querySelector(`[data-live="${name}"]`);
      if (!root) return;
      root.innerHTML = markup;
      const redraw = start(root, (selector) => root.querySelector(selector));
      // After Back, a browser would put its own old values in these, without telling the figure.
      root.querySelectorAll("input, select").forEach((control) => (control.autocomplete = "off"));
      addEventListener("resize", () => redraw());
      document.querySelector(`.tag_live-${name}`)?.classList.add("replaced-by-live");
    });
  }

  return { STATES, format, count, upTo, slider, keepFalling, thresholds, chart, mount };
})();
