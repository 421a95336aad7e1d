// A scatter plot of players that stays readable in a large class.
"use strict";

const ClassScatter = (() => {
  const HEIGHT = 300;
  const RADIUS = 4;
  const LARGEST_RADIUS = 13;
  // From the end of an axis, so that the largest triangle fits there.
  const INSET = 6;
  // In a larger class a rank would fit beside only a few dots at the fringe.
  const MOST_LABELS = 40;

  // The ends of an axis of losses. It leaves out the few that would squeeze the rest into a corner.
  // Equal losses count once, since many players may have left the sliders alone.
  function range(losses) {
    const sorted = [...new Set(losses)].sort((a, b) => a - b);
    const ninthDecile = sorted[Math.floor(0.9 * (sorted.length - 1))];
    const limit = sorted.length < 5 ? Infinity : Math.max(2.5 * ninthDecile, 200);
    const low = Math.min(0, sorted[0]);
    const high = Math.max(10, sorted.findLast((loss) => loss <= limit));
    const room = high - low;
    return [low - 0.06 * room, high + 0.14 * room];
  }

  // Players at one spot share a dot, and those beyond an axis stand at its end.
  function dotsOf(points, { x, y }, { px, py }) {
    const dots = new Map();
    for (const { player, at: [a, b] } of points) {
      const across = Math.min(px(a), px(x[1]) - INSET);
      const down = Math.max(py(b), py(y[1]) + INSET);
      const spot = [Math.round(across), Math.round(down)].join();
      if (!dots.has(spot)) dots.set(spot, { x: across, y: down, isBeyond: a > x[1] || b > y[1], players: [] });
      dots.get(spot).players.push(player);
    }
    const radiusOf = ({ players }) => Math.min(RADIUS * Math.sqrt(players.length), LARGEST_RADIUS);
    return [...dots.values()].map((dot) => ({ ...dot, radius: radiusOf(dot) }));
  }

  function add(parent, tag, attributes, text = "") {
    const made = document.createElementNS(parent.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.textContent = text;
    return parent.appendChild(made);
  }

  function drawDot(svg, { x, y, radius, isBeyond, players }) {
    const side = radius + 2;
    const mark = isBeyond
      ? add(svg, "path", { class: "player beyond-axis", d: `M${x} ${y - side}l${side} ${2 * side}h${-2 * side}z` })
      : add(svg, "circle", { class: "player", cx: x, cy: y, r: radius });
    add(mark, "title", {}, players.map(({ label }) => label).join(", "));
  }

  const boxOf = ({ x, y, radius }) => ({ x: x - radius, y: y - radius, width: 2 * radius, height: 2 * radius });
  const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

  // The boxes of this size that touch a dot: above, right, left and below.
  function boxesAround({ x, y, radius }, { width, height }) {
    const corners = [
      [x - width / 2, y - radius - height],
      [x + radius + 2, y - height / 2],
      [x - radius - 2 - width, y - height / 2],
      [x - width / 2, y + radius],
    ];
    return corners.map(([a, b]) => ({ x: a, y: b, width, height }));
  }

  function moveTo(label, box) {
    const now = label.getBBox();
    label.setAttribute("x", box.x - now.x);
    label.setAttribute("y", box.y - now.y);
  }

  // A rank is written only where it touches no other text and no other dot.
  function drawRanks(svg, dots, isInside) {
    const taken = [...svg.querySelectorAll("text")].map((text) => text.getBBox());
    for (const dot of dots) {
      const places = new Set(dot.players.map(({ place }) => place));
      if (places.size > 1) continue;
      const label = add(svg, "text", { class: "rank" }, dot.players[0].place);
      const obstacles = [...taken, ...dots.filter((other) => other !== dot).map(boxOf)];
      const isFree = (box) => isInside(box) && !obstacles.some((obstacle) => overlap(box, obstacle));
      const box = boxesAround(dot, label.getBBox()).find(isFree);
      if (box) {
        moveTo(label, box);
        taken.push(box);
      } else {
        label.remove();
      }
    }
  }

  function drawChosen(svg, dot, { label: name }, isInside) {
    const ring = { ...dot, radius: dot.radius + 5 };
    const others = [...svg.querySelectorAll("text")].map((text) => text.getBBox());
    add(svg, "circle", { class: "chosen", cx: ring.x, cy: ring.y, r: ring.radius });
    const letters = [...name];
    const label = add(svg, "text", { class: "chosen-name" }, letters.length > 18 ? `${letters.slice(0, 17).join("")}…` : name);
    const boxes = boxesAround(ring, label.getBBox());
    const inside = boxes.filter(isInside);
    const free = inside.find((box) => !others.some((other) => overlap(box, other)));
    moveTo(label, free ?? inside[0] ?? boxes[0]);
  }

  // A click takes the nearest dot, so a finger need not be exact. Further clicks go through its players.
  function playerAt(event, svg, dots, chosen) {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const distance = (dot) => Math.hypot(dot.x - x, dot.y - y);
    const nearest = dots.reduce((best, dot) => (distance(dot) < distance(best) ? dot : best));
    if (distance(nearest) > 30) return null;
    const { players } = nearest;
    return players[(players.indexOf(chosen) + 1) % players.length];
  }

  // Each point has a player and a place `at`. The other options are those of Controls.chart.
  function draw(svg, points, { chosen, onChoose, ...options }) {
    const frame = Controls.chart(svg, { ...options, height: HEIGHT });
    const isInside = ({ x, y, width, height }) =>
      x >= frame.left && x + width <= frame.width && y >= 0 && y + height <= frame.bottom;
    const dots = dotsOf(points, options, frame);
    // The large dots go underneath, so that they hide nobody.
    for (const dot of [...dots].sort((a, b) => b.radius - a.radius)) drawDot(svg, dot);
    const chosenDot = dots.find(({ players }) => players.includes(chosen));
    if (chosenDot) drawChosen(svg, chosenDot, chosen, isInside);
    else if (points.length <= MOST_LABELS) drawRanks(svg, dots, isInside);
    svg.onclick = (event) => onChoose(playerAt(event, svg, dots, chosen));
  }

  return { range, draw };
})();
