const { ship } = data, { layers, texts, view: whole } = data.ground, shapes = loadGround(data.ground);
const NO_DEPTH = "no depth charted";
// A chart's lowest layer lies under all the rest, and shows where nothing else does.
const things = layers.slice(data.charted ? 1 : 0).reverse();
const isWater = (layer) => layer.kind === "depth";
const neededDepth = () => ship.needs - (byId("tide").valueAsNumber || 0);
const deepEnough = (layer) => layer.depth_m !== null && layer.depth_m >= neededDepth() - 1e-9;

const ends = [["berth", RED, 0.1], ["entrance", GREEN, -0.1]].map(([name, colour, aside]) => {
  const hull = outline(name, ship.hull, { fill: `${colour}aa`, stroke: INK }, { id: name, class: "handle" });
  const middle = [(whole[0] + whole[2]) / 2, (whole[1] + whole[3]) / 2 - aside * (whole[3] - whole[1]), 0];
  const end = { name, colour, hull, pose: data.ends[name] ?? middle, placed: name in data.ends };
  hull.onpointerdown = (event) => carry(end, event);
  byId(`${name}-here`).onclick = () => place(end, [view.north, view.east, end.pose[2]]);
  byId(`${name}-heading`).onchange = ({ target }) =>
    place(end, [...end.pose.slice(0, 2), (target.valueAsNumber || 0) * Math.PI / 180 + trueNorth()]);
  return end;
});

// A port with no origin of its own takes its north from the berth.
const trueNorth = () => (data.frame && !data.ownOrigin ? convergence(ends[0].pose) : 0);
const heading = ({ pose }) => (((Math.round((pose[2] - trueNorth()) * 1800 / Math.PI) % 3600) + 3600) % 3600) / 10;

function place(end, pose) {
  Object.assign(end, { pose: [...bounded(pose), pose[2]], placed: true });
  update();
}

function carry(end, event) {
  const held = pointed(event), [north, east, psi] = end.pose;
  drag(event, (to) => place(end, [north + to[0] - held[0], east + to[1] - held[1], psi]));
}

function swing(end, event) {
  const [north, east] = end.pose;
  drag(event, (to) => place(end, [north, east, Math.atan2(to[1] - east, to[0] - north)]));
}

// A ship can be held at any zoom: by a spot on its midship, and by a ring ahead of its bow.
hooks.drawOver = () => {
  drawEdges();
  for (const end of ends) {
    const [x, y] = pixel(end.pose), reach = ship.length / 2 / view.scale + 30, stroke = end.colour;
    const [cx, cy] = [x + reach * Math.sin(end.pose[2]), y - reach * Math.cos(end.pose[2])];
    draw(overlay, "path", { d: `M${x},${y}L${cx},${cy}`, stroke, "stroke-dasharray": "3 2" });
    const handle = (id, style) => draw(overlay, "circle", { id: `${end.name}-${id}`, class: "handle", r: 7, stroke, ...style });
    handle("turn", { cx, cy, fill: "#fff", "stroke-width": 2.5 }).onpointerdown = (event) => swing(end, event);
    handle("move", { cx: x, cy: y, fill: `${stroke}66` }).onpointerdown = (event) => carry(end, event);
    draw(overlay, "text", { x: x + 11, y: y + 26, class: "berth" }, end.name);
  }
  return drawCurrent();
};

function nearestSounding([north, east]) {
  const distance = ([n, e]) => Math.hypot(n - north, e - east), soundings = texts.filter((text) => text[3] === "sounding");
  const nearest = soundings.reduce((best, one) => (distance(one) < distance(best) ? one : best), soundings[0]);
  return nearest ? `; nearest sounding ${nearest[2]} m, ${distance(nearest).toFixed(0)} m away` : "";
}

function currentAt(point) {
  const { first, step, velocities } = ground.current ?? {};
  const [north, east] = (first && [0, 1].reduce((rows, i) => rows?.[Math.round((point[i] - first[i]) / step)], velocities)) ?? [];
  const toward = Math.round(Math.atan2(east, north) * 180 / Math.PI + 360) % 360;
  return north || east ? `; current about ${Math.hypot(north, east).toFixed(2)} m/s towards ${toward}°` : "";
}

byId("map").addEventListener("pointermove", (event) => {
  const point = pointed(event);
  const found = things.filter((layer) => meets(layer, [...point, 0], ...Array(2).fill(layer.symbol === "area" ? 0 : 4 * view.scale)));
  const names = new Set(found.slice(0, 3).map((layer) => layer.name || layer.label));
  const what = [...names].join("; ") || (data.charted ? NO_DEPTH : "water, of which the file gives no depth");
  byId("pointer").textContent = `${position(point)}: ${what}${found.some(isWater) ? nearestSounding(point) : ""}${currentAt(point)}`;
});

