// Points are [north, east], or [forward, starboard] on a ship. The screen's y runs south.
const chart = byId("chart"), overlay = byId("overlay");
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

const arrowStyle = (stroke) => ({ fill: "none", stroke, "stroke-width": 2, "stroke-linejoin": "round" });

// The view's middle, and its scale in metres to the pixel.
const view = { north: 0, east: 0, scale: 1, fitted: true };
// What a page adds to the chart. `drawOver` is called at each change of view, and returns items for the foot.
const hooks = { drawOver: () => [], moved: () => {} };
let ground, marks, keyed;

// Enters a style in the key, once for each label, and returns it.
function key(label, d, style) {
  if (!keyed.has(label)) {
    const entry = add(byId("key"), "span");
    draw(draw(entry, "svg", {}), "path", { d, ...style });
    entry.append(label);
  }
  keyed.add(label);
  return style;
}

function mark(label, symbol, places, style) {
  marks.push({ symbol, places, style: key(label, `M11,6${MARKS[symbol]}`, { fill: "none", ...style }) });
}

const outline = (label, corners, style, more = {}) =>
  draw(chart, "polygon", { points: points(corners), ...key(label, AREA, style), ...more });

// Empties the chart and draws a port on it. Returns the element of each layer that is not one of marks.
function loadGround(given) {
  [ground, marks, keyed, view.fitted] = [given, [], new Set([""]), true];
  for (const node of [chart, byId("key")]) node.replaceChildren();
  return ground.layers.map(({ label, symbol, colour, edge, paths }) => {
    if (symbol in MARKS) return mark(label, symbol, paths.flat(), { stroke: colour, fill: colour });
    const area = symbol === "area";
    const style = area ? { fill: colour, stroke: edge ?? colour, "stroke-width": 0.7 } : { fill: "none", stroke: colour };
    if (symbol === "dashes") style["stroke-dasharray"] = "5 3";
    const d = paths.map((path) => `M${points(path)}${area ? "Z" : ""}`).join("");
    return draw(chart, "path", { d, ...key(label, area ? AREA : LINE, style) });
  });
}

const scaleFor = ([south, west, north, east]) => Math.max((north - south) / view.height, (east - west) / view.width);
const bounded = (point) => [0, 1].map((i) => clamp(point[i], ground.bounds[i], ground.bounds[i + 2]));
const pixel = ([north, east]) =>
  [view.width / 2 + (east - view.east) / view.scale, view.height / 2 + (view.north - north) / view.scale];
const unpixel = ([x, y]) =>
  [view.north + (view.height / 2 - y) * view.scale, view.east + (x - view.width / 2) * view.scale];
const seen = ([x, y]) => x > 0 && x < view.width && y > 0 && y < view.height;

function pointed(event) {
  const box = chart.getBoundingClientRect();
  return unpixel([event.clientX - box.left, event.clientY - box.top]);
}

function drawView() {
  const [south, west, north, east] = ground.view, box = chart.getBoundingClientRect();
  if (!box.width) return;
  Object.assign(view, { width: box.width, height: box.height });
  if (view.fitted) Object.assign(view, { north: (south + north) / 2, east: (west + east) / 2, scale: scaleFor(ground.view) });
  [view.north, view.east] = bounded([view.north, view.east]);
  const [top, left] = unpixel([0, 0]);
  set(chart, { viewBox: `${left} ${-top} ${view.scale * view.width} ${view.scale * view.height}` });
  overlay.replaceChildren();
  for (const { symbol, places, style } of marks)
    draw(overlay, "path", { d: places.map(pixel).filter(seen).map((at) => `M${at}${MARKS[symbol]}`).join(""), ...style });
  drawTexts();
  drawScales(hooks.drawOver());
}

// In their order, as far as they keep out of each other's way.
function drawTexts() {
  const taken = [];
  for (const [north, east, text, kind] of ground.texts) {
    const [x, y] = pixel([north, east]), half = 3 * text.length + 14, high = kind === "sounding" ? 20 : 12;
    if (!seen([x, y]) || taken.some(([a, b, c, d]) => Math.abs(a - x) < half + c && Math.abs(b - y) < high + d)) continue;
    taken.push([x, y, half, high]);
    draw(overlay, "text", { x, y, class: `charted ${kind}` }, text);
  }
}

