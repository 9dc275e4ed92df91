// Points are [north, east], or [forward, starboard] on a ship. The screen's y runs south.
const points = (list) => list.map(([north, east]) => `${east},${-north}`).join(" ");
const posed = ([north, east, psi]) => `translate(${east} ${-north}) rotate(${psi * 180 / Math.PI})`;
const INK = "#222222", BLUE = "#0072b2", SKY = "#56b4e9", RED = "#d55e00", GREEN = "#009e73", ORANGE = "#e69f00";
// Marks keep their size in pixels at any zoom.
const MARKS = {
  dot: "m-1,0a1,1 0 1 0 2,0a1,1 0 1 0 -2,0",
  cross: "m-3.5,0h7m-3.5,-3.5v7",
  diamond: "m0,-3l2,3l-2,3l-2,-3z",
  domain: "m-4,-4l8,8m0,-8l-8,8",
  hull: "m-4.5,0a4.5,4.5 0 1 0 9,0a4.5,4.5 0 1 0 -9,0",
};
const AREA = "M0,0h22v12h-22z", LINE = "M0,6h22";

// An arrow in pixels. One that is shorter than its head shrinks to nothing.
function arrow(x, y, dx, dy) {
  const length = Math.hypot(dx, dy), head = Math.min(7, length / 2) / (length || 1), [a, b] = [dx * head, dy * head];
  return `M${x},${y}l${dx},${dy}m${-a - b / 2.5},${-b + a / 2.5}L${x + dx},${y + dy}l${-a + b / 2.5},${-b - a / 2.5}`;
}

// Enters a style in the key, once for each label, and returns it.
const keyed = new Set([""]);
function key(label, d, style) {
  if (!keyed.has(label)) {
    const entry = add(byId("key"), "span");
    draw(draw(entry, "svg", {}), "path", { d, ...style });
    entry.append(label);
  }
  keyed.add(label);
  return style;
}

const marks = [];
function mark(label, symbol, places, style) {
  marks.push({ symbol, places, style: key(label, `M11,6${MARKS[symbol]}`, { fill: "none", ...style }) });
}

for (const { label, symbol, colour, edge, paths } of plan.layers) {
  const area = symbol === "area";
  if (symbol in MARKS) {
    mark(label, symbol, paths.flat(), { stroke: colour, fill: colour });
    continue;
  }
  const style = area ? { fill: colour, stroke: edge ?? colour, "stroke-width": 0.7 } : { fill: "none", stroke: colour };
  if (symbol === "dashes") style["stroke-dasharray"] = "5 3";
  const d = paths.map((path) => `M${points(path)}${area ? "Z" : ""}`).join("");
  draw(chart, "path", { d, ...key(label, area ? AREA : LINE, style) });
}
const outline = (label, corners, style, more = {}) =>
  draw(chart, "polygon", { points: points(corners), ...key(label, AREA, style), ...more });
if (plan.fenders) outline("fenders", plan.fenders, { fill: INK });
draw(chart, "polyline", {
  points: points(plan.poses), ...key("midship", LINE, { fill: "none", stroke: BLUE, "stroke-dasharray": "2 3" }),
});
outline("start", plan.hull, { fill: "none", stroke: GREEN }, { transform: posed(plan.poses[0]) });
outline("goal", plan.hull, { fill: "none", stroke: RED }, { transform: posed(plan.goal) });
const domain = outline("domain", [], { fill: `${SKY}44`, stroke: SKY }, { id: "domain" });
const ship = outline(`ship, ${plain(plan.length)} m`, plan.hull, { fill: `${SKY}cc`, stroke: INK }, { id: "ship" });
const others = plan.others.map((other) => {
  const hull = outline("other ships", other.hull, { fill: ORANGE, stroke: INK });
  draw(hull, "title", {}, other.name);
  return hull;
});
for (const nearest of plan.nearest) {
  const stroke = nearest.name === "hull" ? INK : RED;
  outline("", nearest.outline, { fill: "none", stroke, "stroke-width": 0.6, "stroke-dasharray": "4 3" });
  mark(nearest.label, nearest.name, [nearest.at], { stroke, "stroke-width": 1.7 });
}
const arrowStyle = (stroke) => ({ fill: "none", stroke, "stroke-width": 2, "stroke-linejoin": "round" });
for (const force of plan.forces?.arrows ?? []) key(force.label, arrow(0, 6, 22, 0), arrowStyle(force.colour));

// The view's middle, and its scale in metres to the pixel.
const view = { north: 0, east: 0, scale: 1, fitted: true };
const wholeScale = () =>
  Math.max((plan.view[2] - plan.view[0]) / chart.clientHeight, (plan.view[3] - plan.view[1]) / chart.clientWidth);

