document.title = byId("title").textContent = data.title;
byId("outcomes").src = data.chart;
for (const note of data.notes) add(byId("basis"), "li", `${note[0].toUpperCase()}${note.slice(1)}.`);
const chosen = byId("chosen");
data.plans.forEach(({ title, verdict }) => add(chosen, "option", verdict ? title : "the plan, with no failure"));
chosen.onchange = () => showPlan(chosen.selectedIndex);
data.sentences.forEach((cells, i) => {
  const row = addRow("kinds", cells, null);
  add(add(row, "td"), "button", "Play").onclick = () => {
    showPlan((chosen.selectedIndex = i));
    byId("player").scrollIntoView();
    byId("follow").click();
    toggle();
  };
});
showPlan(0);
