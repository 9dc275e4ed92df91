document.title = byId("title").textContent = plan.title;
byId("verdict").textContent = `${plan.feasible ? "Feasible" : "NOT feasible"}, ${plan.t_f.toFixed(1)} s.`;
byId("verdict").className = plan.feasible ? "met" : "missed";
for (const fault of plan.faults) add(byId("remarks"), "li", `Misses: ${fault}`, "missed");
for (const warning of plan.warnings) add(byId("remarks"), "li", `Warning: ${warning}`, "warning");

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
for (const { condition, value, required, t_s, met } of plan.margins) {
  const row = addRow("margins", [condition, value, required, t_s === null ? "" : `${t_s.toFixed(1)} s`], t_s);
  const verdict = met === null ? "" : met ? "met" : "missed";
  add(row, "td", verdict, verdict);
}
const orderRows = plan.orders.map(({ cells, t_s }) => addRow("orders", cells, t_s));

function show(wanted) {
  const k = (slider.value = clamp(wanted, 0, last));
  byId("clock").textContent = `${plan.t[k].toFixed(1)} s`;
  showOnChart(k);
  showOnPlots(k);
  const given = plan.orders.filter((order) => order.t_s <= plan.t[k] + 1e-3).length;
  orderRows.forEach((row, i) => row.classList.toggle("current", i === given - 1));
}

let timer = null;
function toggle() {
  if (timer) {
    clearInterval(timer);
    timer = null;
  } else {
    if (slider.valueAsNumber === last) show(0);
    timer = setInterval(() => (slider.valueAsNumber < last ? show(slider.valueAsNumber + 2) : toggle()), 33);
  }
  byId("play").textContent = timer ? "Pause" : "Play";
}
slider.max = last;
slider.oninput = () => show(slider.valueAsNumber);
byId("play").onclick = toggle;
show(0);