function drawView(k) {
  const [south, west, north, east] = plan.view, width = chart.clientWidth, height = chart.clientHeight;
  if (view.fitted) Object.assign(view, { north: (south + north) / 2, east: (west + east) / 2, scale: wholeScale() });
  if (byId("follow").checked) [view.north, view.east] = plan.poses[k];
  // The page holds the port only so far round the plan.
  view.north = clamp(view.north, south, north);
  view.east = clamp(view.east, west, east);
  const left = view.east - view.scale * width / 2, top = -view.north - view.scale * height / 2;
  set(chart, { viewBox: `${left} ${top} ${view.scale * width} ${view.scale * height}` });
  const pixel = ([n, e]) => [(e - left) / view.scale, (-n - top) / view.scale];
  const seen = ([x, y]) => x > 0 && x < width && y > 0 && y < height;
  const overlay = byId("overlay"), taken = [];
  overlay.replaceChildren();
  for (const [n, e, text, kind] of plan.texts) {
    const [x, y] = pixel([n, e]);
    if (!seen([x, y]) || taken.some(([a, b]) => Math.hypot(a - x, b - y) < 48)) continue;
    taken.push([x, y]);
    draw(overlay, "text", { x, y, class: kind }, text);
  }
  for (const { symbol, places, style } of marks)
    draw(overlay, "path", { d: places.map(pixel).filter(seen).map((at) => `M${at}${MARKS[symbol]}`).join(""), ...style });
  // Close in, the arrows stop growing, so that they and their key stay on the chart.
  const forceScale = Math.max(view.scale, (plan.forces?.key.metres ?? 0) / 110);
  for (const { tails, spans, colour } of plan.forces?.arrows ?? []) {
    const d = arrow(...pixel(tails[k]), spans[k][1] / forceScale, -spans[k][0] / forceScale);
    draw(overlay, "path", { class: "force", d, ...arrowStyle(colour) });
  }
  drawScales(overlay, height, forceScale);
}

// The scale bar, the forces' key, north and the weather, in a row at the chart's foot.
function drawScales(overlay, height, forceScale) {
  const panel = draw(overlay, "rect", { x: 6, y: height - 46, height: 40, fill: "#ffffffd8", rx: 3 }), y = height - 33;
  let x = 16;
  function item(label, width, d, id = "") {
    draw(overlay, "path", { id, d, ...arrowStyle(INK), "stroke-width": 1.5 });
    x += 16 + Math.max(width, draw(overlay, "text", { id: id && `${id}-text`, x, y: y + 22 }, label).getComputedTextLength());
  }
  const metres = roundStep(60 * view.scale), bar = metres / view.scale;
  item(metres < 1000 ? `${plain(metres)} m` : `${plain(metres / 1000)} km`, bar, `M${x},${y - 2}v6h${bar}v-6`, "scale");
  for (const { label, toward } of [{ label: "north", toward: 0 }, ...plan.flows]) {
    const dx = 20 * Math.sin(toward * Math.PI / 180), dy = -20 * Math.cos(toward * Math.PI / 180);
    item(label, 24, arrow(x + 12 - dx / 2, y - dy / 2, dx, dy));
  }
  if (plan.forces) {
    const length = plan.forces.key.metres / forceScale;
    item(plan.forces.key.label, length, arrow(x, y + 2, length, 0));
  }
  set(panel, { width: x - 12 });
}

function showOnChart(k) {
  const [bow, stern, abeam] = plan.axes[k];
  set(domain, { points: points(plan.domain.map(([x, y]) => [x * (x >= 0 ? bow : stern), y * abeam])) });
  for (const shape of [domain, ship]) set(shape, { transform: posed(plan.poses[k]) });
  others.forEach((hull, i) => set(hull, { transform: posed(plan.others[i].poses[k]) }));
  drawView(k);
}

// Keeps in place the point that lies (dx, dy) pixels from the chart's middle.
function zoom(factor, dx = 0, dy = 0) {
  const scale = clamp(view.scale / factor, plan.length / 10000, 2 * wholeScale()), change = view.scale - scale;
  Object.assign(view, { north: view.north - dy * change, east: view.east + dx * change, scale, fitted: false });
  drawView(slider.valueAsNumber);
}
byId("zoom-in").onclick = () => zoom(2);
byId("zoom-out").onclick = () => zoom(0.5);
byId("zoom-all").onclick = () => {
  byId("follow").checked = false;
  view.fitted = true;
  drawView(slider.valueAsNumber);
};
byId("follow").onchange = (event) =>
  zoom(event.target.checked ? Math.max(view.scale * chart.clientHeight / (3 * plan.length), 1) : 1);
chart.addEventListener("wheel", (event) => {
  event.preventDefault();
  const box = chart.getBoundingClientRect(), pixels = event.deltaY * (event.deltaMode ? 30 : 1);
  zoom(2 ** (-pixels / 300), event.clientX - box.left - box.width / 2, event.clientY - box.top - box.height / 2);
}, { passive: false });
let dragged = null;
chart.onpointerdown = (event) => chart.setPointerCapture((dragged = event).pointerId);
chart.onpointerup = chart.onpointercancel = () => (dragged = null);
chart.onpointermove = (event) => {
  if (dragged?.pointerId !== event.pointerId) return;
  byId("follow").checked = view.fitted = false;
  view.east -= (event.clientX - dragged.clientX) * view.scale;
  view.north += (event.clientY - dragged.clientY) * view.scale;
  dragged = event;
  drawView(slider.valueAsNumber);
};
onresize = () => drawView(slider.valueAsNumber);
