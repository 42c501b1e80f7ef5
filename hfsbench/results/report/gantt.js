// Draws the chosen instance's best schedule. Names only ever become text nodes.
(() => {
  const { colours, markColours, legend, mostInLegend, shops } = JSON.parse(document.getElementById("schedules").textContent);
  const choice = document.getElementById("gantt-choice");
  const zoom = document.getElementById("gantt-zoom");
  const LANE = 22;
  const LETTER = 6.3;

  function add(parent, tag, attributes, text) {
    const element = document.createElementNS(parent.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    if (text !== undefined) element.textContent = text;
    return parent.appendChild(element);
  }

  const MARK_LOOKS = {
    setup: { fill: markColours.setup },
    blocked: { fill: "url(#hatching)", stroke: markColours.blocked, "stroke-width": 0.4 },
    late: { fill: "none", stroke: markColours.late, "stroke-width": 2 },
  };

  function addMark(svg, kind, from, to, y) {
    const inset = kind === "setup" ? 6 : 2;
    const place = { x: from, y: y + inset, width: to - from, height: LANE - 2 * inset };
    return add(svg, "rect", { class: kind, ...place, ...MARK_LOOKS[kind] });
  }

  const colourOf = (shop, job) => colours[parseInt(shop.shades[job], 16)];

  function drawJobKeys(shop) {
    const list = document.getElementById("gantt-jobs");
    list.replaceChildren();
    if (shop.shades.length > mostInLegend) return;
    [...shop.shades].forEach((_, job) => {
      const item = add(list, "li", {}, shop.jobs ? `#${job + 1} ${shop.jobs[job]}` : String(job));
      item.prepend(add(item, "span", { class: "swatch", style: `background: ${colourOf(shop, job)}` }));
    });
  }

  function drawLegend(svg, shop, left, y) {
    const tile = { id: "hatching", width: 4, height: 4, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" };
    add(add(svg, "pattern", tile), "line", { x1: 2, x2: 2, y2: 4, stroke: markColours.blocked });
    const keys = add(svg, "g", { id: "gantt-legend" });
    for (const kind of shop.kinds) {
      addMark(keys, kind, left, left + 24, y);
      add(keys, "text", { x: left + 30, y: y + 15 }, legend[kind]);
      left += 54 + LETTER * legend[kind].length;
    }
  }

  function timeText(shop, ticks) {
    if (!shop.clock || shop.scale !== 1) return String(ticks / shop.scale);
    const two = (value) => String(Math.floor(value) % 60).padStart(2, "0");
    if (shop.clock === "h:mm") return `${Math.floor(ticks / 60)}:${two(ticks)}`;
    return `${Math.floor(ticks / 3600)}:${two(ticks / 60)}:${two(ticks)}`;
  }

  function drawLane(svg, shop, lane, x) {
    const numbers = shop.bars[lane] ? shop.bars[lane].split(",").map(Number) : [];
    const y = lane * LANE;
    add(svg, "text", { x: x(0) - 6, y: y + 15, "text-anchor": "end" }, shop.lanes[lane]);
    const outlines = [];
    for (let at = 0, end = 0; at < numbers.length; at += 3 + shop.kinds.length) {
      const job = numbers[at];
      const start = end + numbers[at + 1];
      end = start + numbers[at + 2];
      const name = shop.jobs ? shop.jobs[job] : String(job);
      const width = x(end) - x(start);
      const look = { fill: colourOf(shop, job), stroke: "#222", "stroke-width": width > 2 ? 0.4 : 0 };
      const bar = add(svg, "rect", { x: x(start), y: y + 2, width, height: LANE - 4, ...look });
      const { setup, blocked, late } = Object.fromEntries(shop.kinds.map((kind, k) => [kind, numbers[at + 3 + k]]));
      const during = (from, to) => `${shop.jobs ? "" : "Job "}${name}: ${timeText(shop, from)} to ${timeText(shop, to)}`;
      add(bar, "title", {}, during(start, end) + (late ? `, late by ${timeText(shop, late)}` : ""));
      if (setup) add(addMark(svg, "setup", x(start - setup), x(start), y), "title", {}, `${during(start - setup, start)}, setup`);
      if (blocked) add(addMark(svg, "blocked", x(end), x(end + blocked), y), "title", {}, `${during(end, end + blocked)}, blocked`);
      if (late) outlines.push([x(start), x(end)]);
      const room = Math.floor((width - 1) / LETTER);
      const label = name.length > room && shop.jobs && shop.jobs.length <= mostInLegend ? `#${job + 1}` : name;
      if (label.length <= room) {
        const place = { x: x(start) + width / 2, y: y + 15, "text-anchor": "middle", "pointer-events": "none" };
        add(svg, "text", place, label);
      }
    }
    for (const [from, to] of outlines) addMark(svg, "late", from, to, y);
  }

  function draw() {
    const shop = shops[choice.value];
    const svg = document.getElementById("gantt");
    const left = 12 + LETTER * Math.max(...shop.lanes.map((name) => name.length));
    const [span, bottom] = [(900 - left) * zoom.value, shop.lanes.length * LANE];
    const x = (ticks) => left + (span * ticks) / shop.makespan;
    svg.replaceChildren();
    svg.setAttribute("width", left + span + 24);
    svg.setAttribute("height", bottom + 22 + (shop.kinds.length ? LANE + 8 : 0));
    drawLegend(svg, shop, 4, bottom + 26);
    for (const [ticks, text] of shop.axis) {
      add(svg, "line", { x1: x(ticks), x2: x(ticks), y2: bottom + 4, stroke: "#ddd" });
      add(svg, "text", { x: x(ticks), y: bottom + 16, "text-anchor": "middle" }, text);
    }
    for (const lane of [...shop.stageStarts, shop.lanes.length]) {
      add(svg, "line", { x2: left + span, y1: lane * LANE, y2: lane * LANE, stroke: "#999", "stroke-width": 0.6 });
    }
    shop.lanes.forEach((_, lane) => drawLane(svg, shop, lane, x));
    if (shop.bound) {
      const look = { stroke: markColours.bound, "stroke-width": 2, "stroke-dasharray": "2 3" };
      const line = add(svg, "line", { class: "bound", x1: x(shop.bound), x2: x(shop.bound), y2: bottom, ...look });
      add(line, "title", {}, `Lower bound ${timeText(shop, shop.bound)}`);
    }
    drawJobKeys(shop);
    document.getElementById("gantt-title").textContent = `${shop.figures}, found by ${shop.finder}.${shop.bound ? " The dotted line is the lower bound." : ""}`;
  }

  for (const [key, shop] of Object.entries(shops)) choice.add(new Option(shop.name, key));
  for (const button of document.querySelectorAll("button[data-instance]")) {
    button.addEventListener("click", () => {
      choice.value = button.dataset.instance;
      draw();
      choice.scrollIntoView({ block: "start" });
    });
  }
  choice.addEventListener("change", draw);
  zoom.addEventListener("change", draw);
  draw();
})();
