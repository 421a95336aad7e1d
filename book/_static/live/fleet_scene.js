// A picture of a MovingFleet: the pumps at their sites, in the workshop and on the shelf.
"use strict";

class FleetScene {
  static MOST_SPARES = 16;
  static MARKUP = `<div><svg class="scene" role="img" aria-label="The pumps at their sites, coloured by
    condition, with the spares in the workshop and on the shelf below them"></svg></div>
    <p class="key">${Controls.STATES.map((name, k) => `<span><i class="dot state-${k}"></i>${name}</span>`).join("")}
    <span>✕ broke down</span></p>`;
  #drawn = new Map();
  #layout;

  constructor(svg, sites) {
    Object.assign(this, { svg, sites });
    this.arrange();
  }

  // The scene is drawn at its own width, so that text keeps its size on a phone.
  arrange() {
    const width = Math.max(this.svg.parentElement.clientWidth, 240);
    const columns = width < 400 ? 8 : 10;
    const [step, rise] = [width / columns, 37];
    const top = 36 + (rise * this.sites) / columns;
    const half = width / 2 - 4;
    const across = Math.floor((half - 8) / 32);
    const depth = 28 + 32 * Math.ceil(FleetScene.MOST_SPARES / across);
    const spare = (left) => (k) => [left + 22 + 32 * (k % across), top + 40 + 32 * Math.floor(k / across)];
    this.#layout = {
      sites: (k) => [step * ((k % columns) + 0.5), 42 + rise * Math.floor(k / columns)],
      workshop: spare(0),
      shelf: spare(half + 8),
    };
    const room = (left, name) =>
      `<rect class="floor" x="${left}" y="${top}" width="${half}" height="${depth}" rx="8"/>` +
      `<text class="place" x="${left + 8}" y="${top + 17}">${name}</text>`;
    this.svg.setAttribute("viewBox", `0 0 ${width} ${top + depth}`);
    this.svg.innerHTML =
      `<text class="place" x="8" y="15">In service</text>` + room(0, "In the workshop") + room(half + 8, "On the shelf");
    this.#drawn.clear();
  }

  draw(fleet, hurried = false) {
    const present = new Set([...fleet.sites, ...fleet.workshop, ...fleet.shelf].map(({ id }) => id));
    for (const [id, shape] of this.#drawn) {
      if (!present.has(id) && this.#drawn.delete(id)) shape.remove();
    }
    this.svg.classList.toggle("hurried", hurried);
    const { sites, workshop, shelf } = this.#layout;
    fleet.sites.forEach((pump, k) => {
      const age = fleet.now - pump.installed;
      const wear = Math.min(age / fleet.thresholds[pump.state], 1) || 0;
      this.#drawPump(pump, sites(k), pump.state, Math.floor(age + 1e-9), wear);
    });
    fleet.workshop.forEach((pump, k) => this.#drawPump(pump, workshop(k), "workshop", pump.failed ? "✕" : "", 1));
    fleet.shelf.forEach((pump, k) => this.#drawPump(pump, shelf(k), "shelf", "", 1));
  }

  #drawPump(pump, [x, y], look, label, wear) {
    if (!this.#drawn.has(pump.id)) {
      const shape = document.createElementNS(this.svg.namespaceURI, "g");
      shape.classList.add("pump");
      shape.innerHTML =
        `<circle class="body" r="14"/><text y="4" text-anchor="middle"></text>` +
        `<circle class="wear" r="14" pathLength="1" transform="rotate(-90)"/>`;
      this.#drawn.set(pump.id, this.svg.appendChild(shape));
    }
    const shape = this.#drawn.get(pump.id);
    shape.style.transform = `translate(${x}px, ${y}px)`;
    shape.dataset.look = look;
    shape.children[1].textContent = label;
    shape.children[2].setAttribute("stroke-dasharray", `${wear} 1`);
  }
}
