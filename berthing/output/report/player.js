const slider = byId("time");
let plan, last, domain, ship, others, boats, orderRows, timer = null;

function showPlan(index) {
  if (timer) toggle();
  plan = data.plans[index];
  slider.max = last = plan.t.length - 1;
  byId("follow").checked = false;
  loadWords();
  loadShips();
  loadPlots();
  show(0);
}

function loadWords() {
  for (const id of ["remarks", "notes", "margins", "orders"]) byId(id).replaceChildren();
  byId("plan-title").textContent = plan.title;
  byId("verdict").textContent = plan.verdict ?? `${plan.feasible ? "Feasible" : "NOT feasible"}, ${plan.t_f.toFixed(1)} s.`;
  byId("verdict").className = plan.feasible ? "met" : "missed";
  for (const fault of plan.faults) add(byId("remarks"), "li", `Misses: ${fault}`, "missed");
  for (const warning of plan.warnings) add(byId("remarks"), "li", `Warning: ${warning}`, "warning");
  for (const note of plan.notes) add(byId("notes"), "li", note);
  byId("assumed").hidden = !plan.notes.length;
  for (const { condition, value, required, t_s, met } of plan.margins) {
    const row = addRow("margins", [condition, value, required, t_s === null ? "" : `${t_s.toFixed(1)} s`], t_s);
    const verdict = met === null ? "" : met ? "met" : "missed";
    add(row, "td", verdict, verdict);
  }
  orderRows = plan.orders.map(({ cells, t_s }) => addRow("orders", cells, t_s));
}

function addRow(table, cells, t) {
  const row = add(byId(table), "tr", "", t === null ? "" : "timed");
  for (const cell of cells) add(row, "td", cell);
  if (t !== null)
    row.onclick = () => {
      show(Math.ceil(last * t / plan.t_f - 1e-6));
      chart.scrollIntoView({ block: "nearest" });
    };
  return row;
}

function loadShips() {
  loadGround(data.grounds[plan.ground]);
  if (plan.fenders) outline("fenders", plan.fenders, { fill: INK });
  draw(chart, "polyline", {
    points: points(plan.poses), ...key("midship", LINE, { fill: "none", stroke: BLUE, "stroke-dasharray": "2 3" }),
  });
  outline("start", plan.hull, { fill: "none", stroke: GREEN }, { transform: posed(plan.poses[0]) });
  outline("goal", plan.hull, { fill: "none", stroke: RED }, { transform: posed(plan.goal) });
  domain = outline("domain", [], { fill: `${SKY}44`, stroke: SKY }, { id: "domain" });
  ship = outline(`ship, ${plain(plan.length)} m`, plan.hull, { fill: `${SKY}cc`, stroke: INK }, { id: "ship" });
  others = plan.others.map((other) => {
    const hull = outline("other ships", other.hull, { fill: ORANGE, stroke: INK });
    draw(hull, "title", {}, other.name);
    return hull;
  });
  for (const nearest of plan.nearest) {
    const stroke = nearest.name === "hull" ? INK : RED;
    outline("", nearest.outline, { fill: "none", stroke, "stroke-width": 0.6, "stroke-dasharray": "4 3" });
    mark(nearest.label, nearest.name, [nearest.at], { stroke, "stroke-width": 1.7 });
  }
  for (const force of plan.forces?.arrows ?? []) key(force.label, arrow(0, 6, 22, 0), arrowStyle(force.colour));
  boats = (plan.forces?.arrows ?? []).filter(({ boat }) => boat).map(({ boat, tails, colour, label }) => {
    const line = draw(chart, "polyline", { class: "towline", stroke: INK });
    const hull = outline("", boat.shape, { fill: colour, stroke: INK, "stroke-width": 0.7 }, { class: "boat" });
    draw(hull, "title", {}, label);
    return (k) => {
      set(line, { points: points([tails[k], boat.poses[k]]) });
      set(hull, { transform: posed(boat.poses[k]) });
    };
  });
}

function drawForces(k) {
  if (!plan.forces) return [];
  // Close in, the arrows stop growing, so that they and their key stay on the chart.
  const scale = Math.max(view.scale, plan.forces.key.metres / 110);
  for (const { tails, spans, colour } of plan.forces.arrows) {
    const d = arrow(...pixel(tails[k]), spans[k][1] / scale, -spans[k][0] / scale);
    draw(overlay, "path", { class: "force", d, ...arrowStyle(colour) });
  }
  return [{ label: plan.forces.key.label, length: plan.forces.key.metres / scale }];
}

hooks.drawOver = () => [...plan.flows, ...drawCurrent(), ...drawForces(slider.valueAsNumber)];
hooks.moved = () => (byId("follow").checked = false);

function show(wanted) {
  const k = (slider.value = clamp(wanted, 0, last)), [bow, stern, abeam] = plan.axes[k];
  byId("clock").textContent = `${plan.t[k].toFixed(1)} s`;
  set(domain, { points: points(plan.domain.map(([x, y]) => [x * (x >= 0 ? bow : stern), y * abeam])) });
  for (const shape of [domain, ship]) set(shape, { transform: posed(plan.poses[k]) });
  others.forEach((hull, i) => set(hull, { transform: posed(plan.others[i].poses[k]) }));
  for (const move of boats) move(k);
  if (byId("follow").checked) [view.north, view.east] = plan.poses[k];
  drawView();
  showOnPlots(k);
  const given = plan.orders.filter((order) => order.t_s <= plan.t[k] + 1e-3).length;
  orderRows.forEach((row, i) => row.classList.toggle("current", i === given - 1));
}

// A whole plan plays in about 15 s.
function toggle() {
  if (timer) {
    clearInterval(timer);
    timer = null;
  } else {
    if (slider.valueAsNumber === last) show(0);
    const step = Math.ceil(last / 450), next = () => show(slider.valueAsNumber + step);
    timer = setInterval(() => (slider.valueAsNumber < last ? next() : toggle()), 15000 * step / last);
  }
  byId("play").textContent = timer ? "Pause" : "Play";
}
slider.oninput = () => show(slider.valueAsNumber);
byId("play").onclick = toggle;
byId("follow").onchange = (event) => {
  if (event.target.checked) zoom(Math.max(view.scale * view.height / (3 * plan.length), 1));
  show(slider.valueAsNumber);
};
