// Sliders and a small chart, shared by the live figures.
"use strict";

const Controls = (() => {
  const format = (value, digits = 3) =>
    value.toLocaleString("en", value >= 10 ** digits
      ? { maximumFractionDigits: 0 }
      : { maximumSignificantDigits: digits });

  // A labelled slider over a list of values, so that each arrow key moves to the next value.
  function slider(parent, name, label, values, onInput, describe = format) {
    const row = document.createElement("label");
    row.className = "slider";
    row.innerHTML = `<span>${label}</span><b></b><input type="range" min="0" name="${name}">`;
    parent.append(row);
    const input = row.querySelector("input");
    const show = () => {
      const text = describe(control.value);
      row.querySelector("b").textContent = text;
      input.setAttribute("aria-valuetext", text);
    };
    const control = {
      get value() {
        return values[input.valueAsNumber];
      },
      set value(wanted) {
        const distances = values.map((value) => (value === wanted ? 0 : Math.abs(value - wanted)));
        input.value = distances.reduce((best, d, k) => (d < distances[best] ? k : best), 0);
        show();
      },
      offer(others, wanted) {
        values = others;
        input.max = values.length - 1;
        control.value = wanted;
      },
    };
    control.offer(values, values[0]);
    input.addEventListener("input", () => {
      show();
      onInput(name);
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

  function ticks([low, high], whole) {
    const rough = (high - low) / 5;
    const unit = 10 ** Math.floor(Math.log10(rough));
    const step = Math.max(unit * [1, 2, 5, 10].find((k) => k * unit >= rough), whole ? 1 : 0);
    const first = Math.ceil(low / step);
    return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step + 0);
  }

  // Draws at the element's own width, so that text keeps its size on a phone.
  function chart(svg, { x, y, xLabel, yLabel, wholeX, lines, dots, height = 250 }) {
    const width = Math.max(svg.parentElement.clientWidth, 240);
    const labels = ticks(y).map((value) => [value, format(value, 6)]);
    const left = 30 + 7.5 * Math.max(...labels.map(([, text]) => text.length));
    const [right, top, bottom] = [width - 18, 10, height - 42];
    const px = (value) => left + ((value - x[0]) / (x[1] - x[0])) * (right - left);
    const py = (value) => bottom - ((value - y[0]) / (y[1] - y[0])) * (bottom - top);
    const text = (a, b, anchor, content, extra = "") =>
      `<text x="${a}" y="${b}" text-anchor="${anchor}" ${extra}>${content}</text>`;
    const box = `${left} ${top} ${right - left} ${bottom - top}`;
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    svg.innerHTML = [
      `<path class="axis" d="M${left} ${top}V${bottom}H${right}"/>`,
      ...ticks(x, wholeX).map((value) => text(px(value), bottom + 17, "middle", format(value, 6))),
      ...labels.map(([value, label]) => text(left - 6, py(value) + 4, "end", label)),
      text((left + right) / 2, height - 5, "middle", xLabel),
      text(-(top + bottom) / 2, 13, "middle", yLabel, 'transform="rotate(-90)"'),
      `<svg x="${left}" y="${top}" width="${right - left}" height="${bottom - top}" viewBox="${box}">`,
      ...lines.map(({ kind, points }) =>
        `<polyline class="${kind}" points="${points.map(([a, b]) => `${px(a)},${py(b)}`).join(" ")}"/>`),
      "</svg>",
      ...dots.map(({ kind, at: [a, b], label = "", below }) =>
        `<circle class="${kind}" cx="${px(a)}" cy="${py(b)}" r="6"/>` +
        text(Math.min(Math.max(px(a), left + 22), right - 12), py(b) + (below ? 21 : -11), "middle", label)),
    ].join("");
  }

  // Puts a live figure in place of the still that follows it.
  function mount(name, markup, start) {
    addEventListener("DOMContentLoaded", () => {
      const root = document.querySelector(`[data-live="${name}"]`);
      if (!root) return;
      root.innerHTML = markup;
      const redraw = start(root, (selector) => root.querySelector(selector));
      addEventListener("resize", redraw);
      document.querySelector(`.tag_live-${name}`).classList.add("replaced-by-live");
    });
  }

  return { format, slider, keepFalling, chart, mount };
})();