// What the hull lies on, as words and their class. The planner checks more: the room round it, and a way between.
function state(end) {
  if (!end.placed) return ["Not placed yet.", "warning"];
  const under = things.filter((layer) => layer.symbol !== "dashes" && meets(layer, end.pose, ship.length / 2, ship.breadth / 2));
  const solid = under.find((layer) => layer.depth_m === null);
  if (solid) return [`The hull touches: ${solid.name || solid.label}.`, "missed"];
  if (!data.charted && !under.some(isWater)) return ["The hull touches nothing.", "met"];
  if (!under.some(isWater)) return [`The hull lies where there is ${NO_DEPTH}.`, "missed"];
  const least = under.reduce((a, b) => (b.depth_m < a.depth_m ? b : a)), over = `The hull lies over: ${least.name}.`;
  if (deepEnough(least)) return [over, "met"];
  const tide = (Math.ceil(10 * (ship.needs - least.depth_m) - 1e-6) / 10).toFixed(1);
  const estimated = byId("soundings").checked && least.name.includes("charted at");
  return [`${over} That takes a tide of ${tide} m${estimated ? ", unless the soundings give more" : ""}.`, estimated ? "warning" : "missed"];
}

const fileName = () => `${byId("name").value.normalize("NFKD").replace(/[^A-Za-z0-9]+/g, "_").replace(/^_|_$/g, "").toLowerCase() || "port"}.yaml`;

function update() {
  layers.forEach((layer, i) => {
    const colour = deepEnough(layer) ? data.safe : layer.colour;
    if (isWater(layer) && layer.symbol === "area") set(shapes[i], { fill: colour, stroke: deepEnough(layer) ? "#cfdde8" : colour });
  });
  if (safeKey) safeKey.textContent = `safe, ${neededDepth().toFixed(1)} m or more`;
  const lines = [`name: ${JSON.stringify(byId("name").value).replaceAll("${", "$ {")}`, data.kept.trimEnd()];
  for (const end of ends) {
    set(end.hull, { transform: posed(end.pose) });
    byId(`${end.name}-heading`).value = heading(end);
    const [textContent, className] = state(end);
    Object.assign(byId(`${end.name}-state`), { textContent, className });
    lines.push(end.placed ? `${end.name}: {${position(end.pose)}, heading_deg: ${heading(end)}}` : `# Place the ${end.name}.`);
  }
  if (byId("tide").valueAsNumber) lines.push(`tide_m: ${byId("tide").valueAsNumber}`);
  if (byId("soundings").checked) lines.push("soundings: true");
  byId("yaml").value = `${lines.join("\n")}\n`;
  byId("file").textContent = fileName();
  const words = ["berthing optimize", data.words, `port=${fileName()}`, byId("alongside").checked && "alongside=true"];
  byId("command").value = words.filter(Boolean).join(" ");
  byId("download").disabled = byId("copy").disabled = !ends.every((end) => end.placed);
  drawView();
}

byId("download").onclick = () => {
  const href = URL.createObjectURL(new Blob([byId("yaml").value], { type: "application/yaml" }));
  Object.assign(document.createElement("a"), { href, download: fileName() }).click();
};
for (const [button, box] of [["copy", "yaml"], ["copy-command", "command"]])
  byId(button).onclick = () => {
    byId(box).select();
    document.execCommand("copy");
  };

const places = texts.filter((text) => text[3] !== "sounding");
places.sort((a, b) => a[3].localeCompare(b[3]) || a[2].localeCompare(b[2], undefined, { numeric: true }));
for (const [, , name, kind] of places) add(byId("places"), "option", kind === "berth" ? `Berth: ${name}` : name);
byId("places").hidden = !places.length;
byId("places").onchange = ({ target }) => {
  if (!target.selectedIndex) return;
  [view.north, view.east] = places[target.selectedIndex - 1];
  zoom(view.scale * view.height / (8 * ship.length));
};
const berths = places.filter((one) => one[3] === "berth");
if (berths.length) mark("named berth", "dot", berths, { stroke: "#b5179e", "stroke-width": 3 });

if (data.depths) key("safe", AREA, { fill: data.safe, stroke: "#999" });
const safeKey = data.depths && byId("key").lastChild.lastChild;
const size = (metres) => Number(metres.toPrecision(3));
document.title = byId("title").textContent = byId("name").value = data.name;
byId("particulars").textContent = `${ship.name}: ${size(ship.length)} by ${size(ship.breadth)} m, drawing ${size(ship.draught)} m.`;
for (const warning of data.warnings) add(byId("remarks"), "li", `Warning: ${warning}`, "warning");
for (const note of data.notes) add(byId("notes"), "li", note);
byId("water").hidden = !data.depths;
byId("soundings").parentNode.hidden = !data.charted;
byId("tide").value = data.tide;
byId("soundings").checked = data.soundings;
for (const id of ["name", "tide", "soundings", "alongside"]) byId(id).oninput = update;
update();