// Arrows at as many of the lattice's nodes as have room.
function drawCurrent() {
  if (!ground.current) return [];
  const { first, step, velocities, fastest, colour } = ground.current;
  const every = Math.ceil(36 * view.scale / step), pixels = 30 / fastest, speed = roundStep(fastest / 2.5);
  let d = "";
  for (let i = 0; i < velocities.length; i += every)
    for (let j = 0; j < velocities[i].length; j += every) {
      const [north, east] = velocities[i][j], [x, y] = pixel([first[0] + i * step, first[1] + j * step]);
      const [dx, dy] = [east * pixels, -north * pixels];
      if ((dx || dy) && seen([x, y])) d += arrow(x - dx / 2, y - dy / 2, dx, dy);
    }
  draw(overlay, "path", { id: "current", d, fill: "none", stroke: colour, opacity: 0.7 });
  return [{ label: `scale of current, ${plain(speed)} m/s`, length: speed * pixels, colour }];
}

// The scale bar, north, and arrows of a given direction or length, in a row at the chart's foot.
function drawScales(arrows) {
  const panel = draw(overlay, "rect", { x: 6, y: view.height - 46, height: 40, fill: "#ffffffd8", rx: 3 });
  let x = 16;
  const y = view.height - 33;
  function item(label, width, d, id = "", stroke = INK) {
    draw(overlay, "path", { id, d, ...arrowStyle(stroke), "stroke-width": 1.5 });
    x += 16 + Math.max(width, draw(overlay, "text", { id: id && `${id}-text`, x, y: y + 22 }, label).getComputedTextLength());
  }
  const metres = roundStep(60 * view.scale), bar = metres / view.scale;
  item(metres < 1000 ? `${plain(metres)} m` : `${plain(metres / 1000)} km`, bar, `M${x},${y - 2}v6h${bar}v-6`, "scale");
  for (const { label, toward = 90, length = 20, colour } of [{ label: "north", toward: 0 }, ...arrows]) {
    const dx = length * Math.sin(toward * Math.PI / 180), dy = -length * Math.cos(toward * Math.PI / 180);
    item(label, length + 4, arrow(x + (length - dx) / 2, y - dy / 2, dx, dy), "", colour);
  }
  set(panel, { width: x - 12 });
}

// Keeps the point [north, east] where it is on the screen.
function zoom(factor, [north, east] = [view.north, view.east]) {
  const scale = clamp(view.scale / factor, ground.length / 10000, 2 * scaleFor(ground.bounds)), kept = scale / view.scale;
  [view.north, view.east] = [north + (view.north - north) * kept, east + (view.east - east) * kept];
  Object.assign(view, { scale, fitted: false });
  drawView();
}
byId("zoom-in").onclick = () => zoom(2);
byId("zoom-out").onclick = () => zoom(0.5);
byId("zoom-all").onclick = () => {
  hooks.moved();
  view.fitted = true;
  drawView();
};
chart.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(2 ** (-event.deltaY * (event.deltaMode ? 30 : 1) / 300), pointed(event));
}, { passive: false });

// Calls `move` with the point under the pointer until it is let go.
function drag(event, move) {
  event.stopPropagation();
  chart.setPointerCapture(event.pointerId);
  chart.onpointermove = (next) => next.pointerId === event.pointerId && move(pointed(next));
}
chart.onpointerup = chart.onpointercancel = () => (chart.onpointermove = null);
chart.onpointerdown = (event) => {
  const held = pointed(event);
  drag(event, ([north, east]) => {
    hooks.moved();
    Object.assign(view, { north: view.north + held[0] - north, east: view.east + held[1] - east, fitted: false });
    drawView();
  });
};
new ResizeObserver(() => ground && drawView()).observe(byId("map"));
