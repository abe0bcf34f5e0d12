// Builds the page from its data.

function planPage(plan, balance, limits) {
  const study = [() => balancePanel(balance), unmatchedPanel];
  if (balance.leads) {
    study.splice(0).forEach((panel) => panel(plan));
    d3.selectAll("section").classed("wide", true);
  }
  if (plan.kind !== "ids") {
    picturePanel(plan);
  } else if (plan.links.length > 0) {
    flowPanel(plan);
    matrixPanel(plan);
  }
  limits.forEach((listing) => limitPanel(plan, listing));
  const panels = plan.matching
    ? [costPanel, ...study, movedPanel, fillPanel, savingPanel, linkPanel]
    : [movedPanel, savingPanel, costPanel, unmatchedPanel, fillPanel, convergencePanel, linkPanel];
  panels.forEach((panel) => panel(plan));
}

function showSeconds({ total, ...phases }) {
  const parts = Object.entries(phases).map(([phase, spent]) => `${phase} ${number(spent, 2)} s`);
  d3.select("#seconds").text(
    `It took ${number(total, 2)} s after Spark had started: ${parts.join(", ")}.`,
  );
}

const data = readJson("data");
if (data.sets) {
  barycenterPanels(decodePlan(data.plan), data);
  listingPage(data.listing, data.valueName);
} else if (data.plan?.clustering) {
  clusterPanels(decodePlan(data.plan), data.roundCosts);
} else if (data.plan) {
  planPage(decodePlan(data.plan), data.balance, data.limits);
} else if (data.quantiles) {
  driftPage(data.listing, data.quantiles);
} else {
  balancePanel(data.balance);
  d3.selectAll("section").classed("wide", true);
  listingPage(data.listing, data.valueName);
}
if (data.seconds) showSeconds(data.seconds);

const halves = d3.selectAll("section:not(.wide)").style("order", (_, k) => k);
const stacks = d3
  .select("main")
  .selectAll()
  .data(halves.empty() ? [] : [0, 1])
  .join("div")
  .attr("class", "stack")
  .nodes();
let drawnWidth = 0;

/** Draws every chart, and then puts each narrow panel at the foot of the shorter stack. */
function drawAll() {
  if (document.body.clientWidth === drawnWidth) return;
  drawnWidth = document.body.clientWidth;
  halves.each((_, k, panels) => stacks[0].append(panels[k]));
  drawings.forEach((draw) => draw());
  const heights = [0, 0];
  for (const [panel, height] of halves.nodes().map((panel) => [panel, panel.offsetHeight])) {
    const shorter = d3.minIndex(heights);
    // The table of links comes last. It lies under both stacks if they are more even without it.
    const under = panel.id === "links" && Math.abs(heights[0] - heights[1]) < height / 2;
    panel.classList.toggle("wide", under);
    (under ? stacks[0].parentNode : stacks[shorter]).append(panel);
    heights[shorter] += height;
  }
}
drawAll();
addEventListener("resize", drawAll);
addEventListener("scroll", hideTip);
